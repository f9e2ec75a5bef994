"""Stations hang only in the named rooms."""

from collections.abc import Sequence

import shapely

from ..model.building import Region
from ..site.mounting import Patch
from ..site.rooms import is_named
from ..site.site import SiteRoom
from ..support.naming import listed
from .outcome import Outcome, RuleResult
from .rule import Rule


class MountRooms(Rule):
    name = "mount_rooms"

    def allowed_ceiling(self, patches: Sequence[Patch]) -> list[Region]:
        return [patch.surface.footprint if self._allows(patch.host) else shapely.Polygon() for patch in patches]

    def check(self, outcome: Outcome) -> RuleResult:
        astray = {
            name: f"is in {mount.host.room.label if mount.host else 'no room'}"
            for name, mount in outcome.hung.items()
            if not mount.host or not self._allows(mount.host)
        }
        cure = "Name more rooms in {mount_rooms}."
        named = list(filter(self._allows, self.brief.site.rooms))
        if named and not any(host.has_place for host in named):
            reasons = listed(sorted({host.no_mount_reason or "" for host in named}))
            cure = f"None of the named rooms can hold a station ({reasons}). {cure}"
        return self.result_for_stations(outcome, "Stations hang only in the named rooms", astray, cure)

    def _allows(self, host: SiteRoom) -> bool:
        return is_named(self.brief.settings.mount_rooms, host.room)
