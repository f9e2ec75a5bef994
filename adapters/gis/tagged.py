"""Rooms from plain GeoJSON, where every polygon is one, and from OpenStreetMap's Simple Indoor Tagging."""

import itertools
from collections.abc import Sequence

from bim_bspo.support.naming import has_word
from bim_bspo.tables.room_uses import SHAFT_WORDS, STAIR_WORDS, TALL_ROOM_WORDS

from .features import BROKEN, LEVEL_KEYS, Feature, MapRoom, SkipError, levels_in, metres_in, outline_of
from .uses import NO_ROOM, VOID, named_for, use_of

LOWEST_STOREY_M = 2.4

_INDOOR_SPACES = ("room", "area", "corridor")
_CATEGORY_KEYS = ("category", "room", "amenity", "highway", "indoor", "buildingpart")
_FLAGS = ("stairs", "elevator", "escalator", "open_to_below")
"""Such as stairs=yes. toilets=yes is not among them: it says that a shop has some."""


def is_openstreetmap(features: Sequence[Feature]) -> bool:
    return any(each.text("indoor").lower() in _INDOOR_SPACES for each in features)


def tagged_room(feature: Feature, is_osm: bool) -> MapRoom:
    categories = [feature.text(key) for key in _CATEGORY_KEYS]
    use = use_of([*categories, *(key for key in _FLAGS if feature.text(key).lower() in ("yes", "true"))])
    level = feature.value(*LEVEL_KEYS)
    if not _is_space(feature, is_osm, is_void=use.skipped_as == VOID):
        raise SkipError(NO_ROOM)
    outline = outline_of(feature)
    repeats = feature.value("repeat_on")
    if level is None and repeats is None:
        raise SkipError(BROKEN, "it has no `level` property, so give it the number of its floor")
    own, copies = (() if each is None else levels_in(each) for each in (level, repeats))
    elevation_m = metres_in(feature.value("elevation_m", "elevation"), "elevation")
    height_m = metres_in(feature.value("height_m", "ceiling_height_m", "ceiling_height", "height"), "height")
    if height_m is not None and not 0.5 <= height_m <= 100:
        raise SkipError(BROKEN, f"its height is {height_m:g}, so give it in metres, from 0.5 to 100")
    category = feature.text("room") if is_osm and feature.text("room") != "yes" else ""
    name = named_for(use, feature.text("name", "longname"), category)
    number = feature.text("number", "ref", "room_number") or str(feature.place)
    room = MapRoom(feature, outline, tuple(sorted({*own, *copies})), number, name, use, elevation_m, height_m)
    return _over_levels(room, own, copies) if len(own) > 1 else room


def _over_levels(room: MapRoom, own: Sequence[float], copies: Sequence[float]) -> MapRoom:
    """One tall room, if its height or its name says so. Else it has a floor on each level, as a stair or a shop has."""
    rise, feature = own[-1] - own[0], room.feature
    is_unbroken = all(high - low <= 1 for low, high in itertools.pairwise(own))
    has_floors = room.use.skipped_as or has_word((*STAIR_WORDS, *SHAFT_WORDS), room.name) or not is_unbroken
    is_low = room.height_m is not None and room.height_m < LOWEST_STOREY_M * (rise + 1)
    if is_low:
        return room
    if has_floors:
        return room._replace(height_m=None)
    names = " ".join([room.name, *(feature.text(key) for key in ("category", "room", "amenity", "leisure"))])
    is_shop = feature.value("shop") is not None or feature.text("room") == "shop"
    if is_shop or not (room.height_m or has_word(TALL_ROOM_WORDS, names)):
        return room._replace(height_m=None, is_stacked=True)
    return room._replace(levels=tuple(sorted({own[0], *(each for each in copies if each not in own)})), rise=rise)


def _is_space(feature: Feature, is_osm: bool, is_void: bool) -> bool:
    indoor, has_level = feature.text("indoor").lower(), feature.value(*LEVEL_KEYS, "repeat_on") is not None
    is_building = feature.value("building", "building:part") is not None
    if indoor in _INDOOR_SPACES:
        return True
    if feature.is_point_or_line:
        return False
    if is_osm:
        is_indoors = indoor == "yes" or (not indoor and "room" in feature.properties)
        return is_void or (is_indoors and has_level and not is_building)
    return has_level or not is_building
