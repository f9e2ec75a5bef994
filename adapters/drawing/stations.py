"""How each kind of station is marked. Kinds differ in shape, so that a black and white print tells them apart."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import shapely

from bim_bspo.model.geometry import rotation
from bim_bspo.results.plan import Station

from .shapes import Figure, Marker, Shape, Text, printable, spot
from .view import View

POINTER_MM = 3.4
LONGEST_NAME = 28


def marker_layer(station: Station) -> str:
    if station.role == "router":
        return "router" if station.is_ours else "own-router"
    return "station" if station.is_ours else "existing"


def is_tagged(station: Station) -> bool:
    """The model's own routers need no installing, and may be thousands."""
    return marker_layer(station) != "own-router"


def short_name(station: Station) -> str:
    """The model's own devices differ only at the end of their long names."""
    name = printable(station.id)
    return name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 12]}...{name[-9:]}"


def marked(station: Station, view: View, label: Text, facts: Mapping[str, str]) -> list[Shape]:
    """Its marker, and on a wall a pointer into the room."""
    at = view.points(station.mount.position)
    marker = Marker(marker_layer(station), spot(at), label, facts)
    if (facing_rad := station.mount.facing_rad) is None:
        return [marker]
    return [Figure("facing", pointer(at, facing_rad + view.turn_rad)), marker]


def pointer(at: Any, angle_rad: float) -> shapely.MultiLineString:
    """An arrow out of the marker."""
    stem, head = [(0, 0), (POINTER_MM, 0)], [(POINTER_MM - 0.9, -0.6), (POINTER_MM, 0), (POINTER_MM - 0.9, 0.6)]
    return shapely.MultiLineString([np.array(line) @ rotation(angle_rad) + spot(at) for line in (stem, head)])
