"""What a model holds besides its rooms: all that a station hangs from, keeps clear of, or has to reach through."""

from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from bim_bspo.model.building import Obstacle, Sensor, Slab, Surface, SurfaceKind, Wall
from bim_bspo.model.substance import true_thickness_m
from bim_bspo.support.arrays import Floats

from ..entity import Entity
from ..geometry.faces import Sides, sides
from ..geometry.meshes import Mesher
from ..model import Model
from .bodies import Bodies, Body
from .obstacles import read_fixtures, read_obstacles
from .roles import lying_plate
from .shapes import is_upright
from .walls import read_plate, read_walls

SHEET_THICKNESS_M = 0.2
"""Assumed for a slab that is drawn as one surface, with no layers."""


@dataclass
class Fabric:
    overhead: list[Surface] = field(default_factory=list)
    walls: list[Wall] = field(default_factory=list)
    slabs: list[Slab] = field(default_factory=list)
    obstacles: list[Obstacle] = field(default_factory=list)
    sensors: list[Sensor] = field(default_factory=list)

    def extend(self, other: "Fabric", name: str) -> None:
        """Add what the linked model of this name holds."""
        known = {sensor.id for sensor in self.sensors}
        self.overhead += other.overhead
        self.walls += [replace(wall, link=name) for wall in other.walls]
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


def read_fabric(model: Model, mesher: Mesher, bodies: Bodies) -> Fabric:
    catalogue = model.catalogue
    fixtures, sensors = read_fixtures(model, mesher)
    obstacles = [*read_obstacles(model, mesher, bodies.ids), *fixtures]
    fabric = Fabric(walls=read_walls(model, mesher, bodies.walls), obstacles=obstacles, sensors=sensors)
    decks, coverings, taken = list(bodies.decks), list(bodies.coverings), bodies.ids
    for element, triangles in mesher.with_meshes(
        [each for each in model.standing("IfcPlate") if each.id() not in taken]
    ):
        if is_upright(triangles):
            fabric.walls += read_plate(model, mesher, element, triangles)
        elif (kind := lying_plate(element, catalogue)) == "ceiling":
            coverings.append(Body(element, triangles, catalogue.construction(element, "slab")))
        elif kind:
            decks.append(Body(element, triangles, catalogue.construction(element, kind)))
    for element, triangles, _ in coverings:
        declared = catalogue.predefined_type(element) if element.is_a("IfcCovering") else None
        is_ceiling = declared in ("CEILING", "USERDEFINED", None)
        if found := _sides(mesher, element, triangles, "suspended ceiling" if is_ceiling else "soffit"):
            fabric.overhead += found.down
    for element, triangles, construction in decks:
        if found := _sides(mesher, element, triangles, "glazing" if construction.kind == "skylight" else "soffit"):
            thickness_m = true_thickness_m(construction, found.thickness_m or 0.0) or SHEET_THICKNESS_M
            fabric.overhead += found.down
            fabric.slabs += [Slab(element.GlobalId, top, thickness_m, construction) for top in found.up]
    return fabric


def _sides(mesher: Mesher, element: Entity, triangles: Floats, kind: SurfaceKind) -> Sides | None:
    return mesher.derive(element, triangles, lambda mesh: sides(mesh, kind, element.GlobalId), cut_openings=True)
