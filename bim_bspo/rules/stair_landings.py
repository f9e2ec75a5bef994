"""A floor that has no other place for a station may have one over a landing of its stair, as a last resort."""

from collections.abc import Iterator, Sequence

import shapely

from ..model.building import Region
from ..site.mounting import Patch
from ..site.rooms import STAIR
from ..site.site import SiteRoom
from .outcome import Outcome
from .rule import Rule


class StairLandings(Rule):
    name = "stair_landings"
    is_last_resort = True

    def is_in_force(self) -> bool:
        return not self.brief.settings.mount_rooms and any(map(_has_landing, self.brief.site.rooms))

    def limits_reach(self) -> bool:
        return False

    def allowed_ceiling(self, patches: Sequence[Patch]) -> list[Region]:
        return [shapely.Polygon() if _has_landing(patch.host) else patch.surface.footprint for patch in patches]

    def why_not_in(self, host: SiteRoom) -> str:
        return STAIR

    def warnings(self, outcome: Outcome) -> Iterator[str]:
        for name, mount in outcome.hung.items():
            if mount.host and _has_landing(mount.host) and mount.is_permitted:
                yield (
                    f"{name} is over a landing of {mount.host.room.label}, because that floor has no other place for "
                    "a station. Check that the fire rules allow one there."
                )


def _has_landing(host: SiteRoom) -> bool:
    return host.no_mount_reason == STAIR and host.has_place
