"""Axes and transformation operators as 4 by 4 matrices, in the file's length unit."""

import math

import numpy as np

from bim_bspo.support.arrays import Floats

from ..entity import Entity, optional

IDENTITY = np.eye(4)


class UnsupportedError(Exception):
    """Geometry that only the IfcOpenShell kernel can read."""


def axes_matrix(axes: Entity | None) -> Floats:
    """Of an IfcAxis2Placement2D or 3D."""
    if axes is None:
        return IDENTITY
    read = axes.get_argument
    return _frame(
        read("Location"), read("Axis") if axes.is_a() == "IfcAxis2Placement3D" else None, read("RefDirection")
    )


def operator_matrix(operator: Entity) -> Floats:
    """Of an IfcCartesianTransformationOperator, which may scale and mirror."""
    matrix = _frame(operator.LocalOrigin, optional(operator, "Axis3"), operator.Axis1)
    # In 3D an omitted Axis2 is the y axis (IfcSecondProjAxis), so an operator that reverses x alone mirrors.
    default = (0.0, 1.0, 0.0) if operator.is_a("IfcCartesianTransformationOperator3D") else matrix[:3, 1]
    if matrix[:3, 1] @ (default if operator.Axis2 is None else _xyz(operator.Axis2.DirectionRatios)) < -1e-9:
        matrix[:3, 1] *= -1
    scale = operator.Scale or 1.0
    matrix[:3, :3] *= [scale, optional(operator, "Scale2") or scale, optional(operator, "Scale3") or scale]
    return matrix


def transformed(points: Floats, matrix: Floats) -> Floats:
    rows = points.reshape(-1, points.shape[-1])  # one product, and not one for each triangle
    moved = rows @ matrix[:3, :3].T
    moved += matrix[:3, 3]
    return moved.reshape(points.shape)


def _xyz(values: tuple[float, ...]) -> tuple[float, ...]:
    return (*values, 0.0)[:3]


def _unit(x: float, y: float, z: float) -> tuple[float, float, float]:
    length = math.hypot(x, y, z)
    return x / length, y / length, z / length


def _frame(origin: Entity, up: Entity | None, ahead: Entity | None) -> Floats:
    # Plain floats: NumPy's overhead on three numbers would dominate the reading of a model.
    zx, zy, zz = (0.0, 0.0, 1.0) if up is None else _unit(*_xyz(up.get_argument("DirectionRatios")))
    usual = (0.0, 1.0, 0.0) if abs(zx) > 1 - 1e-9 else (1.0, 0.0, 0.0)
    xx, xy, xz = usual if ahead is None else _xyz(ahead.get_argument("DirectionRatios"))
    lean = xx * zx + xy * zy + xz * zz
    xx, xy, xz = _unit(xx - lean * zx, xy - lean * zy, xz - lean * zz)
    x, y, z = _xyz(origin.get_argument("Coordinates"))
    yx, yy, yz = zy * xz - zz * xy, zz * xx - zx * xz, zx * xy - zy * xx
    return np.array((xx, yx, zx, x, xy, yy, zy, y, xz, yz, zz, z, 0.0, 0.0, 0.0, 1.0)).reshape(4, 4)
