"""A share of all the sensors is expected to connect on site."""

import numpy as np

from ..messages import Message
from .outcome import Outcome, RuleResult
from .rule import Needs, Rule

WEAKEST_SHOWN = 5


class Reliability(Rule):
    name = "reliability"

    def limits_reach(self) -> bool:
        return False

    def needs(self, needs: Needs) -> Needs:
        return needs._replace(connected_share=max(needs.connected_share, self._wanted))

    def check(self, outcome: Outcome) -> RuleResult:
        aim = f"At least {100 * self._wanted:.6g}% of the sensors should connect"
        failing = self.brief.share_of_sensors * (1 - outcome.connect_probability)
        if (share := 1 - failing.sum()) >= self._wanted:
            return RuleResult(self.name, aim)
        weakest = np.isin(np.arange(len(failing)), np.argsort(-failing, kind="stable")[:WEAKEST_SHOWN]) & (failing > 0)
        cause = (
            f"Only {np.floor(1e5 * share) / 1e3:g}% should, with the most doubt in {self.brief.rooms_text(weakest)}."
        )
        cure = outcome.general_cure
        if outcome.is_promise_out_of_reach:
            cure = "More stations would not cure it. Lower {reliability}, or relax the mounting limits."
        return RuleResult(self.name, aim, Message(cause, cure), self.brief.area_ids(weakest))

    @property
    def _wanted(self) -> float:
        return self.brief.settings.reliability or 0.0
