"""The mixed-integer programs that go to HiGHS."""

import math
import threading
from typing import NamedTuple

import numpy as np

from ..support.arrays import Floats, Ints, starts
from .effort import Effort
from .matrix import CostMatrix, Lines


class Outcome(NamedTuple):
    chosen: Ints | None
    """The whole variables that are 1: sites, or links. None where HiGHS stopped before it had a solution."""
    lower_bound: float


def fewest_sites(rows: Lines, need: Ints, site_count: int, effort: Effort, most_nodes: int) -> Outcome:
    """Set cover: minimise the number of open sites, with as many open in every row as it needs."""
    constraints = Lines(rows.start, rows.other, np.ones(len(rows.other)))
    options = {
        "mip_max_nodes": most_nodes,
        "mip_abs_gap": 0.99,
        "mip_heuristic_effort": 0.0,
        "mip_allow_restart": False,
    }
    return _solve(np.ones(site_count), site_count, constraints, need.astype(float), effort, options)


def cheapest_sites(matrix: CostMatrix, count: int, ceiling: float, effort: Effort) -> Outcome:
    """The p-median program in Elloumi's form, for plans that cost less than the ceiling.

    With a row's links in order of cost, far[k] is 1 while none of the first k is open:

        minimise    sum of (cost[k + 1] - cost[k]) * far[k]
        subject to  far[k] + open[site k] >= far[k - 1],  far[0] = 1,  sum of open <= count
    """
    scale = 1e4 / ceiling  # HiGHS's tolerances are absolute
    matrix = matrix.capped(np.full(matrix.row_count, ceiling)).scaled(scale)
    start, site, cost = matrix.rows
    row, link = matrix.row_of_link, np.arange(len(cost))
    is_first, is_last = link == start[row], link == start[row + 1] - 1
    increase = np.where(is_last, matrix.fallback[row], np.roll(cost, -1)) - cost
    far = matrix.site_count + link
    present = np.column_stack([np.ones((len(link), 2), dtype=bool), ~is_first])
    constraints = Lines(
        starts(np.append(present.sum(axis=1), matrix.site_count)),
        np.append(np.column_stack([site, far, far - 1])[present], np.arange(matrix.site_count)),
        np.append(np.tile([1.0, 1.0, -1.0], (len(link), 1))[present], -np.ones(matrix.site_count)),
    )
    objective = np.append(np.zeros(matrix.site_count), increase)
    options = {"mip_rel_gap": effort.target_gap * 0.99}
    sites, bound = _solve(objective, matrix.site_count, constraints, np.append(is_first, -count), effort, options)
    return Outcome(sites, min(ceiling, (bound + float(matrix.cheapest.sum())) / scale))


def cheapest_links(matrix: CostMatrix, effort: Effort) -> Ints | None:
    """With every site open, a link for each row that has a load:

    minimise    sum of cost[k] * used[k]  +  a large price * sum of excess[j]
    subject to  each row uses a link,  and the load on site j is at most capacity + excess[j]
    """
    rules = matrix.all_rules
    link = np.flatnonzero(rules.load[matrix.row_of_link] > 0)
    row, site, every = matrix.row_of_link[link], matrix.rows.other[link], np.arange(matrix.site_count)
    rows, row = np.unique(row, return_inverse=True)
    total = float(rules.load.sum())  # the variables lie between 0 and 1, so an excess is a share of this
    line = np.concatenate([row, len(rows) + site, len(rows) + every])
    variable = np.concatenate([np.arange(len(link)), np.arange(len(link)), len(link) + every])
    factor = np.concatenate([np.ones(len(link)), -rules.load[rows[row]], np.full(len(every), total)])
    order = np.argsort(line, kind="stable")
    constraints = Lines(starts(np.bincount(line)), variable[order], factor[order])
    cost = 1e3 * matrix.rows.cost[link] / (matrix.rows.cost[link].max() or 1.0)
    objective = np.append(cost, np.full(len(every), 1e3 * len(rows) * total))
    at_least = np.append(np.ones(len(rows)), np.full(len(every), -rules.capacity))
    options = {"mip_rel_gap": 1e-6, "mip_max_nodes": 200}
    used = _solve(objective, len(link), constraints, at_least, effort, options).chosen
    return None if used is None else link[used[np.unique(row[used], return_index=True)[1]]]


def _solve(
    objective: Floats, whole_count: int, rows: Lines, at_least: Floats, effort: Effort, options: dict[str, float]
) -> Outcome:
    """Minimise over variables in [0, 1], of which the first `whole_count` are whole.

    HiGHS reports failure by status alone. Where it fails, nothing is found and nothing is proven.
    """
    import highspy

    solver, size = highspy.Highs(), len(objective)
    variables = np.arange(size, dtype=np.int32)
    settings = {"output_flag": False, "time_limit": effort.remaining_s, **options}
    if threading.current_thread() is not threading.main_thread():
        settings["threads"] = 1  # its own threads would have to end with this one, which can hang on Windows
    statuses = [
        *(solver.setOptionValue(name, value) for name, value in settings.items()),
        solver.addVars(size, np.zeros(size), np.ones(size)),
        solver.changeColsCost(size, variables, objective.astype(np.float64)),
        solver.changeColsIntegrality(whole_count, variables[:whole_count], np.ones(whole_count, np.uint8)),
        solver.addRows(
            len(at_least),
            at_least.astype(np.float64),
            np.full(len(at_least), highspy.kHighsInf),
            len(rows.other),
            rows.start[:-1].astype(np.int32),
            rows.other.astype(np.int32),
            rows.cost.astype(np.float64),
        ),
    ]
    if highspy.HighsStatus.kError in statuses or solver.run() == highspy.HighsStatus.kError:
        return Outcome(None, 0.0)
    ends = highspy.HighsModelStatus
    if solver.getModelStatus() not in (ends.kOptimal, ends.kTimeLimit, ends.kSolutionLimit, ends.kIterationLimit):
        return Outcome(None, 0.0)
    info, chosen = solver.getInfo(), None
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        chosen = np.flatnonzero(np.array(solver.getSolution().col_value[:whole_count]) > 0.5)
    return Outcome(chosen, max(info.mip_dual_bound, 0.0) if math.isfinite(info.mip_dual_bound) else 0.0)
