"""The class and loss of each wall, door, window and slab, and how sure that is. docs/materials.md has the rules."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..model.building import Construction, Slab, Wall
from ..model.leaves import is_leaf, leaf_verdict
from ..model.substance import THINNEST_STRUCTURE_M, class_of_layer, layer_widths_m
from ..model.type_names import type_names
from ..model.witnesses import Certainty, Verdict, assumed_thickness_m, solid_verdict
from ..settings import Settings
from ..site.earth import EARTH
from ..site.levels import ASSUMED_FLOOR
from ..support.naming import has_word, matches
from ..tables.material_classes import MATERIAL_CLASSES
from ..tables.words import FINISH_WORDS

LEAF_M = 0.04
"""A door's panel is as thick as the wall that it is in, which says nothing of its leaf."""

STUD_M = 0.025
"""A layer of metal this thick between boards is their studs."""

_AS_FLOOR = {
    "concrete": "concrete_floor",
    "masonry": "concrete_floor",
    "wood": "timber_floor",
    "partition": "timber_floor",
}


class ClassLoss(NamedTuple):
    material_class: str
    loss_db: float


class Attenuation(NamedTuple):
    material_class: str
    loss_db: float
    basis: str
    """What decided: "settings", "material", "type name", "below ground" or "guess"."""
    certainty: Certainty = "sure"
    alternatives: tuple[ClassLoss, ...] = ()
    """Its other plausible readings, each with the loss that setting that class would give. None if it is sure."""


class _Stratum(NamedTuple):
    """All of an element's layers that have one class, or one loss from the settings."""

    value: str | float
    width_m: float
    is_set: bool


class Classifier:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._known: dict[tuple[Construction, float, str | float | None], Attenuation] = {}

    def attenuation(self, element: Wall | Slab) -> Attenuation:
        key = (element.construction, round(element.thickness_m, 3), self._settings.elements.get(element.id))
        if key not in self._known:
            self._known[key] = self._classified(*key)
        return self._known[key]

    def unused_overrides(self, elements: Sequence[Wall | Slab]) -> list[str]:
        constructions = {element.construction for element in elements}
        materials = {layer.material for each in constructions for layer in each.layers}
        types = {name for each in constructions for name in type_names(each.type_name)}
        ids = {element.id for element in elements}
        unused = [("materials", key) for key in self._settings.materials if not matches([key], *materials)]
        unused += [("wall_types", key) for key in self._settings.wall_types if not matches([key], *types)]
        unused += [("elements", key) for key in self._settings.elements if key not in ids]
        return [
            f"'{key}' under [{table}] matches nothing in the model. `inspect` lists the names." for table, key in unused
        ]

    def _classified(self, construction: Construction, body_m: float, override: str | float | None) -> Attenuation:
        if override is None:
            override = _lookup(self._settings.wall_types, *type_names(construction.type_name))
        thickness_m = assumed_thickness_m(construction, body_m)
        if construction.kind in ("door", "window"):
            thickness_m = LEAF_M
        verdict = self._verdict(construction, body_m, thickness_m)
        read = self._rated(verdict.value, construction, verdict.width_m or thickness_m)
        if override is not None:
            chosen = self._rated(override, construction, thickness_m)
            is_confirmed = isinstance(override, str) and chosen.material_class == read.material_class
            return Attenuation(*(read if is_confirmed else chosen), "settings")
        others = dict.fromkeys(self._rated(each, construction, thickness_m) for each in verdict.others)
        alternatives = tuple(each for each in others if each.material_class != read.material_class)
        return Attenuation(*read, verdict.basis, verdict.certainty if alternatives else "sure", alternatives)

    def _verdict(self, construction: Construction, body_m: float, thickness_m: float) -> Verdict:
        if construction == EARTH:
            return Verdict("earth", "below ground")
        strata = sorted(
            self._strata(construction, thickness_m),
            key=lambda each: (-self._rated(each.value, construction, each.width_m).loss_db, not each.is_set),
        )
        chosen = [each for each in strata if each.is_set]
        if is_leaf(construction):
            chosen = [each for each in chosen if each.value != "finish" or each is strata[0]]
            if not chosen:
                return leaf_verdict(construction)._replace(width_m=LEAF_M)
            return Verdict(chosen[0].value, "settings", width_m=LEAF_M)
        if chosen and (strata[0].is_set or sum(each.width_m for each in chosen) > thickness_m / 2):
            return Verdict(strata[0].value, "settings" if strata[0].is_set else "material", width_m=strata[0].width_m)
        if construction == ASSUMED_FLOOR:
            return Verdict("concrete", "guess", "guess", ("wood",))
        known = [(each.value, each.width_m) for each in strata if isinstance(each.value, str)]
        return solid_verdict(construction, body_m, known)

    def _strata(self, construction: Construction, thickness_m: float) -> list[_Stratum]:
        widths_m: dict[tuple[str | float, bool], float] = defaultdict(float)
        has_boards = any(class_of_layer(layer) == "partition" for layer in construction.layers)
        for layer, layer_m in zip(construction.layers, layer_widths_m(construction, thickness_m), strict=True):
            found = class_of_layer(layer)
            is_measured = layer.thickness_m or layer.share or has_word(FINISH_WORDS, layer.material)
            is_skin = is_measured and layer_m < min(THINNEST_STRUCTURE_M, thickness_m / 2)
            if (override := _lookup(self._settings.materials, layer.material)) is not None:
                widths_m[override, True] += layer_m
            elif found == "metal" and has_boards and layer_m >= STUD_M and construction.kind == "wall":
                widths_m["partition", False] += layer_m
            elif found and not (is_skin and found in ("masonry", "concrete")):
                widths_m[found, False] += layer_m
        return [_Stratum(value, min(width_m, thickness_m), is_set) for (value, is_set), width_m in widths_m.items()]

    def _rated(self, value: str | float, construction: Construction, thickness_m: float) -> ClassLoss:
        if not isinstance(value, str):
            return ClassLoss("custom", value)
        if construction.kind in ("slab", "roof"):
            value = _AS_FLOOR.get(value, value)
        typical_db = MATERIAL_CLASSES[value].loss_db(self._settings.profile.frequency_mhz, thickness_m)
        return ClassLoss(value, self._settings.class_loss_db.get(value, typical_db))


def _lookup(overrides: Mapping[str, str | float], *names: str) -> str | float | None:
    return next((value for pattern, value in overrides.items() if matches([pattern], *names)), None)
