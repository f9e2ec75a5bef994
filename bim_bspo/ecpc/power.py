"""Constraints (5) and (6): each area joins one station, and transmits just loudly enough for it."""

import numpy as np

from ..support.arrays import Floats, Ints
from .path_loss import watts


def control_power(loss_db: Floats, min_received_dbm: float) -> tuple[Ints, Floats]:
    """Each area's station and its transmit power in watts, from the loss of every (area, station) link."""
    station = loss_db.argmin(axis=1)
    return station, watts(min_received_dbm + loss_db[np.arange(len(loss_db)), station])
