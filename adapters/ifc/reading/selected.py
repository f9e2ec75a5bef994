"""The model's own devices that the settings select: access points, and mains devices that route in a mesh."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from bim_bspo.errors import InputError
from bim_bspo.model.building import REPEAT_MARK, Device
from bim_bspo.settings import Settings
from bim_bspo.support.naming import matches

from ..entity import Entity
from ..geometry.meshes import Mesher
from ..model import Model
from .devices import our_devices

_DEVICES = (
    "IfcDistributionElement",
    "IfcBuildingElementProxy",
    "IfcFurnishingElement",
    "IfcElectricalElement",
    "IfcEquipmentElement",
    "IfcDiscreteAccessory",
)
"""A name selects only among these, or "*light*" would take the skylights. A GlobalId selects any element."""

_HOW = "by GlobalId, name, tag, type name or IFC class, with * for any text"


class Selected(NamedTuple):
    pattern: str
    device: Device


def read_selected(model: Model, mesher: Mesher, settings: Settings) -> list[Selected]:
    return [
        *read_matching(model, mesher, settings.access_points),
        *read_matching(model, mesher, settings.routers, "router"),
    ]


def read_matching(model: Model, mesher: Mesher, patterns: Sequence[str], role: str | None = None) -> Iterator[Selected]:
    """Each pattern with each element that it selects. The device stands at the middle of the element's body."""
    chosen = list(_matching(model, patterns)) if patterns else []
    meshes = mesher.meshes([element for element, _ in chosen])
    for element, selecting in chosen:
        triangles = meshes.get(element.id())
        if triangles is None and element.ObjectPlacement is None:
            raise InputError(
                f"the {role or 'access point'} {element.GlobalId} has no position. Place it, or select others."
            )
        points = mesher.world_matrix(element)[None, :3, 3] if triangles is None else triangles.reshape(-1, 3)
        x, y, z = ((points.min(axis=0) + points.max(axis=0)) / 2).tolist()
        name = element.Name or element.GlobalId
        device = Device(name, element.GlobalId, (x, y, z), is_pinned=True, is_ours=False, role=role)
        yield from (Selected(pattern, device) for pattern in selecting)


def _matching(model: Model, patterns: Sequence[str]) -> Iterator[tuple[Entity, list[str]]]:
    devices = model.standing(*_DEVICES)
    passed = {each.id() for each in devices}
    others = [each for each in model.standing("IfcElement") if each.id() not in passed and each.GlobalId in patterns]
    ours = {each.id() for each in our_devices(model)}
    for element in (each for each in (*devices, *others) if each.id() not in ours):
        names = [element.Name, element.Tag, element.ObjectType, element.is_a()]
        if element_type := model.catalogue.type_of(element):  # in IFC2X3 only the type says that it is a luminaire
            names += [element_type.Name, element_type.is_a().removesuffix("Type")]
        if selecting := [
            each for each in patterns if matches([each], *filter(None, names), global_id=element.GlobalId)
        ]:
            yield element, selecting


def selected_devices(selected: Sequence[Selected], stations: Sequence[Device], settings: Settings) -> list[Device]:
    """Each once, with an id of its own, less those that are among the stations. An access point is no router."""
    if absent := _unmatched(settings.access_points, selected, None):
        raise InputError(f"No device matches '{absent[0]}'. Select access points {_HOW}.")
    known = {device.global_id for device in stations}
    by_place: dict[object, Device] = {}
    for device in sorted((each.device for each in selected), key=lambda device: device.role is not None):
        if device.global_id not in known:
            by_place.setdefault((device.global_id, device.position), device)
    uses = Counter(device.id for device in [*stations, *by_place.values()])
    seen: Counter[str] = Counter()
    devices = []
    for device in by_place.values():
        name = device.id if uses[device.id] == 1 else f"{device.id} ({device.global_id})"
        seen[name] += 1  # real models repeat GlobalIds
        devices.append(replace(device, id=name if seen[name] == 1 else f"{name}{REPEAT_MARK}{seen[name]}"))
    return devices


def unmatched_routers(selected: Sequence[Selected], settings: Settings) -> list[str]:
    absent = _unmatched(settings.routers, selected, "router")
    return [f"'{pattern}' in routers matches no device of the model. Select them {_HOW}." for pattern in absent]


def _unmatched(patterns: Sequence[str], selected: Sequence[Selected], role: str | None) -> list[str]:
    used = {each.pattern for each in selected if each.device.role == role}
    return [pattern for pattern in patterns if pattern not in used]
