"""Rooms from plain GeoJSON, where every polygon is one, and from OpenStreetMap's Simple Indoor Tagging."""

from collections.abc import Sequence

from .features import BROKEN, Feature, MapRoom, SkipError, levels_in, metres_in, outline_of
from .uses import NO_ROOM, VOID, named_for, use_of

_INDOOR_SPACES = ("room", "area", "corridor")
_LEVEL_KEYS = ("level", "floor", "storey", "ordinal")
_CATEGORY_KEYS = ("category", "room", "amenity", "highway", "indoor", "buildingpart")
_FLAGS = ("stairs", "elevator", "escalator", "open_to_below")
"""Such as stairs=yes. toilets=yes is not among them: it says that a shop has some."""


def is_openstreetmap(features: Sequence[Feature]) -> bool:
    return any(each.text("indoor").lower() in _INDOOR_SPACES for each in features)


def tagged_room(feature: Feature, is_osm: bool) -> MapRoom:
    categories = [feature.text(key) for key in _CATEGORY_KEYS]
    use = use_of([*categories, *(key for key in _FLAGS if feature.text(key).lower() in ("yes", "true"))])
    level = feature.value(*_LEVEL_KEYS)
    if not _is_space(feature, is_osm, is_void=use.skipped_as == VOID):
        raise SkipError(NO_ROOM)
    outline = outline_of(feature)
    if level is None:
        raise SkipError(BROKEN, "it has no `level` property, so give it the number of its floor")
    repeats = feature.value("repeat_on")
    levels = tuple(sorted({*levels_in(level), *(() if repeats is None else levels_in(repeats))}))
    elevation_m = metres_in(feature.value("elevation_m", "elevation"), "elevation")
    height_m = metres_in(feature.value("height_m", "ceiling_height_m", "ceiling_height", "height"), "height")
    if height_m is not None and not 0.5 <= height_m <= 100:
        raise SkipError(BROKEN, f"its height is {height_m:g}, so give it in metres, from 0.5 to 100")
    if len(levels_in(level)) > 1:  # its height is then that of all its levels together
        height_m = None
    category = feature.text("room") if is_osm and feature.text("room") != "yes" else ""
    name = named_for(use, feature.text("name", "longname"), category)
    number = feature.text("number", "ref", "room_number") or str(feature.place)
    return MapRoom(feature, outline, levels, number, name, use, elevation_m, height_m)


def _is_space(feature: Feature, is_osm: bool, is_void: bool) -> bool:
    indoor, has_level = feature.text("indoor").lower(), feature.value(*_LEVEL_KEYS) is not None
    is_building = feature.value("building", "building:part") is not None
    if indoor in _INDOOR_SPACES:
        return True
    if feature.is_point_or_line:
        return False
    if is_osm:
        is_indoors = indoor == "yes" or (not indoor and "room" in feature.properties)
        return is_void or (is_indoors and has_level and not is_building)
    return has_level or not is_building
