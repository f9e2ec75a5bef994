"""For `python -m bim_bspo.adapters.cli`, which is how `batch` starts each job."""

import sys

from . import main

sys.exit(main())
