"""The stations of an earlier result, read back from its JSON."""

from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from bim_bspo.errors import InputError
from bim_bspo.model.building import Building, Device, Memory, Seat
from bim_bspo.model.ids import joined_memory, with_further
from bim_bspo.remembered import DAMAGED, from_release_2
from bim_bspo.settings.mounting import ROLES
from bim_bspo.support.naming import station_number
from bim_bspo.support.validation import check_format_version, ifc_global_id, number, one_of, text, whole

from ..files.reading import naming, read_json


class EarlierPlan(NamedTuple):
    name: str
    project: object
    model: object
    devices: list[Device]
    memory: Memory


def read_earlier_plan(path: Path) -> EarlierPlan:
    if path.suffix.lower().startswith(".ifc"):
        raise InputError(f"{path} is a model, and --pins takes a plan's JSON. Add a model's stations with --with.")
    content = read_json(path)
    with naming(path):
        stations = content.get("stations") if isinstance(content, dict) else None
        if not isinstance(stations, list) or not all(
            isinstance(each, dict) and "floor" not in each for each in stations
        ):
            raise InputError("it is not a building's plan. Name a file that `bim-bspo plan --json` wrote.")
        check_format_version(content.get("format_version"))
        radio = str(content.get("radio") or "") or None
        is_mesh = bool(content.get("mesh"))
        devices = [_device(f"stations[{place}]", each, radio, is_mesh) for place, each in enumerate(stations, 1)]
        for key, values in (("id", [each.id for each in devices]), ("global_id", [each.global_id for each in devices])):
            if repeated := [value for value in values if value and values.count(value) > 1]:
                raise InputError(f"two stations have the {key} {repeated[0]}. Give each its own.")
    stored, removed = content.get("settings", {}), content.get("removed_stations")
    names = [content.get("last_station"), *(removed if isinstance(removed, list) else ())]
    stored = stored if isinstance(stored, dict) else {DAMAGED: True}
    memory = Memory(
        stored if "release" in content else from_release_2(stored), max(map(station_number, map(str, names)))
    )
    return EarlierPlan(path.name, content.get("project"), content.get("model"), devices, memory)


def with_earlier_plan(building: Building, earlier: EarlierPlan, keeps_marks: bool) -> Building:
    """With its stations added. One that is in the model too is newer there.

    Without `keeps_marks`, those that were marked to stay are as free as the others.
    """
    further = [each if keeps_marks else replace(each, is_pinned=not each.is_ours) for each in earlier.devices]
    warnings = building.warnings
    if earlier.project not in (None, building.id):
        warnings += (
            f"{earlier.name} is a plan of another project ({earlier.model}). Check that it is the right file.",
        )
    devices, memory = with_further(building.devices, further), joined_memory(building.memory, earlier.memory)
    return replace(building, devices=tuple(devices), memory=memory, warnings=warnings)


def _device(name: str, station: dict[str, Any], radio: str | None, is_mesh: bool) -> Device:
    x, y, z = (number()(f"{name}.{axis}", station.get(axis)) for axis in "xyz")
    global_id = station.get("global_id")
    if global_id is not None:
        ifc_global_id(f"{name}.global_id", global_id)
    is_ours = station.get("existing") is not True
    channel = station.get("channel")
    channel = int(channel) if isinstance(channel, int | float) and channel % 1 == 0 else None
    place = (str(station.get(key) or "") or None for key in ("storey_global_id", "storey", "space"))
    seat = Seat(*place) if is_ours and station.get("ceiling") else None
    is_pinned = not is_ours or station.get("stays_pinned") is True
    device = Device(
        text(f"{name}.id", station.get("id")), global_id, (x, y, z), is_pinned, is_ours, radio, channel, seat
    )
    if not is_mesh:
        return device
    role, network = one_of(ROLES)(f"{name}.role", station.get("role")), station.get("network")
    return replace(device, role=role, network=None if network is None else whole(1)(f"{name}.network", network))
