"""The class and loss of each wall, door, window and slab: from the settings, from names, or by a guess."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..model.building import Construction, Slab, Wall
from ..model.substance import THINNEST_STRUCTURE_M, class_of_layer, class_of_name, is_finish, layer_widths_m
from ..settings import Settings
from ..site.earth import EARTH
from ..support.naming import matches
from ..tables.material_classes import MATERIAL_CLASSES

_AS_FLOOR = {
    "concrete": "concrete_floor",
    "masonry": "concrete_floor",
    "wood": "timber_floor",
    "partition": "timber_floor",
}


class Attenuation(NamedTuple):
    material_class: str
    loss_db: float
    basis: str
    """What decided: "settings", "material", "type name", "below ground" or "guess"."""


class Classifier:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._known: dict[tuple[Construction, float], Attenuation] = {}

    def attenuation(self, element: Wall | Slab) -> Attenuation:
        thickness_m = round(element.thickness_m, 3)
        if element.id in self._settings.elements:
            return self._rated(self._settings.elements[element.id], element.construction, thickness_m, "settings")
        key = (element.construction, thickness_m)
        if key not in self._known:
            self._known[key] = self._classified(*key)
        return self._known[key]

    def unused_overrides(self, elements: Sequence[Wall | Slab]) -> list[str]:
        constructions = {element.construction for element in elements}
        materials = {layer.material for each in constructions for layer in each.layers}
        types = {name for each in constructions for name in _type_names(each)}
        ids = {element.id for element in elements}
        unused = [("materials", key) for key in self._settings.materials if not matches([key], *materials)]
        unused += [("wall_types", key) for key in self._settings.wall_types if not matches([key], *types)]
        unused += [("elements", key) for key in self._settings.elements if key not in ids]
        return [
            f"'{key}' under [{table}] matches nothing in the model. `inspect` lists the names." for table, key in unused
        ]

    def _classified(self, construction: Construction, thickness_m: float) -> Attenuation:
        if (override := _lookup(self._settings.wall_types, *_type_names(construction))) is not None:
            return self._rated(override, construction, thickness_m, "settings")
        if construction == EARTH:
            return self._rated("earth", construction, thickness_m, "below ground")
        by_type = class_of_name(construction.type_name)
        by_layers = self._heaviest_layer(construction, thickness_m)
        if by_layers and by_layers.basis == "settings":
            return by_layers
        if construction.kind in ("door", "window", "curtain wall", "skylight"):
            return self._infill(construction, by_type, thickness_m)
        if thickness_m < THINNEST_STRUCTURE_M and is_finish(construction, thickness_m):
            return self._rated("finish", construction, thickness_m, "material")
        if by_layers:
            return by_layers
        if by_type and by_type != "insulation":
            return self._rated(by_type, construction, thickness_m, "type name")
        return self._rated(_guess(construction, thickness_m), construction, thickness_m, "guess")

    def _heaviest_layer(self, construction: Construction, thickness_m: float) -> Attenuation | None:
        """None where no layer is known, or where the known ones are a skin on an unknown core."""
        depth_m: dict[tuple[str | float, str], float] = defaultdict(float)
        unknown_m = 0.0
        for layer, layer_m in zip(construction.layers, layer_widths_m(construction, thickness_m), strict=True):
            override = _lookup(self._settings.materials, layer.material)
            value = class_of_layer(layer) if override is None else override
            is_skin = layer_m < min(THINNEST_STRUCTURE_M, thickness_m / 2)
            if value is None:
                unknown_m += layer_m if layer.thickness_m or layer.share else 0.0
            elif override is not None or not (is_skin and value in ("masonry", "concrete")):
                depth_m[value, "material" if override is None else "settings"] += layer_m
        rated = [
            self._rated(value, construction, min(layer_m, thickness_m), basis)
            for (value, basis), layer_m in depth_m.items()
        ]
        heaviest = max(rated, key=lambda each: each.loss_db, default=None)
        if heaviest and heaviest.basis != "settings" and unknown_m > 0.6 * thickness_m:
            return None
        return heaviest

    def _infill(self, construction: Construction, by_type: str | None, thickness_m: float) -> Attenuation:
        """A door's or a window's materials include its frame and handle, which say little about its leaf."""
        classes = {class_of_layer(layer) for layer in construction.layers}
        if by_type == "metal" and "wood" in classes:  # a steel frame round a timber leaf
            by_type = None
        if by_type in ("glass", "coated_glass") or (construction.kind == "door" and by_type in ("metal", "wood")):
            return self._rated(str(by_type), construction, 0.04, "type name")
        usual = ("wood", "coated_glass", "glass") if construction.kind == "door" else ("coated_glass", "glass")
        if found := next((each for each in usual if each in classes), None):
            return self._rated(found, construction, 0.04, "material")
        if construction.kind == "curtain wall" and len(classes) == 1 and (solid := classes.pop()):
            return self._rated(solid, construction, thickness_m, "material")
        return self._rated("wood" if construction.kind == "door" else "glass", construction, 0.04, "guess")

    def _rated(self, value: str | float, construction: Construction, thickness_m: float, basis: str) -> Attenuation:
        if not isinstance(value, str):
            return Attenuation("custom", value, basis)
        if construction.kind in ("slab", "roof"):
            value = _AS_FLOOR.get(value, value)
        typical_db = MATERIAL_CLASSES[value].loss_db(self._settings.profile.frequency_mhz, thickness_m)
        return Attenuation(value, self._settings.class_loss_db.get(value, typical_db), basis)


def _lookup(overrides: Mapping[str, str | float], *names: str) -> str | float | None:
    return next((value for pattern, value in overrides.items() if matches([pattern], *names)), None)


def plain_type_name(type_name: str) -> str:
    """Revit exports "Family:Type", and once added ":id". Its users know the type by the name between."""
    family, _, name = _without_id(type_name).partition(":")
    return name.strip() or family


def _without_id(type_name: str) -> str:
    return re.sub(r":\d{3,}$", "", type_name)


def _type_names(construction: Construction) -> list[str]:
    return [construction.type_name, _without_id(construction.type_name), plain_type_name(construction.type_name)]


def _guess(construction: Construction, thickness_m: float) -> str:
    if construction.kind in ("slab", "roof"):
        return "concrete_floor" if thickness_m >= 0.1 else "timber_floor"
    if construction.is_load_bearing:
        return "concrete" if thickness_m >= 0.15 else "masonry"
    return "partition" if thickness_m < 0.16 else "masonry"
