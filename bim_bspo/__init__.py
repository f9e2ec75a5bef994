"""Place wireless base stations on a building's ceilings so that its sensors spend the least energy."""

from typing import TYPE_CHECKING

from .errors import InputError
from .lazy import lazy_exports
from .settings import Settings
from .version import VERSION

__version__ = VERSION
__all__ = ["Building", "InputError", "Plan", "Settings", "evaluate", "plan", "sweep"]

if TYPE_CHECKING:
    from .building import Building
    from .planning import evaluate, plan, sweep
    from .result import Plan
else:
    __getattr__ = lazy_exports(
        __name__,
        {
            "Building": ".building",
            "Plan": ".result",
            "evaluate": ".planning",
            "plan": ".planning",
            "sweep": ".planning",
        },
    )
