"""All storeys at once, one over the other, with the stations and the links and cables between them.

It is a diagram, and has no scale. The more storeys there are, the flatter each is drawn, until it is a riser diagram.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from bim_bspo.model.building import Region
from bim_bspo.model.geometry import grown, polygons, rotation, union
from bim_bspo.results.plan import Plan, Station
from bim_bspo.site.site import Site
from bim_bspo.support.arrays import Floats
from bim_bspo.support.naming import counted

from .cables import symbol
from .lettering import Lettering
from .routes import CUT_OFF_MM, hops_of, is_cut_off, route_figures, state_figures
from .section import level_name
from .shapes import MARKER_RADIUS_MM, Figure, Shape, Spot, Text, disc, half_size_mm, marker_outline, printable, spot
from .stations import is_tagged, marker_layer, short_name
from .view import square_turn_rad

MARGIN_MM = 5.0
STOREY_MM, NAME_MM, LEAST_TEXT_MM = 3.2, 2.6, 1.8
LEAN = 0.7
"""How far a point moves to the right for each millimetre that its depth moves it up."""

ROOMS_SHOW_FROM_MM = 12.0
"""A storey that is drawn flatter shows only its outline."""


class StackedView(NamedTuple):
    shapes: list[Shape]
    plates: dict[int, Region]
    """Each storey's outline on paper, by level."""
    places: dict[str, Spot]
    """Of each station, by id."""


class _Projection:
    """From a point of a level, in the site's metres, to paper."""

    def __init__(self, site: Site, points: Floats, levels: Sequence[int], box: tuple[float, float, float]) -> None:
        """`box` is the left and right edge of the space, and its height."""
        left_mm, right_mm, height_mm = box
        self._turn = rotation(square_turn_rad(site))
        turned = points @ self._turn
        self._middle = (turned.min(axis=0) + turned.max(axis=0)) / 2
        width_m, depth_m = np.maximum(np.ptp(turned, axis=0), 1.0).tolist()
        width_mm, row_mm = right_mm - left_mm, height_mm / len(levels)
        self.depth_mm = min(0.72 * row_mm, 0.5 * depth_m * width_mm / (width_m + 0.5 * LEAN * depth_m))
        self.pitch_mm = min(row_mm, 1.4 * self.depth_mm + 25)
        self._scale = np.array([(width_mm - LEAN * self.depth_mm) / width_m, self.depth_mm / depth_m])
        self.centres = {
            level: np.array([(left_mm + right_mm) / 2, (row - (len(levels) - 1) / 2) * self.pitch_mm])
            for row, level in enumerate(levels)
        }

    def points(self, xy: Any, level: int) -> Floats:
        flat = (np.asarray(xy)[..., :2] @ self._turn - self._middle) * self._scale
        return np.asarray(flat @ np.array([[1, 0], [LEAN, 1]]) + self.centres[level])

    def shape(self, geometry: Any, level: int) -> Any:
        return shapely.transform(geometry, lambda xy: self.points(xy, level))


