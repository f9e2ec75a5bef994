"""The cable routes on one storey: the runs, the risers, and the racks where they end."""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from bim_bspo.results.plan import Station

from .lettering import Lettering
from .shapes import Figure, Shape, Spot, Text, half_size_mm, spot
from .view import View

SYMBOL_MM = 1.1
TEXT_MM = 2.0


class Cabling:
    def __init__(self, stations: Sequence[Station], level: int, view: View) -> None:
        runs = []
        self._stops: dict[Spot, set[str]] = {}
        for cable in (station.cable for station in stations if station.cable and station.is_ours):
            corners = [(spot(view.points(point).round(2)), at) for point, at in cable.route]
            for (start, first), (end, second) in itertools.pairwise(corners):
                if first == second == level and start != end:
                    runs.append(shapely.LineString([start, end]))
                elif first != second and min(first, second) <= level <= max(first, second):
                    ways = {"up": max(first, second) > level, "down": min(first, second) < level}
                    self._stop_at(end).update(way for way, is_taken in ways.items() if is_taken)
                    if cable.is_drilled:
                        self._stop_at(end).add("drill")
            if corners[-1][1] == level:
                self._stop_at(corners[-1][0]).add("rack")
        self._stops = {at: kinds for at, kinds in self._stops.items() if view.window.contains(shapely.Point(at))}
        # Cables that share a run are drawn once, or their dashes would fill each other's gaps.
        self.runs = shapely.line_merge(shapely.union_all(runs, grid_size=0.01) & view.window) if runs else None

    def _stop_at(self, at: Spot) -> set[str]:
        """What happens there. Stops whose symbols would overlap are one."""
        same = next((other for other in self._stops if math.dist(at, other) < 2 * SYMBOL_MM), at)
        return self._stops.setdefault(same, set())

    def figures(self) -> Iterator[Figure]:
        if self.runs:
            yield Figure("cable", self.runs)
        for at, kinds in self._stops.items():
            yield Figure("comms" if "rack" in kinds else "riser", symbol(at, "rack" in kinds))

    def make_room(self, lettering: Lettering) -> None:
        lettering.reserve([symbol(at, True) for at in self._stops])
        lettering.shun([self.runs])

    def labels(self, lettering: Lettering) -> Iterator[Shape]:
        for at, kinds in self._stops.items():
            ways = " and ".join(way for way in ("up", "down") if way in kinds)
            lines: tuple[str, ...] = ("Rack",) if "rack" in kinds else ()
            if ways:
                lines += ("Riser", ways)
            if "drill" in kinds:
                lines += ("may need drilling",)
            place = lettering.beside(np.array(at), half_size_mm(lines, TEXT_MM), SYMBOL_MM)
            yield from lettering.with_leader(Text("cable-name", place, TEXT_MM, lines), symbol(at, "rack" in kinds))


def symbol(at: Spot, is_rack: bool) -> shapely.Polygon:
    """A square for a rack, and a diamond for a riser."""
    corners = [(-1, -1), (1, -1), (1, 1), (-1, 1)] if is_rack else [(0, -1), (1, 0), (0, 1), (-1, 0)]
    return shapely.Polygon(np.multiply(corners, SYMBOL_MM) + at)
