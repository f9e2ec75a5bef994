"""What an installer should know about single stations. Each warning names the station, and what is wrong with it."""

from collections.abc import Iterator, Sequence

import shapely

from ..model.ids import SAME_PLACE_M
from ..placement.problem import Problem
from ..settings import Settings
from ..site.site import Mount
from ..support.naming import counted, listed
from .plan import AreaLink, Station


def station_warnings(stations: Sequence[Station], links: Sequence[AreaLink], problem: Problem) -> Iterator[str]:
    for station in stations:
        host = station.mount.host
        if not station.mount.is_permitted and (fault := fault_of(station.mount, problem.settings)):
            yield f"{station.id} is not on a permitted part of a ceiling, but is left in place: {fault}."
        elif host and host.is_loft:
            yield (
                f"{station.id} hangs on the slope of the roof in {station.room}, because that floor has no ceiling "
                "with headroom. Check that an installer can get in there."
            )
    if drilled := [station.id for station in stations if station.cable and station.cable.is_drilled]:
        yield (
            f"No shaft, and no stair at a wall, leads to the floor of {listed(drilled)}, "
            "so the cable is drawn through the slab."
        )
    serving = {link.station for link in links}
    if problem.needs.stations.max() == 1 and (
        idle := [station.id for station in stations if station.id not in serving]
    ):
        yield f"No area is served by {listed(idle)}: {counted(len(idle), 'station')} could be left out."


def fault_of(mount: Mount, settings: Settings) -> str | None:
    """Why a point is not on the permitted ceiling. None if it misses that only by what rounding could cause."""
    (x, y, z), host = mount.position, mount.host
    if host is None:
        return "it is in no room that is served"
    if host.no_mount_reason:
        return f"{host.room.label} holds no station ({host.no_mount_reason})"
    ceiling = host.ceiling_at(x, y)
    if ceiling and abs(apart_m := z - float(ceiling.height_at((x, y)))) >= SAME_PLACE_M:
        return f"it is {abs(apart_m):.2f} m {'above' if apart_m > 0 else 'below'} the ceiling"
    if z - host.room.floor_m > settings.max_mounting_height_m:
        return f"it is higher than max_mounting_height_m ({settings.max_mounting_height_m:g} m)"
    spot = shapely.Point(x, y)
    if any(patch.footprint.distance(spot) < SAME_PLACE_M for patch in host.permitted):
        return None
    if (wall_m := host.room.footprint.boundary.distance(spot)) < settings.wall_clearance_m:
        return f"it is {wall_m:.2f} m from a wall, and wall_clearance_m is {settings.wall_clearance_m:g}"
    clearance = f"fixture_clearance_m ({settings.fixture_clearance_m:g} m)"
    return f"it is over a void, close to a column, or within {clearance} of a fixture, a beam or an edge"
