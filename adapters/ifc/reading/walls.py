"""Walls, curtain walls, doors and windows as upright panels.

A wall is meshed whole and its openings are cut out in elevation, which is far cheaper than in 3D. A door
or a window is then just the opening that it fills.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely

from bim_bspo.model.building import Construction, ElementKind, Region, Wall
from bim_bspo.model.geometry import region
from bim_bspo.support.arrays import Floats
from bim_bspo.support.naming import has_word
from bim_bspo.tables.qualifiers import DOOR_WORDS, WINDOW_WORDS

from ..catalogue import Catalogue
from ..entity import Entity
from ..geometry.boxes import Box, upright_box
from ..geometry.meshes import Mesher
from ..geometry.shadow import shadow
from ..model import Model
from .bodies import Body
from .panels import leaf, panels
from .roles import PROXY


class _Opening(NamedTuple):
    triangles: Floats
    box: Box | None
    filling: Entity | None


def read_walls(model: Model, mesher: Mesher, bodies: Sequence[Body]) -> list[Wall]:
    walls = _with_infills(model, mesher, bodies)
    loose = [each for each in model.standing("IfcDoor", "IfcWindow") if _fills_nothing(each, model)]
    for element, triangles in mesher.with_meshes(loose):
        shapes_of = partial(leaf, element.GlobalId, construction=_infill_construction(element, model.catalogue))
        walls += mesher.derive(element, triangles, shapes_of) or ()
    return walls


def read_plate(model: Model, mesher: Mesher, plate: Entity, triangles: Floats) -> list[Wall]:
    """An upright one: a pane, or a wall that was exported as a plate."""
    construction = model.catalogue.construction(plate, "curtain wall")
    if plate.HasOpenings:
        return _with_infills(model, mesher, [Body(plate, triangles, construction)])
    return mesher.derive(plate, triangles, partial(panels, plate.GlobalId, construction=construction)) or []


def _with_infills(model: Model, mesher: Mesher, bodies: Sequence[Body]) -> list[Wall]:
    voids = [_voids(each.element, model) for each in bodies]
    meshes = mesher.meshes(void for each in voids for void in each)
    walls: list[Wall] = []
    for each, own in zip(bodies, voids, strict=True):
        openings = [
            _Opening(mesh, upright_box(mesh), _filling(void, model))
            for void in own
            if (mesh := meshes.get(void.id())) is not None
        ]
        walls += mesher.derive(each.element, each.triangles, partial(_wall, each, openings, model.catalogue)) or ()
    return walls


def _wall(body: Body, openings: Sequence[_Opening], catalogue: Catalogue, triangles: Floats) -> list[Wall]:
    storey = catalogue.ancestor(body.element, "IfcBuildingStorey")
    return [
        piece
        for panel in panels(body.element.GlobalId, triangles, body.construction)
        for piece in _with_openings(replace(panel, storey_id=storey.GlobalId if storey else ""), openings, catalogue)
    ]


def _voids(wall: Entity, model: Model) -> list[Entity]:
    parts = (part for part in model.catalogue.parts_of(wall) if part.is_a("IfcBuildingElementPart"))
    voids = dict.fromkeys(relation.RelatedOpeningElement for each in (wall, *parts) for relation in each.HasOpenings)
    return [each for each in voids if each and each.id() not in model.demolished]


def _filling(void: Entity, model: Model) -> Entity | None:
    fillings = (relation.RelatedBuildingElement for relation in getattr(void, "HasFillings", ()))
    standing = (each for each in fillings if each and each.id() not in model.demolished)
    return next((each for each in standing if _infill_kind(each)), None)


def _fills_nothing(element: Entity, model: Model) -> bool:
    return all(
        relation.RelatingOpeningElement and relation.RelatingOpeningElement.id() in model.demolished
        for relation in element.FillsVoids
    )


def _infill_kind(element: Entity) -> ElementKind | None:
    """A proxy in an opening goes by its name: it may as well be a grille or a mere surround."""
    if element.is_a("IfcDoor") or element.is_a("IfcWindow"):
        return "door" if element.is_a("IfcDoor") else "window"
    name = f"{element.Name or ''} {element.ObjectType or ''}" if element.is_a(PROXY) else ""
    if has_word(WINDOW_WORDS, name):
        return "window"
    return "door" if has_word(DOOR_WORDS, name) else None


def _infill_construction(element: Entity, catalogue: Catalogue) -> Construction:
    construction = catalogue.construction(element, _infill_kind(element) or "door")
    # Revit names a door's type by its size alone, and the family, which says "glass", is in the door's name.
    family, _, rest = (element.Name or "").partition(":")
    if rest and family not in construction.type_name:
        return replace(construction, type_name=f"{family}:{construction.type_name}")
    return construction


def _with_openings(panel: Wall, openings: Sequence[_Opening], catalogue: Catalogue) -> list[Wall]:
    if not openings:
        return [panel]
    outline: Region = panel.outline
    infills, envelope = [], panel.outline.envelope
    for opening in openings:
        if (hole := _hole(panel, opening)) is None:
            continue
        outline = region(outline - hole)
        if opening.filling is not None and not (filled := region(hole & envelope)).is_empty:
            infills.append(_infill(panel, filled, opening.filling, catalogue))
    return [*([] if outline.is_empty else [replace(panel, outline=outline)]), *infills]


def _hole(panel: Wall, opening: _Opening) -> Region | None:
    """In elevation. A niche does not go through. An opening with a door in it does, however it was modelled."""
    (x, y), (triangles, box, filling) = _along(panel), opening
    if box:
        front_m, back_m = box.span_m(panel.start, (-y, x))
    else:
        depth = (triangles[:, :, :2] - panel.start) @ (-y, x)
        front_m, back_m = depth.min(), depth.max()
    margin_m = panel.thickness_m / 2 + 0.02
    if front_m > margin_m or back_m < -margin_m or (filling is None and back_m - front_m < 0.8 * panel.thickness_m):
        return None
    if box:
        first_m, last_m = box.span_m(panel.start, (x, y))
        return shapely.box(first_m, box.bottom_m, last_m, box.top_m)
    return shadow(np.stack([(triangles[:, :, :2] - panel.start) @ (x, y), triangles[:, :, 2]], axis=-1))


def _along(panel: Wall) -> tuple[float, float]:
    return (panel.end[0] - panel.start[0]) / panel.length_m, (panel.end[1] - panel.start[1]) / panel.length_m


def _infill(panel: Wall, outline: Region, filling: Entity, catalogue: Catalogue) -> Wall:
    (first_m, _, last_m, _), (x, y) = outline.bounds, _along(panel)
    start, end = ((panel.start[0] + x * at_m, panel.start[1] + y * at_m) for at_m in (first_m, last_m))
    shifted = shapely.transform(outline, lambda points: points - (first_m, 0.0))
    return Wall(filling.GlobalId, start, end, panel.thickness_m, shifted, _infill_construction(filling, catalogue))
