"""An indoor map as an IFC model, so that reading, planning and every output work as they do for any other."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from bim_bspo.errors import InputError
from bim_bspo.messages import Message
from bim_bspo.model.building import SkippedSpace
from bim_bspo.model.checks import Check
from bim_bspo.settings import Settings
from bim_bspo.support.naming import counted, listed

from ..files.reading import naming
from ..ifc.model import Model, parse_model
from ..ifc.reading.spaces import LEAST_AREA_M2
from ..ifc.writing.authoring import NewModel
from .features import BROKEN, Feature, MapRoom, SkipError, feature_at
from .imdf import names_levels_by_id, unit_room
from .projection import LARGEST_SITE_M, projected
from .sources import Layer, is_imdf, read_imdf_layer, read_layer
from .storeys import add_storeys
from .tagged import is_openstreetmap, tagged_room
from .uses import NO_ROOM, VOID

STRAY = "stray feature"
MOST_NAMED = 12


class IndoorMap(NamedTuple):
    model: Model
    skipped: tuple[SkippedSpace, ...]
    checks: tuple[Check, ...]


class _Skip(NamedTuple):
    feature: Feature
    reason: str
    fault: str = ""


def open_map(path: Path, settings: Settings) -> IndoorMap:
    """From a GeoJSON file, or an IMDF folder or zip. A feature that cannot be used is named and skipped."""
    layers, features, room_of = _read(path, settings)
    rooms, skips = [], []
    for feature in features:
        try:
            rooms.append(room_of(feature))
        except SkipError as skip:
            skips.append(_Skip(feature, skip.reason, skip.fault))
    with naming(path):
        _require_rooms(rooms, skips)
        crs, origin_m, rooms, strays = projected(rooms, layers[0].crs)
        far = f"it lies over {LARGEST_SITE_M // 1000} km from the other rooms, so move or delete it"
        skips += [_Skip(room.feature, STRAY, far) for room in strays]
        flat = "its outline encloses no area, so repair its geometry"
        skips += [_Skip(room.feature, BROKEN, flat) for room in rooms if room.outline.area < LEAST_AREA_M2]
        rooms = [room for room in rooms if room.outline.area >= LEAST_AREA_M2]
        skips += [_Skip(room.feature, room.use.skipped_as) for room in rooms if room.use.skipped_as]
        spaces = [room for room in rooms if not room.use.skipped_as]
        _require_rooms(spaces, skips)
        named = path.resolve() if path.is_dir() else path  # a folder may be given as "."
        new = NewModel(named.stem)
        new.georeference(crs, origin_m)
        add_storeys(new, spaces, [room for room in rooms if room.use.skipped_as == VOID], settings)
    model = parse_model(new.text(), str(named), settings)
    skips.sort(key=lambda each: each.feature.place)
    skipped = [each for each in skips if each.fault or not each.feature.is_point_or_line]
    return IndoorMap(
        replace(model, warnings=tuple(_warnings(named.name, layers, skips, spaces))),
        tuple(SkippedSpace(each.feature.key, each.feature.label, each.reason) for each in skipped),
        tuple(_checks(skips)),
    )


def _read(path: Path, settings: Settings) -> tuple[list[Layer], list[Feature], Callable[[Feature], MapRoom]]:
    is_archive = is_imdf(path)
    layer = read_imdf_layer(path, "unit", settings) if is_archive else read_layer(path, settings)
    features = _features(layer)
    if is_archive or names_levels_by_id(features):
        levels = read_imdf_layer(path if is_archive else path.parent, "level", settings)
        by_id = {each.key: each for each in _features(levels)}
        return [layer, levels], features, lambda unit: unit_room(unit, by_id)
    is_osm = is_openstreetmap(features)
    return [layer], features, lambda feature: tagged_room(feature, is_osm)


def _features(layer: Layer) -> list[Feature]:
    return [feature_at(place, each) for place, each in enumerate(layer.features, 1)]


def _require_rooms(rooms: Sequence[MapRoom], skips: Sequence[_Skip]) -> None:
    if not rooms:
        cure = _faults(skips) or "Export each room as a polygon with a `level` property."
        raise InputError(f"it holds no polygons that are rooms. {cure}")


def _faults(skips: Sequence[_Skip]) -> str:
    labels: dict[str, list[str]] = {}
    for each in (each for each in skips if each.fault):
        labels.setdefault(each.fault, []).append(each.feature.label)
    said = [f"For {listed(names, MOST_NAMED)}: {fault}." for fault, names in labels.items()]
    return " ".join(said[:MOST_NAMED]) + (" `bim-bspo inspect` lists the rest." if said[MOST_NAMED:] else "")


def _checks(skips: Sequence[_Skip]) -> Iterator[Check]:
    for code, reason in (("spaces-unread", BROKEN), ("stray-features", STRAY)):
        if lost := [each for each in skips if each.reason == reason]:
            message = f"The plan skips {counted(len(lost), reason)}. {_faults(lost)}"
            yield Check(code, "doubt", message, tuple(each.feature.key for each in lost))


def _warnings(name: str, layers: Sequence[Layer], skips: Sequence[_Skip], rooms: Sequence[MapRoom]) -> Iterator[str]:
    if stacked := [room.feature.label for room in rooms if room.is_stacked]:
        yield (
            f"These span several levels, and are taken to have a floor on each: {listed(stacked)}. "
            "If one is a single tall room, give it its lowest `level` and its `height`."
        )
    if any(layer.is_guessed for layer in layers):
        yield Message(
            f"The text of {name} is not Unicode, and its code page is unknown.",
            'If names look wrong, save it as UTF-8, or set {encoding} to its code page, such as "shift_jis".',
        )
    if others := [each.feature.is_point_or_line for each in skips if each.reason == NO_ROOM]:
        yield (
            f"Features of {name} that are no rooms are skipped, {len(others):,} in all: "
            f"polygons ({others.count(False):,}), and points or lines ({sum(others):,})."
        )
