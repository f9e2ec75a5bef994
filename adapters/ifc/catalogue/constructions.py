"""What each element is made of: its layers, and the names and properties that stand in for them."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from bim_bspo.model.building import Construction, ElementKind, Layer
from bim_bspo.model.material_names import class_of_leaf, class_of_name
from bim_bspo.model.substance import class_of_layer

from ..entity import Entity, all_of, optional
from .relations import Relations

_CONSTITUENTS = "IfcMaterialConstituentSet"
_FLAGS = ("LoadBearing", "IsExternal")


def fire_minutes(rating: object) -> int:
    """From "EI 60", "F90-A", "EI2 30-C5" or "2 HR". 0 where it gives none."""
    if hours := re.search(r"(?<![\d./])([1-4](?:\.\d+)?)[\s-]*h", str(rating), re.IGNORECASE):
        return round(60 * float(hours[1]))
    return max((int(each) for each in re.findall(r"\d+", str(rating)[:80]) if 15 <= int(each) <= 360), default=0)


class Catalogue(Relations):
    def __init__(self, file: Any, metres_per_unit: float) -> None:
        super().__init__(file)
        self._metres_per_unit = metres_per_unit
        self._layers: dict[int, tuple[Layer, ...]] = {}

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
    def _materials(self) -> dict[int, Entity]:
        return dict(self._pairs("IfcRelAssociatesMaterial", "RelatedObjects", "RelatingMaterial"))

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


def _description(element: Entity, element_type: Entity | None, material: Entity | None) -> str:
    layer_set = optional(material, "ForLayerSet", material)
    names = (
        element.Name,
        element.ObjectType,
        optional(layer_set, "LayerSetName"),
        optional(element_type, "Description"),
        element.Description,
    )
    return next((_with_numbers_zeroed(each) for each in names if isinstance(each, str) and _names_a_material(each)), "")


def _names_a_material(name: str) -> bool:
    return class_of_name(_with_numbers_zeroed(name)) is not None


def _with_numbers_zeroed(name: str) -> str:
    """Numbers make each element's name its own. With them alike, elements of a type share one construction."""
    return re.sub(r"\d+", "0", name)
