"""What the page draws, as plain values in the drawing's units. Only an `svg` is markup, and its text is escaped."""

import math
from collections import defaultdict
from collections.abc import Collection
from functools import cached_property

import numpy as np
import shapely

from bim_bspo.layout import Layout
from bim_bspo.model.building import Point, Room
from bim_bspo.model.geometry import polygons
from bim_bspo.results.plan import Plan, Station
from bim_bspo.site.site import SiteRoom
from bim_bspo.support.arrays import Floats
from bim_bspo.support.naming import counted, listed
from bim_bspo.workbench import Glance, Workbench

from ..drawing.base_plan import fabric, grid
from ..drawing.channels import shows_channels
from ..drawing.exclusions import framed_footprints
from ..drawing.lettering import Lettering
from ..drawing.section import Section, sections
from ..drawing.shapes import stacked
from ..outputs.report.heatmap import Heat
from ..outputs.report.sheet import FOOT, WIDTH, Sheet
from ..outputs.report.tables import loss_rows
from ..outputs.units import chance_text
from .comparisons import not_met_text
from .document import Json
from .maps import SIGNAL, TITLES, area_map
from .marks import marked

LEAST_CELL_M = 0.3
MOST_CELLS = 16_000
"""On a storey, so that its heatmap can follow a drag."""

MOST_LIVE_STATIONS = 25
"""A larger mesh is routed again only when a drag rests."""

SENSOR_RADIUS_M = 0.35
GRID_BUBBLES = 30
"""How far they stand out, in the drawing's units."""


