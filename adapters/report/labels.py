"""Labels that lie inside their rooms and clear of each other. All sizes are in drawing units."""

import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from bim_bspo.model.building import Region, Room
from bim_bspo.support.arrays import Floats, Mask

MARKER_RADIUS = 7.0
STATION_FONT = 12.0
ROOM_FONTS = (11.0, 9.0, 7.5)
SMALL_FONTS = (6.0, 4.5, 3.0)
"""For numbers that fit no other way. They can be read by zooming in."""

LINE_HEIGHT = 1.15


class Label(NamedTuple):
    x: float
    y: float
    size: float
    lines: tuple[str, ...]
    is_upright: bool = False


class Lettering:
    """Places labels one by one, and remembers the space that they take."""

    def __init__(self, markers: Floats) -> None:
        self._taken = [(*(marker - MARKER_RADIUS - 1), *(marker + MARKER_RADIUS + 1)) for marker in markers]

    def avoid(self, shapes: Any) -> None:
        self._taken += [tuple(bounds) for bounds in shapely.bounds(shapes).reshape(-1, 4)]

    def beside(self, marker: Floats, text: str) -> Label:
        half = _half_size([text], STATION_FONT)
        sides = np.array([(0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (1, 1), (-1, 1)])
        spots = np.vstack([marker + sides * (half + MARKER_RADIUS + gap) for gap in (1.5, 16.0)])
        x, y = self._take(spots[self._is_free(spots, half).argmax()], half)
        return Label(x, y, STATION_FONT, (text,))

    def inside(self, outline: Region, room: Room) -> Label | None:
        left, top, right, bottom = outline.bounds
        grid = np.stack(np.meshgrid(np.linspace(left, right, 13), np.linspace(top, bottom, 13)), axis=-1).reshape(-1, 2)
        middle = outline.centroid if outline.contains(outline.centroid) else outline.point_on_surface()
        pole = shapely.get_coordinates(shapely.maximum_inscribed_circle(outline, 1.0))[0]
        spots = np.vstack(
            [middle.coords[0], pole, grid[np.argsort(np.hypot(*(grid - middle.coords[0]).T), kind="stable")]]
        )
        shapely.prepare(outline)
        for lines, size in _wordings(room):
            for is_upright in (False, True):
                half = _half_size(lines, size)[:: -1 if is_upright else 1]
                if (2 * half > (right - left, bottom - top)).any():
                    continue
                fits = shapely.contains(outline, shapely.box(*(spots - half).T, *(spots + half).T)) & self._is_free(
                    spots, half
                )
                if fits.any():
                    return Label(*self._take(spots[fits.argmax()], half), size, lines, is_upright)
        return None

    def _is_free(self, spots: Floats, half: Floats) -> Mask:
        taken = np.reshape(self._taken, (-1, 4))
        overlaps = (spots[:, None] + half > taken[:, :2]) & (spots[:, None] - half < taken[:, 2:])
        return np.asarray(~np.any(np.all(overlaps, axis=2), axis=1))

    def _take(self, spot: Floats, half: Floats) -> tuple[float, float]:
        self._taken.append((*(spot - half), *(spot + half)))
        return round(float(spot[0]), 1), round(float(spot[1]), 1)


def _wordings(room: Room) -> Iterator[tuple[tuple[str, ...], float]]:
    """From the fullest and largest to the barest."""
    number = (room.number,) if room.number and room.number != room.name else ()
    name = "" if room.is_derived else room.name[:60]
    for size in ROOM_FONTS:
        for width in (60, 12):
            if lines := (*textwrap.wrap(name, width, break_long_words=False), *number):
                yield lines, size
    yield from ((number or (name,), size) for size in (*ROOM_FONTS[1:], *SMALL_FONTS))


def _half_size(lines: Sequence[str], size: float) -> Floats:
    """A generous estimate, since the reader's browser chooses the font."""

    def em(char: str) -> float:
        return 1.0 if unicodedata.east_asian_width(char) in "WF" or char in "MWmw" else 0.72 if char.isupper() else 0.58

    return np.asarray(
        np.array([max(sum(map(em, line)) for line in lines) * size + 2, len(lines) * LINE_HEIGHT * size + 1]) / 2
    )
