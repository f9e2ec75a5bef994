"""Which settings hold in which area."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..settings import Settings
from ..settings.zones import Zone
from ..support.naming import matches
from .areas import Area
from .rooms import is_named
from .site import Site


def local_settings(areas: Sequence[Area], site: Site, settings: Settings) -> tuple[Settings, ...]:
    """For each area, the settings with its zones laid over them in order. Areas in the same zones share one object."""
    own = [tuple(zone for zone in settings.zones if _holds(zone, area, site)) for area in areas]
    by_zones: dict[tuple[Zone, ...], Settings] = {(): settings}
    for zones in own:
        if zones not in by_zones:
            overrides = {key: value for zone in zones for key, value in zone.overrides.items()}
            by_zones[zones] = replace(settings, **overrides)
    return tuple(by_zones[zones] for zones in own)


def unused_zones(areas: Sequence[Area], site: Site, settings: Settings) -> Iterator[str]:
    """A warning for each name that reaches no area, since its rooms would get less than was asked."""
    for place, zone in enumerate(settings.zones, 1):
        parts = [(name, replace(zone, rooms=(name,))) for name in zone.rooms]
        parts += [(name, replace(zone, storeys=(name,))) for name in zone.storeys]
        for name, part in parts:
            if not any(_holds(part, area, site) for area in areas):
                yield f"'{name}' in zone {place} matches nothing that is served, so the zone does not hold there."


def _holds(zone: Zone, area: Area, site: Site) -> bool:
    storey = area.host.room.storey if area.host else site.levels[area.level].storey
    if zone.storeys and not matches(zone.storeys, storey.name, global_id=storey.id):
        return False
    return not zone.rooms or (area.host is not None and is_named(zone.rooms, area.host.room))
