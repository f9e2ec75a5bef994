"""What a wall or a floor is made of, by all its witnesses: layers, names, thickness and properties.

The layers speak first, because they say most. They are overruled where no such element could be made of them.
From `THINNEST_HEAVY_M` on, these are conflicts:

    the layers say                   but                                                          it is read by
    one light material, insulation   the name says concrete or masonry                            the name
    several light materials          the wall's name says concrete or masonry, and none of them   the layers
    only insulation                  it is not named so, and lies against no other wall or slab   the name, or a guess
    only glass or plasterboard       it bears load, or is thick and no screen or stud wall        the name, or a guess
    only metal                       the wall is not named as metal, a panel or a sheet           the name, or a guess
    concrete or masonry              the wall's name says studs or glass                          the layers
"""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from ..support.naming import has_word
from ..tables.qualifiers import HOLLOW_WORDS, STRUCTURE_WORDS
from ..tables.words import FINISH_WORDS
from .building import Construction
from .material_names import affirmed, class_of_name, classes_in_type
from .substance import SHEET_M, SKIN_M, THINNEST_STRUCTURE_M, class_of_layer, is_finish, layer_widths_m

Certainty = Literal["sure", "likely", "guess", "conflict"]
"""Likely: a witness says so and none denies it, but it could be otherwise. Guess: no witness names a material."""

HEAVY = ("concrete", "masonry")
THINNEST_HEAVY_M = 0.07
THICKEST_LIGHT_M = 0.16
"""Of a usual partition, glazed screen or sandwich panel."""

SHEET_WALL_M = 0.15
"""Assumed for a wall that is one face, if neither its layers nor its name give a thickness."""


class Verdict(NamedTuple):
    value: str | float
    """A class, or a loss from the settings."""
    basis: str
    certainty: Certainty = "sure"
    others: tuple[str, ...] = ()
    width_m: float | None = None
    """Of the layers that decided. None for the element's whole thickness."""


def assumed_thickness_m(construction: Construction, body_m: float) -> float:
    if not _is_bare_face(construction, body_m):
        return body_m
    sizes_mm = [int(each) for each in re.findall(r"(?<!\d)\d{2,3}(?!\d)", construction.type_name)]
    return next((each / 1000 for each in sizes_mm if 70 <= each <= 600), SHEET_WALL_M)


def solid_verdict(construction: Construction, body_m: float, known: Sequence[tuple[str, float]]) -> Verdict:
    """`known` holds each class among the layers with its width, the one that loses most first."""
    thickness_m = assumed_thickness_m(construction, body_m)
    named = classes_in_type(construction.type_name) or classes_in_type(construction.description)
    if thickness_m < THINNEST_STRUCTURE_M and is_finish(construction, thickness_m):
        return _finish(construction, [*named, *(each for each, _ in known)])
    guess = _guess(construction, thickness_m, is_measured=thickness_m == body_m)
    if not known or _has_unknown_core(construction, thickness_m, known):
        return _by_name(construction, thickness_m, named, guess)
    layered, width_m = known[0]
    by_layers = Verdict(layered, "material", width_m=width_m)
    if layered in HEAVY:
        return _heavy_layers(construction, by_layers, named, [each for each, _ in known])
    if thickness_m < THINNEST_HEAVY_M or construction.is_coat:
        return by_layers
    return _light_layers(construction, thickness_m, by_layers, named, guess)


def _is_bare_face(construction: Construction, body_m: float) -> bool:
    if body_m >= SHEET_M or construction.kind != "wall" or construction.declared_m:
        return False
    names = [construction.type_name, *(layer.material for layer in construction.layers)]
    return any(class_of_name(name) in HEAVY for name in names) or not any(has_word(FINISH_WORDS, n) for n in names)


def _finish(construction: Construction, classes: Sequence[str]) -> Verdict:
    """A thin slice of concrete or brick may stand for a whole wall."""
    names = [construction.type_name, *(layer.material for layer in construction.layers)]
    if any(has_word(FINISH_WORDS, name) for name in names):
        return Verdict("finish", "material")
    return Verdict("finish", "material", "likely", tuple(each for each in classes if each in HEAVY))


def _has_unknown_core(construction: Construction, thickness_m: float, known: Sequence[tuple[str, float]]) -> bool:
    """Whether the known layers are a skin, on a core that has no known name or that the export left out."""
    layers = list(zip(construction.layers, layer_widths_m(construction, thickness_m), strict=True))
    unknown_m = sum(width_m for layer, width_m in layers if not class_of_layer(layer))
    if known[0][0] not in HEAVY and sum(width_m for _, width_m in layers) <= 2 * SKIN_M:
        return thickness_m >= THINNEST_HEAVY_M
    has_widths = any(layer.thickness_m or layer.share for layer in construction.layers)
    return unknown_m > 0.6 * thickness_m and (has_widths or known[0][0] == "insulation")


def _by_name(construction: Construction, thickness_m: float, named: Sequence[str], guess: Verdict) -> Verdict:
    # "Partition" or "glazed" says less than a material does, and counts only now.
    weak = None if named or _is_structure(construction) else class_of_name(construction.type_name)
    found = named[0] if named else weak
    if found is None or found == "insulation" or weak not in (None, "partition", "glass"):
        return guess._replace(others=(*guess.others, *named))
    if found in HEAVY:
        return Verdict(found, "type name", "likely", (*HEAVY, *named[1:2]))
    is_usual = thickness_m < THICKEST_LIGHT_M and not (weak or _is_structure(construction) or set(named) & {*HEAVY})
    if found != "metal" and (thickness_m < THINNEST_HEAVY_M or (is_usual and construction.kind == "wall")):
        return Verdict(found, "type name")
    is_vague = weak and thickness_m >= THINNEST_HEAVY_M
    return Verdict(found, "type name", "guess" if is_vague else "likely", _readings(guess))


