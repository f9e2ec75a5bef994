"""Stations that a model holds already: ours from an earlier plan."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from bim_bspo.errors import InputError
from bim_bspo.model.building import Device, Seat
from bim_bspo.model.ids import SAME_PLACE_M, stable_global_id
from bim_bspo.settings.mounting import ROLES
from bim_bspo.support.arrays import Floats
from bim_bspo.support.validation import check_format_version

from ..entity import Entity, optional
from ..geometry.meshes import Mesher
from ..model import Model

# How a plan is recognised, whatever has renumbered the file since. These are part of the stored format.
MARK = "bim-bspo"
STATION_SET = "BimBspo_Station"
ROOM_SET = "BimBspo_Room"
PLAN_SET = "BimBspo_Plan"
PLANNED = ("PlannedX", "PlannedY", "PlannedZ")
ROUTER_TYPE_NAME = "Wireless mesh router"


def is_our_type(entity: Entity | None) -> bool:
    return bool(optional(entity, "Tag") == MARK)


def our_devices(model: Model) -> list[Entity]:
    candidates = model.all_of("IfcFlowTerminal", "IfcBuildingElementProxy")
    return [each for each in candidates if _is_ours(each, model)]


def _is_ours(element: Entity, model: Model) -> bool:
    """A native family may carry our properties too, but it has a type and a GlobalId of its own."""
    element_type, values = model.catalogue.type_of(element), model.catalogue.properties(element, STATION_SET)
    if is_our_type(element_type):
        return True
    return "FormatVersion" in values and (element_type is None or not _is_copy(element, model))


def _planned_id(element: Entity, model: Model) -> str:
    return str(model.catalogue.properties(element, STATION_SET).get("StationId") or element.Tag or "")


def _is_copy(element: Entity, model: Model) -> bool:
    planned = model.catalogue.properties(element, STATION_SET).get("PlannedGlobalId")
    return bool(element.GlobalId != (planned or stable_global_id(model.project.GlobalId, _planned_id(element, model))))


def storey_frame(storey: Entity | None, mesher: Mesher, model: Model) -> Floats:
    """From metres in the storey's frame to world metres."""
    if storey is None:
        return np.eye(4)
    return mesher.world_matrix(storey) @ np.diag([1 / model.metres_per_unit] * 3 + [1.0])


def read_devices(model: Model, mesher: Mesher) -> Iterator[Device]:
    """A station counts as pinned if it says so, has been given another role, or has moved within its storey."""
    names: set[str] = set()
    global_ids: set[str] = set()
    for entity in sorted(our_devices(model), key=lambda each: _is_copy(each, model)):
        values = model.catalogue.properties(entity, STATION_SET)
        check_format_version(values.get("FormatVersion", 1))
        x, y, z = mesher.world_matrix(entity)[:3, 3].tolist()
        storey = model.catalogue.ancestor(entity, "IfcBuildingStorey")
        frame = storey_frame(storey, mesher, model)
        planned = [value if isinstance(value := values.get(key), float | int) else math.nan for key in PLANNED]
        is_in_place = math.dist((frame @ [*planned, 1.0])[:3], (x, y, z)) < SAME_PLACE_M
        is_marked = str(values.get("Pinned")).strip().lower() in ("true", "t", "yes", "1")
        # A copy that the user made of a station gets a name, and if need be a GlobalId, of its own.
        # So does one whose original is deleted. Release 1 noted no GlobalId, and marked the copies that it renamed.
        is_orphan = _is_copy(entity, model) and not is_in_place and ("PlannedGlobalId" in values or not is_marked)
        name = "" if (planned_id := _planned_id(entity, model)) in names or is_orphan else planned_id
        global_id = None if entity.GlobalId in global_ids else entity.GlobalId
        names.add(name)
        global_ids.add(entity.GlobalId)
        role, planned_role = _role(entity, values), _role_of_type(model.catalogue.type_of(entity))
        is_recast = role is not None and planned_role not in (None, role)
        is_pinned = is_marked or is_recast or not is_in_place or not name
        role = role or ("router" if planned_role == "router" else None)
        radio, channel, network = str(values.get("Radio") or "") or None, values.get("Channel"), values.get("Network")
        seat = Seat(storey.GlobalId, storey.Name) if storey and is_in_place and values.get("MountedOn") else None
        channel = channel if isinstance(channel, int) else None
        network = network if type(network) is int and network > 0 else None
        yield Device(name, global_id, (x, y, z), is_pinned, True, radio, channel, seat, role, network)


def _role(entity: Entity, values: Mapping[str, Any]) -> str | None:
    role = str(values.get("Role") or "").strip().lower()
    if role and role not in ROLES:
        raise InputError(
            f"the station {entity.Name or entity.GlobalId} has the Role '{values['Role']}' in {STATION_SET}. "
            f"Write {' or '.join(ROLES)}, or leave it empty."
        )
    return role or None


def _role_of_type(device_type: Entity | None) -> str | None:
    """None where another tool has put its own type in place of ours."""
    if not is_our_type(device_type):
        return None
    marks = [optional(device_type, name) for name in ("PredefinedType", "ElementType", "Name")]
    return "router" if "ROUTER" in marks or ROUTER_TYPE_NAME in marks else "gateway"
