"""The axes of a model's grids."""

from collections.abc import Iterator

import numpy as np

from bim_bspo.model.building import GridLine

from ..geometry.curves import curve_points
from ..geometry.frames import transformed
from ..geometry.meshes import MALFORMED, Mesher
from ..model import Model


def read_grid_lines(model: Model, mesher: Mesher) -> Iterator[GridLine]:
    """Curved and unreadable axes are left out, since nothing is dimensioned from them."""
    for grid in model.all_of("IfcGrid"):
        for axis in (*(grid.UAxes or ()), *(grid.VAxes or ()), *(grid.WAxes or ())):
            try:
                points = np.array([(*point[:2], 0.0) for point in curve_points(axis.AxisCurve)])
                ends = transformed(points, mesher.world_matrix(grid)).tolist()
            except MALFORMED:
                continue
            if len(ends) == 2:
                yield GridLine(axis.AxisTag or "", (ends[0][0], ends[0][1]), (ends[1][0], ends[1][1]), ends[0][2])
