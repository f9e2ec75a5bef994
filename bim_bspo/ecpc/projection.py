"""Section 4.3: back from the expanded space to a real ceiling."""

import numpy as np

from ..support.arrays import Floats


def contract(stations: Floats, theta: float) -> Floats:
    """Undo equation (8)."""
    return np.asarray(stations / np.array([1.0, 1.0, theta]))


def projection_distances(station: Floats, across_m: Floats, floor_height_m: Floats, theta: float) -> Floats:
    """How far, in the expanded space, a contracted station is from each of some ceilings.

    `across_m` is the distance in plan to a ceiling's nearest permitted point. In the paper it is always
    zero, and the nearest ceiling is that of the nearest floor. Distances are rounded so that solver noise
    cannot decide between two floors that are equally near.
    """
    return np.asarray(np.round(np.hypot(across_m, theta * (floor_height_m - station[2])), 2))
