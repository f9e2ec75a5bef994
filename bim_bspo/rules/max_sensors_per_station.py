"""No station serves too many sensors. An area may then join a station that is not its best."""

from .outcome import Outcome, RuleResult
from .rule import Needs, Rule


class MaxSensorsPerStation(Rule):
    name = "max_sensors_per_station"

    def limits_reach(self) -> bool:
        return False

    def needs(self, needs: Needs) -> Needs:
        return needs._replace(capacity=min(needs.capacity, self._most))

    def check(self, outcome: Outcome) -> RuleResult:
        return self.result_for_load(outcome, self._most, self.brief.sensors)

    @property
    def _most(self) -> int:
        return self.brief.settings.max_sensors_per_station or 0
