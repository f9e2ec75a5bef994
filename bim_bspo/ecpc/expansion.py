"""Section 4.1: stretch the building upwards until distance alone stands for the floors' loss."""

import math

import numpy as np

from ..support.arrays import Floats, Ints
from .path_loss import FloorModel

MOST_PAIRED_AREAS = 3000
"""Problem (9) has a term for each pair of areas. Beyond this many, an even sample fixes its one unknown."""


def equivalence_factor(model: FloorModel, floors: Ints) -> Floats:
    """G of equation (7), the factor on a squared distance that loses as much as these floors do.

    Definition 1 gives d^alpha * 10^(FAF / 10), so the exponent is FAF / 5 alpha; the paper prints 20 alpha.
    """
    return 10 ** (model.floor_loss_db(floors) / (5 * model.exponent))


def expansion_factor(centres: Floats, level: Ints, floors_between: Ints, model: FloorModel) -> float:
    """Theta of (8), from problem (9). A centre's height is that of its floor."""
    sample = slice(None, None, math.ceil(len(centres) / MOST_PAIRED_AREAS))
    (x, y, z), level = centres[sample].T, level[sample]
    i, j = np.nonzero(np.triu((floors_between > 0)[np.ix_(level, level)]))  # Omega
    if not len(i):
        return 1.0
    a = (z[i] - z[j]) ** 2
    across = (x[i] - x[j]) ** 2 + (y[i] - y[j]) ** 2
    b = across - (across + a) * equivalence_factor(model, floors_between)[level[i], level[j]]
    return math.sqrt(line_search(a, b))


def line_search(a: Floats, b: Floats) -> float:
    """Minimise f(T) = sum of |a T + b| over T >= 0, by Proposition 2's bisection of the breakpoints.

    Two neighbouring breakpoints are compared by the slope of f between them. Comparing values of f, as
    the paper does, misleads where breakpoints repeat or nearly do, as in every regular building.
    """
    breakpoints = np.maximum(-b / a, 0)
    distinct = np.unique(breakpoints)
    total = a.sum()
    low, high = 0, len(distinct) - 1
    while low < high:
        middle = (low + high) // 2
        rising = a.sum(where=breakpoints <= distinct[middle])
        if rising < total - rising:
            low = middle + 1
        else:
            high = middle
    return float(distinct[low])


def expand(centres: Floats, theta: float) -> Floats:
    """Equation (8)."""
    return np.asarray(centres * np.array([1.0, 1.0, theta]))
