"""For `python -m bim_bspo.adapters.cli`, which is how `batch` starts each job."""

from . import run_process

run_process()
