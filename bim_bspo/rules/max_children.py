"""No station of a mesh is the parent of more sensors than its table holds."""

from .outcome import Outcome, RuleResult
from .rule import Needs, Rule


class MaxChildren(Rule):
    name = "max_children"

    def is_in_force(self) -> bool:
        return 0 < self._most < self.brief.sensors.sum()

    def limits_reach(self) -> bool:
        return False

    def needs(self, needs: Needs) -> Needs:
        return needs._replace(capacity=min(needs.capacity, self._most))

    def check(self, outcome: Outcome) -> RuleResult:
        return self.result_for_load(outcome, self._most, self.brief.sensors * (outcome.in_reach > 0))

    @property
    def _most(self) -> int:
        protocol = self.brief.settings.protocol
        return protocol.max_children if protocol else 0
