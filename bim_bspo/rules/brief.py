"""What is asked of a plan, area by area."""

import itertools
from dataclasses import dataclass
from typing import Self

import numpy as np

from ..radio.budgets import AreaBudgets
from ..radio.law import propagation_kind
from ..settings import Settings
from ..site.areas import Area, sensing_areas
from ..site.cabling import CableMap, comms_rooms
from ..site.sensors import sensor_counts
from ..site.site import Site
from ..site.zones import local_settings
from ..support.arrays import Floats, Ints, Mask
from ..support.naming import listed


@dataclass(frozen=True, eq=False)
class Brief:
    site: Site
    settings: Settings
    areas: tuple[Area, ...]
    local: tuple[Settings, ...]
    """The settings that hold in each area, after its zones."""
    sensors: Ints
    budgets: AreaBudgets
    cables: CableMap | None
    """None where there is no comms room."""

    @classmethod
    def of(cls, site: Site, settings: Settings, like: "Brief | None" = None) -> Self:
        """`like` is of the same site with another radio, and lends what no radio changes."""
        areas = like.areas if like else tuple(sensing_areas(site, settings))
        local = local_settings(areas, site, settings)
        budgets = AreaBudgets.of(local, propagation_kind(site, settings))
        cables = like.cables if like else _cable_map(site, settings)
        return cls(site, settings, areas, local, sensor_counts(areas, local, site), budgets, cables)

    @property
    def share_of_sensors(self) -> Floats:
        """That each area holds."""
        return np.asarray(self.sensors / max(self.sensors.sum(), 1))

    def rooms_text(self, chosen: Mask) -> str:
        areas = itertools.compress(self.areas, chosen)
        return listed(list(dict.fromkeys(area.host.room.label if area.host else area.name for area in areas)))

    def area_ids(self, chosen: Mask) -> tuple[str, ...]:
        return tuple(area.id for area in itertools.compress(self.areas, chosen))


def _cable_map(site: Site, settings: Settings) -> CableMap | None:
    return CableMap(site, comms) if (comms := comms_rooms(site, settings)) else None
