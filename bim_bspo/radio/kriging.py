"""The model's error between readings, by simple kriging. Errors are in units of the scatter.

Two links' errors are alike if their places are near, and more so if their stations are too:

    covariance = likeness(places) * (PLACE_PART + ROUTE_PART * likeness(stations))

The rest of the variance, `LOCAL_PART`, is each link's alone.
"""

import numpy as np

from ..support.arrays import Floats, Mask
from .normal import mean_above

RANGE_M = 20.0
"""A reading says nothing of places further away."""

HEIGHT_WEIGHT = 3.0
"""A metre of height counts as this many, because a storey up the walls and furniture are others."""

PLACE_PART, ROUTE_PART, LOCAL_PART = 0.2, 0.55, 0.25
NOT_HEARD_DOUBT = 3.0
"""In place of `LOCAL_PART` for a link that was not heard, since a flat cell or a missed scan is as silent as a wall."""

MOST_READINGS = 1500
"""Of more, a sample is interpolated: the work grows with the cube."""

_EXPECTED_SILENCE = -3.0
"""A link that is predicted this far beyond hearing tells nothing by not being heard."""

_ROUNDS = 20
_PLACES_AT_ONCE = 1000


def apart_m(first: Floats, second: Floats) -> Floats:
    """From each of the first points to each of the second."""
    x, y, z = (first[:, None, axis] - second[:, axis] for axis in range(3))
    return np.asarray(np.sqrt(x**2 + y**2 + (HEIGHT_WEIGHT * z) ** 2))


def likeness(distance_m: Floats) -> Floats:
    """The spherical model: from 1 at no distance, to 0 at the range and beyond."""
    share = np.clip(distance_m / RANGE_M, 0.0, 1.0)
    return np.asarray((1 - share) ** 2 * (1 + share / 2))


class Kriging:
    def __init__(self, places: Floats, stations: Floats, excess: Floats, is_heard: Mask) -> None:
        """A row for each reading. Where it was not heard, its true excess is more than the one given."""
        telling = np.flatnonzero(is_heard | (excess > _EXPECTED_SILENCE))
        used = np.sort(np.random.default_rng(0).permutation(telling)[:MOST_READINGS])
        self._places, self._stations = places[used], stations[used]
        covariance = likeness(apart_m(self._places, self._places)) * self._station_part(self._stations)
        covariance += np.diag(np.where(is_heard[used], LOCAL_PART, NOT_HEARD_DOUBT))
        precision = np.asarray(np.linalg.inv(covariance), dtype=float)
        self._weights = precision @ _completed(precision, excess[used], is_heard[used])

    def excess(self, places: Floats, station: Floats) -> Floats:
        """What to expect from each place to this station."""
        weights = self._weights * self._station_part(station[None])[0]
        parts = np.array_split(places, 1 + len(places) // _PLACES_AT_ONCE)
        return np.concatenate([likeness(apart_m(part, self._places)) @ weights for part in parts])

    def _station_part(self, stations: Floats) -> Floats:
        return PLACE_PART + ROUTE_PART * likeness(apart_m(stations, self._stations))


def _completed(precision: Floats, excess: Floats, is_heard: Mask) -> Floats:
    """Each unheard link in turn takes its mean above its limit, given all the others, until they settle."""
    values = np.where(is_heard, excess, excess.clip(0.0))
    spread = np.diag(precision) ** -0.5
    for _ in range(_ROUNDS):
        before = values.copy()
        for link in np.flatnonzero(~is_heard):
            expected = values[link] - precision[link] @ values * spread[link] ** 2
            values[link] = expected + spread[link] * mean_above((excess[link] - expected) / spread[link])
        if np.allclose(values, before, atol=0.01):
            break
    return values
