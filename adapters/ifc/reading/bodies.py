"""The walls, floors and ceilings of a model, however they were exported: whole, in parts, or misclassed."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bim_bspo.model.building import Construction, ElementKind, Layer
from bim_bspo.support.arrays import Floats

from ..entity import Entity, optional
from ..geometry.meshes import Mesher, body
from ..model import Model
from .roles import PROXY, Role, fits, role_by_shape, roles_by_name
from .shapes import thickness_m

_STRAY_CLASSES = (
    PROXY,
    "IfcBuildingElementPart",
    "IfcColumn",
    "IfcBeam",
    "IfcMember",
    "IfcPlate",
    "IfcFooting",
    "IfcRailing",
    "IfcFurnishingElement",
)
_HAVE_PARTS = ("IfcWall", "IfcSlab", "IfcRoof", "IfcCovering")


class Body(NamedTuple):
    element: Entity
    triangles: Floats
    construction: Construction


class Bodies(NamedTuple):
    walls: list[Body]
    """Without their openings, which are cheaper to cut in elevation."""
    decks: list[Body]
    """Slabs and roofs."""
    coverings: list[Body]
    shapeless: list[Entity]
    """Walls and slabs that have no body, and no parts that have one."""

    @property
    def ids(self) -> set[int]:
        return {each.element.id() for each in (*self.walls, *self.decks, *self.coverings)}


def read_bodies(model: Model, mesher: Mesher) -> Bodies:
    walls, decks = model.standing("IfcWall", "IfcCurtainWall"), model.standing("IfcSlab", "IfcRoof")
    declared: dict[Role, list[Entity]] = {"wall": walls, "deck": decks, "covering": model.standing("IfcCovering")}
    found: dict[Role, list[Body]] = {role: [] for role in declared}
    for role, elements in declared.items():
        for each in _whole_or_in_parts(model, mesher, elements, cut_openings=role != "wall"):
            real = role_by_shape(role, each.element, each.construction, each.triangles)
            found[real].append(each if real == role else _recast(each, real, mesher))
    for role, each in _strays(model, mesher):
        found[role].append(each)
    meshed = {each.element.id() for own in found.values() for each in own}
    unmeshed = [each for each in (*walls, *model.standing("IfcSlab")) if each.id() not in meshed]
    shapeless = [each for each in unmeshed if not _has_shape(model, each)]
    return Bodies(found["wall"], found["deck"], found["covering"], shapeless)


def _has_shape(model: Model, element: Entity) -> bool:
    parts = model.catalogue.parts_of(element)
    return body(element) is not None or any(body(part) or model.catalogue.parts_of(part) for part in parts)


def _kind(model: Model, element: Entity) -> ElementKind:
    if element.is_a("IfcWall") or element.is_a("IfcCurtainWall"):
        return "wall" if element.is_a("IfcWall") else "curtain wall"
    return "roof" if element.is_a("IfcRoof") or model.catalogue.predefined_type(element) == "ROOF" else "slab"


def _whole_or_in_parts(model: Model, mesher: Mesher, elements: Sequence[Entity], cut_openings: bool) -> Iterator[Body]:
    catalogue, meshes = model.catalogue, mesher.meshes(elements, cut_openings)
    constructions = {each.id(): catalogue.construction(each, _kind(model, each)) for each in elements}
    parts = {
        each.id(): [
            part
            for part in catalogue.parts_of(each)
            if part.is_a() in ("IfcBuildingElementPart", PROXY) and part.id() not in model.demolished
        ]
        for each in elements
        if not each.is_a("IfcCurtainWall") and (each.id() not in meshes or not constructions[each.id()].layers)
    }
    part_meshes = mesher.meshes((part for each in parts.values() for part in each), cut_openings)
    for element in elements:
        construction = constructions[element.id()]
        own = [(part, part_meshes[part.id()]) for part in parts.get(element.id(), ()) if part.id() in part_meshes]
        if own and not construction.layers:
            construction = replace(construction, layers=tuple(_layers_of_parts(model, own)))
        if element.id() in meshes:
            yield Body(element, meshes[element.id()], construction)
        elif own:
            yield Body(element, np.concatenate([triangles for _, triangles in own]), construction)


def _layers_of_parts(model: Model, parts: Sequence[tuple[Entity, Floats]]) -> Iterator[Layer]:
    for part, triangles in parts:
        layers = model.catalogue.construction(part, "slab").layers
        if len(layers) == 1 and layers[0].thickness_m is None:
            layers = (layers[0]._replace(thickness_m=round(thickness_m(triangles), 4), share=None),)
        yield from layers


def _strays(model: Model, mesher: Mesher) -> Iterator[tuple[Role, Body]]:
    """Walls, floors and ceilings that were exported as proxies, or under some other class."""
    catalogue, named = model.catalogue, []
    for element in model.standing(*_STRAY_CLASSES):
        whole = catalogue.parent_of(element)
        if whole and (any(map(whole.is_a, _HAVE_PARTS)) if element.is_a(PROXY) else whole.is_a("IfcElement")):
            continue
        if roles := roles_by_name(element, catalogue):
            named.append((element, roles))
    proxies = mesher.meshes(element for element, _ in named if element.is_a(PROXY))
    for element, roles in named:
        triangles = proxies.get(element.id()) if element.is_a(PROXY) else _plain_mesh(element, mesher)
        if triangles is not None and (role := next((each for each in roles if fits(each, element, triangles)), None)):
            yield role, _recast(Body(element, triangles, catalogue.construction(element, "wall")), role, mesher)


def _plain_mesh(element: Entity, mesher: Mesher) -> Floats | None:
    """A column or a cupboard that needs the kernel is no plain wall, and is not worth its time."""
    with suppress(RecursionError):
        return mesher.direct(element, shape) if (shape := body(element)) else None
    return None


def _recast(found: Body, role: Role, mesher: Mesher) -> Body:
    """A wall is meshed without its openings, and anything else with them."""
    element, triangles, construction = found
    if optional(element, "HasOpenings"):
        triangles = mesher.meshes([element], cut_openings=role != "wall").get(element.id(), triangles)
    return Body(element, triangles, replace(construction, kind="wall" if role == "wall" else "slab"))
