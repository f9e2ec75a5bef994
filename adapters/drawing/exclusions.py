"""The rooms that the settings exclude. A drawing is framed as if they were served, and marks them."""

from bim_bspo.model.building import Region, Room
from bim_bspo.site.levels import LEAST_STOREY_HEIGHT_M, level_of
from bim_bspo.site.site import Site
from bim_bspo.support.naming import listed


def excluded_on(site: Site, level: int) -> list[Room]:
    """A storey whose rooms are all excluded is no level, and its rooms belong to no other."""
    floor_m = site.levels[level].elevation_m
    return [
        room
        for room in site.excluded
        if abs(room.floor_m - floor_m) < LEAST_STOREY_HEIGHT_M and level_of(site.levels, room) == level
    ]


def framed_footprints(site: Site) -> list[Region]:
    """What sets the turn and the scale."""
    return [room.footprint for room in (*(host.room for host in site.rooms), *site.excluded)]


def exclusions_text(site: Site) -> str | None:
    if not (rooms := site.excluded):
        return None
    area_m2 = sum(room.footprint.area for room in rooms)
    return (
        f"Excluded in the settings, and not served ({area_m2:,.0f} m²): {listed([room.label for room in rooms], 30)}."
    )