def _heavy_layers(
    construction: Construction, by_layers: Verdict, named: Sequence[str], layered: Sequence[str]
) -> Verdict:
    if not named or by_layers.value in named:
        return by_layers
    if named[0] in HEAVY:
        return by_layers._replace(certainty="likely", others=(named[0],))
    if set(named) & {"insulation", *layered}:  # it is named after another of its layers
        return by_layers
    # A floor is often named after what lies on it, and a wall after its cladding, but never after studs that it lacks.
    is_denied = construction.kind == "wall" and named[0] in ("partition", "glass") and not _is_structure(construction)
    return by_layers._replace(certainty="conflict" if is_denied else "likely", others=(named[0],))


def _light_layers(
    construction: Construction, thickness_m: float, by_layers: Verdict, named: Sequence[str], guess: Verdict
) -> Verdict:
    """The element is thick enough to be heavy, and its layers say that it is not, or that it is metal."""
    layered, is_floor = str(by_layers.value), construction.kind in ("slab", "roof")
    is_one_material = len({layer.material for layer in construction.layers}) == 1
    is_agreed = layered in named
    if named and named[0] in HEAVY:
        if layered == "metal" and not is_one_material:
            return by_layers
        if is_one_material or layered == "insulation":
            return Verdict(named[0], "type name", "conflict", (layered,))
        return by_layers._replace(certainty="likely" if is_agreed or is_floor else "conflict", others=(named[0],))
    if layered == "insulation":
        return _only_insulation(construction, thickness_m, by_layers, named, guess)
    if is_agreed:
        return by_layers
    if not is_one_material:
        has_gap = 0 < construction.declared_m < 0.4 * thickness_m
        is_framed = "wood" in (layered, *named)
        is_odd = has_gap or (_is_structure(construction) and not is_framed and not is_floor)
        return by_layers._replace(certainty="likely", others=_readings(guess)) if is_odd else by_layers
    if _could_be_all(construction, thickness_m, layered, named):
        is_usual = layered != "metal" and thickness_m < THICKEST_LIGHT_M and not named
        return by_layers if is_usual else by_layers._replace(certainty="likely", others=(*named, *_readings(guess)))
    instead = _by_name(construction, thickness_m, named, guess)
    return instead._replace(certainty="conflict", others=(*instead.others, layered))


def _only_insulation(
    construction: Construction, thickness_m: float, by_layers: Verdict, named: Sequence[str], guess: Verdict
) -> Verdict:
    """Nothing stands that is all insulation. It is the coat of another element, or the export lost its core."""
    if list(named) == ["insulation"] and not construction.is_load_bearing:
        return by_layers
    if construction.kind == "roof" and not named:  # the rafters are in the insulation
        return Verdict("wood", "guess", "guess", ("concrete",))
    instead = _by_name(construction, thickness_m, named, guess)
    unnamed = [layer for layer in construction.layers if not class_of_layer(layer)]
    if not all(has_word(FINISH_WORDS, layer.material) for layer in unnamed):  # one of those may be the core
        return instead._replace(others=(*instead.others, "insulation"))
    if not is_finish(construction, thickness_m):
        return instead._replace(certainty="conflict", others=(*instead.others, "insulation"))
    return instead if named else by_layers._replace(certainty="likely", others=_readings(guess))


def _could_be_all(construction: Construction, thickness_m: float, layered: str, named: Sequence[str]) -> bool:
    """Whether the only material may stand for the whole element, and not just for its face."""
    if construction.kind == "wall" and has_word(STRUCTURE_WORDS, construction.type_name):
        return False
    if layered == "wood":
        return True
    if layered == "metal" and named:  # steel in a stud wall is the studs
        return False
    if any(has_word(HOLLOW_WORDS, name) for name in (construction.type_name, construction.layers[0].material)):
        return True
    if layered == "metal":
        return construction.kind != "wall"
    return thickness_m < THICKEST_LIGHT_M and not construction.is_load_bearing


def _is_structure(construction: Construction) -> bool:
    return construction.is_load_bearing or has_word(STRUCTURE_WORDS, " ".join(affirmed(construction.type_name)))


def _guess(construction: Construction, thickness_m: float, is_measured: bool) -> Verdict:
    """By thickness and properties alone. The first class is the guess, and the others are plausible too."""
    if construction.kind in ("slab", "roof"):
        classes = ["concrete", "wood"] if thickness_m >= 0.1 else ["wood", "concrete"]
    elif _is_structure(construction):
        classes = ["concrete", "masonry"] if thickness_m >= 0.15 else ["masonry", "concrete"]
    elif thickness_m >= 0.3:
        classes = ["masonry", "concrete"]
    elif thickness_m >= THICKEST_LIGHT_M or not is_measured:
        classes = ["masonry", "concrete", "partition"]
    elif thickness_m < THINNEST_HEAVY_M:
        classes = ["partition", "glass"]
    elif construction.fire_minutes >= 120:
        classes = ["masonry", "concrete", "partition"]
    else:
        classes = ["partition", "masonry"]
        if construction.is_external or (thickness_m >= 0.14 and construction.is_load_bearing is None):
            classes.append("concrete")
    return Verdict(classes[0], "guess", "guess", tuple(classes[1:]))


def _readings(verdict: Verdict) -> tuple[str, ...]:
    return str(verdict.value), *verdict.others
