"""A building as its model describes it. Lengths are metres in the model's world frame, with z up."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
import shapely
from numpy.typing import ArrayLike

from ..support.arrays import Floats

Point: TypeAlias = tuple[float, float, float]
Region: TypeAlias = shapely.Polygon | shapely.MultiPolygon

REPEAT_MARK = "~"
"""Real models repeat GlobalIds. The second element with one has the id "<GlobalId>~2"."""

SurfaceKind = Literal["suspended ceiling", "soffit", "glazing", "assumed floor", "space top"]
ElementKind = Literal["wall", "curtain wall", "door", "window", "slab", "roof", "skylight"]


@dataclass(frozen=True)
class Surface:
    """A plane face that is not vertical: its outline in plan, one point on it, and its rise per metre."""

    footprint: Region
    anchor: Point
    slope: tuple[float, float] = (0.0, 0.0)
    kind: SurfaceKind = "soffit"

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
        return Surface(self.footprint, (*self.anchor[:2], self.anchor[2] + by_m), self.slope, self.kind)

    def over(self, footprint: Region) -> "Surface":
        return Surface(footprint, self.anchor, self.slope, self.kind)


@dataclass(frozen=True)
class Storey:
    id: str
    name: str
    elevation_m: float
    building_id: str = ""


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
        nearest = np.argmin([shapely.distance(each.footprint, shapely.points(xy)) for each in self.floor], axis=0)
        return np.asarray(np.array([each.height_at(xy) for each in self.floor])[nearest, np.arange(len(xy))])

    @property
    def top_m(self) -> float:
        return max(surface.height_range[1] for surface in self.top)


class SkippedSpace(NamedTuple):
    space: str
    name: str
    reason: str


class Layer(NamedTuple):
    material: str
    thickness_m: float | None = None


@dataclass(frozen=True)
class Construction:
    kind: ElementKind
    type_name: str = ""
    layers: tuple[Layer, ...] = ()
    is_load_bearing: bool | None = None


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
    kind: Literal["column", "fixture", "stair", "lift"]
    footprint: Region
    bottom_m: float
    top_m: float


@dataclass(frozen=True)
class Sensor:
    id: str
    name: str
    position: Point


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
    unreadable_spaces: tuple[SkippedSpace, ...] = ()
    georeferences: tuple[Georeference, ...] = ()
    """What the model says of its place on earth, the most exact first."""
    north_rad: float = 0.0
    """True north, anticlockwise from the y axis."""
    warnings: tuple[str, ...] = ()
    origin_m: Point = (0.0, 0.0, 0.0)
    """Where its coordinates count from. Only `frame.localised` moves it off the world's origin."""

    def __repr__(self) -> str:
        return f"<Building {self.name!r}: {len(self.storeys)} storeys, {len(self.rooms)} spaces>"
