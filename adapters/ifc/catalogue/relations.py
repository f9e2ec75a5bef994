"""What relations say about elements: types, materials, properties, parents. Each is indexed in one pass."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from bim_bspo.model.building import Construction, ElementKind, Layer
from bim_bspo.model.material_names import class_of_leaf, class_of_name
from bim_bspo.model.substance import class_of_layer

from ..entity import Entity, all_of, optional

_CONSTITUENTS = "IfcMaterialConstituentSet"
_FLAGS = ("LoadBearing", "IsExternal")


def value_of(member: Entity) -> Any:
    """Of a property that has one value, or one choice from a list."""
    if member.is_a("IfcPropertySingleValue"):
        return None if (value := member.NominalValue) is None else value[0]
    if member.is_a("IfcPropertyEnumeratedValue") and len(values := member.EnumerationValues or ()) == 1:
        return next(iter(values))[0]
    return None


def fire_minutes(rating: object) -> int:
    """From "EI 60", "F90-A", "EI2 30-C5" or "2 HR". 0 where it gives none."""
    if hours := re.search(r"(?<![\d./])([1-4](?:\.\d+)?)[\s-]*h", str(rating), re.IGNORECASE):
        return round(60 * float(hours[1]))
    return max((int(each) for each in re.findall(r"\d+", str(rating)[:80]) if 15 <= int(each) <= 360), default=0)


class Catalogue:
    def __init__(self, file: Any, metres_per_unit: float) -> None:
        self._file = file
        self._metres_per_unit = metres_per_unit
        self._layers: dict[int, tuple[Layer, ...]] = {}
        self._values: dict[str, dict[int, dict[str, Any]]] = {}

    def type_of(self, element: Entity) -> Entity | None:
        return self._types.get(element.id())

    def occurrences(self, holder: Entity) -> list[Entity]:
        """The elements of a type, or the element itself."""
        if not holder.is_a("IfcTypeObject"):
            return [holder]
        relations = (each for each in self._file.get_inverse(holder) if each.is_a("IfcRelDefinesByType"))
        return [element for each in relations for element in each.RelatedObjects or ()]

    def parent_of(self, element: Entity) -> Entity | None:
        """What the element is a part of, or failing that, the spatial element that contains it."""
        return self._parents.get(element.id())

    def parts_of(self, whole: Entity) -> list[Entity]:
        return self._parts.get(whole.id(), [])

    def ancestor(self, element: Entity, ifc_class: str) -> Entity | None:
        for _ in range(32):  # a damaged model may be its own ancestor
            element = self.parent_of(element)
            if element is None or element.is_a(ifc_class):
                return element
        return None

    def predefined_type(self, element: Entity) -> str | None:
        for holder in (element, self.type_of(element)):
            if (value := optional(holder, "PredefinedType")) not in (None, "NOTDEFINED"):
                return str(value)
        return None

    def properties(self, element: Entity, set_name: str) -> dict[str, Any]:
        """The single values in a set of this name, the element's own over its type's."""
        if set_name not in self._values:
            self._values[set_name] = self._values_by_holder(set_name)
        values, element_type = self._values[set_name], self.type_of(element)
        return (values.get(element_type.id(), {}) if element_type else {}) | values.get(element.id(), {})

    def type_name(self, element: Entity) -> str:
        """Revit puts "family:type" in ObjectType, and in old exports nowhere else."""
        return optional(self.type_of(element), "Name") or element.ObjectType or element.Name or ""

    def layers(self, element: Entity) -> tuple[Layer, ...]:
        return self._layers_of(material) if (material := self._material_of(element)) else ()

    def construction(self, element: Entity, kind: ElementKind) -> Construction:
        name, layers = self.type_name(element), self.layers(element)
        if kind == "door":  # its properties only steer a guess, and are slow to read
            is_told = any(class_of_leaf(layer.material) in ("wood", "glass") for layer in layers)
            common = {} if is_told else self.properties(element, "Pset_DoorCommon")
        else:
            is_told = kind == "window" or any(map(class_of_layer, layers)) or _names_a_material(name)
            common = self.properties(element, "Pset_WallCommon") if kind == "wall" else {}
        bearing, external = (each if isinstance(each, bool) else None for each in map(common.get, _FLAGS))
        minutes = fire_minutes(common["FireRating"]) if "FireRating" in common else 0
        description = "" if is_told else _description(element, self.type_of(element), self._material_of(element))
        return Construction(kind, name, layers, bearing, external, minutes, description)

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
    def _parts(self) -> dict[int, list[Entity]]:
        parts: dict[int, list[Entity]] = defaultdict(list)
        for part, whole in self._pairs("IfcRelAggregates", "RelatedObjects", "RelatingObject"):
            parts[whole.id()].append(self._file.by_id(part))
        return parts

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
                member.Name: value for member in each.HasProperties or () if (value := value_of(member)) is not None
            }
            for holder in self.holders(each):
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
            widths = self._layer_widths.get(material.id(), {}) if material.is_a() == _CONSTITUENTS else {}
            self._layers[material.id()] = tuple(self._read_layers(material, widths))
        return self._layers[material.id()]

    def _read_layers(self, material: Entity, widths: Mapping[str, float]) -> Iterator[Layer]:
        if material.is_a("IfcMaterial"):
            yield Layer((material.Name or "").strip(), category=optional(material, "Category") or "")
        for members_name in ("MaterialLayers", "MaterialConstituents", "Materials"):
            for member in optional(material, members_name) or ():
                yield from self._read_layers(member, widths)
        if inner := optional(material, "Material"):
            name = optional(material, "Name")
            width = optional(material, "LayerThickness", widths.get(name or inner.Name, widths.get(inner.Name)))
            yield Layer(
                material=(inner.Name or "").strip(),
                thickness_m=None if width is None else width * self._metres_per_unit,
                share=optional(material, "Fraction") if width is None else None,
                category=" ".join(filter(None, (optional(each, "Category") for each in (inner, material)))),
            )

    @cached_property
    def _layer_widths(self) -> dict[int, dict[str, float]]:
        """By constituent set and name. Revit's Reference View keeps the widths among an element's quantities."""
        widths: dict[int, dict[str, float]] = defaultdict(dict)
        for layer in all_of(self._file, "IfcPhysicalComplexQuantity"):
            lengths = [each.LengthValue for each in layer.HasQuantities or () if each.is_a("IfcQuantityLength")]
            for quantities in self._file.get_inverse(layer) if lengths else ():
                for holder in self.holders(quantities):
                    if material := self._material_of(holder):
                        widths[material.id()][layer.Name] = lengths[0]
        return widths

    def _material_of(self, element: Entity) -> Entity | None:
        element_type = self.type_of(element)
        return self._materials.get(element.id()) or (element_type and self._materials.get(element_type.id()))

    def holders(self, definition: Entity) -> Iterator[Entity]:
        """The elements and types that have this set of properties or quantities."""
        for user in self._file.get_inverse(definition):
            yield from (user.RelatedObjects or ()) if user.is_a("IfcRelDefinesByProperties") else [user]


def _description(element: Entity, element_type: Entity | None, material: Entity | None) -> str:
    layer_set = optional(material, "ForLayerSet", material)
    names = (
        element.Name,
        element.ObjectType,
        optional(layer_set, "LayerSetName"),
        optional(element_type, "Description"),
        element.Description,
    )
    return next((_plain(each) for each in names if isinstance(each, str) and _names_a_material(each)), "")


def _names_a_material(name: str) -> bool:
    return class_of_name(_plain(name)) is not None


def _plain(name: str) -> str:
    """Without the numbers that make each element's name its own."""
    return re.sub(r"\d+", "0", name)
