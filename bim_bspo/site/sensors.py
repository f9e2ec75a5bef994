"""How many sensors each area has, which is what it asks of its station."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from ..settings import Settings
from ..support.arrays import Ints
from .areas import Area
from .site import Site, SiteRoom


def sensor_counts(areas: Sequence[Area], local: Sequence[Settings], site: Site) -> Ints:
    """A room has the model's own sensors, or else an estimate. Its parts share them by floor area.

    `local` holds each area's settings.
    """
    counts = np.array([area.sensor is not None for area in areas], dtype=np.int64)
    parts: dict[SiteRoom, list[int]] = defaultdict(list)
    for index, area in enumerate(areas):
        if area.host and area.shape:
            parts[area.host].append(index)
    modelled = Counter(site.locate(sensor.position)[0] for sensor in site.building.sensors)
    for host, own in parts.items():
        settings = local[own[0]]
        estimate = max(settings.sensors_per_room, math.ceil(settings.sensors_per_m2 * host.room.footprint.area - 1e-6))
        if modelled[host] and settings.serve != "rooms":  # each is an area of its own
            continue
        floor_m2 = np.array([shape.area for index in own if (shape := areas[index].shape)])
        share = (modelled[host] or estimate) * floor_m2 / floor_m2.sum()
        counts[own] = np.diff(np.floor(np.cumsum(share) + 0.5001), prepend=0)
    return counts
