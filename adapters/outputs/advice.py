"""Which radio to pick, and why, in one sentence. It follows from the comparison's figures alone."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from bim_bspo.comparing import Option
from bim_bspo.costs.bill import bill_of, cable_m
from bim_bspo.results.plan import Plan
from bim_bspo.tables.radios import REGIONS, region_of

from .chances import connected_text
from .comparison import are_priced_alike
from .cost import total_text
from .roles import stations_text
from .units import years_text

ABOUT_AS_SURE = 0.01
"""An option is passed over if its share that should connect is more than this below the best."""

LONG_LIFE_YEARS = 5.0
"""So is one whose battery lasts less than this, and less than half as long as the best."""


class Advice(NamedTuple):
    option: Option | None
    text: str


class _Choice(NamedTuple):
    option: Option
    plan: Plan

    @property
    def is_validated(self) -> bool:
        """Our measurements are from 2.4 GHz, but for one building. A survey of this one stands in for them."""
        settings = self.plan.settings
        return settings.fitted_propagation == self.plan.propagation or settings.profile.frequency_mhz >= 1000


def in_region(options: Sequence[Option], region: str) -> list[Option]:
    return [each for each in options if region_of(each.name) in (None, region)]


def advice(options: Sequence[Option]) -> Advice:
    """The cheapest of those that do about as well as the best. Without prices, the one with the fewest stations."""
    if not (choices := _about_as_good([_Choice(each, each.plan) for each in options if each.plan])):
        return Advice(None, "No option covers the building and meets the rules, so none can be advised.")
    is_priced = are_priced_alike([each.plan for each in choices])
    choices.sort(key=lambda each: _rank(each, is_priced))
    option, plan = best = choices[0]
    life = f"a battery lasts {years_text(plan.shortest_battery_years)}"
    covers = "covers" if plan.serves_whole_building else "covers what is served"
    text = (
        f"Pick {option.title}: it {covers} with {_outlay_text(plan, is_priced)}, "
        f"{connected_text(plan.connected_share)} should connect, "
        f"{'it needs no batteries' if plan.budget.harvests_energy else life}, and no option that does about as well "
        f"{'costs less' if is_priced else 'needs fewer stations'}"
    )
    if not best.is_validated:
        text += "; but its range is poorly validated, so try it on site first"
        if safer := next((each for each in choices if each.is_validated), None):
            text += f", or else pick {safer.option.title}, with {_outlay_text(safer.plan, is_priced)}"
    return Advice(option, f"{text}.")


def advice_text(options: Sequence[Option]) -> str:
    """For a reader whose region is not known: in full for the first, and by name where another's differs."""
    first, *others = (advice(in_region(options, region)) for region in REGIONS)
    asides = [
        f"In {region}, pick {each.option.title}." if each.option else f"In {region}, none will do."
        for region, each in zip(list(REGIONS)[1:], others, strict=True)
        if each.option is not first.option
    ]
    return " ".join([first.text, *asides])


def _about_as_good(choices: list[_Choice]) -> list[_Choice]:
    sound = [each for each in choices if each.plan.is_sound]
    surest = max((each.plan.connected_share for each in sound), default=0.0)
    sure = [each for each in sound if each.plan.connected_share >= surest - ABOUT_AS_SURE]
    lives_years = [each.plan.shortest_battery_years for each in sure if not each.plan.budget.harvests_energy]
    least_years = min(LONG_LIFE_YEARS, max(lives_years, default=0.0) / 2)
    return [each for each in sure if each.plan.shortest_battery_years >= least_years]


def _rank(choice: _Choice, is_priced: bool) -> tuple[float, ...]:
    plan, length_m = choice.plan, cable_m(choice.plan)
    return (
        (bill_of(plan).total or 0.0) if is_priced else 0.0,
        len(plan.stations),
        not choice.is_validated,
        len(plan.gateways),
        math.inf if length_m is None else length_m,
        -plan.connected_share,
    )


def _outlay_text(plan: Plan, is_priced: bool) -> str:
    if is_priced:
        return f"{stations_text(plan)} for {total_text(bill_of(plan))}"
    return stations_text(plan) + (f" on {length_m:,.0f} m of cable" if (length_m := cable_m(plan)) else "")
