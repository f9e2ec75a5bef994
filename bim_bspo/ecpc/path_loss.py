"""The paper's path loss: log-distance plus a floor attenuation factor, equations (1) to (3)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..support.arrays import Floats


@dataclass(frozen=True)
class FloorModel:
    exponent: float
    """Alpha."""
    reference_loss_db: float
    """At 1 m."""
    first_floor_loss_db: float
    extra_floor_loss_db: float

    def floor_loss_db(self, floors: ArrayLike) -> Floats:
        """Equation (2)."""
        count = np.asarray(floors)
        return np.where(count > 0, self.first_floor_loss_db + (count - 1) * self.extra_floor_loss_db, 0.0)

    def distance_loss_db(self, distance_m: ArrayLike) -> Floats:
        return np.asarray(self.reference_loss_db + 10 * self.exponent * np.log10(distance_m))

    def loss_db(self, distance_m: ArrayLike, floors: ArrayLike) -> Floats:
        """Equation (3), in decibels."""
        return self.distance_loss_db(distance_m) + self.floor_loss_db(floors)


def watts(level_dbm: ArrayLike) -> Floats:
    return np.asarray(10 ** (np.asarray(level_dbm, dtype=float) / 10 - 3))
