"""A map's rooms as the storeys and spaces of a new model."""

import itertools
from collections.abc import Mapping, Sequence

from bim_bspo.errors import InputError
from bim_bspo.model.building import Region
from bim_bspo.model.geometry import region, union
from bim_bspo.settings import Settings

from ..ifc.reading.map_source import FEATURE_ID, FEATURE_NUMBER, LEVEL, MAP_SOURCE
from ..ifc.writing.authoring import NewModel
from ..ifc.writing.block import Ref, Typed
from .features import MapRoom

LEAST_OPENING_M2 = 0.25


def add_storeys(model: NewModel, rooms: Sequence[MapRoom], voids: Sequence[MapRoom], settings: Settings) -> None:
    """A room on several levels becomes a space on each. A void is cut out of its level, and heightens the one below."""
    levels = sorted({level for room in (*rooms, *voids) for level in room.levels})
    elevation_m = _elevations_m(levels, rooms, settings)
    openings = {level: union(void.outline for void in voids if level in void.levels) for level in levels}
    for place, level in enumerate(levels):
        if not (own := [room for room in rooms if level in room.levels]):
            continue
        name = next((room.level_name for room in own if room.level_name), f"Level {level:g}")
        storey = model.add_storey(name[:255], elevation_m[level])
        _note_source(model, storey.ref, LEVEL, Typed("IfcReal", level))
        above = [(openings[each], elevation_m[each] - elevation_m[level]) for each in levels[place + 1 :]]
        for room in own:
            given_m = room.elevation_m if level == room.levels[0] else None
            floor_m = elevation_m[level] if given_m is None else given_m
            outline = room.outline
            if (outline & openings[level]).area >= LEAST_OPENING_M2:
                outline = region(outline - openings[level])
                if outline.area < LEAST_OPENING_M2:  # as where a tall room is drawn on each of its levels
                    continue
            height_m = room.height_m
            if room.rise and not height_m:
                top_m = elevation_m.get(level + room.rise, floor_m + room.rise * settings.storey_height_m)
                height_m = top_m - floor_m + settings.room_height_m
            parts = [(outline, height_m)] if height_m else _parts(outline, above, settings.room_height_m)
            use = "EXTERNAL" if room.use.is_outdoors else "INTERNAL"
            space = model.add_space(storey, room.number, room.name, parts[0][0], floor_m, parts[0][1], use, parts[1:])
            if (source_id := room.feature.source_id) is not None:
                member = FEATURE_NUMBER if isinstance(source_id, int) else FEATURE_ID
                _note_source(model, space, member, Typed("IfcText", str(source_id)))


def _note_source(model: NewModel, holder: Ref, name: str, value: Typed) -> None:
    member = model.block.add("IfcPropertySingleValue", Name=name, NominalValue=value)
    source = model.root("IfcPropertySet", MAP_SOURCE, HasProperties=[member])
    model.relate("IfcRelDefinesByProperties", ("RelatingPropertyDefinition", source), ("RelatedObjects", holder))


def _parts(outline: Region, above: Sequence[tuple[Region, float]], height_m: float) -> list[tuple[Region, float]]:
    """Each with its height. Under a void, the ceiling is that of the void's level."""
    parts, top_m = [], height_m
    for opening, rise_m in above:
        if (open_part := region(outline & opening)).area < LEAST_OPENING_M2:
            break
        parts.append((region(outline - opening), top_m))
        outline, top_m = open_part, rise_m + height_m
    return [*parts, (outline, top_m)]


def _elevations_m(levels: Sequence[float], rooms: Sequence[MapRoom], settings: Settings) -> Mapping[float, float]:
    given = [(room.levels[0], room.elevation_m) for room in rooms if room.elevation_m is not None]
    known = dict(sorted(given, reverse=True)) or {0.0: 0.0}  # so the lowest on each level stays
    for low, high in itertools.pairwise(sorted(known)):
        if not 1.0 < (known[high] - known[low]) / (high - low) < 50:
            raise InputError(
                f"level {low:g} lies at {known[low]:g} and level {high:g} at {known[high]:g}. "
                "Give elevations in metres."
            )
    nearest = {level: min(sorted(known), key=lambda other: abs(other - level)) for level in levels}
    return {level: known[other] + (level - other) * settings.storey_height_m for level, other in nearest.items()}
