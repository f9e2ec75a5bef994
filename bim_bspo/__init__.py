"""Place wireless base stations on a building's ceilings so that its sensors spend the least energy."""

from pkgutil import extend_path
from typing import TYPE_CHECKING

from .errors import InputError
from .settings import Settings
from .support.lazy import lazy_exports
from .version import VERSION

# Run from a checkout's root, this folder hides the installed package, which alone has `adapters` inside it.
__path__ = extend_path(__path__, __name__)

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
