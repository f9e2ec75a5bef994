"""Results as JSON. docs/outputs.md lists the keys."""

import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from bim_bspo.model.checks import Check
from bim_bspo.placement.floor_grid import Pocket
from bim_bspo.remembered import to_remember
from bim_bspo.results.mesh import MeshLink
from bim_bspo.results.plan import AreaLink, Plan, Station
from bim_bspo.results.readings import ReadingResult
from bim_bspo.results.reliance import Reliance
from bim_bspo.rules.outcome import RuleResult
from bim_bspo.support.naming import station_name
from bim_bspo.version import VERSION

from ..files.writing import check_targets, json_bytes, write_all
from .anchors import anchor_of
from .cost import cost_json
from .findings import findings
from .floor_account import floor_account_json
from .units import finite_or_none

Json = dict[str, Any]


def write_json(plan: Plan, target: str | os.PathLike[str]) -> None:
    """Write the result as `bim-bspo plan --json` does. It is atomic."""
    check_targets([Path(target)], [])
    write_all({Path(target): json_bytes(plan_json(plan))})


def plan_json(plan: Plan) -> Json:
    return {
        "format_version": plan.format_version,
        "release": VERSION,
        "model": plan.site.building.name,
        "project": plan.site.building.id,
        "method": plan.method,
        "objective": plan.settings.objective,
        "propagation": plan.propagation,
        "radio": plan.settings.profile.name,
        "max_path_loss_db": plan.budget.max_loss_db,
        "installation_loss_db": plan.budget.installation_loss_db,
        "scatter_db": plan.budget.scatter_db,
        **_figures(plan),
        "cost": cost_json(plan),
        "turned_down_share": plan.turned_down_share,
        "report_interval_s": plan.budget.report_interval_s,
        "battery_capacity_mah": plan.budget.battery_capacity_mah,
        "ecpc_current_ua": plan.ecpc_current_ua,
        "ecpc_ratio_bound": plan.ecpc_ratio_bound,
        "mount_points": plan.mount_points,
        "stations": [_station(plan, station) for station in plan.stations],
        **_mesh(plan),
        "removed_stations": list(plan.removed_stations),
        "last_station": station_name(plan.last_station_number),
        "rules": [_rule(rule) for rule in plan.rules],
        "settings": to_remember(plan.settings),
        "channel_conflicts": [list(pair) for pair in plan.channel_conflicts],
        "areas": [_area(plan, link) for link in plan.areas],
        "readings": [_reading(each) for each in plan.readings],
        "pockets": [_pocket(plan, pocket) for pocket in plan.pockets],
        "skipped_spaces": [each._asdict() for each in plan.skipped_spaces],
        "floor_account": floor_account_json(plan.site),
        "rests_on": [reliance_json(each) for each in plan.rests_on],
        "findings": [each._asdict() for each in findings(plan)],
        "checks": checks_json(plan.checks),
        "warnings": list(plan.warnings),
    }


def checks_json(checks: Sequence[Check]) -> list[Json]:
    return [
        {"code": each.code, "severity": each.severity, "message": each.message, "elements": list(each.elements)}
        for each in checks
    ]


def reliance_json(reliance: Reliance) -> Json:
    return {
        "kind": reliance.kind,
        "type": reliance.type,
        "class": reliance.material_class,
        "basis": reliance.basis,
        "is_sure": reliance.is_sure,
        "certainty": reliance.certainty,
        "mean_loss_db": round(reliance.mean_loss_db, 2),
        "alternatives": [
            {"class": each.material_class, "rooms_lost": each.rooms_lost, "stations_spared": each.stations_spared}
            for each in reliance.alternatives
        ],
    }


def result_json(chosen: Plan, plans: Sequence[Plan]) -> Json:
    """`plans` are those of a sweep, or none."""
    if not plans:
        return plan_json(chosen)
    rows = [
        {
            "stations": len(plan.stations),
            "gateways": len(plan.gateways),
            "covered_areas": sum(area.covered for area in plan.areas),
            "areas": len(plan.areas),
            "broken_rules": [rule.rule for rule in plan.rules if not rule.met],
            **_figures(plan),
        }
        for plan in plans
    ]
    return plan_json(chosen) | {"sweep": rows}


def _figures(plan: Plan) -> Json:
    return {
        "covered": plan.covered,
        "serves_whole_building": plan.serves_whole_building,
        "meets_rules": plan.meets_rules,
        "fewest_stations": plan.fewest_stations,
        "fewest_stations_bound": plan.fewest_stations_bound,
        "fewest_gateways": plan.fewest_gateways,
        "fewest_gateways_bound": plan.fewest_gateways_bound,
        "connected_share": plan.connected_share,
        "expected_unconnected": plan.expected_unconnected,
        "covered_floor_share": plan.covered_floor_share,
        "total_power_w": plan.total_power_w,
        "ecpc_power_w": plan.ecpc_power_w,
        "lower_bound_w": plan.lower_bound_w,
        "bound_scope": plan.bound_scope,
        "gap": finite_or_none(plan.gap),
        "total_current_ua": plan.total_current_ua,
        "lower_bound_ua": plan.lower_bound_ua,
        "shortest_battery_years": plan.shortest_battery_years,
    }


