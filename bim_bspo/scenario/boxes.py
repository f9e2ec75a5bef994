"""Continuous ceilings as a discrete problem whose optimum is no higher than the real one.

Tile the ceilings with boxes. Inside a box, a link's power lies above a plane, because it is convex. A sum
of planes is least at a corner. So wherever a real station stands, some corner of its box serves the same
areas for no more at the planes' costs, and a bound over the corners holds for every real position. The
planes' error shrinks with the square of a box's size, and only the boxes that matter are split.
"""

import itertools
import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ..optimise.matrix import CostMatrix
from ..optimise.relaxation import Relaxation, site_gains
from ..support.arrays import Floats, Ints, Mask
from .kernels import box_links, true_gains
from .problem import Scenario

CORNERS = 4
SMALLEST_BOX_M = 1e-4
LEAST_SPLIT_M = 2.0
MOST_LINKS = 6_000_000


@dataclass(frozen=True)
class Boxes:
    """The sites of a node in the branch and bound: four corners for each box."""

    scenario: Scenario
    bounds: Floats  # (box, x0 y0 x1 y1)
    floor: Ints
    reach_w: Floats
    """Links that need more than this are left out."""
    fallback_w: Floats
    shared = True

    @cached_property
    def matrix(self) -> CostMatrix:
        links = box_links(self.scenario.demand, self.bounds, self.floor, self.reach_w, CORNERS)
        return CostMatrix.from_links(*links, self.fallback_w, CORNERS * len(self.floor))

    @property
    def zone(self) -> Ints:
        return np.repeat(self.floor, CORNERS)

    @property
    def corners(self) -> Floats:
        """As stations."""
        return np.column_stack([self.bounds[:, [0, 2, 0, 2]].ravel(), self.bounds[:, [1, 1, 3, 3]].ravel(), self.zone])

    def together(self, marked: Mask) -> Mask:
        return np.repeat(marked.reshape(-1, CORNERS).any(axis=1), CORNERS)

    def only(self, kept: Mask) -> Self:
        return replace(self, bounds=self.bounds[kept[::CORNERS]], floor=self.floor[kept[::CORNERS]])

    def fractional_part(self, opening: Floats) -> Mask | None:
        """One side of a floor, cut in the widest gap across which the relaxation shares a station."""
        held, centre = opening.reshape(-1, CORNERS).sum(axis=1), (self.bounds[:, :2] + self.bounds[:, 2:]) / 2
        best, most_m = None, LEAST_SPLIT_M
        for floor, along in itertools.product(np.unique(self.floor), centre.T):
            used = np.flatnonzero((self.floor == floor) & (held > 0.01))
            used = used[np.argsort(along[used], kind="stable")]
            share = np.cumsum(held[used])[:-1] % 1
            split_m = np.minimum(share, 1 - share) * np.diff(along[used])
            if split_m.max(initial=0.0) > most_m:
                gap, most_m = int(split_m.argmax()), float(split_m.max())
                best = np.repeat((self.floor == floor) & (along < along[used[gap : gap + 2]].mean()), CORNERS)
        return best

    def sharpened(self, state: Relaxation, slack: float) -> tuple[Self, Ints] | None:
        columns = self.matrix.columns
        gain = site_gains(self.matrix.rows, state.price, self.matrix.site_count)
        price_w = np.minimum(state.price, self.reach_w)
        error = gain - true_gains(self.scenario.demand, self.corners, price_w, columns.other, columns.start)
        if error @ state.opening < 0.25 * slack:
            return None
        gain += (state.quotas.sign * state.quota_price) @ state.quotas.members
        level = np.average(gain, weights=state.opening)
        matters = (error > 0.1 * slack / self.scenario.stations) & (gain + error >= level)
        is_split = self.together(matters)[::CORNERS]
        is_split &= (self.bounds[:, 2:] - self.bounds[:, :2]).max(axis=1) > SMALLEST_BOX_M
        if not is_split.any() or len(columns.cost) * (1 + 3 * is_split.mean()) > MOST_LINKS:
            return None
        parent = np.concatenate([np.flatnonzero(~is_split), np.tile(np.flatnonzero(is_split), 4)])
        bounds = np.concatenate([self.bounds[~is_split], quarters(self.scenario, self.bounds[is_split])])
        source = (CORNERS * parent[:, None] + np.arange(CORNERS)).ravel()
        return replace(self, bounds=bounds, floor=self.floor[parent]), source


def quarters(scenario: Scenario, bounds: Floats) -> Floats:
    """Every box's first quarter, then every box's second, and so on."""
    x0, y0, x1, y1 = bounds.T
    x, y = _cut(x0, x1, scenario.centre[:, 0]), _cut(y0, y1, scenario.centre[:, 1])
    parts = [(x0, y0, x, y), (x, y0, x1, y), (x0, y, x, y1), (x, y, x1, y1)]
    return np.concatenate([np.column_stack(part) for part in parts])


def _cut(low: Floats, high: Floats, kinks: Floats) -> Floats:
    """The middle, or an area's centre near it: power has a kink there, which no plane can follow."""
    middle = (low + high) / 2
    kinks = np.sort(kinks)
    nearest = kinks[np.searchsorted((kinks[1:] + kinks[:-1]) / 2, middle)]
    return np.where(np.abs(nearest - middle) < 0.35 * (high - low), nearest, middle)


def tile(scenario: Scenario, wanted: int) -> tuple[Floats, Ints]:
    """About this many boxes and their floors, over the areas' centres. No best station stands outside those."""
    low, high = scenario.centre.min(axis=0), scenario.centre.max(axis=0)
    extent = np.maximum(high - low, (high - low).max() / wanted + 1e-9)
    side = math.sqrt(extent.prod() * scenario.floors / wanted)
    xs, ys = (np.linspace(low[axis], high[axis], math.ceil(extent[axis] / side) + 1) for axis in (0, 1))
    floor, i, j = np.indices((scenario.floors, len(xs) - 1, len(ys) - 1)).reshape(3, -1)
    return np.column_stack([xs[i], ys[j], xs[i + 1], ys[j + 1]]), floor
