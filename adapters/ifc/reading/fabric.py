"""What a model holds besides its rooms: all that a station hangs from, keeps clear of, or has to reach through."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import shapely

from bim_bspo.model.building import ElementKind, Obstacle, Sensor, Slab, Surface, SurfaceKind, Wall
from bim_bspo.support.arrays import Floats

from ..catalogue import Catalogue
from ..entity import Entity
from ..geometry.faces import faces, hull, shadow
from ..geometry.meshes import Mesher
from ..model import Model
from .walls import is_upright, panels, parts_of, read_walls

_FIXTURES = ("IfcLightFixture", "IfcFireSuppressionTerminal", "IfcAirTerminal", "IfcSensor", "IfcAlarm")


@dataclass
class Fabric:
    overhead: list[Surface] = field(default_factory=list)
    walls: list[Wall] = field(default_factory=list)
    slabs: list[Slab] = field(default_factory=list)
    obstacles: list[Obstacle] = field(default_factory=list)
    sensors: list[Sensor] = field(default_factory=list)

    def extend(self, other: "Fabric") -> None:
        known = {sensor.id for sensor in self.sensors}
        self.overhead += other.overhead
        self.walls += other.walls
        self.slabs += other.slabs
        self.obstacles += other.obstacles
        self.sensors += [sensor for sensor in other.sensors if sensor.id not in known]

    def boxes(self) -> Floats:
        """A box (x0, y0, z0, x1, y1, z1) for each thing read."""
        spans = [(each.footprint.bounds, each.height_range) for each in self.overhead]
        spans += [(each.footprint.bounds, (each.bottom_m, each.top_m)) for each in self.obstacles]
        spans += [(shapely.LineString([each.start, each.end]).bounds, each.outline.bounds[1::2]) for each in self.walls]
        boxes = [(*plan[:2], heights[0], *plan[2:], heights[1]) for plan, heights in spans]
        return np.array([*boxes, *(sensor.position * 2 for sensor in self.sensors)]).reshape(-1, 6)


def read_fabric(model: Model, catalogue: Catalogue, mesher: Mesher, wall_meshes: dict[int, Floats]) -> Fabric:
    fabric = Fabric(walls=read_walls(model, catalogue, mesher, wall_meshes))
    for element, triangles in _with_meshes(model.all_of("IfcCovering"), mesher, cut_openings=True):
        is_ceiling = catalogue.predefined_type(element) in ("CEILING", "USERDEFINED", None)
        fabric.overhead += faces(triangles, "suspended ceiling" if is_ceiling else "soffit").down
    for element, triangles in _decks(model, catalogue, mesher):
        is_roof = element.is_a("IfcRoof") or catalogue.predefined_type(element) == "ROOF"
        _add_deck(fabric, element, triangles, "roof" if is_roof else "slab", catalogue)
    for element, triangles in _with_meshes(model.all_of("IfcPlate"), mesher):
        if is_upright(triangles):
            fabric.walls += panels(element.GlobalId, triangles, catalogue.construction(element, "curtain wall"))
        elif catalogue.ancestor(element, "IfcRoof") or catalogue.ancestor(element, "IfcCurtainWall"):
            _add_deck(fabric, element, triangles, "skylight", catalogue)
    fabric.obstacles += _obstacles("column", model.all_of("IfcColumn"), mesher)
    fabric.obstacles += _obstacles("stair", model.all_of("IfcStair", "IfcStairFlight"), mesher)
    lifts = [
        each for each in model.all_of("IfcTransportElement") if catalogue.predefined_type(each) in ("ELEVATOR", None)
    ]
    fabric.obstacles += _obstacles("lift", lifts, mesher)
    _add_services(fabric, model, catalogue, mesher)
    return fabric


def _with_meshes(elements: list[Entity], mesher: Mesher, cut_openings: bool = False) -> list[tuple[Entity, Floats]]:
    meshes = mesher.meshes(elements, cut_openings)
    return [(element, meshes[element.id()]) for element in elements if element.id() in meshes]


def _decks(model: Model, catalogue: Catalogue, mesher: Mesher) -> Iterator[tuple[Entity, Floats]]:
    decks = _with_meshes(model.all_of("IfcSlab", "IfcRoof"), mesher, cut_openings=True)
    yield from decks
    meshed = {element.id(): triangles for element, triangles in decks}
    for ifc_class in ("IfcSlab", "IfcRoof"):
        for whole, parts in parts_of(model, catalogue, ifc_class, without=meshed).items():
            if pieces := list(mesher.meshes(parts, cut_openings=True).values()):
                yield model.file.by_id(whole), np.concatenate(pieces)


def _add_deck(fabric: Fabric, element: Entity, triangles: Floats, kind: ElementKind, catalogue: Catalogue) -> None:
    underside: SurfaceKind = "glazing" if kind == "skylight" else "soffit"
    up, down, thickness_m = faces(triangles, underside)
    construction = catalogue.construction(element, kind)
    fabric.overhead += down
    fabric.slabs += [Slab(element.GlobalId, top, thickness_m, construction) for top in up]


def _obstacles(
    kind: Literal["column", "fixture", "stair", "lift"], elements: list[Entity], mesher: Mesher
) -> Iterator[Obstacle]:
    for _, triangles in _with_meshes(elements, mesher):
        # A stair that winds round a hall must not claim the hall.
        footprint = (
            shadow(triangles[:, :, :2]) if kind == "stair" and len(triangles) < 400 else hull(triangles[:, :, :2])
        )
        if not footprint.is_empty:
            yield Obstacle(kind, footprint, float(triangles[:, :, 2].min()), float(triangles[:, :, 2].max()))


def _add_services(fabric: Fabric, model: Model, catalogue: Catalogue, mesher: Mesher) -> None:
    """IFC2X3 has no IfcSensor or IfcLightFixture: only the element's type says what it is."""

    def is_a(element: Entity, name: str) -> bool:
        element_type = catalogue.type_of(element)
        return bool(element.is_a() == name or (element_type and element_type.is_a() == f"{name}Type"))

    candidates = model.all_of("IfcFlowTerminal", "IfcDistributionControlElement", "IfcBuildingElementProxy")
    fixtures = [each for each in candidates if any(is_a(each, name) for name in _FIXTURES)]
    meshes = mesher.meshes(fixtures)
    for element in fixtures:
        if element.id() not in meshes and element.ObjectPlacement is None:
            continue
        points = (
            meshes[element.id()].reshape(-1, 3) if element.id() in meshes else mesher.world_matrix(element)[None, :3, 3]
        )
        low, high = points.min(axis=0), points.max(axis=0)
        x, y, z = ((low + high) / 2).tolist()
        footprint = hull(np.vstack([points[:, :2], (x - 0.02, y - 0.02), (x + 0.02, y - 0.02), (x, y + 0.02)]))
        fabric.obstacles.append(Obstacle("fixture", footprint, float(low[2]), float(high[2])))
        if is_a(element, "IfcSensor"):
            fabric.sensors.append(Sensor(element.GlobalId, element.Name or "Sensor", (x, y, z)))