def _station(plan: Plan, station: Station) -> Json:
    anchor, facing_rad = anchor_of(station), station.mount.facing_rad
    return {
        "id": station.id,
        "global_id": station.global_id,
        **{axis: round(value, 6) for axis, value in zip("xyz", station.position, strict=True)},
        "storey": station.storey,
        "space": station.space,
        "room": station.room,
        "mounting_height_m": round(station.mounting_height_m, 4),
        "ceiling": station.ceiling,
        "mount": station.mount.kind,
        "facing_deg": None if facing_rad is None else round(math.degrees(facing_rad) % 360, 4),
        "role": station.role,
        "parent": station.parent,
        "hops": station.hops,
        "network": station.network,
        "channel": station.channel,
        "pinned": station.pinned,
        "stays_pinned": station.stays_pinned,
        "existing": not station.is_ours,
        "change": station.change,
        "sensors": station.sensors,
        "cable_m": None if station.cable_m is None else round(station.cable_m, 1),
        "comms_room": station.cable and station.cable.comms_room.label,
        "cable_route": station.cable and [_in_world(plan, point) for point, _ in station.cable.route],
        "site_xyz": [round(value, 6) + 0.0 for value in anchor.site_xyz],
        "host_element": anchor.host_element,
        "storey_global_id": anchor.storey_global_id,
    }


def _mesh(plan: Plan) -> Json:
    if not (mesh := plan.mesh):
        return {"mesh": None, "mesh_max_loss_db": None, "mesh_links": [], "critical_routers": []}
    return {
        "mesh": plan.settings.mesh,
        "mesh_max_loss_db": mesh.max_loss_db,
        "mesh_links": [_mesh_link(each) for each in mesh.links],
        "critical_routers": [{"id": name, "cuts_off": list(lost)} for name, lost in mesh.critical],
    }


def _mesh_link(link: MeshLink) -> Json:
    return {"from": link.start, "to": link.end, "path_loss_db": round(link.path_loss_db, 3), "is_route": link.is_route}


def _rule(rule: RuleResult) -> Json:
    affected = {"areas": list(rule.areas), "stations": list(rule.stations)}
    return {"rule": rule.rule, "met": rule.met, "message": rule.message, **affected}


def _reading(reading: ReadingResult) -> Json:
    suspects = [{"kind": each.kind, "global_id": each.element_id, "type": each.name} for each in reading.suspects]
    return {
        "room": reading.host.room.label,
        "space": reading.host.room.space_id,
        "station": reading.station,
        "measured_dbm": reading.measured_dbm,
        "predicted_dbm": round(reading.predicted_dbm, 1),
        "is_surprise": reading.is_surprise,
        "suspects": suspects,
    }


def _in_world(plan: Plan, point: Sequence[float]) -> list[float]:
    return [round(value, 4) for value in plan.site.in_world(point)]


def _pocket(plan: Plan, pocket: Pocket) -> Json:
    room = pocket.host.room
    worst = _in_world(plan, pocket.points[0])
    return {"space": room.space_id, "name": room.label, "floor_area_m2": pocket.area_m2, "worst_point": worst}


def _area(plan: Plan, link: AreaLink) -> Json:
    host, crossings = link.area.host, link.path.crossings
    return {
        "id": link.id,
        "space": link.space,
        "source_id": host.room.source_id if host else None,
        "name": link.name,
        "kind": "sensor" if link.area.sensor else "room",
        "derived": bool(host and host.room.is_derived),
        "storey": host.room.storey.name if host else None,
        "floor_area_m2": round(link.area.shape.area, 3) if link.area.shape else None,
        "station": link.station,
        "path_loss_db": link.path_loss_db,
        "required_power_w": link.required_power_w,
        "covered": link.covered,
        "max_path_loss_db": link.max_path_loss_db,
        "transmit_dbm": link.transmit_dbm,
        "rate": link.rate,
        "margin_db": round(link.margin_db, 3),
        "link_probability": round(link.link_probability, 4),
        "connect_probability": round(link.connect_probability, 6),
        "measured": link.measured,
        "second_station": link.second_station,
        "second_margin_db": None if link.second_margin_db is None else round(link.second_margin_db, 3),
        "sensors": link.sensors,
        "stations_in_reach": link.stations_in_reach,
        "current_ua": link.current_ua,
        "battery_years": link.battery_years,
        "worst_point": _in_world(plan, link.path.source),
        "bends": [_in_world(plan, bend) for bend in link.path.bends],
        "distance_m": round(link.path.distance_m, 4),
        "walls_crossed": link.path.walls_crossed,
        "floors_crossed": link.path.floors_crossed,
        "crossings": [
            {
                "kind": each.kind,
                "global_id": each.element_id,
                "type": each.name,
                "class": each.material_class,
                "loss_db": round(each.loss_db, 3),
            }
            for each in crossings
        ],
    }
