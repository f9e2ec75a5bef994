"""The report's words and figures: links explained, and the assumptions."""

from typing import Any

from bim_bspo.radio.explanation import Path
from bim_bspo.radio.materials import plain_type_name
from bim_bspo.results.plan import AreaLink, Plan, by_room
from bim_bspo.support.naming import counted

from ..units import chance_text, years_text
from ..wording import accuracy_text
from .sheet import Sheet


def explanations(plan: Plan, sheet: Sheet) -> list[dict[str, Any]]:
    """For each room of the site, what the page shows when it is selected."""
    links = {service.host: service.links for service in by_room(plan)}
    return [
        {
            "title": host.room.label,
            "level": host.level,
            "about": f"{host.room.storey.name}, {host.room.footprint.area:,.1f} m²"
            + (". Derived from walls" if host.room.is_derived else "")
            + (f". Holds no station: {host.no_mount_reason}" if host.no_mount_reason else "")
            + (f". Kept free of stations: {plan.kept_free[host]}" if host in plan.kept_free else ""),
            "links": [_explained(plan, link, sheet) for link in links.get(host, ())],
        }
        for host in plan.site.rooms
    ]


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
            ("Transmit at", transmit_text(link)),
            ("Margin", f"{link.margin_db:.1f} dB"),
            ("Chance that it holds", chance_text(link.link_probability)),
            ("Second station", second),
            ("Battery life", years_text(link.battery_years)),
        ],
    }


def loss_rows(path: Path) -> list[tuple[str, str]]:
    losses = [(f"Distance, {path.distance_m:.1f} m", path.distance_loss_db)]
    for each in path.crossings:
        described = f"{each.kind.capitalize()}: {plain_type_name(each.name)} ({each.material_class.replace('_', ' ')})"
        losses.append((described if each.element_id and each.kind != "slant" else each.name, each.loss_db))
    return [(name, f"{loss_db:.1f} dB") for name, loss_db in losses]


def transmit_text(link: AreaLink) -> str:
    return f"{link.transmit_dbm:+g} dBm" + (f", {link.rate}" if link.rate else "")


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
        (
            "Battery",
            f"{settings.battery_capacity_mah:g} mAh, losing "
            f"{settings.self_discharge_percent_per_year:g}% a year. "
            f"A report every {settings.report_interval_s:g} s. Only the radio's current is counted.",
        ),
        (
            "Mounting",
            f"{settings.wall_clearance_m:g} m from walls and columns, {settings.fixture_clearance_m:g} "
            f"m from fixtures, at most {settings.max_mounting_height_m:g} m high.",
        ),
        ("Accuracy", accuracy_text(plan)),
    ]
