"""From ECPC's stations to a near-optimal plan, and a bound that holds over continuous positions."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from ..optimise import swap
from ..optimise.branching import Search
from ..optimise.cover import minimum_cover
from ..optimise.effort import Effort
from ..optimise.matrix import CostMatrix
from ..optimise.select import best_by_swaps
from ..support.arrays import Floats
from .boxes import Boxes, tile
from .kernels import best_position, box_links
from .pricing import bound_by_pricing
from .problem import Scenario

FEW_AREAS = 150
"""Up to this many areas, the default search can afford to branch over boxes."""

TURNS = 3
RESTARTS = 25
RESTART_AREAS = 4000
"""The restarts of a turn serve no more areas than this between them."""


def refine(scenario: Scenario, start: Floats, effort: Effort) -> tuple[Floats, float]:
    """Better stations, and a lower bound in watts: on the plans that cover, if this one does."""
    effort = replace(effort, work=effort.work / 4)  # several searches take turns
    unlimited = np.full(len(scenario.floor), np.inf)
    best = _Incumbent(scenario, unlimited, start)
    best.search(effort)
    bound_w = best.prove(effort) if best.is_covering else None
    if not best.is_covering and (covering := _covering_plan(best, start, effort)):
        best, bound_w = covering, None
        best.search(effort)
    if bound_w is None:
        bound_w = best.prove(effort)
    return best.stations, min(bound_w, best.cost_w)


def _coverage_limits(scenario: Scenario) -> Floats:
    """The transmit cap, for each area that some station could reach at all."""
    demand = scenario.demand
    squared = (demand.half_size**2).sum(axis=1)[:, None] + demand.rise_squared
    least_w = (demand.factor * squared**demand.half_exponent).min(axis=1)
    return np.where(least_w <= scenario.cap_w, scenario.cap_w, np.inf)


@dataclass
class _Incumbent:
    scenario: Scenario
    limit_w: Floats
    stations: Floats
    cost_w: float = field(init=False)

    def __post_init__(self) -> None:
        self.cost_w = self._cost_w(self.stations)
        self.offer(self.stations)

    @property
    def is_covering(self) -> bool:
        power_w = self.scenario.power_w(self.stations).min(axis=1)
        return bool((power_w <= _coverage_limits(self.scenario)).all())

    def offer(self, stations: Floats) -> Floats:
        """Relocate these stations and return them. Keep them if they are the best yet."""
        moved = relocate(self.scenario, stations, self.limit_w * (1 - 1e-12))
        if (cost_w := self._cost_w(moved)) < self.cost_w:
            self.stations, self.cost_w = moved, cost_w
        return moved

    def search(self, effort: Effort) -> None:
        """Swaps find the right clusters and relocation places their stations, in turns.

        A grid's costs are too rough to tell good plans from the best. So the stations of many relocated
        restarts are pooled, and the last search of a turn combines those.
        """
        random = np.random.default_rng(effort.seed)
        start = np.arange(len(self.stations))
        points = candidates(self.scenario, self.stations)
        matrix = self._point_matrix(points)
        pool = [self.stations, self.offer(points[best_by_swaps(matrix, len(start), effort, [start])])]
        restarts = min(RESTARTS, RESTART_AREAS // len(self.limit_w))
        for turn in range(TURNS if restarts else 0):
            for _ in range(restarts):
                if effort.remaining_s:
                    pool.append(self.offer(points[swap.improve(matrix, random.permutation(len(points))[start])]))
            pooled = np.concatenate([self.stations, np.unique(np.concatenate(pool).round(3), axis=0)])
            pool.append(self._search_among(pooled, replace(effort, seed=effort.seed + turn)))
            # Later restarts begin among the pooled points, whose costs are true, with a part of the grid.
            grid = candidates(self.scenario, self.stations)
            points = np.concatenate([pooled, grid[random.random(len(grid)) < 0.15]])
            matrix = self._point_matrix(points)

    def prove(self, effort: Effort) -> float:
        scenario, count = self.scenario, len(self.stations)
        if len(scenario.floor) <= FEW_AREAS:
            return self._branch(np.full(len(scenario.floor), self.cost_w), effort)
        reach_w = 1.5 * self._ranked_power_w(2)

        def matrix_of(points: Floats) -> CostMatrix:
            return point_matrix(scenario, points, reach_w, reach_w)

        points = candidates(scenario, self.stations)
        bound_w, points = bound_by_pricing(scenario, points, matrix_of, self._ranked_power_w(1), count, effort)
        self._search_among(points, effort)
        return max(bound_w, self._branch(reach_w, effort)) if effort.exact else bound_w

    def _search_among(self, points: Floats, effort: Effort) -> Floats:
        """The points start with the present stations."""
        start = np.arange(len(self.stations))
        return self.offer(points[best_by_swaps(self._point_matrix(points), len(start), effort, [start])])

    def _branch(self, fallback_w: Floats, effort: Effort) -> float:
        scenario, count = self.scenario, len(self.stations)
        reach_w = np.minimum(fallback_w, self.limit_w)
        fallback_w = np.where(self.limit_w < fallback_w, self.cost_w, fallback_w)
        boxes = Boxes(scenario, *tile(scenario, 30 * max(count, scenario.floors)), reach_w, fallback_w)

        def propose(node: Boxes, opening: Floats) -> float:
            stations = node.corners[swap.round_openings(node.matrix, opening, count, effort.seed)]
            self.offer(np.concatenate([stations, self.stations])[:count])
            return self.cost_w

        # A wide gap says nothing here while the boxes are coarse, so the work does not depend on it.
        work = 16 * effort.work * max(1.0, len(scenario.floor) / 60)
        effort = replace(effort, work=work, most_work=work)
        return Search(count, self.cost_w, effort, propose).lower_bound(boxes, self._ranked_power_w(1))

    def _point_matrix(self, points: Floats) -> CostMatrix:
        reach_w = 1.001 * self._ranked_power_w(4)
        fallback_w = np.where(self.limit_w < reach_w, np.inf, 3 * reach_w)
        return point_matrix(self.scenario, points, np.minimum(reach_w, self.limit_w), fallback_w)

    def _ranked_power_w(self, rank: int) -> Floats:
        """What each area would need with its `rank`-th best station, but no more than the whole plan does."""
        if rank > len(self.stations):
            return np.full(len(self.limit_w), self.cost_w)
        ranked = np.partition(self.scenario.power_w(self.stations), rank - 1, axis=1)
        return np.minimum(ranked[:, rank - 1], self.cost_w)

    def _cost_w(self, stations: Floats) -> float:
        power_w = self.scenario.power_w(stations).min(axis=1)
        return float(power_w.sum()) if (power_w <= self.limit_w).all() else math.inf


def _covering_plan(best: _Incumbent, start: Floats, effort: Effort) -> _Incumbent | None:
    scenario, count = best.scenario, len(best.stations)
    limit_w = _coverage_limits(scenario)
    # A high power of each link's cost draws a station towards its worst area.
    levelled = relocate(scenario, best.stations, np.full(len(limit_w), np.inf), emphasis=12.0)
    points = candidates(scenario, np.concatenate([levelled, start]))
    required = np.isfinite(limit_w)
    matrix = point_matrix(scenario, points, np.where(required, limit_w, 0.0), np.where(required, np.inf, 0.0))
    if np.isfinite(matrix.total(np.arange(count))):
        return _Incumbent(scenario, limit_w, levelled)
    sites = minimum_cover(matrix, effort).sites
    if len(sites) > count:
        return None
    return _Incumbent(scenario, limit_w, points[swap.complete(matrix, sites, count)])


def candidates(scenario: Scenario, stations: Floats) -> Floats:
    """These stations, then a point over each area, then a grid."""
    bounds, floor = tile(scenario, max(1500, 25 * len(stations)))
    grid = np.column_stack([(bounds[:, :2] + bounds[:, 2:]) / 2, floor])
    return np.concatenate([stations, np.column_stack([scenario.centre, scenario.floor]), grid])


def point_matrix(scenario: Scenario, points: Floats, reach_w: Floats, fallback_w: Floats) -> CostMatrix:
    boxes = np.ascontiguousarray(points[:, [0, 1, 0, 1]])
    links = box_links(scenario.demand, boxes, points[:, 2].astype(np.int64), reach_w, 1)
    return CostMatrix.from_links(*links, fallback_w, len(points))


def relocate(scenario: Scenario, stations: Floats, limit_w: Floats, emphasis: float = 1.0) -> Floats:
    """Move each station to the best point for its areas and let the areas choose again, until nothing changes."""
    demand = scenario.demand
    if emphasis != 1:
        factor = (demand.factor / demand.factor.min()) ** emphasis
        demand = demand._replace(factor=factor, half_exponent=demand.half_exponent * emphasis)
    size_m = np.array([scenario.length_m, scenario.width_m], dtype=float)
    stations = stations.astype(float)
    loss_db = scenario.loss_db(stations)
    chosen = loss_db.argmin(axis=1)
    unsettled = np.unique(chosen)
    for _ in range(100):
        for station in unsettled:
            members = np.flatnonzero(chosen == station)
            x, y, floor = stations[station]
            floors = [each for each in (floor, floor - 1, floor + 1) if 0 <= each < scenario.floors]
            moves = [best_position(demand, limit_w, members, np.array([x, y, each]), size_m) for each in floors]
            stations[station] = min(moves, key=lambda move: move[3])[:3]
        loss_db[:, unsettled] = scenario.loss_db(stations[unsettled])
        before, chosen = chosen, loss_db.argmin(axis=1)
        unsettled = np.union1d(before[before != chosen], chosen[before != chosen])
        if not len(unsettled):
            break
    return stations
