"""What a drawing is made of. Lengths are millimetres of paper from the middle of the view, with y up."""

import math
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import shapely

from bim_bspo.model.geometry import rotation
from bim_bspo.support.arrays import Floats

LINE_HEIGHT = 1.2
MARKER_RADIUS_MM = 1.6
OWN_ROUTER_MM = 0.55
TICK_MM = 0.7
HATCH_MM = 2.5

Spot: TypeAlias = tuple[float, float]


class Figure(NamedTuple):
    """Polygons or lines, as one shapely geometry or an array of them."""

    layer: str
    geometry: Any


class Text(NamedTuple):
    """Lines that are centred on a point."""

    layer: str
    at: Spot
    size_mm: float
    lines: tuple[str, ...]
    angle_deg: float = 0.0

    def baselines(self) -> Iterator[tuple[str, float]]:
        """Each line, and how far its baseline is above `at`."""
        for place, line in enumerate(self.lines):
            yield line, (((len(self.lines) - 1) / 2 - place) * LINE_HEIGHT - 0.35) * self.size_mm

    @property
    def outline(self) -> shapely.Polygon:
        corners = half_size_mm(self.lines, self.size_mm) * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
        return shapely.Polygon(corners @ rotation(math.radians(self.angle_deg)) + self.at)


class Marker(NamedTuple):
    """A station. CAD gets it as a block, with its label and its facts as attributes."""

    layer: str
    at: Spot
    label: Text
    facts: Mapping[str, str]


class Dimension(NamedTuple):
    start: Spot
    end: Spot
    label: Text


Shape: TypeAlias = Figure | Text | Marker | Dimension


def plain(shapes: Iterable[Shape]) -> Iterator[Figure | Text]:
    """For formats that know neither blocks nor dimensions."""
    for shape in shapes:
        if isinstance(shape, Marker):
            yield Figure(shape.layer, marker_outline(shape.layer, shape.at))
            yield Figure(
                "station-centre", cross(shape.at, (0.5 if shape.layer == "router" else 0.7) * MARKER_RADIUS_MM)
            )
            yield shape.label
        elif isinstance(shape, Dimension):
            dx, dy = np.subtract(shape.end, shape.start)
            tick = np.array([(-TICK_MM, -TICK_MM), (TICK_MM, TICK_MM)]) @ rotation(math.atan2(dy, dx))
            yield Figure("dimension", shapely.linestrings([np.array([shape.start, shape.end]), tick + shape.end]))
            yield shape.label
        else:
            yield shape


def stacked(shapes: Iterable[Shape]) -> list[Shape]:
    """In the order of drawing: lines pass under the backgrounds of labels, and labels lie over all."""

    def depth(shape: Shape) -> int:
        if isinstance(shape, Figure):
            return 1 if shape.layer in ("mask", "tag", "grid-bubble") else 0
        return 3 if isinstance(shape, Marker) else 2

    return sorted(shapes, key=depth)


def runs(geometry: Any) -> Iterator[tuple[list[Floats], bool]]:
    """The rings of each polygon with True, and the points of each line with False."""
    for part in shapely.get_parts(shapely.get_parts(geometry)):
        if isinstance(part, shapely.Polygon) and not part.is_empty:
            yield [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(part)], True
        elif isinstance(part, shapely.LineString) and not part.is_empty:
            yield [shapely.get_coordinates(part)], False


def spot(xy: Any) -> Spot:
    return float(xy[0]), float(xy[1])


def disc(at: Any, radius_mm: float) -> shapely.Polygon:
    return shapely.Point(at).buffer(radius_mm, quad_segs=8)


def marker_outline(layer: str, at: Any, size: float = 1.0) -> shapely.Polygon:
    """A triangle for a router, a small ring for one of the model's own, and a disc for a station with a cable."""
    if layer == "router":
        corners = np.array([(0, 1), (-math.sqrt(0.75), -0.5), (math.sqrt(0.75), -0.5)])
        return shapely.Polygon(1.3 * size * MARKER_RADIUS_MM * corners + spot(at))
    return disc(at, size * (OWN_ROUTER_MM if layer == "own-router" else MARKER_RADIUS_MM))


def cross(at: Any, arm_mm: float) -> Any:
    return shapely.linestrings(np.array([[(-1, 0), (1, 0)], [(0, -1), (0, 1)]]) * arm_mm + at)


def hatching(outline: Any) -> Any:
    """Lines at 45 degrees, which carry on from one outline to the next."""
    left, bottom, right, top = outline.bounds
    offsets = HATCH_MM * np.arange(math.floor((left - top) / HATCH_MM), math.ceil((right - bottom) / HATCH_MM) + 1)
    return shapely.MultiLineString([[(x + bottom, bottom), (x + top, top)] for x in offsets]) & outline


def printable(text: str) -> str:
    """On one line, without the control codes and broken characters that a model's names may hold."""
    kept = (" " if unicodedata.category(char) in ("Cc", "Cs", "Cn") else char for char in text)
    return unicodedata.normalize("NFC", " ".join("".join(kept).split()))


def width_mm(line: str, size_mm: float) -> float:
    """A generous estimate, since a browser or a CAD program chooses the font."""

    def em(char: str) -> float:
        if unicodedata.east_asian_width(char) in "WF" or char in "MWmw@%":
            return 1.0
        if char in " .,:iljI":
            return 0.36
        if char.isupper():
            return 0.74
        return 0.58 if char.isascii() else 0.66

    return sum(map(em, line)) * size_mm


def half_size_mm(lines: Sequence[str], size_mm: float) -> Floats:
    width = max(width_mm(line, size_mm) for line in lines)
    return np.array([width / 2 + 0.25, len(lines) * LINE_HEIGHT * size_mm / 2 + 0.1])
