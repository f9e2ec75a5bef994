"""Wet rooms and plant rooms hold a station only as a last resort. Naming the `mount_rooms` sets this aside."""

from collections.abc import Iterator, Sequence

import shapely

from ..model.building import Region
from ..site.mounting import Patch
from ..site.site import SiteRoom
from ..support.naming import has_word
from ..tables.room_uses import PLANT_WORDS, WET_WORDS
from .outcome import Outcome
from .rule import Rule


class HarshRooms(Rule):
    name = "harsh_rooms"
    is_last_resort = True

    def is_in_force(self) -> bool:
        return not self.brief.settings.mount_rooms

    def limits_reach(self) -> bool:
        return False

    def allowed_ceiling(self, patches: Sequence[Patch]) -> list[Region]:
        return [shapely.Polygon() if _harsh_kind(patch.host) else patch.surface.footprint for patch in patches]

    def why_not_in(self, host: SiteRoom) -> str:
        return _harsh_kind(host) or ""

    def warnings(self, outcome: Outcome) -> Iterator[str]:
        for name, mount, is_pinned in zip(outcome.names, outcome.mounts, outcome.is_pinned, strict=True):
            if name in outcome.hung and mount.host and (kind := _harsh_kind(mount.host)):
                room = mount.host.room
                why = ", because it was put there" if is_pinned else ""
                if served := outcome.opened_rooms.get(room.id):
                    why = f", because no other ceiling can serve {served}"
                yield f"{name} hangs in {room.label}, a {kind}{why}. Choose a housing to suit."


def _harsh_kind(host: SiteRoom) -> str | None:
    if has_word(WET_WORDS, host.room.label):
        return "wet room"
    return "plant room" if has_word(PLANT_WORDS, host.room.label) and not host.is_circulation else None
