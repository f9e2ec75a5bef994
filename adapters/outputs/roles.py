"""Stations in words: as gateways and routers where there is a mesh, and by what they are fixed to."""

from collections.abc import Sequence

from bim_bspo.results.plan import Plan, Station
from bim_bspo.support.naming import counted


def network_text(plan: Plan) -> str:
    """Such as "ble" or "Thread mesh"."""
    return f"{plan.mesh.protocol.title} mesh" if plan.mesh else plan.settings.profile.name


def stations_text(plan: Plan, stations: Sequence[Station] | None = None) -> str:
    """Such as "6 stations" or "1 gateway and 6 routers". By default, of the whole plan."""
    roles = [each.role for each in (plan.stations if stations is None else stations)]
    if not plan.mesh or not roles:
        return counted(len(roles), "station")
    return " and ".join(counted(roles.count(role), role) for role in ("gateway", "router") if role in roles)
