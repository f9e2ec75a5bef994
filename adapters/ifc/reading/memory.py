"""What an earlier plan left in a model for the next: its settings, and the last number that a station had."""

import json
from typing import Any

from bim_bspo.model.building import Memory
from bim_bspo.remembered import DAMAGED, from_release_2
from bim_bspo.support.naming import station_number
from bim_bspo.support.validation import check_format_version

from ..entity import optional
from ..model import Model
from .devices import PLAN_SET, ROOM_SET, STATION_SET


def read_memory(model: Model) -> Memory:
    """Release 1 kept no record of its numbers, but its rooms still name the stations that were deleted since."""
    settings, numbers = {}, [0]
    for each in model.catalogue.property_sets(STATION_SET, ROOM_SET, PLAN_SET):
        singles = [one for one in each.HasProperties or () if optional(one, "NominalValue")]
        values = {one.Name: one.NominalValue.wrappedValue for one in singles}
        names = ",".join(str(values.get(key, "")) for key in ("StationId", "Station", "SecondStation", "LastStation"))
        numbers += map(station_number, names.split(","))
        if each.Name == PLAN_SET:
            check_format_version(values.get("FormatVersion", 1))
            settings = _stored_settings(values.get("Settings", "{}"))
            settings = settings if "Release" in values else from_release_2(settings)
    return Memory(settings, max(numbers))


def _stored_settings(text: object) -> dict[str, Any]:
    """Damage is only marked here, so that it stops only a run that would use them."""
    try:
        settings = json.loads(str(text))
    except (ValueError, RecursionError):
        settings = None
    return settings if isinstance(settings, dict) else {DAMAGED: True}
