"""No link crosses too many floors, however little it loses, as in an atrium."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..site.site import Mount
from ..support.arrays import Ints, Mask
from ..support.naming import counted
from .outcome import Outcome, RuleResult
from .rule import Rule


class MaxFloorsCrossed(Rule):
    name = "max_floors_crossed"

    def forbids_links(self, area: Ints, mounts: Sequence[Mount], mount: Ints) -> Mask:
        mount_level = np.array([each.level for each in mounts], dtype=np.int64)
        return np.asarray(self.brief.site.floors_between[self._level[area], mount_level[mount]] > self._most)

    def check(self, outcome: Outcome) -> RuleResult:
        aim = f"No link crosses more than {counted(self._most, 'floor')}" if self._most else "No link crosses a floor"
        return self.result_for_links(outcome, aim, "Raise {max_floors_crossed}")

    @property
    def _most(self) -> int:
        return self.brief.settings.max_floors_crossed or 0

    @cached_property
    def _level(self) -> Ints:
        return np.array([area.level for area in self.brief.areas])
