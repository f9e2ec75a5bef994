"""Stations in words: as gateways and routers where there is a mesh, and by what they are fixed to."""

from collections.abc import Sequence

from bim_bspo.results.plan import Plan, Station
from bim_bspo.support.naming import counted, listed, matches

MESH_HEADER = ("Role", "Parent", "Hops", "Network")
CRITICAL_NAMED = 3


def network_text(plan: Plan) -> str:
    """Such as "ble" or "Thread mesh"."""
    return f"{plan.mesh.protocol.title} mesh" if plan.mesh else plan.settings.profile.name


def stations_text(plan: Plan, stations: Sequence[Station] | None = None) -> str:
    """Such as "6 stations" or "1 gateway and 6 routers". By default, of the whole plan."""
    roles = [each.role for each in (plan.stations if stations is None else stations)]
    if not plan.mesh or not roles:
        return counted(len(roles), "station")
    return " and ".join(counted(roles.count(role), role) for role in ("gateway", "router") if role in roles)


def to_install(plan: Plan, level: int | None = None) -> list[Station]:
    """On one level, or on all. Those that readings were taken with are up already."""
    installed = (plan.settings.installed_ids or ("*",)) if plan.readings else ()
    return [
        each
        for each in plan.stations
        if each.is_ours and not (each.pinned and matches(installed, each.id)) and level in (None, each.mount.level)
    ]


def mesh_cells(plan: Plan, station: Station) -> tuple[str, ...]:
    """Under `MESH_HEADER`. A star has neither."""
    if not plan.mesh:
        return ()
    is_critical = any(name == station.id for name, _ in plan.mesh.critical)
    role = station.role + (", cut off" if station.hops is None else ", critical" if is_critical else "")
    return role, *("-" if each is None else str(each) for each in (station.parent, station.hops, station.network))


def critical_text(plan: Plan, most: int = CRITICAL_NAMED) -> str:
    """The routers on which others depend, those with most first. Empty if there are none."""
    critical = sorted(plan.mesh.critical if plan.mesh else (), key=lambda each: -len(each[1]))
    named = listed([f"{name} ({counted(len(others), 'router')})" for name, others in critical], most)
    return named and f"Critical, as its loss would cut others off: {named}."


def surface_of(station: Station) -> str | None:
    """What it is fixed to: "wall", or its kind of ceiling."""
    return "wall" if station.mount.kind == "wall" else station.ceiling


def surface_text(station: Station) -> str:
    if not station.is_ours:
        return "as it is"
    return "check on site" if (surface := surface_of(station)) in (None, "space top") else str(surface)


def has_wall_mounts(plan: Plan) -> bool:
    return any(station.mount.kind == "wall" for station in plan.stations)
