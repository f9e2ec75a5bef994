"""Rooms, stations and links in WGS 84."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from bim_bspo.results.plan import Plan, by_room
from bim_bspo.version import FORMAT_VERSION

from .locator import Locator


def geojson_bytes(plan: Plan, locator: Locator) -> bytes:
    origin_m = np.array(plan.site.building.origin_m[:2])

    def feature(geometry: shapely.Geometry, properties: dict[str, Any]) -> dict[str, Any]:
        placed = shapely.transform(geometry, lambda xy: locator.longitude_latitude(xy + origin_m).round(9))
        return {
            "type": "Feature",
            "geometry": json.loads(shapely.to_geojson(shapely.orient_polygons(placed))),
            "properties": properties,
        }

    collection = {
        "type": "FeatureCollection",
        "format_version": FORMAT_VERSION,
        "approximate": locator.georeference.is_approximate,
        "features": [feature(*each) for each in _features(plan)],
    }
    return json.dumps(collection, allow_nan=False).encode("ascii")


def _features(plan: Plan) -> Iterator[tuple[shapely.Geometry, dict[str, Any]]]:
    for service in by_room(plan):
        room, worst = service.host.room, service.links[0]
        widest = max(service.host.ceiling or room.top, key=lambda patch: patch.footprint.area)
        ceiling_m = widest.height_range[1]
        yield (
            room.footprint,
            {
                **{"kind": "room", "id": room.id, "number": room.number, "name": room.name, "storey": room.storey.name},
                **{
                    "level": service.host.level,
                    "elevation_m": round(room.floor_m + plan.site.building.origin_m[2], 3),
                    "height_m": round(ceiling_m - room.floor_m, 3),
                },
                **{"station": worst.station, "path_loss_db": round(worst.path_loss_db, 1), "covered": worst.covered},
                "battery_years": round(worst.battery_years, 1),
            },
        )
    stations = {station.id: station for station in plan.stations}
    for each in plan.stations:
        yield (
            shapely.Point(each.mount.position[:2]),
            {
                **{
                    "kind": "station",
                    "id": each.id,
                    "global_id": each.global_id,
                    "storey": each.storey,
                    "level": each.mount.level,
                },
                **{"room": each.room, "z_m": round(each.z, 3), "mounting_height_m": round(each.mounting_height_m, 3)},
                "channel": each.channel,
            },
        )
    for link in plan.areas:
        yield (
            shapely.LineString(np.array([link.area.probes[-1], stations[link.station].mount.position])[:, :2]),
            {
                **{"kind": "link", "id": link.id, "name": link.name, "level": link.area.level, "station": link.station},
                **{"path_loss_db": round(link.path_loss_db, 1), "covered": link.covered},
            },
        )
