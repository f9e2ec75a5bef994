"""One feature of a map: its outline, levels and heights, and what can be wrong with it."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry import shape

from .uses import Use

BROKEN = "broken feature"
MOST_LEVELS = 300
LEVEL_KEYS = ("level", "floor", "storey", "ordinal")

_ID_KEYS = ("@id", "id", "fid", "objectid", "osm_id")
"""Where converters and GIS programs put the id of a feature that has none of its own."""

_NUMBER = r"[-+]?\d{1,5}(?:\.\d+)?"
_LEVELS = re.compile(rf"(?:level|floor|l)?\s*({_NUMBER})(?:\s*[-\u2013]\s*({_NUMBER}))?", re.IGNORECASE)
_METRES = re.compile(rf"({_NUMBER})\s*m?")


class Feature(NamedTuple):
    key: str
    """Its id, or else its place in the file."""
    place: int
    geometry: Any
    properties: Mapping[str, Any]
    """With lower-case keys, and without empty values."""
    source_id: str | int | None
    """Its id as the map gives it, by which results join back."""

    def value(self, *keys: str) -> Any:
        return next((self.properties[key] for key in keys if key in self.properties), None)

    def text(self, *keys: str) -> str:
        """IMDF gives a label in several languages."""
        value = self.value(*keys)
        if isinstance(value, dict):
            value = value.get("en") or next(filter(None, value.values()), None)
        return "" if value is None else str(value).strip()

    @property
    def label(self) -> str:
        details = [self.text("name"), self.key if self.key != str(self.place) else ""]
        return f"feature {self.place}" + (f" ({', '.join(filter(None, details))})" if any(details) else "")

    @property
    def is_point_or_line(self) -> bool:
        kind = self.geometry.get("type") if isinstance(self.geometry, dict) else None
        return kind in ("Point", "MultiPoint", "LineString", "MultiLineString")


class MapRoom(NamedTuple):
    feature: Feature
    outline: Any
    levels: tuple[float, ...]
    number: str
    name: str
    use: Use
    elevation_m: float | None = None
    height_m: float | None = None
    level_name: str = ""
    rise: float = 0.0
    """How many levels it reaches above each of its `levels`, as a hall does."""
    is_stacked: bool = False
    """It spans levels, and nothing says whether it has a floor on each. It is taken to have."""


class SkipError(Exception):
    """A feature is no room to plan. A `fault` says why it should have been one, and how to mend it."""

    def __init__(self, reason: str, fault: str = "") -> None:
        super().__init__(reason, fault)
        self.reason, self.fault = reason, fault


def feature_at(place: int, content: Any) -> Feature:
    content = content if isinstance(content, dict) else {}
    given = content["properties"] if isinstance(content.get("properties"), dict) else {}
    if isinstance(given.get("tags"), dict):  # as some converters nest OpenStreetMap's
        given = given | given["tags"]
    stripped = ((key, value.strip() if isinstance(value, str) else value) for key, value in given.items())
    properties = {key.strip().lower(): value for key, value in stripped if value not in (None, "")}
    key = next(each for each in (content.get("id"), properties.get("@id"), place) if each not in (None, ""))
    ids = map(_as_id, (content.get("id"), *map(properties.get, _ID_KEYS)))
    source_id = next((each for each in ids if each is not None), None)
    return Feature(str(key).strip(), place, content.get("geometry"), properties, source_id)


def _as_id(value: Any) -> str | int | None:
    """A whole number stays a number, also where a shapefile has made 12.0 of it."""
    if isinstance(value, bool) or not isinstance(value, str | int | float) or value == "":
        return None
    if isinstance(value, float):
        return int(value) if value.is_integer() else str(value)
    return value


def outline_of(feature: Feature) -> Any:
    """A closed line counts, because converters leave a room as one unless it is tagged as an area."""
    try:
        parts = shapely.get_parts(shapely.get_parts(shapely.force_2d(shape(feature.geometry))))
        rings = [shapely.Polygon(each) for each in parts if each.geom_type == "LineString" and each.is_closed]
    except (ValueError, TypeError, LookupError, AttributeError, OverflowError, shapely.errors.ShapelyError):
        raise SkipError(BROKEN, "its coordinates do not make a polygon, so repair its geometry") from None
    outline = shapely.MultiPolygon([*(each for each in parts if each.geom_type == "Polygon"), *rings])
    if outline.is_empty or not np.isfinite(shapely.get_coordinates(outline)).all():
        raise SkipError(BROKEN, "it has no outline, so draw it as a polygon")
    return outline


def levels_in(value: Any) -> tuple[float, ...]:
    """Of a number, a list such as "0;1", or a range such as "-1-2", which is the four from -1 to 2."""
    levels: set[float] = set()
    parts = value if isinstance(value, list) else str(value).replace("\u2212", "-").strip("; ").split(";")
    for part in parts or [""]:
        found = _LEVELS.fullmatch(str(part).strip())
        low, high = sorted((float(found[1]), float(found[2] or found[1]))) if found else (0, np.inf)
        if high - low > MOST_LEVELS:
            raise SkipError(BROKEN, f"its level is {value!r}, so write a number, a list as 0;1 or a range as -1-2")
        levels |= {low + 0.0, high + 0.0, *map(float, range(int(np.ceil(low)), int(np.floor(high)) + 1))}
    return tuple(sorted(levels))


def metres_in(value: Any, meaning: str) -> float | None:
    if value is None:
        return None
    if isinstance(value, str) and (found := _METRES.fullmatch(value)):
        return float(found[1])
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e5:
        raise SkipError(BROKEN, f"its {meaning} is {value!r}, so write one plain number in metres")
    return float(value)
