"""Storeys and spaces."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
import shapely

from bim_bspo.errors import InputError
from bim_bspo.model.building import Region, Room, Sheet, SiteFrame, SkippedSpace, Storey, Surface
from bim_bspo.model.geometry import EMPTY, region, union
from bim_bspo.model.surfaces import lower_envelope, lowest_first, rejoined
from bim_bspo.settings import Settings
from bim_bspo.support.arrays import Floats
from bim_bspo.support.naming import has_word
from bim_bspo.tables.room_uses import BASEMENT_WORDS

from ..catalogue import Catalogue
from ..entity import Entity, by_unique_id, optional
from ..geometry.curves import curve_points
from ..geometry.faces import lying_faces
from ..geometry.frames import UnsupportedError, transformed
from ..geometry.kernel import kernel_lines
from ..geometry.meshes import MALFORMED, Mesher, representations
from ..geometry.shadow import shadow
from ..model import Model
from .map_source import map_level, source_id

LEAST_AREA_M2 = 0.01
EVEN_M = 0.15
BASEMENT_DEPTH_M = 2.0


def read_storeys(model: Model, mesher: Mesher) -> dict[int, Storey]:
    """By entity number, in height order. The placement gives the height; Elevation is often null or stale."""
    catalogue, entities, storeys = model.catalogue, model.all_of("IfcBuildingStorey"), {}
    # Elevation counts from the ground floor by custom, unless no storey is anywhere near zero.
    has_datum = any(abs(each.Elevation or 0.0) * model.metres_per_unit < BASEMENT_DEPTH_M for each in entities)
    for key, entity in by_unique_id(entities).items():
        elevation_m = float(mesher.world_matrix(entity)[2, 3])
        building = catalogue.ancestor(entity, "IfcBuilding")
        if entity.ObjectPlacement is None:
            base_m = float(mesher.world_matrix(building)[2, 3]) if building else 0.0
            elevation_m = base_m + (entity.Elevation or 0.0) * model.metres_per_unit
        name = entity.Name or entity.LongName or f"Storey at {elevation_m:.2f} m"
        is_deep = has_datum and (entity.Elevation or 0.0) * model.metres_per_unit <= -BASEMENT_DEPTH_M
        is_below_ground = is_deep or has_word(BASEMENT_WORDS, name)
        frame = _site_frame(catalogue.ancestor(entity, "IfcSite"), mesher)
        building_id = building.GlobalId if building else ""
        storeys[entity.id()] = Storey(
            key, name, elevation_m, building_id, is_below_ground, frame, map_level(entity, catalogue)
        )
    return dict(sorted(storeys.items(), key=lambda item: (item[1].elevation_m, item[1].id)))


def _site_frame(site: Entity | None, mesher: Mesher) -> SiteFrame:
    if site is None:
        return SiteFrame()
    matrix = mesher.world_matrix(site)
    axes = matrix[:3, :3] / np.linalg.norm(matrix[:3, :3], axis=0)
    x, y, z = matrix[:3, 3].tolist()
    return SiteFrame((x, y, z), tuple(map(tuple, axes.T.tolist())))


def read_spaces(
    model: Model,
    mesher: Mesher,
    meshes: dict[int, Floats],
    storeys: dict[int, Storey],
    settings: Settings,
) -> Iterator[Room | SkippedSpace]:
    catalogue = model.catalogue
    for key, space in by_unique_id(model.all_of("IfcSpace")).items():
        if space.id() in model.demolished:
            continue
        number, name = (space.Name or "").strip(), (space.LongName or "").strip()
        triangles = meshes.get(space.id())
        shape = None if triangles is None else mesher.derive(space, triangles, _solid)
        footprint, floor_m, uneven_floor, top = shape or _outlined(space, mesher)
        if footprint.area < LEAST_AREA_M2:
            yield SkippedSpace(space.GlobalId, f"{name} {number}".strip() or "Unnamed room", "no geometry")
            continue
        storey = _storey_of(space, floor_m, catalogue, storeys)
        top = tuple(replace(face, element_id=space.GlobalId) for face in top)
        if not top:
            top = (Surface(footprint, (0.0, 0.0, floor_m + _height_m(storey, storeys, settings)), kind="space top"),)
        groups = [each.RelatingGroup for each in space.HasAssignments if each.is_a("IfcRelAssignsToGroup")]
        group = min((each.Name or each.GlobalId for each in groups if each and each.is_a() == "IfcGroup"), default="")
        yield Room(
            key,
            number,
            name,
            storey,
            footprint,
            floor_m,
            top,
            uneven_floor,
            _declared_use(space, catalogue),
            group,
            source_id=source_id(space, catalogue),
        )


class _Shape(NamedTuple):
    footprint: Region = EMPTY
    floor_m: float = 0.0
    uneven_floor: tuple[Surface, ...] = ()
    top: tuple[Surface, ...] = ()
    """None for a mere outline."""


def _solid(triangles: Floats) -> _Shape:
    """The floor is the lowest face over each point, and the top the next one above it."""
    faces = lowest_first(lying_faces(triangles, "space top"))
    if (
        len(faces) == 2
        and all(each.is_level for each in faces)
        and (faces[0].footprint is faces[1].footprint or faces[0].footprint.equals(faces[1].footprint))
    ):
        is_solid = faces[1].anchor[2] - faces[0].anchor[2] > EVEN_M
        return _Shape(faces[0].footprint, faces[0].anchor[2], (), (faces[1],) if is_solid else ())
    footprint = union(each.footprint for each in faces)
    if len(faces) > 2:  # an overlay of many faces can leave cracks or go wrong, and the shadow is checked
        footprint = shadow(triangles[:, :, :2])
    floors = lower_envelope(Surface(footprint, (0.0, 0.0, -1e9)), faces)[0]
    if abs(sum(each.footprint.area for each in floors) - footprint.area) > 0.1 * footprint.area:
        raise UnsupportedError("a floor that does not fill the space's shadow")
    if not floors:
        return _Shape()
    floor_m = max(floors, key=lambda each: round(each.footprint.area, 3)).height_range[0]
    is_even = all(abs(height_m - floor_m) < EVEN_M for each in floors for height_m in each.height_range)
    every = Sheet(faces)
    floors = [Surface(footprint, (0.0, 0.0, floor_m))] if is_even else floors
    top = rejoined(
        patch for floor in floors for patch in lower_envelope(floor.raised(EVEN_M), every.near(floor.footprint))[0]
    )
    return _Shape(footprint, floor_m, () if is_even else tuple(floors), tuple(top))


def _outlined(space: Entity, mesher: Mesher) -> _Shape:
    """A space that has only a footprint, as Revit's 2D room boundaries are."""
    for representation in representations(space):
        if representation.RepresentationType == "BoundingBox":
            continue
        try:
            lines = [transformed(line, mesher.world_matrix(space)) for line in _lines(representation.Items)]
        except MALFORMED:
            lines = kernel_lines(representation, space)
        if lines := [line for line in lines if len(line) > 1]:
            outline = shapely.union_all([shapely.LineString(line[:, :2]) for line in lines], grid_size=1e-5)
            if not (footprint := region(shapely.build_area(outline))).is_empty:
                return _Shape(footprint, float(min(line[:, 2].min() for line in lines)))
    return _Shape()


