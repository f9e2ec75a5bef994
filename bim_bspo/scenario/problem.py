"""A problem in the paper's terms, and the power that a link needs in it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..ecpc.path_loss import FloorModel, watts
from ..support.arrays import Floats, Ints


class Demand(NamedTuple):
    """The areas as the compiled loops take them. A link needs `factor * squared distance ** half_exponent`."""

    centre: Floats  # (area, 2)
    half_size: Floats  # (area, 2)
    rise_squared: Floats  # (area, floor)
    factor: Floats  # (area, floor)
    half_exponent: float


@dataclass(frozen=True, eq=False)
class Scenario:
    """Floors count from 0 here. Stations are rows of x, y and floor."""

    length_m: float
    width_m: float
    floors: int
    floor_height_m: float
    model: FloorModel
    min_received_dbm: float
    max_transmit_dbm: float
    stations: int
    centre: Floats
    size: Floats
    floor: Ints
    sensor_height_m: Floats
    names: tuple[str, ...]

    @property
    def cap_w(self) -> float:
        return float(watts(self.max_transmit_dbm))

    @cached_property
    def floors_between(self) -> Ints:
        return np.abs(np.subtract.outer(np.arange(self.floors), np.arange(self.floors)))

    @cached_property
    def rise_m(self) -> Floats:
        """From each area's sensors to each floor's ceiling."""
        floors_up = np.arange(self.floors) - self.floor[:, None]
        return (floors_up + 1) * self.floor_height_m - self.sensor_height_m[:, None]

    @cached_property
    def demand(self) -> Demand:
        factor = watts(self.min_received_dbm + self.model.loss_db(1.0, self.floors_between[self.floor]))
        return Demand(self.centre, self.size / 2, self.rise_m**2, factor, self.model.exponent / 2)

    def distance_m(self, stations: Floats) -> Floats:
        """Equation (1), for every area and station: to the area's farthest point."""
        along, across = (
            np.abs(stations[:, axis] - self.centre[:, axis, None]) + self.size[:, axis, None] / 2 for axis in (0, 1)
        )
        return np.sqrt(along**2 + across**2 + self.rise_m[:, stations[:, 2].astype(int)] ** 2)

    def loss_db(self, stations: Floats) -> Floats:
        floors = self.floors_between[np.ix_(self.floor, stations[:, 2].astype(int))]
        return self.model.loss_db(self.distance_m(stations), floors)

    def power_w(self, stations: Floats) -> Floats:
        return watts(self.min_received_dbm + self.loss_db(stations))
