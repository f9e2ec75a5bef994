"""From a map's coordinates to metres in the local UTM zone."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pyproj
import shapely

from bim_bspo.errors import InputError
from bim_bspo.model.geometry import region

from .features import MapRoom

LARGEST_SITE_M = 20_000


class Projected(NamedTuple):
    crs: str
    origin_m: tuple[float, float]
    rooms: list[MapRoom]
    """In metres from the origin."""
    strays: list[MapRoom]
    """Those that reach further than `LARGEST_SITE_M` from the middle one."""


def projected(rooms: Sequence[MapRoom], declared: Any) -> Projected:
    """Older files may name their own system in `declared`."""
    try:
        source = pyproj.CRS(declared["properties"]["name"] if declared else "OGC:CRS84")
        to_degrees = pyproj.Transformer.from_crs(source, "OGC:CRS84", always_xy=True)
    except (pyproj.exceptions.ProjError, TypeError, KeyError):
        raise InputError("its `crs` names no known coordinate system. Export it in WGS 84 (EPSG:4326).") from None
    points, owners = shapely.get_coordinates([room.outline for room in rooms], return_index=True)
    degrees = np.column_stack(to_degrees.transform(*points.T))
    corners = degrees[np.unique(owners, return_index=True)[1]]
    with np.errstate(invalid="ignore"):
        longitude, latitude = corners[np.abs(corners - np.median(corners, axis=0)).sum(axis=1).argmin()]
    middle = np.broadcast_to((longitude, latitude), degrees.shape)
    away_m = pyproj.Geod(ellps="WGS84").inv(*middle.T, *degrees.T)[2]
    far = set(owners[~(away_m <= LARGEST_SITE_M)].tolist())
    if 2 * len(far) >= len(rooms) or not (abs(longitude) <= 180 and abs(latitude) <= 84):
        raise InputError(
            f"its rooms are not within {LARGEST_SITE_M // 1000} km of each other as longitude and latitude. If they "
            "are in metres, export them in WGS 84 (EPSG:4326); if they are separate sites, plan each on its own."
        )
    near = [room for index, room in enumerate(rooms) if index not in far]
    crs = f"EPSG:{(32601 if latitude >= 0 else 32701) + int((longitude + 180) // 6) % 60}"
    to_zone = pyproj.Transformer.from_crs(source, crs, always_xy=True)
    mapped = shapely.transform([room.outline for room in near], lambda xy: np.column_stack(to_zone.transform(*xy.T)))
    east, north = (float(math.floor(each)) for each in shapely.total_bounds(mapped)[:2])
    outlines = shapely.make_valid(shapely.transform(mapped, lambda xy: xy - (east, north)))
    placed = [room._replace(outline=region(outline)) for room, outline in zip(near, outlines, strict=True)]
    return Projected(crs, (east, north), placed, [rooms[index] for index in sorted(far)])
