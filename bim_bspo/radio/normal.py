"""The normal distribution on arrays. It is read from a table, so that a plan need not load SciPy for it."""

import math
from functools import cache

import numpy as np

from ..support.arrays import Floats

_FARTHEST = 12
_STEPS_PER_UNIT = 256


@cache
def _log_cdf_table() -> tuple[Floats, Floats]:
    """The value at each step, and the rise to the next."""
    steps = range(-_FARTHEST * _STEPS_PER_UNIT, _FARTHEST * _STEPS_PER_UNIT + 2)
    values = np.log([math.erfc(-step / _STEPS_PER_UNIT / math.sqrt(2)) / 2 for step in steps])
    return values, np.diff(values)


def log_cdf(z: Floats) -> Floats:
    """Within 2e-6. It never falls as z rises, is exactly 0 at infinity, and stays finite at minus infinity."""
    values, rises = _log_cdf_table()
    place = (np.clip(z, -_FARTHEST, _FARTHEST) + _FARTHEST) * _STEPS_PER_UNIT
    step = place.astype(np.intp)
    return np.asarray(values[step] + (place - step) * rises[step])


def mean_above(z: Floats) -> Floats:
    """The mean of a standard normal value that is known to exceed z."""
    within = np.minimum(z, _FARTHEST)
    return np.asarray(np.exp(-(within**2) / 2 - log_cdf(-within)) / math.sqrt(2 * math.pi) + (z - within))
