"""A second, finer look at covered areas. An area is judged by a few points, and a shadow can fall between them."""

from collections.abc import Sequence

import numpy as np
import shapely

from ..model.geometry import grown
from ..placement.problem import Problem
from ..radio.propagation import point_targets
from ..site.areas import INSET_M, Area, sensor_points
from ..site.site import Mount
from ..support.arrays import Floats, Ints
from ..support.naming import listed
from .plan import AreaLink

GRID_M = 0.5
LEAST_POCKET_M2 = 0.5


def pocket_warnings(problem: Problem, links: Sequence[AreaLink], mounts: Sequence[Mount], own: Ints) -> list[str]:
    """`own` holds each link's station."""
    rooms = [(link.area, station) for link, station in zip(links, own, strict=True) if link.covered and link.area.shape]
    if problem.propagation.kind != "walls" or not rooms:
        return []
    points = [_grid(problem, area) for area, _ in rooms]
    owner = np.repeat(np.arange(len(rooms)), [len(each) for each in points])
    level, station = np.array([(area.level, station) for area, station in rooms])[owner].T
    budget_db, every = problem.budget.max_loss_db, np.vstack(points)
    targets = point_targets(every, level)
    loss_db, _ = problem.propagation.pair_losses(targets, np.arange(len(every)), mounts, station.copy(), budget_db)
    rescued = problem.propagation.links(targets, mounts, np.where(np.isinf(loss_db), budget_db, 0.0)).area
    loss_db[rescued] = budget_db
    pocket_m2 = np.bincount(owner[np.isinf(loss_db)], minlength=len(rooms)) * GRID_M**2
    pockets = [
        f"{rooms[index][0].name} ({pocket_m2[index]:.1f} m²)" for index in np.flatnonzero(pocket_m2 >= LEAST_POCKET_M2)
    ]
    if not pockets:
        return []
    return [
        f"Small pockets fall short of the link budget in {listed(pockets)}. Keep sensors out of them (the report "
        "shows where), lower area_size_m, or add a station."
    ]


def _grid(problem: Problem, area: Area) -> Floats:
    assert area.shape is not None and area.host is not None
    left, bottom, right, top = area.shape.bounds
    xy = np.mgrid[left + GRID_M / 2 : right : GRID_M, bottom + GRID_M / 2 : top : GRID_M].reshape(2, -1).T
    inside = shapely.contains_xy(grown(area.shape, -INSET_M), xy[:, 0], xy[:, 1])
    return sensor_points(area.host, xy[inside], problem.settings)
