"""GIS room polygons as an IFC model, so that reading, planning and every output work as they do for any other."""

import itertools
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyproj
import shapely
from shapely.geometry import shape

from bim_bspo.errors import InputError
from bim_bspo.model.building import Region
from bim_bspo.model.geometry import region
from bim_bspo.settings import Settings

from ..files.reading import naming, read_json
from ..ifc.model import Model, parse_model
from ..ifc.writing.authoring import NewModel

_KEYS = {
    "level": ("level", "floor", "storey", "ordinal"),
    "name": ("name", "longname"),
    "number": ("number", "ref", "room_number"),
    "elevation": ("elevation_m", "elevation"),
    "height": ("height_m", "ceiling_height_m", "ceiling_height", "height"),
}
LARGEST_SITE_M = 20_000


class _GisRoom(NamedTuple):
    outline: Region
    level: float
    number: str
    name: str
    elevation_m: float | None
    height_m: float | None


def open_geojson(path: Path, settings: Settings) -> Model:
    content = read_json(path, settings.max_file_mb, "max_file_mb")
    with naming(path):
        features = content.get("features") if isinstance(content, dict) else None
        if not isinstance(features, list):
            raise InputError("it is not a GeoJSON FeatureCollection. (A scenario goes to `bim-bspo solve`.)")
        rooms = list(_rooms(features))
        if not rooms:
            raise InputError("it holds no polygons. Export each room as a polygon with a `level` property.")
        crs, origin, rooms = _projected(rooms, content.get("crs"))
        model = NewModel(path.stem)
        model.georeference(crs, origin)
        _add_rooms(model, rooms, settings)
    return parse_model(model.text(), str(path), settings)


def _rooms(features: Sequence[Any]) -> Iterator[_GisRoom]:
    for place, feature in enumerate(features, 1):
        with naming(f"feature {place}"):
            if not isinstance(feature, dict) or not isinstance(feature.get("properties") or {}, dict):
                raise InputError("it is not a GeoJSON feature. Export the layer again.")
            geometry = feature.get("geometry")
            if not isinstance(geometry, dict) or geometry.get("type") not in ("Polygon", "MultiPolygon"):
                continue
            properties = {key.strip().lower(): value for key, value in (feature.get("properties") or {}).items()}
            level, elevation_m, height_m = (_number(properties, key) for key in ("level", "elevation", "height"))
            if level is None:
                raise InputError("it has no `level` property. Give every room the number of its floor.")
            if height_m is not None and not 0.5 <= height_m <= 100:
                raise InputError(f"its height is {height_m:g}. Give heights in metres, from 0.5 to 100.")
            number, name = (str(_value(properties, key) or "") for key in ("number", "name"))
            yield _GisRoom(_outline(geometry), level, number or str(place), name or "Room", elevation_m, height_m)


def _outline(geometry: dict[str, Any]) -> Any:
    try:
        outline = shapely.force_2d(shape(geometry))
    except (ValueError, TypeError, LookupError, shapely.errors.ShapelyError):
        raise InputError("its coordinates do not make a polygon. Repair the geometry.") from None
    if outline.is_empty or not np.isfinite(shapely.get_coordinates(outline)).all():
        raise InputError("its polygon is empty, or holds coordinates that are not numbers. Repair the geometry.")
    return outline


def _value(properties: Mapping[str, Any], meaning: str) -> Any:
    return next((properties[key] for key in _KEYS[meaning] if properties.get(key) not in (None, "")), None)


def _number(properties: Mapping[str, Any], meaning: str) -> float | None:
    value = _value(properties, meaning)
    if value is None:
        return None
    if isinstance(value, str) and (
        found := re.fullmatch(r"\s*(?:level|floor|l)?\s*([-+]?\d+(?:\.\d+)?)\s*", value, re.IGNORECASE)
    ):
        value = float(found[1])
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e5:
        raise InputError(f"its {meaning} is {value!r}, which is not one number. Write a plain number.")
    return float(value)


def _projected(rooms: Sequence[_GisRoom], declared: Any) -> tuple[str, tuple[float, float], list[_GisRoom]]:
    """The UTM zone, an origin in it, and the rooms in metres from there. Older files may name their own system."""
    try:
        source = pyproj.CRS(declared["properties"]["name"] if declared else "OGC:CRS84")
    except (pyproj.exceptions.CRSError, TypeError, KeyError):
        raise InputError("its `crs` names no known coordinate system. Export it in WGS 84 (EPSG:4326).") from None
    points = shapely.get_coordinates([room.outline for room in rooms])
    longitude, latitude = pyproj.Transformer.from_crs(source, "OGC:CRS84", always_xy=True).transform(*points[0])
    not_degrees = InputError(
        f"its rooms are not within {LARGEST_SITE_M // 1000} km of each other as longitude and "
        "latitude. If they "
        "are in metres, export them in WGS 84 (EPSG:4326); if they are separate sites, plan each on its own."
    )
    if not (abs(longitude) <= 180 and abs(latitude) <= 84):
        raise not_degrees
    crs = f"EPSG:{(32601 if latitude >= 0 else 32701) + int((longitude + 180) // 6) % 60}"
    transformer = pyproj.Transformer.from_crs(source, crs, always_xy=True)
    mapped = np.column_stack(transformer.transform(*points.T))
    if not np.isfinite(mapped).all() or np.ptp(mapped, axis=0).max() > LARGEST_SITE_M:
        raise not_degrees
    east, north = map(math.floor, mapped.min(axis=0))
    outlines = shapely.transform(
        [room.outline for room in rooms], lambda xy: np.column_stack(transformer.transform(*xy.T)) - (east, north)
    )
    valid = (region(shapely.make_valid(outline)) for outline in outlines)
    return (
        crs,
        (float(east), float(north)),
        [room._replace(outline=outline) for room, outline in zip(rooms, valid, strict=True)],
    )


def _add_rooms(model: NewModel, rooms: Sequence[_GisRoom], settings: Settings) -> None:
    levels = sorted({room.level for room in rooms})
    given = {
        level: [room.elevation_m for room in rooms if room.level == level and room.elevation_m is not None]
        for level in levels
    }
    known = {level: min(elevations) for level, elevations in given.items() if elevations} or {0.0: 0.0}
    for low, high in itertools.pairwise(sorted(known)):
        if not 1.0 < (known[high] - known[low]) / (high - low) < 50:
            raise InputError(
                f"level {low:g} lies at {known[low]:g} and level {high:g} at {known[high]:g}. "
                "Give elevations in metres."
            )
    for level in levels:
        nearest = min(known, key=lambda other: abs(other - level))
        elevation_m = known[nearest] + (level - nearest) * settings.storey_height_m
        storey = model.add_storey(f"Level {level:g}", elevation_m)
        for room in (room for room in rooms if room.level == level):
            floor_m = elevation_m if room.elevation_m is None else room.elevation_m
            model.add_space(
                storey, room.number, room.name, room.outline, floor_m, room.height_m or settings.room_height_m
            )
