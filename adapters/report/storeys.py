"""Each storey's drawing, as the values that the template sets in SVG."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely

from bim_bspo.model.building import Region, Wall
from bim_bspo.model.geometry import Stack, grown, polygons, union, wall_footprints
from bim_bspo.results.plan import AreaLink, Plan, Station
from bim_bspo.site.site import SiteRoom

from .colours import NOT_COVERED, BatteryScale, Swatch
from .heatmap import Heat
from .labels import Lettering
from .sheet import Sheet

CUT_M = 1.2
_PENS = {"wall": "solid", "curtain wall": "glass", "window": "glass", "door": "door"}


class Draughtsman:
    def __init__(self, plan: Plan, sheet: Sheet, colours: dict[str, str]) -> None:
        self._plan = plan
        self._sheet = sheet
        self._colours = colours
        self._site = plan.site
        self._walls = Stack.of_walls(self._site.building.walls)
        self._stations = {station.id: station for station in plan.stations}
        self.heat = Heat(plan, sheet)
        self.battery = BatteryScale(plan)

    def storeys(self) -> Iterator[dict[str, Any]]:
        for level in range(len(self._site.levels)):
            rooms = [(index, host) for index, host in enumerate(self._site.rooms) if host.level == level]
            if rooms:
                yield self._storey(level, rooms)

    def _storey(self, level: int, rooms: Sequence[tuple[int, SiteRoom]]) -> dict[str, Any]:
        sheet, hosts = self._sheet, [host for _, host in rooms]
        links = [link for link in self._plan.areas if link.area.level == level]
        serving = {link.station for link in links}
        shown = [each for each in self._plan.stations if each.mount.level == level or each.id in serving]
        lettering = Lettering(sheet.points(np.reshape([each.mount.position for each in shown], (-1, 3))))
        stations = [self._station(each, level, lettering) for each in shown]
        lettering.avoid(sheet.shape(np.array(self._columns(level), dtype=object)))
        labels = (lettering.inside(sheet.shape(host.room.footprint), host.room) for host in hosts)
        return {
            "index": level,
            "name": level_name(self._plan, level),
            "elevation_m": self._site.levels[level].elevation_m + self._site.building.origin_m[2],
            "rooms": [
                {"index": index, "name": host.room.label, "path": sheet.path(host.room.footprint)}
                for index, host in rooms
            ],
            "heat": self.heat.of_level(level),
            "areas": [self._area(link) for link in links],
            "permitted": sheet.path([patch.footprint for host in hosts for patch in host.permitted]),
            "walls": self._section(level, hosts),
            "stations": stations,
            "labels": [label for label in labels if label],
            "serving": [
                Swatch(self._colours[each.id], each.id + ("" if each.mount.level == level else f" on {each.storey}"))
                for each in shown
            ],
        }

    def _station(self, station: Station, level: int, lettering: Lettering) -> dict[str, Any]:
        at = self._sheet.points(station.mount.position)
        arrow = "" if station.mount.level == level else " \u2191" if station.mount.level > level else " \u2193"
        return {
            "at": at.round(1).tolist(),
            "is_here": not arrow,
            "colour": self._colours[station.id],
            "title": f"{station.id}, {station.storey}, {station.mounting_height_m:.2f} m above the floor",
            "label": lettering.beside(at, station.id + arrow),
        }

    def _area(self, link: AreaLink) -> dict[str, Any]:
        return {
            "path": link.area.shape and self._sheet.path(link.area.shape),
            "name": link.name,
            "at": self._sheet.points(link.area.probes[-1]).round(1).tolist(),
            "to": self._sheet.points(self._stations[link.station].mount.position).round(1).tolist(),
            "is_covered": link.covered,
            "station_colour": self._colours[link.station] if link.covered else NOT_COVERED,
            "battery_colour": self.battery.colour(link.battery_years) if link.covered else NOT_COVERED,
        }

    def _columns(self, level: int) -> list[Region]:
        cut_m = self._site.levels[level].elevation_m + CUT_M
        obstacles = self._site.building.obstacles
        return [each.footprint for each in obstacles if each.kind == "column" and each.bottom_m < cut_m < each.top_m]

    def _section(self, level: int, hosts: Sequence[SiteRoom]) -> dict[str, str]:
        """The walls and columns that a cut above the floor goes through, by the pen that draws them."""
        cut_m = self._site.levels[level].elevation_m + CUT_M
        around = grown(union(host.room.footprint for host in hosts).convex_hull, 2.0)
        pieces: dict[str, list[Wall]] = defaultdict(list)
        for wall in (self._site.building.walls[index] for index in self._walls.near(around, cut_m, cut_m)):
            pieces[_PENS[wall.construction.kind]] += _cut(wall, cut_m)
        shapes = {pen: list(wall_footprints(pieces[pen])) for pen in ("door", "glass", "solid")}
        shapes["solid"] += [column for column in self._columns(level) if column.intersects(around)]
        return {pen: self._sheet.path(union(drawn)) for pen, drawn in shapes.items() if drawn}


def level_name(plan: Plan, level: int) -> str:
    """Two buildings may each have a "Level 1"."""
    names = [each.storey.name for each in plan.site.levels]
    return names[level] + (f" ({names[: level + 1].count(names[level])})" if names.count(names[level]) > 1 else "")


def _cut(wall: Wall, height_m: float) -> Iterator[Wall]:
    along = np.subtract(wall.end, wall.start) / wall.length_m
    for part in polygons(wall.outline & shapely.box(-1, height_m - 0.01, wall.length_m + 1, height_m + 0.01)):
        start, end = (tuple(wall.start + along * distance_m) for distance_m in part.bounds[::2])
        yield Wall(wall.id, start, end, wall.thickness_m, part, wall.construction)
