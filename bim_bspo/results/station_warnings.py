"""What an installer should know about single stations. Each warning names the station, and what is wrong with it."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from ..model.ids import SAME_PLACE_M
from ..placement.problem import Problem
from ..settings import Settings
from ..site.site import Mount, SiteRoom
from ..site.wall_faces import ON_A_WALL_M
from ..site.wall_strips import mount_height_m
from ..support.naming import counted, listed
from .plan import AreaLink, Station


def station_warnings(stations: Sequence[Station], links: Sequence[AreaLink], problem: Problem) -> Iterator[str]:
    # The model's own routers hang where they hang, and cost nothing.
    stations = [each for each in stations if each.is_ours or each.role != "router"]
    for station in stations:
        if not station.mount.is_permitted and (fault := fault_of(station.mount, problem.settings)):
            yield f"{station.id} is not on a permitted part of a {station.mount.kind}, but is left in place: {fault}."
    if drilled := [station.id for station in stations if station.cable and station.cable.is_drilled]:
        yield (
            f"No shaft, and no stair at a wall, leads to the floor of {listed(drilled)}, "
            "so the cable is drawn through the slab."
        )
    serving = {link.station for link in links}
    relaying = {station.id for station in stations if station.network is not None or station.role == "router"}
    idle = [station.id for station in stations if station.id not in serving and station.id not in relaying]
    if idle and not problem.needs.has_backups:
        yield f"No area is served by {listed(idle)}: {counted(len(idle), 'station')} could be left out."


def fault_of(mount: Mount, settings: Settings) -> str | None:
    """Why a point is not on a permitted part. None if it misses that only by what rounding could cause."""
    (x, y, z), host = mount.position, mount.host
    if host is None:
        return "it is in no room that is served"
    if settings.mounting not in (mount.kind, "either"):
        return f'mounting is "{settings.mounting}"'
    if host.no_mount_reason:
        return f"{host.room.label} holds no station ({host.no_mount_reason})"
    if mount.kind == "wall":
        return _fault_on_a_wall(mount, host, settings)
    ceiling = host.ceiling_at(x, y)
    if ceiling and abs(apart_m := z - float(ceiling.height_at((x, y)))) >= SAME_PLACE_M:
        return f"it is {abs(apart_m):.2f} m {'above' if apart_m > 0 else 'below'} the ceiling"
    if z - host.room.floor_m > settings.max_mounting_height_m:
        return f"it is higher than the greatest mounting height ({settings.max_mounting_height_m:g} m)"
    spot = shapely.Point(x, y)
    if any(patch.footprint.distance(spot) < SAME_PLACE_M for patch in host.permitted):
        return None
    if (wall_m := host.room.footprint.boundary.distance(spot)) < settings.wall_clearance_m:
        return f"it is {wall_m:.2f} m from a wall, and the clearance is {settings.wall_clearance_m:g} m"
    clearance = f"{settings.fixture_clearance_m:g} m"
    return f"it is over a void, close to a column, or within {clearance} of a fixture, a beam or an edge"


def _fault_on_a_wall(mount: Mount, host: SiteRoom, settings: Settings) -> str | None:
    x, y, z = mount.position
    height_m = z - float(host.room.floor_at(np.array([[x, y]]))[0])
    if abs(height_m - (wanted_m := mount_height_m(host.room, host.ceiling, settings))) >= SAME_PLACE_M:
        return f"it is {height_m:.2f} m above the floor, and the height for walls is {wanted_m:g} m"
    spot = shapely.Point(x, y)
    if any(strip.line.distance(spot) <= ON_A_WALL_M for strip in host.wall_strips):
        return None
    return "it is on glass, or too close to a corner, a door, a window, a fixture or the ceiling"
