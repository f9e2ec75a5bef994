"""When to stop. Work is counted in links visited, not in seconds, so that results repeat."""

import math
import time
from dataclasses import dataclass, field, replace
from typing import Self

from ..messages import Message
from ..settings import Settings

TARGET_GAP = 0.00095
"""Just inside 0.1%, so that a rounded report never shows more."""

ACCEPTABLE_GAP = 0.009
"""A bound that is further off than this earns the default search extra work."""

HOPELESS_STATIONS = 2.5
"""But not if the gap is worth this many stations' share of the cost: the tree grows exponentially with that."""

MOST_BRANCHED_STATIONS = 50
"""Nor with more stations than this, where each branch is slow and closes little of the gap."""

GAP_UNDER_RULES = 0.018
"""What is acceptable with backup stations or a capacity, where each further step of a proof is far slower."""

EXACT_TIME_LIMIT_S = 600.0


@dataclass(frozen=True)
class Effort:
    """How hard to search: for a bounded amount of work, or (`exact`) until the gap closes."""

    exact: bool = False
    time_limit_s: float = math.inf
    seed: int = 0
    target_gap: float = TARGET_GAP
    acceptable_gap: float = ACCEPTABLE_GAP
    work: float = 1e8
    most_work: float = 6e9
    started_s: float = field(default_factory=time.monotonic)

    @classmethod
    def of(cls, settings: Settings) -> Self:
        exact = settings.method == "exact"
        return cls(exact, settings.time_limit_s or (EXACT_TIME_LIMIT_S if exact else math.inf), settings.seed)

    def part(self, share: float) -> Self:
        return replace(self, time_limit_s=self.time_limit_s * share)

    def warnings(self, was_cut_short: bool = False) -> list[str]:
        """`was_cut_short` if an earlier part of the work ran out of its share of the time."""
        if self.remaining_s and not was_cut_short:
            return []
        return [
            Message(
                f"The time limit of {self.time_limit_s:g} s was reached. This is the best plan found by then, "
                "and another run may give a different one.",
                "Raise {time_limit_s} to search further.",
            )
        ]

    @property
    def remaining_s(self) -> float:
        return max(0.0, self.started_s + self.time_limit_s - time.monotonic())

    def is_spent(self, work_done: float, gap: float, stations: float) -> bool:
        if not self.remaining_s:
            return True
        is_hopeless = gap * stations >= HOPELESS_STATIONS or stations > MOST_BRANCHED_STATIONS
        is_worth_more = gap > self.acceptable_gap and not is_hopeless
        return not self.exact and work_done > (self.most_work if is_worth_more else self.work)


def relative_gap(cost: float, lower_bound: float) -> float:
    """How far above the optimum the cost can be at most, as a share of the bound."""
    if cost <= lower_bound:
        return 0.0
    return cost / lower_bound - 1 if lower_bound > 0 else math.inf
