"""Problem (10): the point of the expanded space that serves a cluster with the least power.

    minimise    sum of s[i]^(alpha / 2)
    subject to  s[i] >= squared distance from the station to area i

The paper prints the exponent as -alpha / 2, with which the problem has no minimum.
"""

import warnings

import numpy as np

from ..support.arrays import Floats


def locate_by_cone_program(points: Floats, exponent: float) -> Floats:
    """As the paper does it. The variable is the root of s, which keeps the program convex for alpha < 2."""
    unit_points, centre, radius = _normalised(points)
    if not radius:
        return centre
    import cvxpy

    station = cvxpy.Variable(3)
    distance = cvxpy.Variable(len(points), nonneg=True)
    offsets = unit_points - cvxpy.vstack([station] * len(points))
    problem = cvxpy.Problem(
        cvxpy.Minimize(cvxpy.sum(cvxpy.power(distance, exponent))), [cvxpy.SOC(distance, offsets, axis=1)]
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # advice on how cvxpy spells a fractional power with cones
        problem.solve(solver=cvxpy.CLARABEL)
    if station.value is None:
        raise ArithmeticError(f"the cone program ended as {problem.status}")
    return np.asarray(centre + radius * np.asarray(station.value, dtype=float))


def locate_by_newton(points: Floats, exponent: float) -> Floats:
    """The same point, in far less time than it takes to import cvxpy."""
    unit_points, centre, radius = _normalised(points)
    if not radius:
        return centre

    def power(station: Floats) -> float:
        return float((((station - unit_points) ** 2).sum(axis=1) ** (exponent / 2)).sum())

    station = np.zeros(3)
    for _ in range(100):
        offsets = station - unit_points
        squared = (offsets**2).sum(axis=1) + 1e-18
        weight = squared ** (exponent / 2 - 1)
        bend = (offsets.T * weight / squared) @ offsets
        hessian = weight.sum() * (1 + 1e-9) * np.eye(3) + (exponent - 2) * bend
        step = np.linalg.solve(hessian, weight @ offsets)
        while np.abs(step).max() > 1e-10 and power(station - step) > power(station):
            step /= 2
        station = station - step
        if np.abs(step).max() <= 1e-10:
            break
    return centre + radius * station


def _normalised(points: Floats) -> tuple[Floats, Floats, float]:
    """Fourth powers of site coordinates are beyond any solver's tolerances, so work in the unit ball."""
    centre = points.mean(axis=0)
    radius = float(np.linalg.norm(points - centre, axis=1).max())
    return (points - centre) / (radius or 1), centre, radius
