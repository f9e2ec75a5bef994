"""What the page shows, as plain values in the drawing's units. Only a storey's `svg` is markup, and it is escaped."""

import math
from functools import cached_property

import numpy as np
import shapely

from bim_bspo.layout import Layout
from bim_bspo.model.building import REPEAT_MARK, Region, Room
from bim_bspo.model.geometry import wall_footprints
from bim_bspo.results.plan import Plan, Station
from bim_bspo.support.arrays import Floats
from bim_bspo.support.naming import counted, listed
from bim_bspo.tables.material_classes import MATERIAL_CLASSES
from bim_bspo.workbench import Workbench

from ..drawing.base_plan import base_plan
from ..drawing.channels import shows_channels
from ..drawing.section import CUT_M, Section, sections
from ..drawing.shapes import Figure
from ..outputs.findings import headline
from ..outputs.inspection import wall_types
from ..outputs.report.heatmap import Heat
from ..outputs.report.sheet import FOOT, WIDTH, Sheet
from ..outputs.report.tables import loss_rows
from ..outputs.units import chance_text, power_text, share_text
from ..outputs.wording import cables_text, other_warnings
from .controls import for_this_page
from .document import Json
from .downloads import LABELS
from .form import form_fields

LEAST_CELL_M = 0.3
MOST_CELLS = 16_000
"""On a storey, so that its heatmap can follow a drag."""


