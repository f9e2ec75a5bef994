"""A lower bound on the sum in `failures`, for any choice of so many sites.

Give each row and case a level A of at least 0, and let u = exp(-A). The tangent to exp(-s) at A is u(1 + A) - u s. Let

    saving(a) = u a                     for a link of strength a <= A
    saving(a) = u (1 + A) - exp(-a)     for a stronger one, which alone passes the level

The saving is concave and 0 at 0, so that of a sum is at most the sum of the savings. Hence

    exp(-sum of a)  >=  u (1 + A) - sum of saving(a)

With a price on each row's need too, a site's gain is the sum of its links' weighted savings and prices, and no choice
of sites is under the sum of the weighted u (1 + A) and the priced needs, less the `count` largest gains. That holds for
any levels and prices, so the bound does not depend on the search for them having converged.
"""

import math

import numpy as np

from ..support.arrays import Floats, Ints
from ..support.compiled import compiled
from .effort import Effort
from .failures import Failures

MOST_STEPS = 400
LOOK_EVERY = 50
LEVEL_STEP = 0.3
OPENING_STEP = 2.0
PRICE_STEP = 0.1


def failing_bound(problem: Failures, count: int, fixed: int, guide: Ints, goal: float, effort: Effort) -> float:
    """It rises until it passes the goal, or will not. The first sites are `fixed`, and `guide` is any good plan."""
    sites, rows, free = len(problem.crowding.start) - 1, len(problem.need), count - fixed
    is_guide = np.isin(problem.site, guide)
    level, price = np.zeros(problem.weight.shape), np.zeros(rows)
    np.add.at(level, problem.row[is_guide], problem.strength[is_guide] / 2)
    opening = np.append(np.ones(fixed), np.full(sites - fixed, free / max(sites - fixed, 1)))
    best, earlier, previous = 0.0, 0.0, opening
    for step in range(1, MOST_STEPS + 1):
        pace = 1 / math.sqrt(1 + step / LOOK_EVERY)
        gain, base = _step(problem, level, price, 2 * opening - previous, LEVEL_STEP * pace, PRICE_STEP * pace * goal)
        largest = np.sort(gain[fixed:])[::-1][:free]
        best = max(best, (base - gain[:fixed].sum() - largest.sum()) - 1e-9 * base)
        if best > goal or not free or not effort.remaining_s:
            break
        if not step % LOOK_EVERY:
            if 0 < best + 3 * (best - earlier) < goal:
                break
            earlier = best
        previous, opening = opening, _grown(opening, gain, fixed, free, OPENING_STEP * pace / (largest.mean() or 1.0))
    return best


def _grown(opening: Floats, gain: Floats, fixed: int, free: int, step: float) -> Floats:
    """Fractions of the free stations move towards the sites that gain most."""
    grown = np.maximum(opening[fixed:] * np.exp(step * (gain[fixed:] - gain[fixed:].max())), 1e-300)
    return np.append(opening[:fixed], np.clip(grown * free / grown.sum(), 1e-6, 1.0))


@compiled
def _step(
    problem: Failures, level: Floats, price: Floats, opening: Floats, level_step: float, price_step: float
) -> tuple[Floats, float]:
    """Move each level towards what these openings give. Return the sites' gains, and the sum that they lessen."""
    gain, base, cases = np.zeros(len(opening)), 0.0, level.shape[1]
    given, slope, top = np.zeros(cases), np.zeros(cases), np.zeros(cases)
    for row in range(len(price)):
        covering = 0.0
        given[:] = 0.0
        for link in range(problem.start[row], problem.start[row + 1]):
            share = opening[problem.site[link]]
            if share > 1e-5:
                covering += share * problem.covers[link]
                for case in range(cases):
                    given[case] += share * min(problem.strength[link, case], level[row, case])
        price[row] = max(price[row] + price_step * (problem.need[row] - covering) / math.sqrt(len(price)), 0.0)
        base += price[row] * problem.need[row]
        for case in range(cases):
            held = level[row, case]
            level[row, case] = max(held + level_step * min(max(given[case] - held, -2.0), 2.0), 0.01)
            slope[case] = problem.weight[row, case] * math.exp(-level[row, case])
            top[case] = slope[case] * (1 + level[row, case])
            base += top[case]
        for link in range(problem.start[row], problem.start[row + 1]):
            saved = price[row] * problem.covers[link]
            for case in range(cases):
                if problem.strength[link, case] <= level[row, case]:
                    saved += slope[case] * problem.strength[link, case]
                else:
                    saved += top[case] - problem.weight[row, case] * (1 - problem.holding[link, case])
            gain[problem.site[link]] += saved
    return gain, base