def stacked_view(plan: Plan, size_mm: tuple[float, float]) -> StackedView:
    site, stations = plan.site, plan.stations
    corners = [corner for each in stations if each.cable and each.is_ours for corner in each.cable.route]
    corners += [(each.mount.position, each.mount.level) for each in stations]
    levels = sorted({host.level for host in site.rooms} | {level for _, level in corners})
    rooms = {level: [host.room.footprint for host in site.rooms if host.level == level] for level in levels}
    points = np.vstack(
        [shapely.get_coordinates([host.room.footprint for host in site.rooms]), [at[:2] for at, _ in corners]]
    )

    half_width_mm, half_height_mm = np.divide(size_mm, 2).tolist()
    row_mm = (size_mm[1] - 2 * MARGIN_MM) / len(levels)
    captions = {level: _caption(plan, level, row_mm) for level in levels}
    text_mm = float(np.clip(row_mm / 1.5 / max(map(len, captions.values())), LEAST_TEXT_MM, STOREY_MM))
    names_mm = 2 * max(half_size_mm(lines, text_mm)[0] for lines in captions.values())
    left_mm = MARGIN_MM - half_width_mm
    box = left_mm + names_mm + 3, half_width_mm - MARGIN_MM, row_mm * len(levels)
    projection = _Projection(site, points, levels, box)

    size = float(np.clip(projection.pitch_mm / 10, 0.55, 1.0))
    at = {each.id: projection.points(each.mount.position, each.mount.level) for each in stations}
    plates = {level: projection.shape(_outline(rooms[level]), level) for level in levels}
    hops, tagged = hops_of(stations), sorted(filter(is_tagged, stations), key=lambda each: each.role)
    lettering = Lettering(shapely.box(left_mm + names_mm, -half_height_mm, half_width_mm, half_height_mm))
    cables = list(_cables(stations, projection))
    routes = list(route_figures(hops, [np.array([at[hop.child.id], at[hop.parent.id]]) for hop in hops], size))
    lettering.reserve([disc(at[each.id], size * _radius_mm(each)) for each in tagged])
    for figure in (*cables, *routes):
        lettering.shun(figure.geometry)

    shapes: list[Shape] = [Figure("plate", plate) for plate in plates.values()]
    if projection.depth_mm >= ROOMS_SHOW_FROM_MM:
        shapes += [Figure("room", projection.shape(rooms[level], level)) for level in levels if rooms[level]]
    shapes += [*cables, *routes]
    # With very many storeys, only every few have room for a name.
    for level in levels[:: math.ceil(1.3 * text_mm / projection.pitch_mm)]:
        middle = left_mm + names_mm / 2, projection.centres[level][1]
        shapes.append(Text("room-name", spot(middle), text_mm, captions[level]))
    for each in sorted(tagged, key=lambda each: not is_cut_off(each)):
        shapes += _name(each, at[each.id], size, lettering)
    shapes += [Figure(marker_layer(each), marker_outline(marker_layer(each), at[each.id], size)) for each in tagged]
    shapes += state_figures(stations, list(at.values()), size)
    return StackedView(shapes, plates, {name: spot(place) for name, place in at.items()})


def _caption(plan: Plan, level: int, row_mm: float) -> tuple[str, ...]:
    """The storey's name, and what is to be installed on it."""
    counts = Counter(each.role for each in plan.stations if each.mount.level == level and each.is_ours)
    nouns = {"gateway": "gateway" if plan.mesh or plan.routers else "station", "router": "router"}
    name = printable(level_name(plan.site, level))[:24]
    parts = [counted(counts[role], noun) for role, noun in nouns.items() if counts[role]]
    if row_mm >= 3 * 1.5 * STOREY_MM:
        return name, *parts
    return (f"{name}: {', '.join(parts)}",) if parts else (name,)


def _outline(rooms: Sequence[Region]) -> Region:
    """Closed over the walls, and without the shafts."""
    closed = grown(union(grown(room, 0.4) for room in rooms), -0.2)
    return union(
        shapely.Polygon(part.exterior, [ring for ring in part.interiors if shapely.Polygon(ring).area > 30])
        for part in polygons(closed)
    )


def _cables(stations: Sequence[Station], projection: _Projection) -> Iterator[Figure]:
    runs, racks = [], set()
    for cable in (each.cable for each in stations if each.cable and each.is_ours):
        corners = [spot(projection.points(point, level).round(2)) for point, level in cable.route]
        runs += [shapely.LineString(ends) for ends in itertools.pairwise(corners) if ends[0] != ends[1]]
        racks.add(corners[-1])
    if runs:  # those that share a run are drawn once, or their dashes would fill each other's gaps
        yield Figure("cable", shapely.line_merge(shapely.union_all(runs, grid_size=0.01)))
    if racks:
        yield Figure("comms", union(symbol(rack, is_rack=True) for rack in sorted(racks)))


def _radius_mm(station: Station) -> float:
    return CUT_OFF_MM if is_cut_off(station) else 1.25 * MARKER_RADIUS_MM


def _name(station: Station, at: Floats, size: float, lettering: Lettering) -> list[Shape]:
    """Right beside it, or not at all: a leader would read as a link. The schedule has every station."""
    lines = (short_name(station) + (" is cut off" if is_cut_off(station) else ""),)
    text_mm = max(LEAST_TEXT_MM, size * NAME_MM)
    half_mm = half_size_mm(lines, text_mm)
    sides = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 0.7), (-1, 0.7), (1, -0.7), (-1, -0.7)])
    if not (place := lettering.take(at + sides * (half_mm + size * _radius_mm(station) + 0.05), half_mm)):
        return []
    label = Text("cut-off-name" if is_cut_off(station) else "station-name", place, text_mm, lines)
    return [Figure("mask", label.outline), label]
