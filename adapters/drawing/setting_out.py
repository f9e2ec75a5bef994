"""The measurements that fix a station in plan: two on a ceiling, and one along a wall.

On a ceiling, each is taken square to a wall's face or a grid line. An installer marks the point on the floor and plumbs
it up, so the faces are those of the storey's section. Of the pairs that cross at a good angle, the one that is easiest
to measure wins: short, across open floor, and to something solid.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from bim_bspo.model.building import Region
from bim_bspo.model.geometry import grown, union
from bim_bspo.site.site import Mount
from bim_bspo.site.wall_faces import ON_A_WALL_M
from bim_bspo.support.arrays import Floats

from .section import Section
from .shapes import Spot, printable, spot

STEP_MM = 5
LEAST_CROSSING_DEG = 40.0
LEAST_FACE_M = 0.15
ONE_PERSON_M = 8.0
"""A longer tape needs two people, so each further metre counts double."""
MOST_CANDIDATES = 120

# What makes a measurement awkward, as the metres of open floor that one would rather measure.
_DATUM_COST_M = {"grid": 1.0, "column": 3.0, "glazing": 8.0, "room edge": 40.0}
_SHORT_FACE_M, _EXTENDED_M, _OFF_FLOOR_M, _BLOCKED_M, _SKEW_M = 4.0, 6.0, 10.0, 100.0, 25.0
_OPENING_M = 2.0
_COMPASS = ("north", "north-west", "west", "south-west", "south", "south-east", "east", "north-east")


class Measurement(NamedTuple):
    """In the site's metres."""

    datum: str
    """Such as "wall" or "grid B"."""
    station: Spot
    foot: Spot
    touch: Spot
    """The datum's nearest point. It is not the foot where a face has to be extended to pass the station."""
    facing_rad: float | None = None
    """Of the wall along which it is taken, if it is."""

    @property
    def length_mm(self) -> int:
        return STEP_MM * round(1000 * math.dist(self.station, self.foot) / STEP_MM)

    def text(self, north_rad: float) -> str:
        """Such as "1250 from wall to the north"."""
        datum = f"line of {self.datum}" if math.dist(self.foot, self.touch) > 0.001 else self.datum
        if not self.length_mm:
            return f"on {datum}"
        dx, dy = np.subtract(self.foot, self.station)
        eighth = round((math.atan2(-dx, dy) - north_rad) / (math.pi / 4)) % 8
        along = "" if self.facing_rad is None else " along the wall"
        return f"{self.length_mm}{along} from {datum} to the {_COMPASS[eighth]}"


class Surveyor:
    def __init__(self, section: Section) -> None:
        rooms = [room.footprint for room in section.rooms]
        datums = [
            *(("wall", face, 0.0) for face in _faces(section.walls)),
            *(("column", face, _DATUM_COST_M["column"]) for face in _faces(section.columns)),
            *(("glazing", face, _DATUM_COST_M["glazing"]) for face in _faces(section.glass)),
            *(("room edge", face, _DATUM_COST_M["room edge"]) for room in rooms for face in _faces(room)),
            *(
                (f"grid {printable(line.label)}", np.array([line.start, line.end]), _DATUM_COST_M["grid"])
                for line in section.grid_lines
                if printable(line.label)
            ),
        ]
        self._section = section
        self._names = [name for name, _, _ in datums]
        self._ends = np.reshape([ends for _, ends, _ in datums], (-1, 2, 2))
        self._cost_m = np.array([cost_m for _, _, cost_m in datums])
        self._solid = grown(union([section.walls, section.columns, section.glass, section.doors]), -0.003)
        self._floor = grown(union(rooms), 0.15)
        shapely.prepare([self._solid, self._floor])

    def fixing(self, mount: Mount) -> tuple[Measurement, ...]:
        station = spot(mount.position)
        along = self._along_the_wall(station, mount.facing_rad) if mount.facing_rad is not None else None
        return (along,) if along else self.measurements(station)

    def _along_the_wall(self, station: Spot, facing_rad: float) -> Measurement | None:
        """To an end of the face that the station is on: a corner, or else the edge of an opening."""
        out = np.array([math.cos(facing_rad), math.sin(facing_rad)])
        along = np.array([-out[1], out[0]])
        faces = self._ends[np.array(self._names, dtype=str) == "wall"] - station
        along_m, behind_m = faces @ along, np.abs(faces @ out).max(axis=1)
        is_own = (behind_m <= ON_A_WALL_M + 0.001) & (along_m.prod(axis=1) <= 0)
        if not is_own.any():  # the wall does not come down as far as the cut
            return None
        ends = []
        for reach_m in along_m[np.where(is_own, behind_m, np.inf).argmin()].tolist():
            foot = spot(station + reach_m * along)
            openings = {"door": self._section.doors, "glazing": self._section.glass}
            name = next(
                (name for name, shape in openings.items() if shape.dwithin(shapely.Point(foot), 0.15)), "corner"
            )
            cost_m = abs(reach_m) + (0.0 if name == "corner" else _OPENING_M)
            ends.append((round(cost_m, 4), Measurement(name, station, foot, foot, facing_rad)))
        return min(ends)[1]

    def measurements(self, station: Spot) -> tuple[Measurement, ...]:
        """Two, unless the storey has no two lines that cross."""
        start, run = self._ends[:, 0], self._ends[:, 1] - self._ends[:, 0]
        length_m = np.hypot(*run.T)
        along = run / length_m[:, None]
        reach_m = ((station - start) * along).sum(axis=1)
        foot = start + along * reach_m[:, None]
        touch = start + along * np.clip(reach_m, 0, length_m)[:, None]
        beyond_m = np.hypot(*(foot - touch).T)
        tape_m, is_short = np.hypot(*(foot - station).T), length_m < 0.6
        cost_m = self._cost_m + tape_m + np.maximum(0, tape_m - ONE_PERSON_M) + _SHORT_FACE_M * is_short
        # A short face, such as a door's jamb, gives no line that could be carried across a room.
        cost_m += np.where(beyond_m > 0.001, _EXTENDED_M + np.where(is_short, 40, 4) * beyond_m, 0)
        best = np.argsort(cost_m, kind="stable")[:MOST_CANDIDATES]
        tapes = shapely.linestrings(
            np.stack([np.broadcast_to(station, (len(best), 2)), foot[best], touch[best]], axis=1)
        )
        cost_m = cost_m[best] + _BLOCKED_M * shapely.intersects(self._solid, tapes)
        cost_m += _OFF_FLOOR_M * ~shapely.covers(self._floor, tapes)
        cosine = np.abs(along[best] @ along[best].T)
        pair_m = np.where(
            cosine < math.cos(math.radians(LEAST_CROSSING_DEG)), cost_m[:, None] + cost_m + _SKEW_M * cosine, np.inf
        )
        if not np.isfinite(pair_m).any():
            return ()
        pair = best[list(np.unravel_index(pair_m.round(6).argmin(), pair_m.shape))]
        return tuple(Measurement(self._names[each], station, spot(foot[each]), spot(touch[each])) for each in pair)


def _faces(shape: Region) -> Iterator[Floats]:
    for ring in shapely.get_rings(shapely.get_parts(shapely.simplify(shape, 0.001))):
        points = shapely.get_coordinates(ring)
        edges = np.stack([points[:-1], points[1:]], axis=1)
        yield from edges[np.hypot(*np.diff(points, axis=0).T) >= LEAST_FACE_M]
