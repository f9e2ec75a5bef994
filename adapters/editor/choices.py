"""What the page's lists and buttons do to the settings. Each takes the changed settings, and returns them anew."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from bim_bspo.errors import InputError
from bim_bspo.model.building import Room
from bim_bspo.site.rooms import is_named
from bim_bspo.site.site import Site

from .document import Json
from .form import ROOM_LISTS, ZONE_KEYS, typed_value

Changes = Mapping[str, Any]


def rooms_by_id(site: Site) -> dict[str, Room]:
    """Served or not."""
    return {room.id: room for room in (*site.building.rooms, *site.excluded, *(host.room for host in site.rooms))}


def room_names(site: Site, ids: Collection[str]) -> dict[str, str]:
    """By id, what a settings file calls each: its name and number, unless another room answers to those too."""
    rooms = rooms_by_id(site)
    if not ids or not rooms.keys() >= set(ids):
        raise InputError("Select the rooms on the plan first.")
    labels = tuple(rooms[each].label for each in ids)
    namesakes = [room for key, room in rooms.items() if key not in ids and is_named(labels, room)]
    return {
        key: key if any(is_named([label], other) for other in namesakes) else label
        for key, label in zip(ids, labels, strict=True)
    }


def with_names(changes: Changes, name: str, names: Sequence[str]) -> Json:
    if name not in ROOM_LISTS:
        raise InputError(f"'{name}' is no list of rooms. Reload the page.")
    return {**changes, name: list(dict.fromkeys(names))}


def with_served(changes: Changes, rooms: Mapping[str, str], is_served: bool) -> Json:
    """A room that was itself put on the opposite list only leaves that."""
    wanted, opposite = ("include_rooms", "exclude_rooms") if is_served else ("exclude_rooms", "include_rooms")
    listed = changes.get(opposite, ())
    added = [name for key, name in rooms.items() if key not in listed and name not in listed]
    left = [each for each in listed if each not in rooms and each not in rooms.values()]
    return with_names({**changes, opposite: left}, wanted, [*changes.get(wanted, ()), *added])


def with_wall_type(changes: Changes, name: str, material_class: str) -> Json:
    """Without a class, the model is believed again. The first entry that fits a type decides."""
    others = {key: value for key, value in changes.get("wall_types", {}).items() if key != name}
    return {**changes, "wall_types": ({name: material_class} if material_class else {}) | others}


def with_zone(changes: Changes, rooms: Collection[str], typed: Mapping[str, str]) -> Json:
    values = {key: typed_value(key, typed[key].strip()) for key in ZONE_KEYS if typed.get(key, "").strip()}
    if not values:
        raise InputError("A zone must ask for something of its own. Fill in at least one of its fields.")
    return {**changes, "zones": [*changes.get("zones", ()), {"rooms": list(dict.fromkeys(rooms)), **values}]}


def without_zone(changes: Changes, place: int) -> Json:
    return {**changes, "zones": [zone for index, zone in enumerate(changes.get("zones", ())) if index != place]}
