"""The page's two comparisons: of radios, and of numbers of stations."""

from collections.abc import Sequence

from bim_bspo.comparing import Option
from bim_bspo.results.plan import Plan
from bim_bspo.tables.check_codes import CHECK_TITLES
from bim_bspo.tables.radios import REGIONS, region_of

from ..outputs.advice import advice, in_region
from ..outputs.chances import connected_text
from ..outputs.comparison import HEADER, caveats, is_sound, option_row, own_doubts, remarks, verdicts
from ..outputs.units import power_text, share_text
from .controls import for_this_page
from .document import Json


def radio_table(options: Sequence[Option], in_use: object) -> Json:
    """A table for each region. `in_use` is the present radio, which may tell the region."""
    return {
        "header": HEADER,
        "region": region_of(in_use),
        "regions": {region: _of_a_region(in_region(options, region)) for region in REGIONS},
        "caveats": list(map(for_this_page, caveats(options))),
    }


def _of_a_region(options: Sequence[Option]) -> Json:
    advised, text = advice(options)
    return {
        "advice": text,
        "rows": [_radio_row(option) | {"is_advised": option is advised} for option in options],
        "best": [each._asdict() for each in verdicts(options)],
    }


def _radio_row(option: Option) -> Json:
    return {
        "name": option.name,
        "cells": option_row(option),
        "has_plan": option.plan is not None,
        "is_sound": is_sound(option),
        "remarks": [*map(for_this_page, remarks(option, with_doubts=False)), option.validation],
        "doubts": [
            {"title": CHECK_TITLES[check.code], "message": for_this_page(check.message), "elements": check.elements}
            for check in own_doubts(option)
        ],
    }


def curve_row(plan: Plan, count: int) -> Json:
    share = plan.covered_floor_share
    share = sum(each.covered for each in plan.areas) / len(plan.areas) if share is None else share
    faults = [rule.aim for rule in plan.rules if not rule.met]
    if not plan.covered:
        faults.insert(0, "Every room is covered")
    return {
        "count": count,
        "faults": list(map(not_met_text, faults)),
        "floor": share_text(share),
        "connected": connected_text(plan.connected_share),
        "power": power_text(plan.total_power_w),
        "power_w": plan.total_power_w,
    }


def not_met_text(aim: str) -> str:
    return f"Not met: {aim[0].lower()}{aim[1:]}."
