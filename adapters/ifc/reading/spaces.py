"""Storeys and spaces."""

from collections.abc import Iterator, Sequence
from typing import Any, Literal

import numpy as np
import shapely

from bim_bspo.errors import InputError
from bim_bspo.model.building import Region, Room, SkippedSpace, Storey, Surface
from bim_bspo.model.geometry import EMPTY, region, union
from bim_bspo.model.surfaces import lower_envelope, lowest_first
from bim_bspo.settings import Settings
from bim_bspo.support.arrays import Floats

from ..catalogue import Catalogue
from ..entity import Entity, by_unique_id
from ..geometry.direct import curve_points
from ..geometry.faces import faces
from ..geometry.meshes import MALFORMED, Mesher, representations
from ..geometry.placements import transformed
from ..model import Model

LEAST_AREA_M2 = 0.01
EVEN_M = 0.15


def read_storeys(model: Model, catalogue: Catalogue, mesher: Mesher) -> dict[int, Storey]:
    """By entity number, in height order. The placement gives the height; Elevation is often null or stale."""
    storeys = {}
    for key, entity in by_unique_id(model.all_of("IfcBuildingStorey")).items():
        elevation_m = float(mesher.world_matrix(entity)[2, 3])
        building = catalogue.ancestor(entity, "IfcBuilding")
        if entity.ObjectPlacement is None:
            base_m = float(mesher.world_matrix(building)[2, 3]) if building else 0.0
            elevation_m = base_m + (entity.Elevation or 0.0) * model.metres_per_unit
        name = entity.Name or entity.LongName or f"Storey at {elevation_m:.2f} m"
        storeys[entity.id()] = Storey(key, name, elevation_m, building.GlobalId if building else "")
    return dict(sorted(storeys.items(), key=lambda item: (item[1].elevation_m, item[1].id)))


def read_spaces(
    model: Model,
    catalogue: Catalogue,
    mesher: Mesher,
    meshes: dict[int, Floats],
    storeys: dict[int, Storey],
    settings: Settings,
) -> Iterator[Room | SkippedSpace]:
    for key, space in by_unique_id(model.all_of("IfcSpace")).items():
        number, name = (space.Name or "").strip(), (space.LongName or "").strip()
        triangles = meshes.get(space.id())
        footprint, floor_m, uneven_floor, top = _outlined(space, mesher) if triangles is None else _solid(triangles)
        if footprint.area < LEAST_AREA_M2:
            yield SkippedSpace(space.GlobalId, f"{name} {number}".strip() or "Unnamed room", "no geometry")
            continue
        storey = _storey_of(space, floor_m, catalogue, storeys)
        if not top:
            top = [Surface(footprint, (0.0, 0.0, floor_m + _height_m(storey, storeys, settings)), kind="space top")]
        groups = [each.RelatingGroup for each in space.HasAssignments if each.is_a("IfcRelAssignsToGroup")]
        group = min((each.Name or each.GlobalId for each in groups if each and each.is_a() == "IfcGroup"), default="")
        yield Room(
            key,
            number,
            name,
            storey,
            footprint,
            floor_m,
            tuple(top),
            uneven_floor,
            _declared_use(space, catalogue),
            group,
        )


def _solid(triangles: Floats) -> tuple[Region, float, tuple[Surface, ...], list[Surface]]:
    """The footprint, the floor's height, its faces if it is uneven, and the top."""
    up, down, _ = faces(triangles, "space top")
    footprint = union(each.footprint for each in down)
    floors = down if len(down) == 1 else lower_envelope(Surface(footprint, (0.0, 0.0, -1e9)), lowest_first(down))[0]
    if not floors:
        return EMPTY, 0.0, (), []
    floor_m = max(floors, key=lambda each: round(each.footprint.area, 3)).height_range[0]
    is_even = all(abs(height_m - floor_m) < EVEN_M for each in floors for height_m in each.height_range)
    top = [each for each in up if each.height_range[1] > floor_m + EVEN_M]  # none for a mere outline
    if len(up) > 1 or up == down:
        top = [patch for floor in floors for patch in lower_envelope(floor.raised(EVEN_M), lowest_first(up))[0]]
    return footprint, floor_m, () if is_even else tuple(floors), top


def _outlined(space: Entity, mesher: Mesher) -> tuple[Region, float, tuple[Surface, ...], list[Surface]]:
    """A space that has only a footprint, as Revit's 2D room boundaries are."""
    for representation in representations(space):
        if representation.RepresentationType == "BoundingBox":
            continue
        try:
            lines = [transformed(line, mesher.world_matrix(space)) for line in _lines(representation.Items)]
        except MALFORMED:
            lines = _kernel_lines(space, representation)
        if lines:
            outline = shapely.node(shapely.MultiLineString([line[:, :2].round(5) for line in lines]))
            if not (footprint := region(shapely.build_area(outline))).is_empty:
                return footprint, float(min(line[:, 2].min() for line in lines)), (), []
    return EMPTY, 0.0, (), []


def _lines(items: Sequence[Entity]) -> Iterator[Floats]:
    for item in items:
        if item.is_a("IfcGeometricSet"):
            yield from _lines(item.Elements)
        else:
            yield np.array([(*point, 0.0)[:3] for point in curve_points(item)])


def _kernel_lines(space: Entity, representation: Entity) -> list[Floats]:
    import ifcopenshell.geom

    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    settings.set("dimensionality", ifcopenshell.ifcopenshell_wrapper.CURVES_SURFACES_AND_SOLIDS)
    try:
        shape: Any = ifcopenshell.geom.create_shape(settings, space, representation)
    except RuntimeError:
        return []
    vertices = np.array(shape.geometry.verts).reshape(-1, 3)
    return list(vertices[np.array(shape.geometry.edges, dtype=int).reshape(-1, 2)])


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
    declared = getattr(space, "InteriorOrExteriorSpace", None) or catalogue.predefined_type(space)
    if declared == "GFA":
        return "gross area"
    is_external = catalogue.properties(space, "Pset_SpaceCommon").get("IsExternal") is True
    return "exterior" if declared == "EXTERNAL" or is_external else None
