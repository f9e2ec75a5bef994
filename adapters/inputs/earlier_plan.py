"""The stations of an earlier result, read back from its JSON."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from bim_bspo.errors import InputError
from bim_bspo.model.building import Building, Device
from bim_bspo.model.ids import with_further
from bim_bspo.support.validation import check_format_version, number, text

from ..files.reading import naming, read_json


def with_earlier_plan(building: Building, path: Path) -> Building:
    """With the stations of a result file added. One that is in the model too is newer there."""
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
        devices = [_device(f"stations[{place}]", each, radio) for place, each in enumerate(stations, 1)]
        for key, values in (("id", [each.id for each in devices]), ("global_id", [each.global_id for each in devices])):
            if repeated := [value for value in values if value and values.count(value) > 1]:
                raise InputError(f"two stations have the {key} {repeated[0]}. Give each its own.")
    warnings = building.warnings
    if content.get("project", building.id) != building.id:
        warnings += (
            f"{path.name} is a plan of another project ({content.get('model')}). Check that it is the right file.",
        )
    return replace(building, devices=tuple(with_further(building.devices, devices)), warnings=warnings)


def _device(name: str, station: dict[str, Any], radio: str | None) -> Device:
    x, y, z = (number()(f"{name}.{axis}", station.get(axis)) for axis in "xyz")
    global_id = station.get("global_id")
    if global_id is not None and not re.fullmatch(r"[0-3][0-9A-Za-z_$]{21}", str(global_id)):
        raise InputError(f"{name}.global_id is not a GlobalId. Restore it, or delete the key.")
    is_ours = station.get("existing") is not True
    return Device(text(f"{name}.id", station.get("id")), global_id, (x, y, z), not is_ours, is_ours, radio)
