"""Every station receives a least signal. The search needs no telling, since that is part of each link budget."""

import numpy as np

from .outcome import Outcome, RuleResult
from .rule import Rule


class MinSignal(Rule):
    name = "min_signal_dbm"

    def is_in_force(self) -> bool:
        return any(each.min_signal_dbm is not None for each in self.brief.local)

    def check(self, outcome: Outcome) -> RuleResult:
        wanted = [each.min_signal_dbm for each in self.brief.local]
        aim = "Every signal is as strong as its zone asks"
        if len(set(wanted)) == 1:
            aim = f"Every signal is at least {wanted[0]:g} dBm"
        is_weak = [
            least_dbm is not None and self.brief.budgets[area].signal_dbm(outcome.loss_db[area]) < least_dbm - 1e-9
            for area, least_dbm in enumerate(wanted)
        ]
        return self.result_for_areas(outcome, aim, np.array(is_weak), "Lower {min_signal_dbm} or {area_size_m}")
