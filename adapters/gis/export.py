"""Rooms, stations, links and cables in WGS 84. docs/maps.md lists their properties."""

import itertools
import json
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely

from bim_bspo.model.building import Storey
from bim_bspo.results.plan import Plan, Station, by_room
from bim_bspo.site.site import SiteRoom

from .locator import Locator

Json = dict[str, Any]


class _Feature(NamedTuple):
    kind: str
    id: str
    """Unique among its kind. A room and its link have the same."""
    geometry: shapely.Geometry
    properties: Json


class _Floor(NamedTuple):
    level: int
    """Among the site's levels, from 0."""
    storey: Storey

    def here(self) -> Json:
        return {"storey": self.storey.name, "level": self.level, "map_level": _map_level(self.storey)}

    def there(self) -> Json:
        return {f"to_{key}": value for key, value in self.here().items()}


def geojson_bytes(plan: Plan, locator: Locator) -> bytes:
    origin_m = np.array(plan.site.building.origin_m[:2])

    def placed(feature: _Feature) -> Json:
        moved = shapely.transform(feature.geometry, lambda xy: locator.longitude_latitude(xy + origin_m).round(9))
        uid = f"{feature.kind}/{feature.id}"
        return {
            "type": "Feature",
            "id": uid,
            "geometry": json.loads(shapely.to_geojson(shapely.orient_polygons(moved))),
            # A GIS hides a feature's own id behind a property of that name.
            "properties": {"kind": feature.kind, "id": feature.id, "uid": uid, **feature.properties},
        }

    features = (*_rooms(plan), *_stations(plan), *_links(plan), *_mesh_links(plan), *_cables(plan))
    collection = {
        "type": "FeatureCollection",
        "format_version": plan.format_version,
        "approximate": locator.georeference.is_approximate,
        "features": [placed(each) for each in features],
    }
    return json.dumps(collection, allow_nan=False).encode("ascii")


def _rooms(plan: Plan) -> Iterator[_Feature]:
    for service in by_room(plan):
        room, worst = service.host.room, service.links[0]
        widest = max(service.host.ceiling or room.top, key=lambda patch: patch.footprint.area)
        properties = {
            "source_id": room.source_id,
            "number": room.number,
            "name": room.name,
            **_floor(plan, service.host.level, service.host).here(),
            "elevation_m": round(room.floor_m + plan.site.building.origin_m[2], 3),
            "height_m": round(widest.height_range[1] - room.floor_m, 3),
            "station": worst.station,
            "path_loss_db": round(worst.path_loss_db, 1),
            "covered": worst.covered,
            "connect_probability": round(service.connect_probability, 4),
            "battery_years": round(worst.battery_years, 1),
        }
        yield _Feature("room", room.id, room.footprint, properties)


def _stations(plan: Plan) -> Iterator[_Feature]:
    for station in plan.stations:
        properties = {
            "global_id": station.global_id,
            "source_id": _source_id(station.mount.host),
            **_floor_of(station).here(),
            "room": station.room,
            "z_m": round(station.z, 3),
            "mounting_height_m": round(station.mounting_height_m, 3),
            "mount": station.mount.kind,
            "channel": station.channel,
            "role": station.role,
            "parent": station.parent,
            "hops": station.hops,
            "network": station.network,
            "existing": not station.is_ours,
        }
        yield _Feature("station", station.id, shapely.Point(station.mount.position[:2]), properties)


def _links(plan: Plan) -> Iterator[_Feature]:
    stations = {station.id: station for station in plan.stations}
    for link in plan.areas:
        station = stations[link.station]
        properties = {
            "source_id": _source_id(link.area.host),
            "name": link.name,
            **_floor(plan, link.area.level, link.area.host).here(),
            "station": link.station,
            **_floor_of(station).there(),
            "path_loss_db": round(link.path_loss_db, 1),
            "covered": link.covered,
        }
        yield _Feature("link", link.id, _line([link.area.probes[-1], station.mount.position]), properties)


def _mesh_links(plan: Plan) -> Iterator[_Feature]:
    stations = {station.id: station for station in plan.stations}
    for link in plan.mesh.links if plan.mesh else ():
        start, end = stations[link.start], stations[link.end]
        properties = {
            "from": link.start,
            **_floor_of(start).here(),
            "to": link.end,
            **_floor_of(end).there(),
            "path_loss_db": round(link.path_loss_db, 1),
            "is_route": link.is_route,
        }
        line = _line([start.mount.position, end.mount.position])
        yield _Feature("mesh_link", f"{link.start}/{link.end}", line, properties)


def _cables(plan: Plan) -> Iterator[_Feature]:
    """A feature for each level that a cable runs on. Where it only rises there, its line has no length."""
    for station in plan.stations:
        if not (station.cable and station.is_ours):
            continue
        by_level = itertools.groupby(station.cable.route, key=lambda corner: corner[1])
        runs = [(_floor(plan, level), [point for point, _ in corners]) for level, corners in by_level]
        floors = [_floor_of(station), *(floor for floor, _ in runs[1:])]
        for part, (_, points) in enumerate(runs):
            properties = {
                "station": station.id,
                **floors[part].here(),
                **floors[min(part + 1, len(floors) - 1)].there(),
                "comms_room": station.cable.comms_room.label,
                "cable_m": round(station.cable.length_m, 1),
            }
            yield _Feature("cable", f"{station.id}/{part + 1}", _line(points), properties)


def _floor(plan: Plan, level: int, host: SiteRoom | None = None) -> _Floor:
    """A mezzanine shares a level of the site with another storey, and its rooms keep their own."""
    return _Floor(level, host.room.storey if host else plan.site.levels[level].storey)


def _floor_of(station: Station) -> _Floor:
    return _Floor(station.mount.level, station.container)


def _map_level(storey: Storey) -> float | None:
    level = storey.map_level
    return int(level) if level is not None and level.is_integer() else level


def _source_id(host: SiteRoom | None) -> str | int | None:
    return host.room.source_id if host else None


def _line(points: Any) -> shapely.LineString:
    """In plan, without the corners that only rise."""
    corners = [xy for xy, _ in itertools.groupby(tuple(point[:2]) for point in points)]
    return shapely.LineString(corners if corners[1:] else corners * 2)