class Views:
    def __init__(self, bench: Workbench) -> None:
        self._bench, self._site = bench, bench.site
        self._sheet = Sheet.fitting(bench.site)

    def on_site(self, at: list[float]) -> Floats:
        return self._sheet.on_site(np.array(at, dtype=float))

    def whole(self, plan: Plan) -> Json:
        """What holds on every storey."""
        return {
            "frame": self._frame,
            "per_metre": self._sheet.per_metre,
            "storeys": [
                {"level": level, "name": self._sections[level].name, "rooms": [room.id for room in self._rooms(level)]}
                for level in sorted({host.level for host in self._site.rooms})
            ],
            "stations": [self._station(each, plan) for each in plan.stations],
            "is_slow_to_judge": bool(plan.mesh) and len(plan.stations) > MOST_LIVE_STATIONS,
            "maps": list(TITLES.items()),
        }

    def storey(self, plan: Plan, layout: Layout, level: int, shown: str) -> Json:
        sheet, section, ceiling = self._sheet, self._sections[level], self._bench.ceiling(layout)
        glance, areas = self._bench.glance(layout), self._bench.problem.areas
        notes = self._notes(plan, glance, level, shown)
        legend = self._heat_of(plan).legend() if shown == SIGNAL else area_map(shown, plan, glance.outcome).legend
        axes = grid(section, sheet.view, Lettering(sheet.view.window))
        return self._live(plan, layout, glance, level, shown) | {
            "svg": sheet.svg(stacked([*axes, *fabric(section, sheet.view)])),
            "floor": sheet.path([room.footprint for room in section.rooms]),
            "columns": shapely.bounds(polygons(sheet.shape(section.columns))).reshape(-1, 4).round(1).tolist(),
            "permitted": sheet.path([each.footprint for each in ceiling.surfaces(level)]),
            "wall_strips": sheet.path(ceiling.wall_lines(level)),
            "rooms": [self._room(room) | {"note": notes.get(room.id, "")} for room in self._rooms(level)],
            "areas": [
                sheet.path(areas[index].shape or shapely.Point(areas[index].centre).buffer(SENSOR_RADIUS_M, 4))
                for index in (self._areas_on[level] if shown != SIGNAL else ())
            ],
            "legend": [legend[0]._replace(text="not covered"), *legend[1:]],  # in short, to fit one line
        }

    def dragged(self, plan: Plan, layout: Layout, name: str, level: int, shown: str, is_quick: bool) -> Json:
        """In the colours of `plan`, which hold still while a drag changes the layout."""
        device = next(each for each in layout.devices if each.id == name)
        at = self._at(self._bench.mount(device).position)
        if is_quick:  # only the place and the signal, which do not depend on the size of the building
            cut_off = plan.mesh.cut_off if plan.mesh else ()
            return {"at": at} | (self._signal(plan, layout, cut_off, level) if shown == SIGNAL else {})
        return self._live(plan, layout, self._bench.glance(layout), level, shown) | {"at": at}

    def marks(self, elements: Collection[str]) -> dict[int, str]:
        return {level: self._sheet.path(outlines) for level, outlines in marked(self._site, elements).items()}

    def point(self, plan: Plan, layout: Layout, level: int, at: list[float]) -> Json:
        """Why a sensor at this point has the signal that it has."""
        spot = shapely.Point(xy := self.on_site(at))
        if (room := next((each for each in self._rooms(level) if each.footprint.intersects(spot)), None)) is None:
            return {"id": None}
        if (host := next((each for each in self._site.rooms if each.room.id == room.id), None)) is None:
            reason = next((each.reason for each in self._site.skipped if each.space == room.space_id), "excluded")
            return {"id": room.id, "heading": f"This room is not served: {reason}."}
        if not (links := [link for link in plan.areas if link.area.host is host]):
            return {"id": room.id, "heading": "This room holds no sensor."}
        link = min(links, key=lambda each: spot.distance(each.area.shape or shapely.Point(each.area.centre)))
        serving = tuple(each for each in layout.devices if each.id == link.station)
        device, path = self._bench.link_at(layout._replace(devices=serving), host, xy)
        mount = self._bench.mount(device)
        storey = "this storey" if mount.level == level else self._sections[mount.level].name
        return {
            "id": room.id,
            "heading": f"{'Served by' if link.covered else 'Not covered. The best is'} {device.id}, on {storey}. "
            f"At the worst point near here, the chance of connecting is {chance_text(link.connect_probability)}.",
            "route": self._sheet.points([path.source, *path.bends, mount.position]).round(1).tolist(),
            "rows": [
                *loss_rows(path),
                ("Predicted loss in all", f"{path.loss_db:.1f} dB"),
                ("The most that is allowed", f"{link.max_path_loss_db:g} dB"),
            ],
        }

    def _live(self, plan: Plan, layout: Layout, glance: Glance, level: int, shown: str) -> Json:
        """All that follows a drag."""
        cut_off = glance.mesh.cut_off if glance.mesh else ()
        lost = {area.id for area in glance.uncovered}
        failing = {key for rule in glance.rules for key in rule.areas} - lost
        here = [area for index in self._areas_on[level] if (area := self._bench.problem.areas[index]).shape]
        live = {
            "uncovered": self._sheet.path([area.shape for area in here if area.id in lost]),
            "failing": self._sheet.path([area.shape for area in here if area.id in failing]),
            "routes": self._routes(glance, level),
            "cut_off": cut_off,
            "problems": _problems(glance),
        }
        if shown != SIGNAL:
            return live | {"fills": list(map(area_map(shown, plan, glance.outcome).colour, self._areas_on[level]))}
        return live | self._signal(plan, layout, cut_off, level)

    def _signal(self, plan: Plan, layout: Layout, cut_off: Collection[str], level: int) -> Json:
        floor_m2 = sum(room.footprint.area for room in self._sections[level].rooms)
        cell_m = max(LEAST_CELL_M, math.sqrt(floor_m2 / MOST_CELLS))
        working = layout._replace(devices=tuple(each for each in layout.devices if each.id not in cut_off))
        heatmap = self._bench.heatmap(working, level, cell_m, self._sheet.turn_rad)
        return {"heat": self._heat_of(plan).picture(heatmap)._asdict()}

    def _routes(self, glance: Glance, level: int) -> list[Json]:
        """Each from a router to its parent, if either is on this level."""
        mounts = dict(zip(glance.outcome.names, glance.outcome.mounts, strict=True))
        return [
            {
                end: {"id": name, "at": self._at(mounts[name].position), "level": mounts[name].level}
                for end, name in (("from", link.start), ("to", link.end))
            }
            for link in (glance.mesh.links if glance.mesh else ())
            if link.is_route and level in (mounts[link.start].level, mounts[link.end].level)
        ]

    def _notes(self, plan: Plan, glance: Glance, level: int, shown: str) -> dict[str, str]:
        """By room, what its colour says."""
        areas: dict[SiteRoom, list[int]] = defaultdict(list)
        for index in self._areas_on[level]:
            if host := self._bench.problem.areas[index].host:
                areas[host].append(index)
        if shown != SIGNAL:
            words = area_map(shown, plan, glance.outcome).words
            return {host.room.id: words(own) for host, own in areas.items()}
        worst_dbm = {host: plan.budget.signal_dbm(glance.outcome.loss_db[own].max()) for host, own in areas.items()}
        return {
            host.room.id: f"\u2265 {dbm:.0f} dBm".replace("-", "\u2212") if math.isfinite(dbm) else "no signal"
            for host, dbm in worst_dbm.items()
        }

    def _station(self, station: Station, plan: Plan) -> Json:
        return {
            "id": station.id,
            "level": station.mount.level,
            "at": self._at(station.mount.position),
            "role": station.role,
            "is_on_wall": station.mount.kind == "wall",
            "is_cut_off": station.hops is None,
            "is_pinned": station.pinned,
            "is_ours": station.is_ours,
            "is_installed": station.id in plan.settings.installed_ids,
            "room": station.room or "In no room",
            "about": _about(station, plan),
        }

    def _room(self, room: Room) -> Json:
        outline = self._sheet.shape(room.footprint)
        middle = shapely.get_coordinates(shapely.maximum_inscribed_circle(outline, 0.5))[0]
        if outline.boundary.distance(outline.centroid) > 0.8 * outline.boundary.distance(shapely.Point(middle)):
            middle = outline.centroid.coords[0] if outline.contains(outline.centroid) else middle
        return {
            "id": room.id,
            "name": "" if room.is_derived or room.name == room.number else room.name,
            "number": room.number,
            "outline": self._sheet.path(room.footprint),
            "bounds": np.round(outline.bounds, 1).tolist(),
            "middle": np.round(middle, 1).tolist(),
        }

    def _rooms(self, level: int) -> list[Room]:
        return [*self._sections[level].rooms, *self._sections[level].unserved]

    def _at(self, position: Point) -> list[float]:
        return list(self._sheet.points(position).round(1).tolist())

    def _heat_of(self, plan: Plan) -> Heat:
        return Heat(plan.budget, self._sheet, max(link.path_loss_db for link in plan.areas))

    @cached_property
    def _frame(self) -> list[float]:
        """Round the rooms of all storeys, with their outer walls, and their grid if they have one."""
        reach = self._sheet.per_metre + (GRID_BUBBLES if self._site.building.grid_lines else 0)
        bounds = shapely.total_bounds(self._sheet.shape(framed_footprints(self._site)))
        bounds += reach * np.array([-1, -1, 1, 1])
        return list(bounds.clip(0, [WIDTH, self._sheet.height - FOOT] * 2).round(1).tolist())

    @cached_property
    def _sections(self) -> list[Section]:
        return sections(self._site)

    @cached_property
    def _areas_on(self) -> dict[int, list[int]]:
        by_level: dict[int, list[int]] = defaultdict(list)
        for index, area in enumerate(self._bench.problem.areas):
            by_level[area.level].append(index)
        return by_level


