"""The page's two comparisons: of radios, and of numbers of stations."""

from collections.abc import Sequence

from bim_bspo.comparing import Option
from bim_bspo.results.plan import Plan
from bim_bspo.support.naming import counted

from ..outputs.chances import connected_text
from ..outputs.comparison import HEADER, caveats, is_sound, option_row, remarks, verdicts
from ..outputs.units import power_text, share_text
from .controls import for_this_page
from .document import Json


def radio_table(options: Sequence[Option], pinned: int) -> Json:
    kept = [f"Every option keeps the {counted(pinned, 'pinned station')}."] if pinned else []
    return {
        "header": HEADER,
        "rows": [
            {
                "name": option.name,
                "cells": option_row(option),
                "has_plan": option.plan is not None,
                "is_sound": is_sound(option),
                "remarks": [*map(for_this_page, remarks(option)), option.validation],
            }
            for option in options
        ],
        "best": [each._asdict() for each in verdicts(options)],
        "caveats": [*kept, *map(for_this_page, caveats(options))],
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
