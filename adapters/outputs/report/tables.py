"""The report's words and figures: links explained, and the assumptions."""

from typing import Any

from bim_bspo.model.type_names import plain_type_name
from bim_bspo.radio.explanation import Path
from bim_bspo.results.mesh import Mesh
from bim_bspo.results.plan import AreaLink, Plan, by_room
from bim_bspo.settings import Settings
from bim_bspo.settings.zones import Zone
from bim_bspo.site.site import SiteRoom
from bim_bspo.support.naming import counted

from ..chances import connected_text
from ..units import chance_text, years_text
from ..wording import accuracy_text, transmit_text
from .sheet import Sheet


def explanations(plan: Plan, sheet: Sheet) -> list[dict[str, Any]]:
    """For each room of the site, what the page shows when it is selected."""
    links = {service.host: service.links for service in by_room(plan)}
    return [
        {
            "title": host.room.label,
            "level": host.level,
            "about": _about(plan, host),
            "links": [_explained(plan, link, sheet) for link in links.get(host, ())],
        }
        for host in plan.site.rooms
    ]


def _about(plan: Plan, host: SiteRoom) -> str:
    parts = [f"{host.room.storey.name}, {host.room.footprint.area:,.1f} m²"]
    if host.room.is_derived:
        parts.append("Derived from walls")
    if host.no_mount_reason and not host.has_place:
        parts.append(f"Holds no station: {host.no_mount_reason}")
    if host in plan.kept_free:
        parts.append(f"Kept free of stations: {plan.kept_free[host]}")
    return ". ".join(parts)


def _explained(plan: Plan, link: AreaLink, sheet: Sheet) -> dict[str, Any]:
    station = next(each for each in plan.stations if each.id == link.station)
    where = "this storey" if station.mount.level == link.area.level else station.storey
    second = (
        "none in reach"
        if link.second_margin_db is None
        else f"{link.second_station}, margin {link.second_margin_db:.1f} dB"
    )
    return {
        "name": link.name,
        "heading": f"{'Served by' if link.covered else 'Not covered. Best is'} {station.id}, on {where}",
        "covered": link.covered,
        "route": sheet.points([link.path.source, *link.path.bends, station.mount.position]).round(1).tolist(),
        "losses": loss_rows(link.path),
        "total": f"{link.path_loss_db:.1f} dB",
        "facts": [
            ("Budget here", f"{link.max_path_loss_db:g} dB"),
            ("Chance of connecting", connected_text(link.connect_probability)),
            *([("From", "a reading on site")] if link.measured else ()),
            ("Turn down to", transmit_text(link)),
            ("Margin then", f"{link.margin_db:.1f} dB"),
            ("Chance that this link then holds", chance_text(link.link_probability)),
            ("Second station", second),
            *(() if plan.budget.harvests_energy else [("Battery life", years_text(link.battery_years))]),
        ],
    }


def loss_rows(path: Path) -> list[tuple[str, str]]:
    losses = [(f"Distance, {path.distance_m:.1f} m", path.distance_loss_db)]
    for each in path.crossings:
        described = f"{each.kind.capitalize()}: {plain_type_name(each.name)} ({each.material_class.replace('_', ' ')})"
        losses.append((described if each.element_id and each.kind != "slant" else each.name, each.loss_db))
    return [(name, f"{loss_db:.1f} dB") for name, loss_db in losses]


def assumptions(plan: Plan) -> list[tuple[str, str]]:
    settings = plan.settings
    profile, model = settings.profile, plan.law
    losses = "The walls, doors, windows and slabs on the straight path are added, as listed below."
    if plan.propagation == "paths":
        losses = (
            "A signal takes the straight line, or a route through doors and round corners if that loses less. "
            "The heaviest wall on the way counts in full, and each further one for less."
        )
    elif plan.propagation == "floors":
        losses = (
            f"Walls are ignored. One floor adds {model.first_floor_loss_db:g} dB, and each further one "
            f"{model.extra_floor_loss_db:g} dB."
        )
    return [
        (
            "Radio",
            f"{profile.name} at {profile.frequency_mhz:g} MHz. "
            f"Up to {profile.max_transmit_dbm:+g} dBm, heard down to {plan.budget.sensitivity_dbm:g} dBm.",
        ),
        (
            "Link budget",
            f"{plan.budget.max_loss_db:g} dB, after {settings.fade_margin_db:g} dB for fading and "
            f"{plan.budget.installation_loss_db:g} dB for real antennas and furniture.",
        ),
        ("Path loss", f"{model.reference_loss_db:.1f} dB at 1 m, exponent {model.exponent:g}. {losses}"),
        (
            "Sensors",
            f"{settings.sensor_height_m:g} m above the floor, at the worst point of "
            f"{counted(len(plan.areas), 'area')} of up to {settings.area_size_m:g} m.",
        ),
        *((f"Zone {place}", _zone_text(zone)) for place, zone in enumerate(settings.zones, 1)),
        *([("Mesh", _mesh_text(plan.mesh))] if plan.mesh else ()),
        ("Battery", _battery_text(plan)),
        ("Mounting", _mounting_text(settings)),
        ("Accuracy", f"{accuracy_text(plan)} {profile.validation or ''}".strip()),
    ]


def _zone_text(zone: Zone) -> str:
    place = " on ".join(", ".join(names) for names in (zone.rooms, zone.storeys) if names)
    return f"{place}: {', '.join(f'{key} = {value:g}' for key, value in zone.overrides.items())}."


def _mesh_text(mesh: Mesh) -> str:
    limits = mesh.protocol
    return (
        f"Links between stations lose at most {mesh.max_loss_db:g} dB. At most {counted(limits.max_hops, 'hop')}, "
        f"{limits.max_routers} stations in a network, and {counted(limits.max_children, 'sensor')} on a station. "
        f"{limits.title} picks its own routes on site, and these show that routes exist."
    )


def _battery_text(plan: Plan) -> str:
    budget = plan.budget
    interval = f"A report every {budget.report_interval_s:g} s."
    if budget.battery_capacity_mah is None:
        return f"None: the sensors harvest their energy. {interval}"
    return (
        f"{budget.battery_capacity_mah:,g} mAh, losing {plan.settings.self_discharge_percent_per_year:g}% a year. "
        f"{interval} Only the radio's current is counted."
    )


def _mounting_text(settings: Settings) -> str:
    ceiling = (
        f"On a ceiling: {settings.wall_clearance_m:g} m from walls and columns, {settings.fixture_clearance_m:g} m "
        f"from fixtures, at most {settings.max_mounting_height_m:g} m high."
    )
    wall = f"On a solid wall: up to {settings.wall_mount_height_m:g} m high, clear of doors, windows and corners."
    return {"ceiling": ceiling, "wall": wall}.get(settings.mounting, f"{ceiling} {wall}")
