"""The stacked view of all storeys, the legends' keys, and the curve of power against stations."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from markupsafe import Markup

from bim_bspo.results.plan import Plan

from ...drawing.legend import Key
from ...drawing.stack import stacked_view
from ...drawing.svg import UNITS_PER_MM, svg_of
from ..units import power_text
from .sheet import WIDTH

_STOREY_MM, _LEAST_STOREY_MM, _USUAL_STACK_MM = 42.0, 7.0, 230.0
_KEY_MM = (8.0, 5.0)
_CHART = (90.0, 20.0, 970.0, 300.0)  # left, top, right, bottom


def stack(plan: Plan) -> dict[str, Any]:
    """A tall building's storeys are drawn flatter before the picture grows past a page."""
    storeys = len({host.level for host in plan.site.rooms})
    height_mm = 10 + max(min(storeys * _STOREY_MM, _USUAL_STACK_MM), storeys * _LEAST_STOREY_MM)
    shapes, height = stacked_view(plan, (WIDTH / UNITS_PER_MM, height_mm)).shapes, height_mm * UNITS_PER_MM
    return {"height": height, "drawn": Markup(svg_of(shapes, (WIDTH / 2, height / 2)))}


def drawn_keys(keys: Iterable[Key]) -> list[tuple[Markup, str]]:
    width, height = (UNITS_PER_MM * each for each in _KEY_MM)
    frame = Markup('<svg viewBox="0 0 {:g} {:g}" aria-hidden="true">{}</svg>')
    return [
        (frame.format(width, height, Markup(svg_of(figures, (width / 2, height / 2)))), words)
        for figures, words in keys
    ]


def sweep_chart(plans: Sequence[Plan]) -> dict[str, Any]:
    """Power is on a logarithmic axis."""
    left, top, right, bottom = _CHART
    counts = [len(plan.stations) for plan in plans]
    powers_w = [plan.total_power_w for plan in plans]
    low, high = math.floor(math.log10(min(powers_w))), math.floor(math.log10(max(powers_w))) + 1

    def x(count: int) -> float:
        return round(float(np.interp(count, (counts[0] - 0.5, counts[-1] + 0.5), (left, right))), 1)

    def y(power_w: float) -> float:
        return round(float(np.interp(math.log10(power_w), (low, high), (bottom, top))), 1)

    return {
        "frame": _CHART,
        "x_ticks": [(x(count), count) for count in counts[:: math.ceil(len(counts) / 25)]],
        "y_ticks": [
            (y(10.0**decade), power_text(10.0**decade)) for decade in range(low, high + 1, math.ceil((high - low) / 8))
        ],
        "own": [(x(count), y(plan.total_power_w), plan.covered) for count, plan in zip(counts, plans, strict=True)],
    }
