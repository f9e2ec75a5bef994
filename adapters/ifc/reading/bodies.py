"""The walls, floors and ceilings of a model, however they were exported: whole, in parts, or as proxies."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bim_bspo.model.building import Construction, ElementKind, Layer
from bim_bspo.model.substance import class_of_name
from bim_bspo.support.arrays import Floats
from bim_bspo.support.naming import has_word
from bim_bspo.tables.words import CEILING_WORDS, FITTING_WORDS, SLAB_WORDS, WALL_WORDS

from ..entity import Entity
from ..geometry.faces import area_vectors
from ..geometry.meshes import Mesher, body
from ..model import Model

PROXY = "IfcBuildingElementProxy"
THICKEST_PROXY_M = 0.8
LOWEST_PROXY_WALL_M = 2.15  # toilet cubicles and cupboards are lower
LEAST_PROXY_DECK_M2 = 2.0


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


def read_bodies(model: Model, mesher: Mesher) -> Bodies:
    walls, decks = model.all_of("IfcWall", "IfcCurtainWall"), model.all_of("IfcSlab", "IfcRoof")
    found = Bodies(
        walls=list(_whole_or_in_parts(model, mesher, walls, cut_openings=False)),
        decks=list(_whole_or_in_parts(model, mesher, decks, cut_openings=True)),
        coverings=list(_whole_or_in_parts(model, mesher, model.all_of("IfcCovering"), cut_openings=True)),
        shapeless=[each for each in (*walls, *model.all_of("IfcSlab")) if not _has_shape(model, each)],
    )
    _add_proxies(found, model, mesher)
    return found


def is_upright(triangles: Floats) -> bool:
    facing = np.abs(area_vectors(triangles)).sum(axis=0)
    return bool(facing[2] < 0.6 * np.hypot(facing[0], facing[1]))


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
        each.id(): [part for part in catalogue.parts_of(each) if part.is_a() in ("IfcBuildingElementPart", PROXY)]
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
            layers = (layers[0]._replace(thickness_m=round(_thickness_m(triangles), 4), share=None),)
        yield from layers


def _thickness_m(triangles: Floats) -> float:
    """Across the direction in which most of the surface faces."""
    vectors = area_vectors(triangles)
    across = np.linalg.eigh((vectors.T / (np.linalg.norm(vectors, axis=1) + 1e-12)) @ vectors)[1][:, -1]
    return float(np.ptp(triangles @ across))


def _add_proxies(found: Bodies, model: Model, mesher: Mesher) -> None:
    """Both the name and the shape must fit. The name is asked first, because most proxies are furniture or trees."""
    catalogue = model.catalogue
    walls, decks, ceilings = [], [], []
    for proxy in model.all_of(PROXY):
        whole, construction = catalogue.parent_of(proxy), catalogue.construction(proxy, "wall")
        name = f"{proxy.Name or ''} {construction.type_name}"
        if (whole and any(map(whole.is_a, ("IfcWall", "IfcSlab", "IfcRoof")))) or has_word(FITTING_WORDS, name):
            continue
        is_layered = any(layer.thickness_m for layer in construction.layers)
        holds_door = any(getattr(each.RelatedOpeningElement, "HasFillings", None) for each in proxy.HasOpenings)
        if has_word(WALL_WORDS, name) or class_of_name(name) or is_layered or holds_door:
            walls.append(proxy)
        if has_word(CEILING_WORDS, name):
            ceilings.append(proxy)
        elif has_word(SLAB_WORDS, name):
            decks.append(proxy)
    for proxies, bodies in ((walls, found.walls), (decks, found.decks), (ceilings, found.coverings)):
        is_wall = proxies is walls
        meshes = mesher.meshes(proxies, cut_openings=not is_wall)
        bodies += [
            Body(proxy, meshes[proxy.id()], catalogue.construction(proxy, "wall" if is_wall else "slab"))
            for proxy in proxies
            if proxy.id() in meshes and (_is_wall_shaped if is_wall else _is_deck_shaped)(meshes[proxy.id()])
        ]


def _is_wall_shaped(triangles: Floats) -> bool:
    """Tall, thin, and filled in, as a column, a frame or a tank is not."""
    (*size_m, height_m), facing_m2 = np.ptp(triangles, axis=(0, 1)), np.abs(area_vectors(triangles))
    length_m, side_m2 = float(np.hypot(*size_m)), float(np.hypot(*facing_m2[:, :2].T).sum()) / 2
    if height_m < LOWEST_PROXY_WALL_M or side_m2 < 0.4 * length_m * height_m:
        return False
    if np.median(facing_m2.sum(axis=1)) < 1e-4:  # mostly hinges and screws
        return False
    thickness_m = min(_thickness_m(triangles), facing_m2[:, 2].sum() / 2 / (side_m2 / height_m))
    return bool(thickness_m < THICKEST_PROXY_M and length_m > max(0.5, 2.5 * thickness_m))


def _is_deck_shaped(triangles: Floats) -> bool:
    plan_m2 = np.abs(area_vectors(triangles)[:, 2]).sum() / 2
    return bool(plan_m2 > LEAST_PROXY_DECK_M2 and not is_upright(triangles))
