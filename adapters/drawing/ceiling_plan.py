"""The drawings to install from: each storey's ceiling plan, and a detail round each station."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from bim_bspo.model.geometry import rotation
from bim_bspo.results.plan import Plan, Station
from bim_bspo.support.arrays import Floats
from bim_bspo.support.naming import counted

from .base_plan import fabric, floor, grid, in_view, room_labels, shun_walls
from .cables import Cabling
from .channels import shows_channels
from .lettering import Lettering, turned_half_mm
from .routes import Routing
from .section import Section, sections
from .setting_out import Measurement, Surveyor
from .shapes import (
    MARKER_RADIUS_MM,
    Dimension,
    Figure,
    Shape,
    Text,
    disc,
    half_size_mm,
    printable,
    spot,
    stacked,
)
from .stations import POINTER_MM, is_tagged, marked
from .view import View, square_turn_rad, standard_scale

MARGIN_MM, DETAIL_MARGIN_MM = 9.0, 1.0
NAME_MM, FACTS_MM, DIMENSION_MM = 3.0, 2.2, 2.4
LARGEST_DETAIL_SCALE = 50
OFF_THE_WALL_MM = POINTER_MM + 1.1
"""Where a dimension along a wall is drawn."""


class Drawing(NamedTuple):
    section: Section
    view: View
    shapes: list[Shape]


class Draughtsman:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._sections = sections(plan.site)
        self._turn_rad = square_turn_rad(plan.site)
        surveyors = {level: Surveyor(self._sections[level]) for level in {each.mount.level for each in plan.stations}}
        self.measurements = {
            each.id: surveyors[each.mount.level].fixing(each.mount) if is_tagged(each) else () for each in plan.stations
        }

    def storeys(self, size_mm: tuple[float, float]) -> list[Drawing]:
        """All at one scale, but for a storey so small that it would be lost on its sheet."""
        fitted = []
        for section in self._sections:
            stations = [each for each in self._plan.stations if each.mount.level == section.level]
            shown: list[shapely.Geometry] = [room.footprint for room in (*section.rooms, *section.unserved)]
            if shown := shown + [shapely.Point(each.mount.position[:2]) for each in stations]:
                fitted.append((section, stations, View.fitting(shown, self._turn_rad, size_mm, MARGIN_MM)))
        common = standard_scale(max(view.scale for _, _, view in fitted))
        drawings = []
        for section, stations, view in fitted:
            own = standard_scale(max(view.scale, min(common, 100)))
            drawings.append(self._drawn(section, replace(view, scale=own if 2 * own < common else common), stations))
        return drawings

    def detail(self, station: Station, size_mm: tuple[float, float]) -> Drawing:
        ends = [point for each in self.measurements[station.id] for point in (each.foot, each.touch)]
        view = View.fitting(
            shapely.points([spot(station.mount.position), *ends]), self._turn_rad, size_mm, DETAIL_MARGIN_MM
        )
        view = replace(view, scale=standard_scale(max(view.scale, LARGEST_DETAIL_SCALE)))
        return self._drawn(self._sections[station.mount.level], view, [station], is_detail=True)

    def _drawn(self, section: Section, view: View, stations: Sequence[Station], is_detail: bool = False) -> Drawing:
        lettering, stations = Lettering(view.window), list(filter(is_tagged, stations))
        cabling = Cabling(stations if is_detail else self._plan.stations, section.level, view)
        overlays: list[Cabling | Routing] = [cabling]
        if not is_detail:
            overlays.append(Routing(self._plan, section.level, view))
        measurements = [each for station in stations for each in self.measurements[station.id]]
        lettering.reserve([disc(view.points(each.mount.position), _clear_mm(each)) for each in stations])
        for tape in (shapely.LineString(_tape(each, view)) for each in measurements):
            # In short pieces, so that a slanting line does not claim the whole box round it.
            lettering.reserve(
                shapely.buffer(shapely.points(shapely.get_coordinates(tape.segmentize(1.0))), 0.3, quad_segs=1)
            )
        for overlay in overlays:
            overlay.make_room(lettering)
        shun_walls(section, view, lettering)
        axes = list(grid(section, view, lettering))
        dimensions = [shape for each in measurements if each.length_mm for shape in _dimension(each, view, lettering)]
        tags = [shape for station in stations for shape in _tagged(station, self._plan, view, lettering)]
        notes = [label for overlay in overlays for label in overlay.labels(lettering)]
        notes += room_labels(section, view, lettering)
        fixtures = Figure("fixture", in_view(section.fixtures, view))
        shapes = [
            floor(section, view),
            fixtures,
            *axes,
            *fabric(section, view),
            *(figure for overlay in overlays for figure in overlay.figures()),
            *notes,
            *dimensions,
            *tags,
        ]
        return Drawing(section, view, stacked(shapes))


def _clear_mm(station: Station) -> float:
    """How far its marker reaches."""
    return POINTER_MM if station.mount.kind == "wall" else MARKER_RADIUS_MM + (0.5 if station.role == "router" else 0.2)


def _tape(measurement: Measurement, view: View) -> Floats:
    """Its two ends on paper. Along a wall it lies out in the room, where it can be seen."""
    ends = view.points([measurement.station, measurement.foot])
    if measurement.facing_rad is None:
        return ends
    return np.asarray(ends + np.array([OFF_THE_WALL_MM, 0]) @ rotation(measurement.facing_rad + view.turn_rad))


def _dimension(measurement: Measurement, view: View, lettering: Lettering) -> Iterator[Shape]:
    """Its figure lies along the line if that is long enough, or else past its end, or else on a leader."""
    (start, end), (station, touch) = _tape(measurement, view), view.points([measurement.station, measurement.touch])
    length_mm = math.dist(start, end)
    along = (end - start) / length_mm
    angle_deg = (math.degrees(math.atan2(along[1], along[0])) + 89) % 180 - 89  # read from below or from the right
    lines = (str(measurement.length_mm),)
    half_mm = half_size_mm(lines, DIMENSION_MM)
    box_mm = turned_half_mm(half_mm, math.radians(angle_deg))
    up = np.array([0, 1]) @ rotation(math.radians(angle_deg))
    clear_mm = length_mm - MARKER_RADIUS_MM - 2 * half_mm[0]
    reaches_mm = [length_mm - half_mm[0] - share * clear_mm for share in (0.5, 0.2, 0.8)] if clear_mm > 0.6 else []
    aside_mm = half_mm[1] + 0.4
    # The upright box round a slanting figure needs more of a gap.
    groups = [
        [start + along * reach + up * side * (aside_mm + gap) for reach in reaches_mm for side in (1, -1)]
        for gap in (0, 1.5, 3)
    ]
    groups.append([start + along * (max(length_mm, MARKER_RADIUS_MM) + half_mm[0] + gap) for gap in (1.8, 3.5)])
    places = (lettering.take(np.array(spots), box_mm) for spots in groups if spots)
    at = next(filter(None, places), None) or lettering.beside((start + end) / 2, box_mm, 1.0)
    label = Text("dimension-text", at, DIMENSION_MM, lines, angle_deg)
    if (tie := shapely.shortest_line(shapely.LineString([start, end]), label.outline)).length > 1.0:
        yield Figure("extension", tie)
    for extension in ([start, station], [end, touch]):
        if math.dist(*extension) > 0.1:
            yield Figure("extension", shapely.LineString(extension))
    yield Figure("mask", label.outline)
    yield Dimension(spot(start), spot(end), label)


def _tagged(station: Station, plan: Plan, view: View, lettering: Lettering) -> Iterator[Shape]:
    at, name = view.points(station.mount.position), (printable(station.id),)
    height_mm = f"{station.mounting_height_m * 1000:.0f}"
    channel = str(station.channel) if shows_channels(plan.settings) else ""
    facts = (f"H {height_mm}, ch {channel}" if channel else f"H {height_mm}", *_remarks(station, plan))
    name_mm, facts_mm = half_size_mm(name, NAME_MM), half_size_mm(facts, FACTS_MM)
    half_mm = np.array([max(name_mm[0], facts_mm[0]), name_mm[1] + facts_mm[1]]) + 0.3
    x, y = lettering.beside(at, half_mm + 0.2, MARKER_RADIUS_MM)
    tag = shapely.box(x - half_mm[0], y - half_mm[1], x + half_mm[0], y + half_mm[1])
    leader = shapely.shortest_line(disc(at, MARKER_RADIUS_MM), tag)
    lettering.shun([leader])
    yield Figure("leader", leader)
    yield Figure("tag", tag)
    yield Text("station-facts", (x, y - name_mm[1]), FACTS_MM, facts)
    attributes = {
        "HEIGHT_MM": height_mm,
        "CHANNEL": channel,
        "ROOM": printable(station.room or ""),
        "GLOBALID": station.global_id,
        "MOUNT": station.mount.kind,
        "ROLE": station.role,
        "PARENT": printable(station.parent or ""),
    }
    yield from marked(station, view, Text("station-name", (x, y + facts_mm[1]), NAME_MM, name), attributes)


def _remarks(station: Station, plan: Plan) -> Iterator[str]:
    if station.mount.kind == "wall":
        yield "on the wall"
    if plan.mesh or plan.routers:
        yield f"router, {counted(station.hops, 'hop')}" if station.hops else station.role
    if not station.is_ours:
        yield "existing"
    elif plan.readings:
        yield "installed" if plan.is_installed(station) else "NEW"
