"""The user's own devices that stand for stations of a plan, such as Revit families placed from its JSON."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np

from bim_bspo.errors import InputError
from bim_bspo.model.building import Device, Point
from bim_bspo.settings.mounting import ROLES
from bim_bspo.support.naming import station_number

from ..entity import Entity
from ..geometry.meshes import Mesher
from ..model import Model
from .devices import STATION_SET, our_devices

NEAR_BODY_M = 0.1


def read_native_stations(model: Model, mesher: Mesher) -> Iterator[Device]:
    """Revit names a property set after the parameter's group, so `StationId` counts in a set of any name."""
    names: set[str] = set()
    for element, values in _carriers(model, {each.id() for each in our_devices(model)}):
        name, channel = str(values["StationId"]).strip(), values.get("Channel")
        label = f"{name} ({element.GlobalId})" if name in names else name  # a copy keeps its original's parameters
        names.add(name)
        position = _mount_point(element, mesher)
        channel, role = channel if type(channel) is int else None, str(values.get("Role")).strip().lower()
        yield Device(
            label, element.GlobalId, position, True, False, None, channel, role=role if role in ROLES else None
        )


def _carriers(model: Model, ours: Collection[int]) -> Iterator[tuple[Entity, Mapping[str, Any]]]:
    if b"StationId" not in model.step.text:  # which spares looking at every property of a large model
        return
    properties = [each for each in model.all_of("IfcPropertySingleValue") if each.Name == "StationId"]
    sets = [user for each in properties for user in model.file.get_inverse(each) if user.is_a("IfcPropertySet")]
    set_names = sorted({str(each.Name or "") for each in sets})
    for element in model.all_of("IfcDistributionElement", "IfcBuildingElementProxy", "IfcFurnishingElement"):
        for set_name in set_names if element.id() not in ours else ():
            values = model.catalogue.properties(element, set_name)
            name = str(values.get("StationId") or "").strip()
            # Elsewhere, a desk or a pump may have a StationId that has nothing to do with us.
            if name and (set_name == STATION_SET or station_number(name)):
                yield element, values
                break


def _mount_point(element: Entity, mesher: Mesher) -> Point:
    """Its origin; or the middle of its top, where the exporter has put the origin elsewhere."""
    triangles = mesher.meshes([element]).get(element.id())
    if triangles is None and element.ObjectPlacement is None:
        raise InputError(f"the device {element.GlobalId} has a StationId but no position. Place it, or clear the id.")
    point = mesher.world_matrix(element)[:3, 3]
    if triangles is not None:
        low, high = triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))
        top = np.array([*(low[:2] + high[:2]) / 2, high[2]])
        point = point if np.linalg.norm(point - top) < NEAR_BODY_M else top
    x, y, z = point.tolist()
    return x, y, z
