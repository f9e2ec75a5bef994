"""Rooms from the Indoor Mapping Data Format. Each unit is a room, and names its level by id."""

from collections.abc import Mapping, Sequence

from .features import BROKEN, LEVEL_KEYS, Feature, MapRoom, SkipError, levels_in, outline_of
from .uses import named_for, use_of

_VAGUE = ("unspecified", "nonpublic", "unenclosedarea")


def names_levels_by_id(features: Sequence[Feature]) -> bool:
    """As IMDF's units do, when their file is named in place of its folder."""
    has_number = any(each.value(*LEVEL_KEYS) is not None for each in features)
    return not has_number and any("level_id" in each.properties for each in features)


def unit_room(unit: Feature, levels: Mapping[str, Feature]) -> MapRoom:
    outline, level = outline_of(unit), levels.get(unit.text("level_id"))
    if level is None:
        raise SkipError(BROKEN, "its level_id is not in level.geojson, so give it that of its level")
    if level.value("ordinal") is None:
        raise SkipError(BROKEN, f"its level {level.key} has no ordinal, so give that the number of its floor")
    category, name = unit.text("category"), unit.text("name", "alt_name")
    use = use_of([category])
    if level.text("outdoor").lower() == "true":
        use = use._replace(is_outdoors=True)
    is_number = len(name.split()) == 1 and any(map(str.isdigit, name))
    number, name = (name, "") if is_number else (str(unit.place), name)
    name = named_for(use, name, "" if category in _VAGUE else category)
    return MapRoom(unit, outline, levels_in(level.value("ordinal")), number, name, use, level_name=level.text("name"))