class Views:
    def __init__(self, bench: Workbench) -> None:
        self._bench, self._site = bench, bench.site
        self._sheet = Sheet.fitting(bench.site)

    def on_site(self, at: list[float]) -> Floats:
        return self._sheet.on_site(np.array(at, dtype=float))

    def whole(self, plan: Plan) -> Json:
        levels = sorted({host.level for host in self._site.rooms})
        sheet, types = self._sheet, wall_types(self._site, plan.settings) if plan.propagation != "floors" else []
        return {
            "title": self._site.building.name,
            "size": [WIDTH, sheet.height - FOOT],
            "per_metre": sheet.per_metre,
            "storeys": [{"level": level, "name": self._sections[level].name} for level in levels],
            "findings": [each._replace(detail=for_this_page(each.detail))._asdict() for each in headline(plan)],
            "cables": ". ".join(map(for_this_page, cables_text(plan))),
            "checks": [
                {
                    "severity": check.severity,
                    "message": for_this_page(check.message),
                    "levels": [level for level in levels if self._marked(check.elements, level)],
                }
                for check in plan.checks
            ],
            "warnings": list(map(for_this_page, other_warnings(plan))),
            "stations": [
                {
                    "id": each.id,
                    "level": each.mount.level,
                    "at": sheet.points(each.mount.position).round(1).tolist(),
                    "is_pinned": each.pinned,
                    "is_ours": each.is_ours,
                    "about": _about(each, shows_channels(plan.settings)),
                }
                for each in plan.stations
            ],
            "legend": self._heat_of(plan).legend(),
            "form": form_fields(plan.settings),
            "wall_types": sorted(
                (each for each in types if each["type"].strip()), key=lambda each: not each["guessed"]
            ),
            "classes": list(MATERIAL_CLASSES),
            "downloads": list(LABELS.items()),
        }

    def storey(self, plan: Plan, layout: Layout, level: int) -> Json:
        sheet, section = self._sheet, self._sections[level]
        shapes = [
            each for each in base_plan(section, sheet.view) if not (isinstance(each, Figure) and each.layer == "floor")
        ]
        return {
            "svg": sheet.svg(shapes),
            "floor": sheet.path([room.footprint for room in section.rooms]),
            "permitted": sheet.path([each.footprint for each in self._bench.ceiling(layout).surfaces(level)]),
            "checks": [sheet.path(self._marked(check.elements, level)) for check in plan.checks],
        }

    def signal(self, plan: Plan, layout: Layout, level: int) -> Json:
        """In the colours of `plan`, which hold still while a drag changes the layout."""
        floor_m2 = sum(room.footprint.area for room in self._sections[level].rooms)
        cell_m = max(LEAST_CELL_M, math.sqrt(floor_m2 / MOST_CELLS))
        picture = self._heat_of(plan).picture(self._bench.heatmap(layout, level, cell_m, self._sheet.turn_rad))
        uncovered, rules = self._bench.glance(layout)
        rooms = list(dict.fromkeys(area.host.room.label if area.host else area.name for area in uncovered))
        failing = {key for rule in rules for key in rule.areas} - {area.id for area in uncovered}
        here = [area for area in self._bench.problem.areas if area.level == level and area.shape]
        problems = [f"Not met: {rule.aim[0].lower()}{rule.aim[1:]}." for rule in rules if not rule.met]
        if rooms:
            problems.insert(0, f"{counted(len(rooms), 'room')} not served: {listed(rooms, 3)}.")
        return {
            "heat": picture._asdict(),
            "uncovered": self._sheet.path([area.shape for area in uncovered if area.level == level and area.shape]),
            "failing": self._sheet.path([area.shape for area in here if area.id in failing]),
            "problems": problems,
        }

    def place_of(self, layout: Layout, name: str) -> list[float]:
        device = next(each for each in layout.devices if each.id == name)
        return list(self._sheet.points(self._bench.mount(device).position).round(1).tolist())

    def point(self, layout: Layout, level: int, at: list[float]) -> Json:
        xy, section = self.on_site(at), self._sections[level]
        if (room := _room_at([*section.rooms, *section.unserved], xy)) is None:
            return {"room": None}
        about: Json = {"room": room.label, "id": room.id, "outline": self._sheet.path(room.footprint)}
        if (host := next((each for each in self._site.rooms if each.room.id == room.id), None)) is None:
            reason = next((each.reason for each in self._site.skipped if each.space == room.space_id), "excluded")
            return about | {"is_served": False, "heading": f"This room is not served: {reason}."}
        budget = self._bench.budget_in(host)
        device, path = self._bench.link_at(layout, host, xy)
        mount = self._bench.mount(device)
        storey = "this storey" if mount.level == level else self._sections[mount.level].name
        verdict = "Served by" if path.loss_db <= budget.max_loss_db else "Not covered. The best is"
        return about | {
            "is_served": True,
            "heading": f"{verdict} {device.id}, on {storey}.",
            "route": self._sheet.points([path.source, *path.bends, mount.position]).round(1).tolist(),
            "rows": [
                *loss_rows(path),
                ("Loss in all", f"{path.loss_db:.1f} dB"),
                ("The budget", f"{budget.max_loss_db:g} dB"),
                ("Chance at full power", chance_text(budget.probability(budget.reach_db - path.loss_db))),
            ],
        }

    def _heat_of(self, plan: Plan) -> Heat:
        return Heat(plan.budget, self._sheet, max(link.path_loss_db for link in plan.areas))

    @cached_property
    def _sections(self) -> list[Section]:
        return sections(self._site)

    def _marked(self, elements: tuple[str, ...], level: int) -> list[Region]:
        """The rooms and walls on a level that a check names. A storey or a slab stands for all the level's rooms."""
        section, floor, named = self._sections[level], self._site.levels[level], set(elements)
        slabs = {each.id for each in self._site.slabs if abs(each.top.height_range[0] - floor.elevation_m) < CUT_M}
        is_whole = floor.storey.id in named or not named or not named.isdisjoint(slabs)
        rooms = [room for room in (*section.rooms, *section.unserved) if is_whole or room.space_id in named]
        walls = [
            wall
            for wall in self._site.building.walls
            if wall.id.partition(REPEAT_MARK)[0] in named
            and wall.outline.bounds[1] < floor.elevation_m + CUT_M < wall.outline.bounds[3]
        ]
        return [*(room.footprint for room in rooms), *wall_footprints(walls)]


def curve_row(plan: Plan) -> Json:
    share = plan.covered_floor_share
    share = sum(each.covered for each in plan.areas) / len(plan.areas) if share is None else share
    faults = [rule.aim for rule in plan.rules if not rule.met]
    if not plan.covered:
        faults.insert(0, "Every room is covered")
    return {
        "count": len(plan.stations),
        "faults": [f"Not met: {aim[0].lower()}{aim[1:]}." for aim in faults],
        "floor": share_text(share),
        "share": share,
        "power": power_text(plan.total_power_w),
        "power_w": plan.total_power_w,
    }


def _about(station: Station, has_channel: bool) -> str:
    cable = f", {station.cable_m:.0f} m of cable" if station.cable_m else ""
    place = f"{station.room or 'In no room'}, {station.mounting_height_m:.2f} m high"
    channel = f"Channel {station.channel}, " if has_channel else ""
    return f"{place}. {channel}{counted(station.sensors, 'sensor')}{cable}."


def _room_at(rooms: list[Room], xy: Floats) -> Room | None:
    return next((room for room in rooms if room.footprint.intersects(shapely.Point(xy))), None)
