"""Walls, curtain walls, doors and windows as upright panels.

A wall is meshed whole and its openings are cut out in elevation, which is far cheaper than in 3D. A door
or a window is then just the opening that it fills.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely
from shapely.affinity import translate

from bim_bspo.model.building import Construction, ElementKind, Region, Wall
from bim_bspo.model.geometry import region
from bim_bspo.support.arrays import Floats

from ..catalogue import Catalogue
from ..entity import Entity
from ..geometry.faces import area_vectors, coplanar_groups, hull, shadow
from ..geometry.meshes import Mesher
from ..model import Model

THICKEST_PLAIN_M = 0.6
"""A wall that spreads wider than this in plan may be bent or curved."""

WIDEST_MULLION_M = 0.2
"""Some exporters make each mullion a curtain wall of its own. A signal passes round those."""


class _Opening(NamedTuple):
    triangles: Floats
    filling: Entity | None


def read_walls(model: Model, catalogue: Catalogue, mesher: Mesher, meshes: dict[int, Floats]) -> list[Wall]:
    """`meshes` holds the walls' and curtain walls' own bodies."""
    bodies = [(wall, meshes[wall.id()]) for wall in model.all_of("IfcWall", "IfcCurtainWall") if wall.id() in meshes]
    for whole, parts in parts_of(model, catalogue, "IfcWall", without=meshes).items():
        if pieces := list(mesher.meshes(parts).values()):
            bodies.append((model.file.by_id(whole), np.concatenate(pieces)))
    voids = {wall.id(): _voids(wall) for wall, _ in bodies}
    void_meshes = mesher.meshes(void for each in voids.values() for void in each)
    walls: list[Wall] = []
    for wall, triangles in bodies:
        openings = [
            _Opening(void_meshes[void.id()], _filling(void)) for void in voids[wall.id()] if void.id() in void_meshes
        ]
        kind: ElementKind = "curtain wall" if wall.is_a("IfcCurtainWall") else "wall"
        for panel in panels(wall.GlobalId, triangles, catalogue.construction(wall, kind)):
            walls += _with_openings(panel, openings, catalogue)
    placed = {wall.id for wall in walls}
    loose = [
        each for each in model.all_of("IfcDoor", "IfcWindow") if each.GlobalId not in placed and not each.FillsVoids
    ]
    loose_meshes = mesher.meshes(loose)
    for each in loose:
        if each.id() in loose_meshes:
            walls += _leaf(each, loose_meshes[each.id()], catalogue)
    return walls


def _leaf(element: Entity, triangles: Floats, catalogue: Catalogue) -> Iterator[Wall]:
    """A door or window that fills no opening, by its corners alone. One that lies in a roof is no wall."""
    plan = hull(triangles[:, :, :2])
    if plan.is_empty:
        return
    sides = np.diff(shapely.get_coordinates(shapely.oriented_envelope(plan))[:3], axis=0)
    lengths_m = np.hypot(*sides.T)
    if lengths_m.min() < min(THICKEST_PLAIN_M, np.ptp(triangles[:, :, 2])):
        across, construction = sides[lengths_m.argmin()] / lengths_m.min(), _infill_construction(element, catalogue)
        yield from _panel(element.GlobalId, triangles, across, construction, float(lengths_m.min()), is_solid=False)


def parts_of(model: Model, catalogue: Catalogue, ifc_class: str, without: dict[int, Floats]) -> dict[int, list[Entity]]:
    """The layers of the elements that were exported in parts, and have no body of their own."""
    parts: dict[int, list[Entity]] = {}
    for part in model.all_of("IfcBuildingElementPart"):
        whole = catalogue.parent_of(part)
        if whole is not None and whole.is_a(ifc_class) and whole.id() not in without:
            parts.setdefault(whole.id(), []).append(part)
    return parts


def is_upright(triangles: Floats) -> bool:
    facing = np.abs(area_vectors(triangles)).sum(axis=0)
    return bool(facing[2] < 0.6 * np.hypot(facing[0], facing[1]))


def panels(element_id: str, triangles: Floats, construction: Construction) -> Iterator[Wall]:
    """One panel for a straight element. A bent or curved one gets one for each face; its sides count once."""
    vectors = area_vectors(triangles)
    upright_m2 = np.hypot(vectors[:, 0], vectors[:, 1])
    if upright_m2.max() < 1e-6:
        return
    largest = upright_m2.round(5).argmax() if upright_m2.max() > 1e-4 else upright_m2.argmax()  # the first of equals
    across = vectors[largest, :2] / upright_m2[largest]
    offsets = (triangles[:, :, :2] - triangles[0, 0, :2]) @ np.array([across, (across[1], -across[0])]).T
    spread_m, length_m = np.ptp(offsets, axis=(0, 1)).tolist()
    if spread_m > max(length_m, THICKEST_PLAIN_M):  # the largest triangle was on the wall's end
        across, spread_m, length_m = np.array([across[1], -across[0]]), length_m, spread_m
    is_solid = construction.kind == "wall"
    if construction.kind == "curtain wall" and min(length_m, np.ptp(triangles[:, :, 2])) < WIDEST_MULLION_M:
        return
    if spread_m <= THICKEST_PLAIN_M:
        yield from _panel(element_id, triangles, across, construction, spread_m, is_solid)
        return
    footprint = shadow(triangles[:, :, :2])
    if footprint.area > 0.8 * spread_m * length_m:
        yield from _panel(element_id, triangles, across, construction, spread_m, is_solid)
        return
    thickness_m = 0.1 if footprint.is_empty else 2.2 * footprint.area / footprint.length
    is_side = (upright_m2 > 1e-6) & (np.abs(vectors[:, 2]) < upright_m2)
    normals = np.column_stack([vectors[is_side, :2] / upright_m2[is_side, None], np.zeros(is_side.sum())])
    for group in coplanar_groups(triangles[is_side], normals):
        yield from _panel(element_id, triangles[is_side][group], normals[group[0], :2], construction, thickness_m, True)


def _panel(
    element_id: str, triangles: Floats, across: Floats, construction: Construction, thickness_m: float, is_solid: bool
) -> Iterator[Wall]:
    """A frame with panes in it is not solid, and counts by its outline."""
    along, origin = np.array([across[1], -across[0]]), triangles[0, 0, :2]
    relative = triangles[:, :, :2] - origin
    distance, depth = relative @ along, relative @ across
    first, last = float(distance.min()), float(distance.max())
    elevation = np.stack([distance - first, triangles[:, :, 2]], axis=-1)
    outline = shadow(elevation) if is_solid else hull(elevation)
    if last - first > 0.02 and not outline.is_empty:
        middle_m = (depth.min() + depth.max()) / 2
        if is_solid:
            thickness_m, middle_m = _body(triangles, across, depth, outline.area, thickness_m) or (
                thickness_m,
                middle_m,
            )
        middle = origin + across * middle_m
        (x0, y0), (x1, y1) = (middle + along * first).tolist(), (middle + along * last).tolist()
        yield Wall(element_id, (x0, y0), (x1, y1), thickness_m, outline, construction)


def _body(
    triangles: Floats, across: Floats, depth: Floats, area_m2: float, extent_m: float
) -> tuple[float, float] | None:
    """The mean thickness and the middle, where a pier, a footing or a lean makes the extent overstate them."""
    facing_m2, depth_m = area_vectors(triangles)[:, :2] @ across, depth.mean(axis=1)
    thickness_m = abs(float(facing_m2 @ depth_m)) / area_m2
    if abs(facing_m2.sum()) > 0.01 * area_m2 or not 0.02 < thickness_m < 0.95 * extent_m:
        return None
    return thickness_m, float(np.average(depth_m, weights=np.abs(facing_m2)))


def _voids(wall: Entity) -> list[Entity]:
    return [relation.RelatedOpeningElement for relation in wall.HasOpenings if relation.RelatedOpeningElement]


def _filling(void: Entity) -> Entity | None:
    fillings = (relation.RelatedBuildingElement for relation in getattr(void, "HasFillings", ()))
    return next((each for each in fillings if each and (each.is_a("IfcDoor") or each.is_a("IfcWindow"))), None)


def _infill_construction(element: Entity, catalogue: Catalogue) -> Construction:
    construction = catalogue.construction(element, "door" if element.is_a("IfcDoor") else "window")
    # Revit names a door's type by its size alone, and the family, which says "glass", is in the door's name.
    family, _, rest = (element.Name or "").partition(":")
    if rest and family not in construction.type_name:
        return replace(construction, type_name=f"{family}:{construction.type_name}")
    return construction


def _with_openings(panel: Wall, openings: Sequence[_Opening], catalogue: Catalogue) -> list[Wall]:
    if not openings:
        return [panel]
    along = np.subtract(panel.end, panel.start) / panel.length_m
    outline: Region = panel.outline
    infills = []
    for triangles, filling in openings:
        relative = triangles[:, :, :2] - panel.start
        depth = relative @ np.array([-along[1], along[0]])
        # A niche does not go through. An opening with a door in it does, however it was modelled.
        margin_m = panel.thickness_m / 2 + 0.02
        reaches = depth.min() <= margin_m and depth.max() >= -margin_m
        if not reaches or (filling is None and np.ptp(depth) < 0.8 * panel.thickness_m):
            continue
        hole = shadow(np.stack([relative @ along, triangles[:, :, 2]], axis=-1))
        outline = region(outline - hole)
        if filling is not None and not (leaf := region(hole & panel.outline.envelope)).is_empty:
            infills.append(_infill(panel, leaf, filling, catalogue))
    return [*([] if outline.is_empty else [replace(panel, outline=outline)]), *infills]


def _infill(panel: Wall, leaf: Region, filling: Entity, catalogue: Catalogue) -> Wall:
    first, _, last, _ = leaf.bounds
    along = np.subtract(panel.end, panel.start) / panel.length_m
    (x0, y0), (x1, y1) = (panel.start + along * first).tolist(), (panel.start + along * last).tolist()
    construction = _infill_construction(filling, catalogue)
    return Wall(filling.GlobalId, (x0, y0), (x1, y1), panel.thickness_m, translate(leaf, -first), construction)
