"""What relations say about elements: types, materials, properties, parents. Each is indexed in one pass."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from bim_bspo.model.building import Construction, ElementKind, Layer

from .entity import Entity, all_of


class Catalogue:
    def __init__(self, file: Any, metres_per_unit: float) -> None:
        self._file = file
        self._metres_per_unit = metres_per_unit
        self._layers: dict[int, tuple[Layer, ...]] = {}
        self._values: dict[str, dict[int, dict[str, Any]]] = {}

    def type_of(self, element: Entity) -> Entity | None:
        return self._types.get(element.id())

    def parent_of(self, element: Entity) -> Entity | None:
        """What the element is a part of, or failing that, the spatial element that contains it."""
        return self._parents.get(element.id())

    def ancestor(self, element: Entity, ifc_class: str) -> Entity | None:
        for _ in range(32):  # a damaged model may be its own ancestor
            element = self.parent_of(element)
            if element is None or element.is_a(ifc_class):
                return element
        return None

    def predefined_type(self, element: Entity) -> str | None:
        for holder in (element, self.type_of(element)):
            if (value := getattr(holder, "PredefinedType", None)) not in (None, "NOTDEFINED"):
                return str(value)
        return None

    def properties(self, element: Entity, set_name: str) -> dict[str, Any]:
        """The single values in a set of this name, the element's own over its type's."""
        if set_name not in self._values:
            self._values[set_name] = self._values_by_holder(set_name)
        values, element_type = self._values[set_name], self.type_of(element)
        return (values.get(element_type.id(), {}) if element_type else {}) | values.get(element.id(), {})

    def construction(self, element: Entity, kind: ElementKind) -> Construction:
        element_type = self.type_of(element)
        material = self._materials.get(element.id()) or (element_type and self._materials.get(element_type.id()))
        # Revit puts "family:type" in ObjectType, and in old exports nowhere else.
        name = getattr(element_type, "Name", None) or element.ObjectType or element.Name or ""
        bearing = self.properties(element, "Pset_WallCommon").get("LoadBearing") if kind == "wall" else None
        layers = self._layers_of(material) if material else ()
        return Construction(kind, name, layers, bearing if isinstance(bearing, bool) else None)

    @cached_property
    def _types(self) -> dict[int, Entity]:
        return dict(self._pairs("IfcRelDefinesByType", "RelatedObjects", "RelatingType"))

    @cached_property
    def _materials(self) -> dict[int, Entity]:
        return dict(self._pairs("IfcRelAssociatesMaterial", "RelatedObjects", "RelatingMaterial"))

    @cached_property
    def _parents(self) -> dict[int, Entity]:
        contained = self._pairs("IfcRelContainedInSpatialStructure", "RelatedElements", "RelatingStructure")
        return dict(contained) | dict(self._pairs("IfcRelAggregates", "RelatedObjects", "RelatingObject"))

    @cached_property
    def _property_sets(self) -> dict[str, list[Entity]]:
        sets: dict[str, list[Entity]] = defaultdict(list)
        for each in all_of(self._file, "IfcPropertySet"):
            sets[(each.Name or "").lower()].append(each)
        return sets

    def _values_by_holder(self, set_name: str) -> dict[int, dict[str, Any]]:
        found: dict[int, dict[str, Any]] = defaultdict(dict)
        for each in self._property_sets.get(set_name.lower(), ()):
            values = {
                member.Name: member.NominalValue[0]
                for member in each.HasProperties or ()
                if member.is_a("IfcPropertySingleValue") and member.NominalValue is not None
            }
            for user in self._file.get_inverse(each):
                for holder in (user.RelatedObjects or ()) if user.is_a("IfcRelDefinesByProperties") else [user]:
                    found[holder.id()] |= values
        return found

    def _pairs(self, relation_class: str, related: str, relating: str) -> Iterator[tuple[int, Entity]]:
        for relation in all_of(self._file, relation_class):
            if (target := getattr(relation, relating)) is not None:
                yield from ((element.id(), target) for element in getattr(relation, related) or ())

    def _layers_of(self, material: Entity) -> tuple[Layer, ...]:
        if material.is_a("IfcMaterialLayerSetUsage") and material.ForLayerSet:
            material = material.ForLayerSet
        if material.id() not in self._layers:
            self._layers[material.id()] = tuple(self._read_layers(material))
        return self._layers[material.id()]

    def _read_layers(self, material: Entity) -> Iterator[Layer]:
        if material.is_a("IfcMaterial"):
            yield Layer((material.Name or "").strip())
        for members_name in ("MaterialLayers", "MaterialConstituents", "Materials"):
            for member in getattr(material, members_name, None) or ():
                yield from self._read_layers(member)
        if inner := getattr(material, "Material", None):
            thickness = getattr(material, "LayerThickness", None)
            yield Layer((inner.Name or "").strip(), None if thickness is None else thickness * self._metres_per_unit)
