"""Which settings hold in which area."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..model.building import Room, Storey
from ..settings import Settings
from ..settings.zones import Zone
from ..support.naming import matches
from .areas import Area
from .rooms import is_named
from .site import Site, SiteRoom


def local_settings(areas: Sequence[Area], site: Site, settings: Settings) -> tuple[Settings, ...]:
    """For each area, the settings with its zones laid over them in order. Areas in the same zones share one object."""
    own = [tuple(zone for zone in settings.zones if _holds_area(zone, area, site)) for area in areas]
    by_zones = {zones: _overlaid(settings, zones) for zones in set(own)}
    return tuple(by_zones[zones] for zones in own)


def settings_in(host: SiteRoom, settings: Settings) -> Settings:
    return _overlaid(settings, [zone for zone in settings.zones if holds_room(zone, host.room)])


def holds_room(zone: Zone, room: Room) -> bool:
    return _holds(zone, room.storey, room)


def unused_zones(areas: Sequence[Area], site: Site, settings: Settings) -> Iterator[str]:
    """A warning for each name that reaches no area, since its rooms would get less than was asked."""
    for place, zone in enumerate(settings.zones, 1):
        parts = [(name, replace(zone, rooms=(name,))) for name in zone.rooms]
        parts += [(name, replace(zone, storeys=(name,))) for name in zone.storeys]
        for name, part in parts:
            if not any(_holds_area(part, area, site) for area in areas):
                yield f"'{name}' in zone {place} matches nothing that is served, so the zone does not hold there."


def _overlaid(settings: Settings, zones: Sequence[Zone]) -> Settings:
    overrides = {key: value for zone in zones for key, value in zone.overrides.items()}
    return replace(settings, **overrides) if overrides else settings


def _holds_area(zone: Zone, area: Area, site: Site) -> bool:
    if area.host is None:
        return _holds(zone, site.levels[area.level].storey, None)
    return holds_room(zone, area.host.room)


def _holds(zone: Zone, storey: Storey, room: Room | None) -> bool:
    if zone.storeys and not matches(zone.storeys, storey.name, global_id=storey.id):
        return False
    return not zone.rooms or (room is not None and is_named(zone.rooms, room))
