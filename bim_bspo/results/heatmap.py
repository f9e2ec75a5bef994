"""The signal all over each floor, from the same radio model that made the plan."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely

from ..model.geometry import grown, rotation
from ..radio.columns import LossColumns
from ..radio.link_budget import LinkBudget
from ..radio.propagation import Propagation
from ..settings import Settings
from ..site.areas import INSET_M, sensor_points
from ..site.site import Mount, Site, SiteRoom
from ..site.zones import settings_in
from ..support.arrays import Floats, Ints
from .plan import Plan

MARGIN_CELLS = 2


class Heatmap(NamedTuple):
    """Square cells over one level, in the site's frame turned by the angle that `heatmaps` was given."""

    corner_m: tuple[float, float]
    """The low corner of the first cell, in that turned frame."""
    cell_m: float
    loss_db: Floats
    """(row, column), to the best station: infinite beyond the room's budget, and not a number outside the rooms."""


def heatmaps(plan: Plan, cell_m: float, turn_rad: float = 0.0) -> dict[int, Heatmap]:
    """For each level that has rooms. `turn_rad` turns the building anticlockwise, to lie square to a page."""
    propagation = Propagation(plan.site, plan.settings)
    mounts = [station.mount for station in plan.stations if station.hops is not None]  # one that is cut off serves none
    return {
        level: HeatGrid(plan.site, propagation, plan.settings, level, cell_m, turn_rad).of(mounts)
        for level in sorted({host.level for host in plan.site.rooms})
    }


class HeatGrid:
    """One level's cells. A map for stations of which only one has moved takes a few milliseconds."""

    def __init__(
        self, site: Site, propagation: Propagation, settings: Settings, level: int, cell_m: float, turn_rad: float
    ) -> None:
        hosts = [host for host in site.rooms if host.level == level]
        self._empty, self._cells, points, sizes = _empty_map(settings, hosts, cell_m, turn_rad)
        budgets_db = [LinkBudget.of(settings_in(host, settings), propagation.kind).max_loss_db for host in hosts]
        targets = propagation.point_targets(points, np.full(len(points), level))
        self._columns = LossColumns(partial(propagation.links, targets), np.repeat(budgets_db, sizes))

    def of(self, mounts: Sequence[Mount]) -> Heatmap:
        loss_db = self._empty.loss_db.copy()
        loss_db[self._cells[:, 1], self._cells[:, 0]] = self._columns.least_db(mounts)
        return self._empty._replace(loss_db=loss_db)


def _empty_map(
    settings: Settings, hosts: Sequence[SiteRoom], cell_m: float, turn_rad: float
) -> tuple[Heatmap, Ints, Floats, list[int]]:
    """With each indoor cell's column and row, its point at sensor height, and how many cells each room has."""
    outlines = shapely.transform([host.room.footprint for host in hosts], lambda xy: xy @ rotation(turn_rad))
    left, bottom, right, top = shapely.total_bounds(outlines) + np.array([-1, -1, 1, 1]) * MARGIN_CELLS * cell_m
    cells, points = [], []
    for host, outline in zip(hosts, outlines, strict=True):
        low, high = (np.reshape(outline.bounds, (2, 2)) - (left, bottom)) // cell_m
        indices = np.mgrid[low[0] : high[0] + 1, low[1] : high[1] + 1].reshape(2, -1).T
        xy = ((indices + 0.5) * cell_m + (left, bottom)) @ rotation(-turn_rad)
        core = grown(host.room.footprint, -INSET_M / 2)
        inside = shapely.contains_xy(host.room.footprint if core.is_empty else core, xy[:, 0], xy[:, 1])
        cells.append(indices[inside].astype(int))
        points.append(sensor_points(host, xy[inside], settings))
    shape = math.ceil((top - bottom) / cell_m), math.ceil((right - left) / cell_m)
    return (
        Heatmap((float(left), float(bottom)), cell_m, np.full(shape, np.nan)),
        np.vstack(cells),
        np.vstack(points),
        list(map(len, points)),
    )