def _problems(glance: Glance) -> list[str]:
    problems = []
    if glance.mesh and glance.mesh.cut_off:
        problems.append(f"Cut off from every gateway: {listed(glance.mesh.cut_off, 3)}.")
    if rooms := list(dict.fromkeys(area.host.room.label if area.host else area.name for area in glance.uncovered)):
        problems.append(f"{counted(len(rooms), 'room')} not covered: {listed(rooms, 3)}.")
    return [*problems, *(not_met_text(rule.aim) for rule in glance.rules if not rule.met)]


def _about(station: Station, plan: Plan) -> list[tuple[str, str]]:
    place = "a wall" if station.mount.kind == "wall" else "the ceiling"
    rows = [("Mounted", f"On {place}, {station.mounting_height_m:.2f} m high"), ("Sensors", str(station.sensors))]
    if shows_channels(plan.settings):
        rows.append(("Channel", str(station.channel)))
    if station.cable_m:
        rows.append(("Data cable", f"{station.cable_m:.0f} m"))
    if station.role == "router":
        route = f"Through {station.parent}, {counted(station.hops, 'hop')}" if station.hops else "None: it is cut off"
        rows.append(("Route to a gateway", route))
    if plan.mesh and (behind := dict(plan.mesh.critical).get(station.id)):
        rows.append(("If it fails", f"It cuts off {listed(behind)}"))
    return rows
