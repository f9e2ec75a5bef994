"""The comparison as one HTML page that needs nothing else."""

from collections.abc import Sequence
from typing import Any

from bim_bspo.comparing import Option
from bim_bspo.costs.bill import bill_of, cable_m
from bim_bspo.results.plan import Plan
from bim_bspo.version import VERSION

from ..advice import advice_text
from ..chances import needing_help_text
from ..comparison import (
    HEADER,
    VALIDATED,
    caveats,
    is_sound,
    option_row,
    plans_of,
    remarks,
    shared_checks,
    verdicts,
)
from .templates import templates


def comparison_bytes(options: Sequence[Option]) -> bytes:
    plans = plans_of(options)
    longest = [max(column) for column in zip(*map(_bars, plans), strict=True)]
    html = (
        templates()
        .get_template("comparison.html")
        .render(
            title=plans[0].site.building.name,
            version=VERSION,
            checks=shared_checks(options),
            warnings=plans[0].site.warnings,
            advice=advice_text(options),
            verdicts=list(verdicts(options)),
            header=(*HEADER[:-1], VALIDATED),
            rows=[_row(each, longest) for each in options],
            caveats=list(caveats(options)),
        )
    )
    return html.encode("utf-8", "replace")


def _bars(plan: Plan) -> tuple[float, ...]:
    """For each column of figures. Shares lie too near 100% to be told apart as bars."""
    years = 0.0 if plan.budget.harvests_energy else plan.shortest_battery_years
    return len(plan.stations), cable_m(plan) or 0.0, 0.0, years, bill_of(plan).total or 0.0


def _details(plan: Plan) -> tuple[str, ...]:
    budget, own = plan.budget, sum(not each.is_ours for each in plan.stations)
    cell = "Harvested" if budget.harvests_energy else f"{budget.battery_capacity_mah:,g} mAh"
    return (
        f"{own} of them the model's own" if own else "",
        "",
        needing_help_text(plan),
        f"{cell}, every {budget.report_interval_s:g} s",
        "",
    )


def _row(option: Option, longest: Sequence[float]) -> dict[str, Any]:
    title, *figures, _ = option_row(option)
    cells = []
    if plan := option.plan:
        shares = [bar / most if bar else 0.0 for bar, most in zip(_bars(plan), longest, strict=True)]
        cells = list(zip(figures, shares, _details(plan), strict=True))
    return {
        "title": title,
        "frequency_mhz": option.settings.profile.frequency_mhz,
        "choice": _choice(option),
        "cells": cells,
        "is_sound": is_sound(option),
        "remarks": remarks(option),
        "validation": option.validation,
    }


def _choice(option: Option) -> str:
    """The option of `plan` that picks it. The user's own radio is in their settings already."""
    if option.settings.mesh:
        return f"--mesh {option.name}"
    return f"--radio {option.name}" if isinstance(option.settings.radio, str) else ""
