"""What a plan must meet besides coverage. Each rule is one module, named after its setting, and is found by that.

`rule.Rule` says what a rule can do: ask more of the stations, forbid links, forbid ceiling, and check a result.
`brief` is what a rule is told of the building, and `outcome` what it is told of the stations.
"""

import pkgutil
from dataclasses import fields
from importlib import import_module

from ..settings import Settings
from .brief import Brief
from .rule import Rule


def rules_in_force(brief: Brief) -> tuple[Rule, ...]:
    """In the order of their settings. Those that have no setting come last."""
    for module in pkgutil.iter_modules(__path__):
        import_module(f".{module.name}", __name__)
    order = {each.name: place for place, each in enumerate(fields(Settings))}
    kinds = sorted(Rule.__subclasses__(), key=lambda kind: (order.get(kind.name, len(order)), kind.name))
    return tuple(rule for kind in kinds if (rule := kind(brief)).is_in_force())
