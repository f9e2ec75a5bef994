"""Every area has several stations in reach, so that all but one may fail."""

import numpy as np

from ..support.arrays import Ints
from ..support.naming import counted
from .outcome import Outcome, RuleResult
from .rule import Needs, Rule


class Redundancy(Rule):
    name = "redundancy"

    def is_in_force(self) -> bool:
        return bool(self._wanted().max() > 1)

    def limits_reach(self) -> bool:
        return False

    def needs(self, needs: Needs) -> Needs:
        return needs._replace(stations=np.maximum(needs.stations, self._wanted()))

    def check(self, outcome: Outcome) -> RuleResult:
        wanted = self._wanted()
        aim = f"Every area has {counted(int(wanted.min()), 'station')} in reach"
        if wanted.max() > wanted.min():
            aim = f"Every area has as many stations in reach as its zone asks, up to {wanted.max()}"
        is_short = (outcome.in_reach < wanted) & (wanted > 1)
        return self.result_for_areas(outcome, aim, is_short, "Lower {redundancy}")

    def _wanted(self) -> Ints:
        return np.array([each.redundancy for each in self.brief.local])
