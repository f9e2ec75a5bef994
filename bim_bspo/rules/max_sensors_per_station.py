"""No station serves too many sensors. An area may then join a station that is not its best."""

import numpy as np

from ..messages import Message
from ..support.arrays import Ints
from ..support.naming import counted, listed
from .outcome import Outcome, RuleResult
from .rule import Needs, Rule


class MaxSensorsPerStation(Rule):
    name = "max_sensors_per_station"

    def limits_reach(self) -> bool:
        return False

    def needs(self, needs: Needs) -> Needs:
        return needs._replace(capacity=min(needs.capacity, self._most))

    def check(self, outcome: Outcome) -> RuleResult:
        return result_for_load(self, outcome, self._most, self.brief.sensors)

    @property
    def _most(self) -> int:
        return self.brief.settings.max_sensors_per_station or 0


def result_for_load(rule: Rule, outcome: Outcome, most: int, sensors: Ints) -> RuleResult:
    brief, aim = rule.brief, f"No station has more than {counted(most, 'sensor')}"
    load = np.bincount(outcome.station_of_area, sensors)
    if not (full := np.flatnonzero(load > most).tolist()):
        return RuleResult(rule.name, aim)
    theirs = np.isin(outcome.station_of_area, full)
    loads = listed([f"{outcome.names[station]} ({load[station]:.0f})" for station in full])
    cause, cure = f"It fails at {loads}, for {brief.rooms_text(theirs)}.", outcome.general_cure
    if (is_crowded := brief.sensors > most).any():
        cause += f" One area alone has too many in {brief.rooms_text(is_crowded)}."
        cure = f"Lower {{area_size_m}}, or raise {{{rule.name}}}."
    names = tuple(outcome.names[station] for station in full)
    return RuleResult(rule.name, aim, Message(cause, cure), brief.area_ids(theirs), names)
