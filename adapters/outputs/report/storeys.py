"""Each storey's drawing, as the values that the template sets in SVG."""

from collections.abc import Iterator, Sequence
from typing import Any

import shapely

from bim_bspo.results.plan import AreaLink, Plan, Station
from bim_bspo.support.arrays import Floats

from ...drawing.base_plan import fabric, floor, grid, room_labels, shun_walls
from ...drawing.cables import Cabling
from ...drawing.lettering import Lettering
from ...drawing.routes import Routing
from ...drawing.section import Section, sections
from ...drawing.shapes import (
    MARKER_RADIUS_MM,
    Figure,
    Shape,
    Text,
    cross,
    disc,
    half_size_mm,
    printable,
    stacked,
)
from ...drawing.stations import is_tagged, marked, short_name
from ...drawing.view import View
from ..wording import storey_text
from .colours import NOT_COVERED, BatteryScale, Swatch, chance_colour
from .heatmap import Heat, report_maps
from .sheet import Sheet

NAME_MM, ELSEWHERE_MM = 3.2, 2.3


class StoreyPlans:
    def __init__(self, plan: Plan, sheet: Sheet, colours: dict[str, str]) -> None:
        self._plan = plan
        self._sheet = sheet
        self._colours = colours
        self._stations = {station.id: station for station in plan.stations}
        self.heat = Heat(plan.budget, sheet, max(link.path_loss_db for link in plan.areas))
        self._maps = report_maps(plan, sheet)
        self.battery = BatteryScale(plan)

    def storeys(self) -> Iterator[dict[str, Any]]:
        return (self._storey(section) for section in sections(self._plan.site) if section.rooms)

    def _storey(self, section: Section) -> dict[str, Any]:
        sheet, level = self._sheet, section.level
        hosts = {index: host for index, host in enumerate(self._plan.site.rooms) if host.level == level}
        open_hosts = [host for host in hosts.values() if host not in self._plan.kept_free]
        links = [link for link in self._plan.areas if link.area.level == level]
        serving = {link.station for link in links}
        shown = [each for each in self._plan.stations if each.mount.level == level or each.id in serving]
        return {
            "index": level,
            "name": section.name,
            "elevation_m": section.elevation_m,
            "station_count": sum(each.mount.level == level for each in shown),
            "has_excluded": bool(section.excluded),
            "summary": storey_text(self._plan, level),
            "rooms": [
                {"index": index, "name": host.room.label, "path": sheet.path(host.room.footprint)}
                for index, host in hosts.items()
            ],
            "heat": self.heat.picture(self._maps[level]),
            "areas": [self._area(link) for link in links],
            "permitted": sheet.path([patch.footprint for host in open_hosts for patch in host.permitted]),
            "permitted_walls": sheet.path([strip.line for host in open_hosts for strip in host.wall_strips]),
            "drawn": {part: sheet.svg(shapes) for part, shapes in self._shapes(section, shown).items()},
            "serving": [
                Swatch(self._colours[each.id], each.id + ("" if each.mount.level == level else f" on {each.storey}"))
                for each in shown
            ],
        }

    def _shapes(self, section: Section, shown: Sequence[Station]) -> dict[str, list[Shape]]:
        view, level = self._sheet.view, section.level
        lettering, cabling = Lettering(view.window), Cabling(self._plan.stations, level, view)
        shown = list(filter(is_tagged, shown))
        lettering.reserve([disc(view.points(each.mount.position), MARKER_RADIUS_MM + 0.2) for each in shown])
        routing = Routing(self._plan, level, view)
        cabling.make_room(lettering)
        routing.make_room(lettering)
        shun_walls(section, view, lettering)
        axes = list(grid(section, view, lettering))
        here, elsewhere = list[Shape](), list[Shape]()
        for each in sorted(shown, key=lambda each: each.mount.level != level):
            at = view.points(each.mount.position)
            if each.mount.level == level:
                here += _station_here(each, view, lettering)
            else:
                elsewhere += _station_elsewhere(each, at, lettering, "above" if each.mount.level > level else "below")
        routes = [*routing.figures(), *routing.labels(lettering)]
        labels = list(room_labels(section, view, lettering))
        return {
            "floor": [floor(section, view)],
            "fabric": stacked([*axes, *fabric(section, view)]),
            "cables": [*cabling.figures(), *cabling.labels(lettering)],
            "routes": routes,
            "labels": [*labels],
            "elsewhere": elsewhere,
            "stations": stacked(here),
        }

    def _area(self, link: AreaLink) -> dict[str, Any]:
        return {
            "path": link.area.shape and self._sheet.path(link.area.shape),
            "name": link.name,
            "at": self._sheet.points(link.area.probes[-1]).round(1).tolist(),
            "to": self._sheet.points(self._stations[link.station].mount.position).round(1).tolist(),
            "station_colour": self._colours[link.station] if link.covered else NOT_COVERED,
            "chance_colour": chance_colour(link.connect_probability) if link.covered else NOT_COVERED,
            "battery_colour": self.battery.colour(link.battery_years) if link.covered else NOT_COVERED,
        }


def _station_here(station: Station, view: View, lettering: Lettering) -> list[Shape]:
    at, lines = view.points(station.mount.position), (short_name(station),)
    label = Text("station-name", lettering.beside(at, half_size_mm(lines, NAME_MM), MARKER_RADIUS_MM), NAME_MM, lines)
    return [_leader(at, label), Figure("tag", label.outline), *marked(station, view, label, {})]


def _station_elsewhere(station: Station, at: Floats, lettering: Lettering, where: str) -> list[Shape]:
    """A grey cross, in words and in form unlike a station to install."""
    lines = (f"{short_name(station)} is {where},", f"on {printable(station.storey)[:30]}")
    place = lettering.beside(at, half_size_mm(lines, ELSEWHERE_MM), MARKER_RADIUS_MM)
    label = Text("elsewhere-name", place, ELSEWHERE_MM, lines)
    return [_leader(at, label), Figure("mask", label.outline), Figure("elsewhere", cross(at, MARKER_RADIUS_MM)), label]


def _leader(at: Floats, label: Text) -> Figure:
    return Figure("leader", shapely.shortest_line(disc(at, MARKER_RADIUS_MM), label.outline))
