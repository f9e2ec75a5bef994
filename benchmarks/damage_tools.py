"""What a way of damage works with: an open IFC file, the part of it to damage, and some blunt edits."""

import random
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import ifcopenshell
import ifcopenshell.guid
import numpy as np
from ifcopenshell.util import element as elements
from ifcopenshell.util import placement, schema, unit

Entity = Any
PARTS = ("whole", "storey", "wing", "type", "some")


@dataclass
class Victim:
    """Lengths are metres in the world's frame."""

    file: Any
    boxes: Mapping[str, Any]
    """By GlobalId, the lowest and the highest corner of each element of the sound model."""
    part: str
    random: random.Random

    def pick(self, *classes: str, where: Callable[[Entity], bool] = lambda _: True) -> list[Entity]:
        """Those elements of these classes that lie in the part."""
        found = [each for name in classes for each in self.file.by_type(name) if each.GlobalId in self.boxes]
        found = sorted(filter(where, found), key=lambda each: each.GlobalId)
        if not found or self.part == "whole":
            return found
        if self.part == "some":
            return self.random.sample(found, max(1, round(len(found) * self.random.uniform(0.1, 0.3))))
        if self.part == "wing":
            centres = np.array([self.boxes[each.GlobalId].mean(axis=0)[:2] for each in found])
            along = centres[:, np.ptp(centres, axis=0).argmax()] * self.random.choice((-1, 1))
            return [each for each, is_in in zip(found, along <= np.quantile(along, 0.35), strict=True) if is_in]
        key = storey_of if self.part == "storey" else type_of
        chosen = key(self.random.choice(found))
        return [each for each in found if key(each) == chosen]

    def ceilings(self) -> list[Entity]:
        return self.pick("IfcCovering", where=lambda each: elements.get_predefined_type(each) == "CEILING")

    def offset(self, least_m: float, most_m: float) -> tuple[float, float, float]:
        """In plan, in any direction."""
        length_m, angle = self.random.uniform(least_m, most_m), self.random.uniform(0, 2 * np.pi)
        return length_m * np.cos(angle), length_m * np.sin(angle), 0.0

    def add(self, ifc_class: str, **values: Any) -> Entity:
        return self.file.create_entity(ifc_class, GlobalId=self._new_id(), **values)

    def remove(self, doomed: Iterable[Entity]) -> None:
        for each in doomed:
            self.remove(openings_of(each))
            self.detach(each, "IfcRelationship")
            self.file.remove(each)

    def detach(self, element: Entity, relation_class: str) -> None:
        for relation in [each for each in self.file.get_inverse(element) if each.is_a(relation_class)]:
            for index, value in enumerate(relation):
                is_list = isinstance(value, tuple)
                if is_list and element in value and len(value) > 1:
                    relation[index] = [each for each in value if each != element]
                elif value == ((element,) if is_list else element):
                    self.file.remove(relation)
                    break

    def reclass(self, chosen: Iterable[Entity], ifc_class: str) -> list[Entity]:
        """Each keeps its type's name, as an export does."""
        changed = []
        for each in chosen:
            name, material = type_of(each), elements.get_material(each)
            self.detach(each, "IfcRelDefinesByType")
            if getattr(each, "PredefinedType", None):
                each.PredefinedType = None
            each.ObjectType = name
            changed.append(schema.reassign_class(self.file, each, ifc_class))
            if material:
                self._associate(changed[-1:], material)
        return changed

    def move(self, chosen: Iterable[Entity], by_m: Sequence[float]) -> None:
        """With their openings, doors and windows."""
        for each in chosen:
            openings = openings_of(each)
            fillings = [link.RelatedBuildingElement for opening in openings for link in opening.HasFillings]
            for moved in (each, *openings, *fillings):
                matrix = placement.get_local_placement(moved.ObjectPlacement)
                matrix[:3, 3] += self._in_units(by_m)
                self.place(moved, matrix)

    def place(self, element: Entity, matrix: Any) -> None:
        """The matrix is in the file's units."""
        new = self.file.create_entity
        x, _, z, origin = matrix[:3].T.tolist()
        axes = new("IfcAxis2Placement3D", new("IfcCartesianPoint", origin), *(new("IfcDirection", v) for v in (z, x)))
        element.ObjectPlacement = new("IfcLocalPlacement", None, axes)

    def copy(self, originals: Iterable[Entity]) -> list[Entity]:
        """In the same place and relations, without openings."""
        copies = []
        for each in originals:
            copies.append(twin := elements.copy(self.file, each))
            twin.GlobalId = self._new_id()
            for relation in self.file.get_inverse(each):
                for key in ("RelatedObjects", "RelatedElements"):
                    if each in (members := getattr(relation, key, ())):
                        setattr(relation, key, [*members, twin])
        return copies

    def stretch(self, chosen: Iterable[Entity], factor: float) -> None:
        """In height, about each element's own origin."""
        new = self.file.create_entity
        for each in chosen:
            if body := body_of(each):
                origin = new("IfcCartesianPoint", (0.0, 0.0, 0.0))
                scale = new(
                    "IfcCartesianTransformationOperator3DnonUniform",
                    LocalOrigin=origin,
                    Scale=1.0,
                    Scale2=1.0,
                    Scale3=factor,
                )
                source = new("IfcRepresentationMap", new("IfcAxis2Placement3D", origin), body)
                self._set_body(each, "MappedRepresentation", new("IfcMappedItem", source, scale))

    def make_box(self, element: Entity, corners_m: Any) -> None:
        if not body_of(element):
            return
        new, (low, high) = self.file.create_entity, self._in_units(corners_m)
        width, depth, height = np.maximum(high - low, 1e-3).tolist()
        middle = new("IfcAxis2Placement2D", new("IfcCartesianPoint", (width / 2, depth / 2)))
        profile = new("IfcRectangleProfileDef", "AREA", None, middle, width, depth)
        origin = new("IfcAxis2Placement3D", new("IfcCartesianPoint", (0.0, 0.0, 0.0)))
        solid = new("IfcExtrudedAreaSolid", profile, origin, new("IfcDirection", (0.0, 0.0, 1.0)), height)
        matrix = np.eye(4)
        matrix[:3, 3] = low
        self.place(element, matrix)
        self._set_body(element, "SweptSolid", solid)

    def set_materials(self, chosen: Sequence[Entity], *names: str) -> None:
        """With no names, they and their types have none."""
        for each in chosen:
            self.detach(each, "IfcRelAssociatesMaterial")
            if not names and (its_type := elements.get_type(each)):
                self.detach(its_type, "IfcRelAssociatesMaterial")
        if chosen and names:
            materials = [self.file.create_entity("IfcMaterial", name) for name in names]
            self._associate(
                chosen, self.file.create_entity("IfcMaterialList", materials) if names[1:] else materials[0]
            )

    def set_property(self, chosen: Sequence[Entity], set_name: str, name: str, value: str | bool) -> None:
        if not chosen:
            return
        typed = self.file.create_entity("IfcBoolean" if isinstance(value, bool) else "IfcLabel", value)
        single = self.file.create_entity("IfcPropertySingleValue", name, None, typed)
        properties = self.add("IfcPropertySet", Name=set_name, HasProperties=[single])
        self.add("IfcRelDefinesByProperties", RelatedObjects=chosen, RelatingPropertyDefinition=properties)

    def _associate(self, chosen: Sequence[Entity], material: Entity) -> None:
        for each in chosen:
            self.detach(each, "IfcRelAssociatesMaterial")
        self.add("IfcRelAssociatesMaterial", RelatedObjects=chosen, RelatingMaterial=material)

    def _new_id(self) -> str:
        return ifcopenshell.guid.compress(f"{self.random.getrandbits(128):032x}")

    def _in_units(self, metres: Any) -> Any:
        return np.asarray(metres) / unit.calculate_unit_scale(self.file)

    def _set_body(self, element: Entity, kind: str, item: Entity) -> None:
        body = self.file.create_entity("IfcShapeRepresentation", body_of(element).ContextOfItems, "Body", kind, [item])
        element.Representation = self.file.create_entity("IfcProductDefinitionShape", Representations=[body])


Way = Callable[[Victim], None]
WAYS: dict[str, Way] = {}


def way(function: Way) -> Way:
    WAYS[function.__name__] = function
    return function


def body_of(element: Entity) -> Entity:
    shapes = element.Representation.Representations if element.Representation else ()
    return next((each for each in shapes if each.RepresentationIdentifier == "Body"), None)


def openings_of(element: Entity) -> list[Entity]:
    return [each.RelatedOpeningElement for each in getattr(element, "HasOpenings", ())]


def storey_of(element: Entity) -> Entity:
    while element and not element.is_a("IfcBuildingStorey"):
        element = elements.get_aggregate(element) or elements.get_container(element)
    return element


def type_of(element: Entity) -> str:
    if element.is_a("IfcSpace"):
        return str(element.LongName or "").rstrip("0123456789 ")
    its_type = elements.get_type(element)
    return str((its_type and its_type.Name) or element.ObjectType or element.Name or "")
