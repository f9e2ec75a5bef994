"""The axes of a model's grids."""

import math
from collections.abc import Iterator

import numpy as np

from bim_bspo.model.building import GridLine
from bim_bspo.support.arrays import Floats

from ..geometry.curves import curve_points
from ..geometry.frames import transformed
from ..geometry.meshes import MALFORMED, Mesher
from ..model import Model

STRAIGHT_M = 0.002
"""How far an axis may stray from the line between its ends."""


def read_grid_lines(model: Model, mesher: Mesher) -> Iterator[GridLine]:
    """Curved, endless and unreadable axes are left out, since nothing is dimensioned from them.

    Revit repeats its grid on each storey. The repeats are kept with their heights, because a tower's grid may differ
    from its podium's.
    """
    seen = set()
    for grid in model.all_of("IfcGrid"):
        for axis in (*(grid.UAxes or ()), *(grid.VAxes or ()), *(grid.WAxes or ())):
            try:
                flat = np.array([(*point[:2], 0.0) for point in curve_points(axis.AxisCurve)])
                points = transformed(flat, mesher.world_matrix(grid))
            except MALFORMED:
                continue
            if not _is_straight(points[:, :2]):
                continue
            (x0, y0, height_m), (x1, y1, _) = points[[0, -1]].tolist()
            line = GridLine(str(axis.AxisTag or "").strip(), (x0, y0), (x1, y1), height_m)
            if line not in seen:
                seen.add(line)
                yield line


def _is_straight(xy: Floats) -> bool:
    if len(xy) < 2 or not np.isfinite(xy).all() or (length_m := math.dist(xy[0], xy[-1])) < 0.1:
        return False
    dx, dy = (xy[-1] - xy[0]) / length_m
    return bool(np.abs((xy - xy[0]) @ (-dy, dx)).max() <= STRAIGHT_M)
