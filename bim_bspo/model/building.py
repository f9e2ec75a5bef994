"""A building as its model describes it. Lengths are metres in the model's world frame, with z up."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
import shapely
from numpy.typing import ArrayLike

from ..support.arrays import Floats, Ints
from .checks import Check

Point: TypeAlias = tuple[float, float, float]
Region: TypeAlias = shapely.Polygon | shapely.MultiPolygon

REPEAT_MARK = "~"
"""Real models repeat GlobalIds. The second element with one has the id "<GlobalId>~2"."""

SurfaceKind = Literal["suspended ceiling", "soffit", "glazing", "assumed floor", "space top"]
ElementKind = Literal["wall", "curtain wall", "door", "window", "slab", "roof", "skylight"]
ObstacleKind = Literal["column", "fixture", "stair", "lift", "beam"]
"""Ducts, pipes and cable trays count as beams."""


@dataclass(frozen=True)
class Surface:
    """A plane face that is not vertical: its outline in plan, one point on it, and its rise per metre."""

    footprint: Region
    anchor: Point
    slope: tuple[float, float] = (0.0, 0.0)
    kind: SurfaceKind = "soffit"
    element_id: str | None = None

    @property
    def is_level(self) -> bool:
        return self.slope == (0.0, 0.0)

    def height_at(self, xy: ArrayLike) -> Floats:
        return np.asarray(self.anchor[2] + (np.asarray(xy) - self.anchor[:2]) @ np.array(self.slope))

    @cached_property
    def height_range(self) -> tuple[float, float]:
        if self.is_level:
            return self.anchor[2], self.anchor[2]
        heights = self.height_at(shapely.get_coordinates(self.footprint))
        return float(heights.min()), float(heights.max())

    def raised(self, by_m: float) -> "Surface":
        return Surface(
            self.footprint, (*self.anchor[:2], self.anchor[2] + by_m), self.slope, self.kind, self.element_id
        )

    def over(self, footprint: Region) -> "Surface":
        return Surface(footprint, self.anchor, self.slope, self.kind, self.element_id)


class Sheet:
    """Surfaces that lie side by side, as those of one floor or one ceiling do, indexed by place."""

    def __init__(self, surfaces: Sequence[Surface]) -> None:
        self.surfaces = surfaces
        self._tree = shapely.STRtree([each.footprint for each in surfaces])
        self._planes = np.reshape([(*each.anchor, *each.slope) for each in surfaces], (-1, 5))

    def nearest(self, xy: Floats) -> Ints:
        return np.asarray(self._tree.query_nearest(shapely.points(xy), all_matches=False)[1])

    def height_at(self, xy: Floats) -> Floats:
        """Of the surface that is nearest to each point in plan."""
        planes = self._planes[self.nearest(xy)]
        return np.asarray(planes[:, 2] + ((xy - planes[:, :2]) * planes[:, 3:]).sum(axis=1))

    def near(self, shape: Region, within_m: float = 0.0) -> list[Surface]:
        return [self.surfaces[index] for index in np.sort(self._tree.query(shape, "dwithin", within_m))]


class SiteFrame(NamedTuple):
    """The site's placement, always in world coordinates. In a Revit export, it is Revit's internal frame."""

    origin_m: Point = (0.0, 0.0, 0.0)
    axes: tuple[Point, ...] = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))

    def local(self, world: Point) -> Point:
        x, y, z = (np.array(self.axes) @ np.subtract(world, self.origin_m)).tolist()
        return x, y, z


@dataclass(frozen=True)
class Storey:
    id: str
    name: str
    elevation_m: float
    building_id: str = ""
    is_below_ground: bool = False
    site_frame: SiteFrame = field(default=SiteFrame(), compare=False, repr=False)
    map_level: float | None = None
    """The number that an indoor map gives it, such as -1."""


@dataclass(frozen=True)
class Room:
    """A space of the model, or a room found between walls. `site.rooms` decides whether it is served."""

    id: str
    number: str
    name: str
    storey: Storey
    footprint: Region
    floor_m: float
    top: tuple[Surface, ...]
    """The space's own top, which is often not the ceiling."""
    uneven_floor: tuple[Surface, ...] = ()
    """The floor's faces, where it slopes or steps. `floor_m` is then the lowest point of the largest."""
    declared_use: Literal["exterior", "gross area"] | None = None
    group: str = ""
    """Revit puts the spaces of each area scheme in a group."""
    is_derived: bool = False
    source_id: str | int | None = None
    """The id of the map's feature that it was made from."""

    @property
    def space_id(self) -> str | None:
        return None if self.is_derived else self.id.partition(REPEAT_MARK)[0]

    @property
    def label(self) -> str:
        if self.number in self.name.split() or self.number == self.name:
            return self.name or "Unnamed room"
        return f"{self.name} {self.number}".strip() or "Unnamed room"

    @property
    def floor(self) -> tuple[Surface, ...]:
        return self.uneven_floor or (Surface(self.footprint, (0.0, 0.0, self.floor_m)),)

    def floor_at(self, xy: Floats) -> Floats:
        """The floor's height under each point."""
        if not self.uneven_floor:
            return np.full(len(xy), self.floor_m)
        return self.floor_sheet.height_at(xy)

    @cached_property
    def floor_sheet(self) -> Sheet:
        return Sheet(self.floor)

    @cached_property
    def top_m(self) -> float:
        return max(surface.height_range[1] for surface in self.top)


