"""What a station's antenna adds to a link's loss, by the direction in which the route leaves it.

Only a pattern's shape counts. The installation loss was found with real antennas, between points of one floor, so it
already holds what such an antenna gains or loses sideways. A pattern is therefore taken against its own mean there.
"""

import math
from collections.abc import Sequence

import numpy as np

from ..model.building import Point
from ..settings import Settings
from ..site.site import Mount
from ..support.arrays import Floats
from ..support.compiled import compiled_helper
from ..tables.antennas import PATTERNS

SIDEWAYS_DEG = slice(60, 91)
"""From a ceiling to the sensors of its own floor that are more than a few metres away."""

DEEPEST_NULL_DB = 10.0
"""Patterns are measured in chambers. Indoors, reflections fill what is deeper."""


def loss_by_degree(settings: Settings) -> Floats:
    """From 0 to 180 degrees off the antenna's axis. It is empty if every direction is alike."""
    pattern = PATTERNS[settings.antenna] if isinstance(settings.antenna, str) else settings.antenna
    gain_db = np.interp(np.arange(181), *np.transpose(pattern))
    if not np.ptp(gain_db):
        return np.zeros(0)
    return np.asarray(np.minimum(gain_db[SIDEWAYS_DEG].mean() - gain_db, DEEPEST_NULL_DB))


def antenna_axes(mounts: Sequence[Mount], settings: Settings) -> Floats:
    """Straight down, but a ceiling unit on a wall turns with its body. A whip stays upright, and a table as given."""
    axes = np.tile((0.0, 0.0, -1.0), (len(mounts), 1))
    if settings.antenna == "ceiling":
        for axis, mount in zip(axes, mounts, strict=True):
            if mount.facing_rad is not None:
                axis[:] = math.cos(mount.facing_rad), math.sin(mount.facing_rad), 0.0
    return axes


@compiled_helper
def antenna_loss_db(by_degree: Floats, axes: Floats, index: int, start: Point, towards: Point) -> float:
    """Of the antenna at `start`, whose axis is `axes[index]`. A sensor has no axis, and loses nothing."""
    if len(by_degree) == 0 or len(axes) == 0:
        return 0.0
    dx, dy, dz = towards[0] - start[0], towards[1] - start[1], towards[2] - start[2]
    length_m = math.sqrt(dx * dx + dy * dy + dz * dz)
    if length_m < 1e-6:
        return 0.0
    cosine = (axes[index, 0] * dx + axes[index, 1] * dy + axes[index, 2] * dz) / length_m
    degrees = math.degrees(math.acos(min(max(cosine, -1.0), 1.0)))
    below = min(int(degrees), 179)
    return float(by_degree[below] + (degrees - below) * (by_degree[below + 1] - by_degree[below]))
