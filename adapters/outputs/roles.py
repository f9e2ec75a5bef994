"""Stations in words: as gateways and routers where there is a mesh, and by what they are fixed to."""

from collections.abc import Sequence

from bim_bspo.results.plan import Plan, Station
from bim_bspo.support.naming import counted, listed
from bim_bspo.tables.radios import TITLES

MESH_HEADER = ("Role", "Parent", "Hops", "Network")
CRITICAL_NAMED = 3


def network_text(plan: Plan) -> str:
    """Such as "Thread mesh" or "LoRaWAN, Europe". A radio is ordered for its region."""
    if plan.mesh:
        return f"{plan.mesh.protocol.title} mesh"
    return TITLES[radio] if isinstance(radio := plan.settings.radio, str) else radio.name


def stations_text(plan: Plan, stations: Sequence[Station] | None = None) -> str:
    """Such as "6 stations" or "1 gateway and 6 routers". By default, of the whole plan."""
    roles = [each.role for each in (plan.stations if stations is None else stations)]
    if not plan.mesh or not roles:
        return counted(len(roles), "station")
    return " and ".join(counted(roles.count(role), role) for role in ("gateway", "router") if role in roles)


def to_install(plan: Plan, level: int | None = None) -> list[Station]:
    """On one level, or on all."""
    ours = (each for each in plan.stations if each.is_ours and not plan.is_installed(each))
    return [each for each in ours if level in (None, each.mount.level)]


def name_text(station: Station) -> str:
    if not station.is_ours:
        return f"{station.id} (existing)"
    return f"{station.id} (pinned)" if station.pinned else station.id


def mesh_cells(plan: Plan, station: Station) -> tuple[str, ...]:
    """Under `MESH_HEADER`. A star has neither."""
    if not plan.mesh:
        return ()
    role = station.role
    if station.hops is None:
        role += ", cut off"
    elif station.id in dict(plan.mesh.critical):
        role += ", critical"
    return role, *("-" if each is None else str(each) for each in (station.parent, station.hops, station.network))


def critical_text(plan: Plan, most: int = CRITICAL_NAMED) -> str:
    """The routers on which others depend, those with most first. Empty if there are none."""
    critical = sorted(plan.mesh.critical if plan.mesh else (), key=lambda each: -len(each[1]))
    named = listed([f"{name} ({counted(len(others), 'router')})" for name, others in critical], most)
    return named and f"Critical, as its loss would cut others off: {named}."


def surface_of(station: Station) -> str | None:
    """What it is fixed to: "wall", or its kind of ceiling."""
    return "wall" if station.mount.kind == "wall" else station.ceiling


def modelled_surface_of(station: Station) -> str | None:
    """The top of a room says nothing of what is there on site."""
    return None if (surface := surface_of(station)) == "space top" else surface


def surface_text(station: Station) -> str:
    if not station.is_ours:
        return "as it is"
    return modelled_surface_of(station) or "check on site"


def has_wall_mounts(plan: Plan) -> bool:
    return any(station.mount.kind == "wall" for station in plan.stations)
