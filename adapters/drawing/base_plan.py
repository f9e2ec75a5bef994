"""The parts of a storey's drawing that need a `Site` and no plan: its rooms, walls, doors, grid and room labels."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from bim_bspo.model.geometry import region, union, valid

from .lettering import SMALL_SIZES_MM, Lettering
from .section import Section
from .shapes import Figure, Shape, Text, disc, hatching, printable, width_mm
from .view import WALLS_M, View

GRID_TEXT_MM = 2.4
BUBBLE_RADIUS_MM = 2.6


def floor(section: Section, view: View) -> Figure:
    return Figure("floor", in_view([room.footprint for room in section.rooms], view))


def fabric(section: Section, view: View) -> list[Figure]:
    parts = {
        "room": [room.footprint for room in section.rooms],
        "unserved": [room.footprint for room in section.unserved],
        "stair": [section.stairs],
        "door": [section.doors],
        "glass": [section.glass],
        "wall": [union([section.walls, section.columns])],
    }
    figures = [Figure(layer, drawn) for layer, regions in parts.items() if len(drawn := in_view(regions, view))]
    excluded = in_view([room.footprint for room in section.excluded], view)
    return [*(Figure("excluded", hatching(outline)) for outline in excluded), *figures]


def shun_walls(section: Section, view: View, lettering: Lettering) -> None:
    lettering.shun(in_view([section.walls, section.glass], view))
    lettering.shun(shapely.boundary(in_view([section.stairs], view)))


def grid(section: Section, view: View, lettering: Lettering) -> Iterator[Shape]:
    """Each axis is cut off a little past the rooms, and has its bubble at the top or the left where there is room."""
    footprints = [room.footprint for room in (*section.rooms, *section.excluded)]
    if not section.grid_lines or not footprints:
        return
    rooms = shapely.box(*shapely.total_bounds(view.shape(footprints)))
    frame = rooms.buffer(WALLS_M * 1000 / view.scale + 2, join_style="mitre") & view.window.buffer(-7)
    courses = []
    for line in section.grid_lines:
        start, end = view.points([line.start, line.end])
        along = (end - start) / np.linalg.norm(end - start)
        if along @ (-1, 1.01) < 0:
            along = -along
        course = shapely.LineString([start, end]) & frame
        if course.length < 1:
            continue
        courses.append(course)
        tail, head = sorted(shapely.get_coordinates(course)[[0, -1]], key=lambda point: point @ along)
        label = printable(line.label)[:12]
        radius_mm = max(BUBBLE_RADIUS_MM, width_mm(label, GRID_TEXT_MM) / 2 + 0.5)
        steps_mm = [radius_mm + step * (2 * radius_mm + 0.3) for step in range(3)]
        spots = np.array([at for mm in steps_mm for at in (head + along * mm, tail - along * mm)])
        at = lettering.take(spots, np.full(2, radius_mm)) if label else None
        ends = sorted([tail, head, *([np.array(at)] if at else [])], key=lambda point: point @ along)
        axis = shapely.LineString([ends[0], ends[-1]])
        yield Figure("grid", axis - disc(at, radius_mm) if at else axis)
        if at:
            yield Figure("grid-bubble", disc(at, radius_mm))
            yield Text("grid-name", at, GRID_TEXT_MM, (label,))
    lettering.shun(courses)


def room_labels(section: Section, view: View, lettering: Lettering) -> Iterator[Text]:
    lettering.reserve(view.shape(section.columns))
    rooms, excluded = [*section.rooms, *section.unserved], {room.id for room in section.excluded}
    for room in sorted(rooms, key=lambda room: room.footprint.area):  # a small room has the fewest places to offer
        for outline in in_view([room.footprint], view):
            is_cut_off = outline.intersects(view.window.exterior)
            label = lettering.inside(outline, room, "(excluded)" if room.id in excluded else "")
            if label and not (is_cut_off and label.size_mm in SMALL_SIZES_MM):
                yield label


def in_view(regions: Any, view: View) -> Any:
    """On paper, and cut to the window."""
    window, drawn = view.window, view.shape(np.array(regions, dtype=object))
    cut = [region(valid(each) & window) for each in drawn[shapely.intersects(window, shapely.envelope(drawn))]]
    return np.array([each for each in cut if not each.is_empty], dtype=object)
