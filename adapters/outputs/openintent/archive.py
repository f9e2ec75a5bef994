"""The zip: one JSON file by OpenIntent's schema 2.0.0, and a picture of each floor. Our own keys start `bimbspo_`."""

import io
import math
import re
import statistics
import zipfile
from collections.abc import Sequence
from typing import Any

import shapely

from bim_bspo.model.type_names import plain_type_name
from bim_bspo.results.plan import Plan, Station
from bim_bspo.tables.radios import RadioProfile
from bim_bspo.version import VERSION

from ...drawing.section import Section, sections
from ...drawing.shapes import printable
from ...files.writing import json_bytes
from .frame import Frame
from .materials import FREQUENCY_MHZ, mean_losses_db, wifi_classifier
from .picture import floor_png
from .walls import WallLine, wall_lines

Json = dict[str, Any]

METRES_PER_FOOT = 0.3048
_BANDS_MHZ = {"FREQ_2.4GHZ": (2400, 2500), "FREQ_5GHZ": (5150, 5925), "FREQ_6GHZ": (5925, 7125)}


def openintent_bytes(plan: Plan) -> bytes:
    frame, floors, classifier = Frame.of(plan), sections(plan.site), wifi_classifier(plan.settings)
    lines = [list(wall_lines(section, classifier, frame.outline)) for section in floors]
    losses_db = mean_losses_db((each.material, each.loss_db, each.line.length) for own in lines for each in own)
    document = {
        "openintent_version": "2.0.0",
        "floorplans": [_floorplan(plan, section, own, frame) for section, own in zip(floors, lines, strict=True)],
        "wall_materials": [
            {"name": each.name, "rf_properties": {"attenuation_flat": round(loss_db, 1)}, "display_color": each.colour}
            for each, loss_db in losses_db.items()
        ],
        "accesspoints": [_access_point(plan, each, floors[each.mount.level], frame) for each in plan.stations],
        "bimbspo_release": VERSION,
        "bimbspo_losses_at_mhz": FREQUENCY_MHZ,
    }
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        # A member with no date of its own keeps the bytes the same from run to run.
        archive.writestr(zipfile.ZipInfo("openintent.json"), json_bytes(document), zipfile.ZIP_DEFLATED)
        for section in floors:
            archive.writestr(zipfile.ZipInfo(_image_name(section)), floor_png(section, frame))
    return content.getvalue()


def _image_name(section: Section) -> str:
    return f"images/floor-{section.level + 1:02d}.png"


def _floorplan(plan: Plan, section: Section, lines: Sequence[WallLine], frame: Frame) -> Json:
    width_m, length_m = (each / frame.pixels_per_m for each in frame.size_px)
    floorplan = {
        "name": section.name,
        "vendor_id": plan.site.levels[section.level].storey.id,
        "project_name": printable(plan.site.building.name),
        "map_uri": f"file://{_image_name(section)}",
        "dimensions": _in_each_unit(frame, width=width_m, length=length_m, height=_ceiling_m(plan, section)),
        "bimbspo_origin_m": [round(each, 4) for each in plan.site.in_world((*frame.origin_m, 0.0))[:2]],
        "bimbspo_x_axis_deg": round(-math.degrees(frame.view.turn_rad), 6) + 0.0,
        "bimbspo_elevation_m": round(section.elevation_m, 4),
    }
    if lines:  # the schema allows no empty list
        floorplan["wall_segments"] = [_segment(each, frame) for each in lines]
    return floorplan


def _ceiling_m(plan: Plan, section: Section) -> float:
    heights_m = [
        max(host.ceiling or host.room.top, key=lambda patch: patch.footprint.area).height_range[1] - host.room.floor_m
        for host in plan.site.rooms
        if host.level == section.level
    ]
    return statistics.median(heights_m or [plan.settings.room_height_m])


def _segment(each: WallLine, frame: Frame) -> Json:
    start, end = ({"x": x, "y": y} for x, y in frame.pixels(shapely.get_coordinates(each.line)).round(2).tolist())
    return {
        "wall_type": each.material.name,
        "start_point": start,
        "end_point": end,
        "thickness": round(each.wall.thickness_m, 3),
        "bimbspo_kind": each.wall.construction.kind,
        "bimbspo_type": plain_type_name(each.wall.construction.type_name),
        "bimbspo_global_id": each.wall.id,
        "bimbspo_loss_db": round(each.loss_db, 1),
    }


def _access_point(plan: Plan, station: Station, section: Section, frame: Frame) -> Json:
    settings, facing_rad = plan.settings, station.mount.facing_rad
    x, y = (frame.pixels(station.mount.position) / frame.pixels_per_m).tolist()
    places = _in_each_unit(frame, x=x, y=y, z=station.z - section.elevation_m)
    band = _wifi_band(settings.profile)
    radio = {"id": 0, "radio_function": "CLIENT_ACCESS", "band": band, "channel": station.channel}
    access_point = {
        "name": station.id,
        "floorplan_name": section.name,
        "coordinates": [{"coordinate_xyz": each} for each in places],
        "orientation": None if facing_rad is None else {"rotation": frame.bearing_deg(facing_rad)},
        "manufacturer": settings.product_manufacturer if station.is_ours else None,
        "model": settings.product_model if station.is_ours else None,
        # The format knows no other radio. A station of another kind must not pass for one that gives Wi-Fi.
        "dot11_radios": [radio | {"channel_width": "20_MHz"}] if band else None,
        "bimbspo_radio": settings.profile.name,
        "bimbspo_role": station.role,
        "bimbspo_mount": station.mount.kind,
        "bimbspo_global_id": station.global_id,
    }
    return {key: value for key, value in access_point.items() if value}


def _wifi_band(profile: RadioProfile) -> str | None:
    if not re.search(r"wi-?fi|wlan|802\.11", profile.name, re.IGNORECASE):
        return None
    return next((band for band, (low, high) in _BANDS_MHZ.items() if low <= profile.frequency_mhz < high), None)


def _in_each_unit(frame: Frame, **metres: float) -> list[Json]:
    units_per_m = {"pixels": frame.pixels_per_m, "meters": 1.0, "feet": 1 / METRES_PER_FOOT}
    return [
        {**{key: round(value * factor, 4) for key, value in metres.items()}, "unit": unit}
        for unit, factor in units_per_m.items()
    ]
