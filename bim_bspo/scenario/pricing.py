"""A bound over continuous positions by column generation, for scenarios too large to branch on.

The areas' prices come from the relaxation over a pool of points. The bound then needs only the most that
a station anywhere could gain at those prices, which a branch and bound over boxes finds. The best points
that it meets on the way join the pool for the next round.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..optimise.effort import Effort
from ..optimise.matrix import CostMatrix
from ..optimise.relaxation import Relaxation, ascend
from ..support.arrays import Floats, Ints
from .boxes import CORNERS, quarters, tile
from .kernels import box_links
from .problem import Scenario

ROUNDS = 5
NEW_POINTS_PER_STATION = 15


def bound_by_pricing(
    scenario: Scenario,
    points: Floats,
    matrix_of: Callable[[Floats], CostMatrix],
    price_w: Floats,
    count: int,
    effort: Effort,
) -> tuple[float, Floats]:
    """The bound, and the pool as it has grown. `price_w` starts as the best plan's power for each area."""
    goal_w, bound_w = float(price_w.sum()), 0.0
    state = Relaxation.start(price_w, len(points), count)
    for _ in range(ROUNDS):
        state = ascend(matrix_of(points), count, state, goal_w, 24, effort, shared_sites=True).relaxation
        most_gain_w, found = _best_points(scenario, state.best_price, NEW_POINTS_PER_STATION * count)
        bound_w = max(bound_w, float(state.best_price.sum()) - count * most_gain_w)
        if bound_w >= state.bound * (1 - effort.target_gap) or not effort.remaining_s:
            break
        points = np.concatenate([points, found])
        opening = np.concatenate([state.opening, np.full(len(found), count / len(points))])
        state = replace(Relaxation.start(state.price, len(points), count), opening=opening, bound=bound_w)
    return bound_w, points


def _best_points(scenario: Scenario, price_w: Floats, wanted: int) -> tuple[float, Floats]:
    """An upper bound on any station's gain, and the best points of the `wanted` best neighbourhoods."""
    bounds, floor = tile(scenario, 2 * wanted)
    home = np.arange(len(floor))
    best_w, best_point = np.zeros(len(floor)), np.zeros((len(floor), 3))
    most_w = 0.0
    for depth in range(8):
        centres = (bounds[:, :2] + bounds[:, 2:]) / 2
        gain_w = _gains(scenario, np.hstack([centres, centres]), floor, price_w, 1)
        np.maximum.at(best_w, home, gain_w)
        is_best = gain_w >= best_w[home]
        best_point[home[is_best]] = np.column_stack([centres, floor])[is_best]
        upper_w = _gains(scenario, bounds, floor, price_w, CORNERS)
        # First look for good points everywhere, and then only for the very best.
        to_beat_w = np.maximum(best_w[home], np.median(best_w)) if depth < 2 else best_w.max()
        is_open = (upper_w > to_beat_w * 1.0002) & (depth < 7)
        most_w = max(most_w, float(upper_w[~is_open].max(initial=0.0)))
        if not is_open.any():
            break
        bounds, floor, home = (
            quarters(scenario, bounds[is_open]),
            np.tile(floor[is_open], 4),
            np.tile(home[is_open], 4),
        )
    return most_w, best_point[np.argsort(-best_w, kind="stable")[:wanted]]


def _gains(scenario: Scenario, bounds: Floats, floor: Ints, price_w: Floats, corners: int) -> Floats:
    """For each box, the largest gain of its corners."""
    area, column, cost_w = box_links(scenario.demand, bounds, floor, price_w, corners)
    gain_w = np.bincount(column, np.maximum(price_w[area] - cost_w, 0), minlength=corners * len(floor))
    return np.asarray(gain_w.reshape(-1, corners).max(axis=1), dtype=float)
