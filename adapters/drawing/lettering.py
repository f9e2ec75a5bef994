"""Labels that lie inside their rooms or beside their symbols, and never on each other."""

import itertools
import math
import textwrap
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from bim_bspo.model.building import Region, Room
from bim_bspo.support.arrays import Floats, Mask

from .shapes import Figure, Shape, Spot, Text, half_size_mm, printable, spot

ROOM_SIZES_MM = (2.5, 2.1, 1.8)
SMALL_SIZES_MM = (1.5, 1.1, 0.75)
"""For numbers that fit no other way. They can be read by zooming in."""

_SIDES = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1), (0, 1), (0, -1), (1, 0), (-1, 0)], dtype=float)
_SIDES = np.vstack([_SIDES, _SIDES[:4] * (1, 0.5), _SIDES[:4] * (0.5, 1)])
_GAPS_MM = (0.5, 2.0, 4.0, 7.0, 10.0, 14.0, 19.0, 25.0)
_CROSSING_MM = 9.0
"""How much farther a label will go to keep off a shunned shape."""


class Lettering:
    """Places labels one by one, and remembers the space that they take."""

    def __init__(self, window: shapely.Polygon) -> None:
        self._window = np.reshape(window.bounds, (2, 2))
        self._taken = np.zeros((0, 4))
        self._shunned: list[Any] = []

    def reserve(self, geometry: Any) -> None:
        """No label will touch the box round any of its parts."""
        self._taken = np.vstack([self._taken, shapely.bounds(shapely.get_parts(geometry)).reshape(-1, 4)])

    def shun(self, geometry: Any) -> None:
        """Labels keep off it where they can."""
        self._shunned.append(shapely.union_all(geometry))
        shapely.prepare(self._shunned[-1])

    def take(self, spots: Floats, half_mm: Floats) -> Spot | None:
        """Of these places, the first free one for a box of this half size that crosses the least."""
        spots = spots[self._is_free(spots, half_mm)]
        return self._taking(spots[self._crossings(spots, half_mm).argmin()], half_mm) if len(spots) else None

    def beside(self, anchor: Any, half_mm: Floats, radius_mm: float) -> Spot:
        """The nearest free place round a symbol. On a sheet that is full, that lies outside the window."""
        for attempt in itertools.count():
            gaps_mm = np.add(_GAPS_MM, 27 * attempt)
            spots = np.vstack([anchor + _SIDES * (half_mm + radius_mm + gap_mm) for gap_mm in gaps_mm])
            is_free = self._is_free(spots, half_mm, within_window=attempt < 8)
            if is_free.any():
                break
        spots, cost_mm = spots[is_free], np.repeat(gaps_mm, len(_SIDES))[is_free]
        return self._taking(spots[(cost_mm + _CROSSING_MM * self._crossings(spots, half_mm)).argmin()], half_mm)

    def with_leader(self, label: Text, symbol: shapely.Polygon) -> list[Shape]:
        """The label on a clear ground, and a line to its symbol, which later labels shun."""
        leader = shapely.shortest_line(symbol, label.outline)
        self.shun([leader])
        return [Figure("leader", leader), Figure("mask", label.outline), label]

    def inside(self, outline: Region, room: Room, note: str = "") -> Text | None:
        """The room's name and number, and under them the note, as far as they fit."""
        left, bottom, right, top = outline.bounds
        grid = np.stack(np.meshgrid(np.linspace(left, right, 15), np.linspace(bottom, top, 15)), axis=-1).reshape(-1, 2)
        middle = outline.centroid if outline.contains(outline.centroid) else outline.point_on_surface()
        pole = shapely.get_coordinates(shapely.maximum_inscribed_circle(outline, 0.25))[0]
        spots = np.vstack(
            [middle.coords[0], pole, grid[np.argsort(np.hypot(*(grid - middle.coords[0]).T), kind="stable")]]
        )
        shapely.prepare(outline)
        crossing: Text | None = None
        for lines, size_mm, angle_deg, is_full in _wordings(room, note):
            if crossing and not is_full:  # a name that a line runs through says more than a bare number
                break
            half_mm = half_size_mm(lines, size_mm)[:: -1 if angle_deg else 1]
            if (2 * half_mm > (right - left, top - bottom)).any():
                continue
            fitting = spots[shapely.contains(outline, _boxes(spots, half_mm)) & self._is_free(spots, half_mm)]
            if len(fitting):
                crossings = self._crossings(fitting, half_mm)
                label = Text("room-name", spot(fitting[crossings.argmin()]), size_mm, lines, angle_deg)
                if not crossings.min():
                    self.reserve(label.outline)
                    return label
                crossing = label  # the smallest has the least struck out
        if crossing:
            self.reserve(crossing.outline)
        return crossing

    def _is_free(self, spots: Floats, half_mm: Floats, within_window: bool = True) -> Mask:
        low, high = spots - half_mm, spots + half_mm
        taken = self._taken[((high.max(0) > self._taken[:, :2]) & (low.min(0) < self._taken[:, 2:])).all(axis=1)]
        overlaps = ((high[:, None] > taken[:, :2]) & (low[:, None] < taken[:, 2:])).all(axis=2).any(axis=1)
        sticks_out = ((low < self._window[0]) | (high > self._window[1])).any(axis=1)
        return np.asarray(~overlaps & ~(sticks_out & within_window))

    def _crossings(self, spots: Floats, half_mm: Floats) -> Floats:
        boxes = _boxes(spots, half_mm)
        return np.asarray(sum((shapely.intersects(each, boxes) for each in self._shunned), np.zeros(len(spots))))

    def _taking(self, at: Floats, half_mm: Floats) -> Spot:
        self._taken = np.vstack([self._taken, [*(at - half_mm), *(at + half_mm)]])
        return spot(at)


def turned_half_mm(half_mm: Floats, angle_rad: float) -> Floats:
    """Of the upright box round a turned one."""
    cosine, sine = abs(math.cos(angle_rad)), abs(math.sin(angle_rad))
    return np.asarray(half_mm @ np.array([[cosine, sine], [sine, cosine]]))


def _boxes(spots: Floats, half_mm: Floats) -> Any:
    return shapely.box(*(spots - half_mm).T, *(spots + half_mm).T)


def _wordings(room: Room, note: str) -> Iterator[tuple[tuple[str, ...], float, float, bool]]:
    """From the best to the barest: the lines, their size and angle, and whether they say all there is to say."""
    name = "" if room.is_derived else printable(room.name)[:60]
    number = (printable(room.number)[:60],) if printable(room.number) and room.number != room.name else ()
    if not name and not number:
        return
    layouts = [(*textwrap.wrap(name, width, break_long_words=False), *number) for width in (60, 12)]
    layouts.append((" ".join([name, *number]).strip(),))
    if note:
        layouts = [(*lines, note) for lines in layouts]
    for angle_deg, size_mm, lines in itertools.product((0, 90), ROOM_SIZES_MM, dict.fromkeys(layouts)):
        yield lines, size_mm, angle_deg, True
    for size_mm, angle_deg in itertools.product((*ROOM_SIZES_MM[1:], *SMALL_SIZES_MM), (0, 90)):
        yield number or (name,), size_mm, angle_deg, False
