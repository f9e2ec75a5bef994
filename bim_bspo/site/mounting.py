"""Points on the permitted ceiling and walls."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ..errors import InputError
from ..model.building import Region, Surface
from ..model.frame import snapped_point
from ..model.geometry import grid_lines, main_direction, outer_corners, polygons, region, rotation, union
from ..settings import Settings
from ..support.arrays import Floats
from .site import Mount, SiteRoom
from .wall_faces import WallFace, WallStrip


class Patch(NamedTuple):
    """A plane piece of a room's permitted ceiling, or a strip of one of its walls."""

    host: SiteRoom
    surface: Surface
    wall: WallFace | None = None

    @property
    def wall_line(self) -> shapely.LineString | None:
        return WallStrip(self.wall, self.surface).line if self.wall else None

    def mount(self, x: float, y: float) -> Mount:
        if self.wall:
            x, y = self.wall.nearest(np.array([x, y])).tolist()
        z = self.surface.anchor[2] if self.surface.is_level else float(self.surface.height_at((x, y)))
        return Mount(snapped_point(x, y, z), self.host.level, self.host).on(self.wall)

    def over(self, footprint: Region) -> "Patch":
        return self._replace(surface=self.surface.over(footprint))

    def corners(self) -> Floats:
        line = self.wall_line
        return outer_corners(self.surface.footprint, 4) if line is None else shapely.get_coordinates(line)

    def grid_size(self, spacing_m: float) -> float:
        footprint = self.surface.footprint
        return max(1, footprint.length / 2 / spacing_m if self.wall else footprint.area / spacing_m**2)


def patches_of(host: SiteRoom) -> list[Patch]:
    on_walls = [Patch(host, strip.surface, strip.face) for strip in host.wall_strips]
    return [*(Patch(host, surface) for surface in host.permitted), *on_walls]


class MountMap:
    """Some patches of ceiling and wall, and the points on them. It never changes."""

    def __init__(self, patches: Sequence[Patch], settings: Settings) -> None:
        self._settings = settings
        self.patches = tuple(patch.over(part) for patch in patches for part in polygons(patch.surface.footprint))
        self._patches: dict[int, list[Patch]] = {}
        for patch in self.patches:
            self._patches.setdefault(patch.host.level, []).append(patch)
        self._trees = {
            level: shapely.STRtree([patch.surface.footprint for patch in own]) for level, own in self._patches.items()
        }

    def with_rooms(self, hosts: Collection[SiteRoom], reserve: "MountMap") -> "MountMap":
        """With these rooms' patches of another map added."""
        added = [patch for patch in reserve.patches if patch.host in hosts]
        return MountMap([*self.patches, *added], self._settings) if added else self

    def surfaces(self, level: int) -> list[Surface]:
        """Of the ceilings."""
        return [patch.surface for patch in self._patches.get(level, ()) if not patch.wall]

    def wall_lines(self, level: int) -> list[shapely.LineString]:
        return [line for patch in self._patches.get(level, ()) if (line := patch.wall_line)]

    def allows(self, mount: Mount) -> bool:
        spot = shapely.Point(mount.position[:2])
        return any(
            patch.host is mount.host and patch.surface.footprint.distance(spot) < 0.001
            for patch in self._patches.get(mount.level, ())
        )

    @property
    def levels(self) -> list[int]:
        """Those that have any patch."""
        return list(self._patches)

    def grid(self) -> list[Mount]:
        """An even grid on every patch, square to the patch, with at least one point on each."""
        patches = [patch for level in sorted(self._patches) for patch in self._patches[level]]
        spacing_m, most = self._settings.mount_spacing_m, self._settings.max_mount_points
        expected = sum(patch.grid_size(spacing_m) for patch in patches)
        if expected > most:
            raise InputError(
                f"The ceilings hold about {expected:,.0f} mount points, over the limit of {most:,}.",
                cure="Raise {mount_spacing_m} or {max_mount_points}.",
            )
        return [patch.mount(x, y) for patch in patches for x, y in _grid_points(patch.surface.footprint, spacing_m)]

    def corners(self) -> list[Mount]:
        """The outer corners of each patch. A station sees through a wall best from close beside it."""
        patches = [patch for level in sorted(self._patches) for patch in self._patches[level]]
        return [patch.mount(x, y) for patch in patches for x, y in patch.corners()]

    def points(self) -> list[Mount]:
        return [*self.grid(), *self.corners()]

    def snap(self, points: Floats, level: int) -> list[Mount]:
        """The permitted point of this level that is nearest to each point in plan."""
        spots = shapely.points(points[:, :2])
        tree = self._trees[level]
        nearest = tree.query_nearest(spots, all_matches=False)[1]
        landed = shapely.get_coordinates(shapely.shortest_line(tree.geometries[nearest], spots))[::2]
        return [self._patches[level][index].mount(x, y) for index, (x, y) in zip(nearest, landed, strict=True)]

    def is_clear(self, mount: Mount, others: Sequence[Mount]) -> bool:
        x, y, _ = mount.position
        least = self._settings.station_separation_m**2
        return all(
            other.level != mount.level or (other.position[0] - x) ** 2 + (other.position[1] - y) ** 2 >= least
            for other in others
        )

    def nearest_free(self, xy: Floats, level: int, taken: Sequence[Mount]) -> Mount | None:
        """The permitted point of this level that is nearest in plan, and clear of the stations already there."""
        spot = shapely.Point(xy)
        # The polygon that stands for a circle must enclose it.
        radius_m = self._settings.station_separation_m * 1.006
        crowded = union(shapely.Point(each.position[:2]).buffer(radius_m) for each in taken if each.level == level)
        distances_m = shapely.distance(self._trees[level].geometries, spot).round(3)
        best, least_m = None, np.inf
        for index in np.argsort(distances_m, kind="stable"):
            if distances_m[index] >= least_m:
                break
            patch = self._patches[level][index]
            free = region(patch.surface.footprint - crowded)
            if not free.is_empty and (distance_m := round(free.distance(spot), 3)) < least_m:
                best, least_m = patch.mount(*shapely.shortest_line(free, spot).coords[0]), distance_m
        return best


def _grid_points(shape: Region, spacing_m: float) -> Floats:
    """The centres of the cells that touch the shape, moved onto it where they miss it narrowly."""
    angle_rad = main_direction(shape)
    along, across = ((lines[1:] + lines[:-1]) / 2 for lines in grid_lines(shape, angle_rad, spacing_m))
    centres: Floats = np.column_stack([np.tile(along, len(across)), across.repeat(len(along))]) @ rotation(angle_rad)
    if shapely.contains_xy(shape, centres[:, 0], centres[:, 1]).all():
        return centres
    lines = shapely.shortest_line(shape, shapely.points(centres))
    missed_m = shapely.length(lines)
    return shapely.get_coordinates(lines)[::2][missed_m <= max(0.49 * spacing_m, missed_m.min())]
