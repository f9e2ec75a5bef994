"""How few stations and gateways any mesh on these sites needs.

Every router has a parent, which it hears, and which therefore covers many of the same rows. Walk down from the
gateways, and credit each row to the first station that covers it. A router is then credited only with rows that its
parent does not cover. So with any prices on the rows,

    sum of all prices  <=  gateways * (the most that one site collects)
                           + routers * (the most that a site collects and one of its neighbours does not)

That bounds the routers. The best prices are the dual of a linear program, whose columns are generated as needed.
"""

import math
from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import connected_components

from ..optimise.cover import minimum_cover
from ..optimise.effort import Effort
from ..support.arrays import Floats, Ints, Mask
from .problem import MeshProblem

MOST_SITES = 3000
"""Prices are checked against every pair of sites, so a larger building keeps the bound of its cover."""

MOST_ROUNDS = 40
COLUMNS_PER_ROUND = 60


def least_stations(problem: MeshProblem, gateways: int, enough: int, effort: Effort) -> int:
    """With at most so many gateways, and no free sites. It stops at `enough`."""
    import highspy

    matrix = problem.matrix
    if matrix.site_count > MOST_SITES or problem.is_free.any():
        return 0
    covers, is_link = _hardest_rows(problem), problem.hears.toarray()
    if not len(covers):
        return 0
    solver, none = highspy.Highs(), np.zeros(0, dtype=np.int32)
    solver.setOptionValue("output_flag", False)
    for least in (*[1.0] * len(covers), -gateways):  # the last line counts the gateways
        solver.addRow(least, highspy.kHighsInf, 0, none, np.zeros(0))

    def add(rows: Mask, cost: float, is_gateway: bool = False) -> None:
        lines = np.flatnonzero(np.append(rows, is_gateway)).astype(np.int32)
        solver.addCol(cost, 0.0, highspy.kHighsInf, len(lines), lines, np.where(lines < len(covers), 1.0, -1.0))

    for site in np.unique(covers.argmax(axis=1)):
        add(covers[:, site], 2.0 * enough)  # these only give the first program a solution
    best = 0
    for _ in range(MOST_ROUNDS):
        solver.run()
        price = np.array(solver.getSolution().row_dual)[:-1].clip(0.0)
        whole, parent, beyond = _collected(covers, is_link, price)
        if beyond.max() > 0:
            routers = (price.sum() - gateways * whole.max()) / beyond.max()
            best = max(best, gateways + math.ceil(routers - 1e-6) if routers > 0 else 0)
        if best >= min(enough, math.ceil(solver.getObjectiveValue() - 1e-6)) or not effort.remaining_s:
            break
        for site in np.argsort(-beyond)[: min(COLUMNS_PER_ROUND, np.count_nonzero(beyond > 1))]:
            add(covers[:, site] & ~covers[:, parent[site]], 1.0)
        for site in np.argsort(-whole)[:3]:
            add(covers[:, site], 1.0, is_gateway=True)
    return best


def least_paid(problem: MeshProblem, least_cover: int, effort: Effort) -> int:
    """Of the stations that are not free, by the cover alone. `least_cover` bounds all the stations."""
    if not problem.is_free.any():
        return least_cover
    given = np.flatnonzero(problem.is_free | problem.is_pinned).tolist()
    further = minimum_cover(replace(problem.matrix, rules=None), effort, given).lower_bound - len(given)
    return max(1, int(problem.is_pinned.sum()) + further)


def least_gateways(problem: MeshProblem, stations: int) -> int:
    """By the size of a network, and by the pieces of the graph that alone can serve some row."""
    matrix, limits = problem.matrix, problem.limits
    piece = connected_components(problem.hears, directed=False)[1][matrix.rows.other]
    linked = matrix.rows.start[:-1][np.diff(matrix.rows.start) > 0]
    first, last = np.minimum.reduceat(piece, linked), np.maximum.reduceat(piece, linked)
    need = matrix.all_rules.need[np.diff(matrix.rows.start) > 0]
    networks = max(math.ceil(stations / limits.max_stations), len(np.unique(first[(first == last) & (need > 0)])))
    if problem.survives_a_failure:
        networks += 1  # one of them needs a second gateway
    return max(networks, int(problem.must_be_gateway.sum()), 1)


def _hardest_rows(problem: MeshProblem) -> Mask:
    """Rows by sites, without a row that is covered whenever another is. A pin is a row that only it covers."""
    matrix = problem.matrix
    covers = np.zeros((matrix.row_count, matrix.site_count), dtype=bool)
    covers[matrix.row_of_link, matrix.rows.other] = True
    pins = np.flatnonzero(problem.is_pinned)[:, None] == np.arange(matrix.site_count)
    covers = np.unique(np.vstack([covers[matrix.all_rules.need > 0], pins]), axis=0)
    shared = covers.astype(np.float32) @ covers.T.astype(np.float32)
    return np.asarray(covers[(shared == shared.diagonal()).sum(axis=1) == 1])


def _collected(covers: Mask, is_link: Mask, price: Floats) -> tuple[Floats, Ints, Floats]:
    """For each site: what it collects, the neighbour that shares least of that, and what it collects beyond it."""
    priced = covers[price > 0].astype(float)
    whole = price[price > 0] @ priced
    beyond = (whole[:, None] - (priced.T * price[price > 0]) @ priced) * is_link
    return whole, beyond.argmax(axis=1), beyond.max(axis=1)
