"""What the optimiser minimises: a cost for each link, which never falls as the link's loss rises."""

from collections.abc import Callable

import numpy as np

from ..radio.budgets import AreaBudgets
from ..support.arrays import Floats, Ints

LinkCost = Callable[[AreaBudgets, Floats, Ints], Floats]
"""From the losses of links, and the area of each."""

TIE_BREAK = 1e-4
"""Current rises in steps, so many plans tie. Among them, this share of the least current prefers margin."""


def power_w(budgets: AreaBudgets, loss_db: Floats, area: Ints) -> Floats:
    return budgets.required_power_w(loss_db, area)


def extra_current_ua(budgets: AreaBudgets, loss_db: Floats, area: Ints) -> Floats:
    """Above that of the mode which draws least."""
    least_ua, excess_db = budgets.least_ua[area], loss_db - budgets.max_loss_db[area]
    # A link that fails must not look as cheap as one that just holds.
    extra = np.where(excess_db > 0, 1 + excess_db / 10, TIE_BREAK * 10 ** (np.minimum(excess_db, 0) / 10))
    return budgets.current_ua(loss_db, area) - least_ua + least_ua * extra


def current_bound_ua(budgets: AreaBudgets, cost_bound: float) -> float:
    """A bound on the sensors' total current, from one on the `extra_current_ua` of covering plans."""
    least_ua = float(budgets.least_ua.sum())
    return max(least_ua, cost_bound + least_ua * (1 - TIE_BREAK))


OBJECTIVES: dict[str, LinkCost] = {"power": power_w, "battery": extra_current_ua}