class SkippedSpace(NamedTuple):
    space: str
    name: str
    reason: str


class Layer(NamedTuple):
    material: str
    thickness_m: float | None = None
    share: float | None = None
    """Of the element's thickness, where an export gives that in place of a width."""
    category: str = ""


@dataclass(frozen=True)
class Construction:
    kind: ElementKind
    type_name: str = ""
    layers: tuple[Layer, ...] = ()
    is_load_bearing: bool | None = None
    is_external: bool | None = None
    fire_minutes: int = 0
    description: str = ""
    """Another of the element's names that tells its material, where its type and its layers do not."""
    is_coat: bool = False
    """It is insulation that lies against another wall or slab."""

    @property
    def declared_m(self) -> float:
        """The thickness that its layers add up to."""
        return sum(layer.thickness_m or 0.0 for layer in self.layers)


@dataclass(frozen=True)
class Wall:
    """A straight, upright panel: a wall or a piece of one, a door, a window or a pane."""

    id: str
    start: tuple[float, float]
    end: tuple[float, float]
    thickness_m: float
    outline: Region
    """In elevation, less its openings: distance from `start` along the centre line, and height."""
    construction: Construction
    storey_id: str = ""
    link: str = ""
    """The name of the linked model that it comes from, if any."""

    @property
    def length_m(self) -> float:
        return math.dist(self.start, self.end)


@dataclass(frozen=True)
class Slab:
    """A plane piece of a floor or a roof, less its openings."""

    id: str
    top: Surface
    thickness_m: float
    construction: Construction


@dataclass(frozen=True)
class Obstacle:
    kind: ObstacleKind
    footprint: Region
    bottom_m: float
    top_m: float
    underside: Surface | None = None
    """Of one that slopes, such as a rafter, which is as low as `bottom_m` only at one end."""


@dataclass(frozen=True)
class Sensor:
    id: str
    name: str
    position: Point


@dataclass(frozen=True)
class GridLine:
    """A straight axis of the model's structural grid, in plan."""

    label: str
    start: tuple[float, float]
    end: tuple[float, float]
    height_m: float
    """Of the grid that it is part of."""


class Seat(NamedTuple):
    """Where a station hung from the ceiling when it was planned."""

    storey_id: str | None
    storey_name: str | None
    space_id: str | None = None


class Memory(NamedTuple):
    """What an earlier plan left for the next, besides its stations."""

    settings: Mapping[str, Any]
    last_number: int
    """The highest that a station has ever had."""


@dataclass(frozen=True)
class Device:
    """A station that exists already: from an earlier plan, or (not `is_ours`) the model's own access point."""

    id: str
    global_id: str | None
    position: Point
    is_pinned: bool = False
    is_ours: bool = True
    radio: str | None = None
    """The one that it was planned for."""
    channel: int | None = None
    seat: Seat | None = None
    """None if it hung from no ceiling, or the user has moved it since."""
    role: str | None = None
    """In a mesh, "gateway" or "router". None where no plan and no user has said which."""
    network: int | None = None


@dataclass(frozen=True)
class Georeference:
    """map = origin + scale * (world - anchor) turned anticlockwise by `rotation_rad`, in metres."""

    crs: str
    origin_m: tuple[float, float]
    rotation_rad: float = 0.0
    scale: float = 1.0
    anchor_m: tuple[float, float] = (0.0, 0.0)
    is_approximate: bool = False


@dataclass(frozen=True, repr=False)
class Building:
    """Everything in a model that a plan depends on. It may hold several buildings."""

    id: str
    name: str
    storeys: tuple[Storey, ...]
    """In height order."""
    rooms: tuple[Room, ...]
    overhead: tuple[Surface, ...] = ()
    """The faces of ceilings, slabs and roofs."""
    walls: tuple[Wall, ...] = ()
    slabs: tuple[Slab, ...] = ()
    obstacles: tuple[Obstacle, ...] = ()
    sensors: tuple[Sensor, ...] = ()
    devices: tuple[Device, ...] = ()
    mains_devices: tuple[Device, ...] = ()
    """Those of the model's own that `routers` names. A mesh uses the ones that it needs."""
    grid_lines: tuple[GridLine, ...] = ()
    memory: Memory = field(default_factory=lambda: Memory({}, 0), hash=False)
    unreadable_spaces: tuple[SkippedSpace, ...] = ()
    skipped_features: tuple[SkippedSpace, ...] = ()
    """The polygons of an indoor map that did not become spaces."""
    is_map: bool = False
    """It was made from an indoor map, which has rooms and nothing else."""
    georeferences: tuple[Georeference, ...] = ()
    """What the model says of its place on earth, the most exact first."""
    north_rad: float = 0.0
    """True north, anticlockwise from the y axis."""
    warnings: tuple[str, ...] = ()
    checks: tuple[Check, ...] = ()
    """What the reader found wrong."""
    origin_m: Point = (0.0, 0.0, 0.0)
    """Where its coordinates count from. Only `frame.localised` moves it off the world's origin."""

    def __repr__(self) -> str:
        return f"<Building {self.name!r}: {len(self.storeys)} storeys, {len(self.rooms)} spaces>"
