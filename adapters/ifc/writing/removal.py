"""What has to go, and what has to be unlinked, to take an earlier plan out of a model.

It goes by what entities are and what refers to them, never by their numbers or their place in the file,
so it works after another tool has saved the model again.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from ..entity import Entity, children, optional
from ..model import Model
from ..reading.devices import MARK, PLAN_SET, ROOM_SET, STATION_SET, is_our_type, our_devices

_REMADE = ("IfcRelContainedInSpatialStructure", "IfcRelDefinesByType", "IfcRelReferencedInSpatialStructure")
_SHARED = ("IfcRoot", "IfcGeometricRepresentationSubContext", "IfcNamedUnit")


@dataclass
class Removal:
    deleted: set[int] = field(default_factory=set)
    unlinked: dict[int, set[int]] = field(default_factory=lambda: defaultdict(set))
    reused: dict[str, int] = field(default_factory=dict)
    """By GlobalId, the numbers that rewritten entities must keep because the user's own refer to them."""


def plan_removal(model: Model, returning: Collection[str] = ()) -> Removal:
    """`returning` holds the GlobalIds of the objects that a new plan will write again."""
    devices = our_devices(model)
    own = _numbers(devices)
    sets = model.catalogue.property_sets(STATION_SET, ROOM_SET, PLAN_SET)
    objects = [
        *devices,
        *(each for each in model.all_of("IfcTypeProduct") if is_our_type(each)),
        *(each for each in model.all_of("IfcSystem") if each.ObjectType == MARK),
        # A native device keeps the properties by which it stands for a station.
        *(each for each in sets if each.Name != STATION_SET or _numbers(model.catalogue.holders(each)) <= own),
    ]
    removal = Removal()
    ours = {each.id() for each in objects}
    dead = {each.id(): each for each in objects}
    for relation in _referrers(model, objects):
        if relation.id() in ours:
            continue
        involved = {each.id(): each for each in children(model.file, relation) if each.id() in ours}
        staying = {
            number: each
            for number, each in involved.items()
            if each.GlobalId in returning and not _is_remade(relation, number, ours)
        }
        going = set(involved) - set(staying)
        if relation.is_a("IfcRelationship") and _is_pointless(relation, going):
            dead[relation.id()] = relation
            continue
        removal.reused |= {each.GlobalId: number for number, each in staying.items()}
        if going:
            removal.unlinked[relation.id()] |= going
    dead |= _orphaned_property_sets(model, dead)
    _sweep(model, dead, removal)
    return removal


def _referrers(model: Model, entities: Iterable[Entity]) -> list[Entity]:
    return list({each.id(): each for entity in entities for each in model.file.get_inverse(entity)}.values())


def _is_remade(relation: Entity, number: int, ours: set[int]) -> bool:
    """Whether a new plan makes this link afresh, so that the old one must go even if the object stays."""
    is_member = any(isinstance(value, tuple) and number in _numbers(value) for value in relation)
    is_to_ours = bool(_numbers(value for value in relation if not isinstance(value, tuple)) & ours)
    return relation.is_a("IfcRelServicesBuildings") or (is_member and (is_to_ours or relation.is_a() in _REMADE))


def _numbers(values: Iterable[Entity]) -> set[int]:
    return {value.id() for value in values if hasattr(value, "id")}


def _is_pointless(relation: Entity, going: set[int]) -> bool:
    """Whether one of its ends would be left with nothing."""
    ends = (_numbers(value if isinstance(value, tuple) else [value]) for value in relation)
    return any(end and end <= going for end in ends)


def _orphaned_property_sets(model: Model, dead: dict[int, Entity]) -> dict[int, Entity]:
    """Those that the user gave to our stations and to nothing else."""
    relations = [each for each in dead.values() if each.is_a("IfcRelDefinesByProperties")]
    sets = [each for relation in relations for each in _members(relation.RelatingPropertyDefinition)]
    sets += [each for holder in dead.values() for each in optional(holder, "HasPropertySets") or ()]
    return {each.id(): each for each in sets if _numbers(model.file.get_inverse(each)) <= dead.keys()}


def _sweep(model: Model, dead: dict[int, Entity], removal: Removal) -> None:
    """Delete the dead, and the placements, shapes and properties that only they refer to."""
    owned: dict[int, Entity] = {}
    pending = [
        child
        for entity in dead.values()
        for child in children(model.file, entity)
        if not entity.is_a("IfcRelationship") or child.is_a("IfcOwnerHistory")
    ]
    while pending:
        entity = pending.pop()
        if entity.id() not in owned and not any(entity.is_a(name) for name in _SHARED):
            owned[entity.id()] = entity
            pending += children(model.file, entity)
            if entity.is_a("IfcRepresentationItem"):
                pending += entity.StyledByItem
    while in_use := [number for number, entity in owned.items() if _is_in_use(model, entity, dead, owned)]:
        for number in in_use:
            del owned[number]
    removal.deleted = {*dead, *owned}
    for layer in model.all_of("IfcPresentationLayerAssignment") if owned else ():
        assigned = _numbers(layer.AssignedItems or ())
        if assigned and assigned <= removal.deleted:
            removal.deleted.add(layer.id())
        elif assigned & removal.deleted:
            removal.unlinked[layer.id()] |= assigned & removal.deleted


def _is_in_use(model: Model, entity: Entity, dead: dict[int, Entity], owned: dict[int, Entity]) -> bool:
    if entity.is_a("IfcStyledItem") and entity.Item is not None:
        return entity.Item.id() not in owned
    # A layer lists shapes without keeping them alive.
    return any(
        user.id() not in dead and user.id() not in owned and not user.is_a("IfcPresentationLayerAssignment")
        for user in model.file.get_inverse(entity)
    )


def _members(definition: Entity) -> list[Entity]:
    """IFC4 lets one relation carry a whole set of property sets."""
    if isinstance(definition, tuple):
        return list(definition)
    return list(definition[0]) if definition.is_a("IfcPropertySetDefinitionSet") else [definition]