def _lines(items: Sequence[Entity]) -> Iterator[Floats]:
    for item in items:
        if item.is_a("IfcGeometricSet"):
            yield from _lines(item.Elements)
        else:
            yield np.array([(*point, 0.0)[:3] for point in curve_points(item)])


def _storey_of(space: Entity, floor_m: float, catalogue: Catalogue, storeys: dict[int, Storey]) -> Storey:
    if entity := catalogue.ancestor(space, "IfcBuildingStorey"):
        return storeys[entity.id()]
    if not storeys:
        raise InputError("it has no storey (IfcBuildingStorey) to put stations in. Export it with its levels.")
    return min(storeys.values(), key=lambda storey: abs(storey.elevation_m - floor_m))


def _height_m(storey: Storey, storeys: dict[int, Storey], settings: Settings) -> float:
    """For a space with no height: the setting's, if that leaves room for a floor under the next storey."""
    rises_m = [
        other.elevation_m - storey.elevation_m for other in storeys.values() if other.building_id == storey.building_id
    ]
    return min([settings.room_height_m, *(rise_m - 0.2 for rise_m in rises_m if rise_m > 2.2)])


def _declared_use(space: Entity, catalogue: Catalogue) -> Literal["exterior", "gross area"] | None:
    declared = optional(space, "InteriorOrExteriorSpace") or catalogue.predefined_type(space)
    if declared == "GFA":
        return "gross area"
    is_external = catalogue.properties(space, "Pset_SpaceCommon").get("IsExternal") is True
    return "exterior" if declared == "EXTERNAL" or is_external else None
