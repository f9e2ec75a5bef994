"""Place wireless base stations on a building's ceilings so that its sensors spend the least energy."""

from pathlib import Path
from typing import TYPE_CHECKING

from .errors import InputError
from .settings import Settings
from .support.lazy import lazy_exports
from .version import VERSION

# The wheel holds `adapters` inside this package. In a checkout it lies beside it.
if not Path(__file__).with_name("adapters").joinpath("__init__.py").exists():
    __path__.append(str(Path(__file__).parent.parent))

__version__ = VERSION
__all__ = ["Building", "InputError", "Plan", "Settings", "evaluate", "plan", "sweep"]

if TYPE_CHECKING:
    from .model.building import Building
    from .planning import evaluate, plan, sweep
    from .results.plan import Plan
else:
    __getattr__ = lazy_exports(
        __name__,
        {
            "Building": ".model.building",
            "Plan": ".results.plan",
            "evaluate": ".planning",
            "plan": ".planning",
            "sweep": ".planning",
        },
    )
