"""Colours that stay apart for colour-blind readers, and are light enough to read black text on."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bim_bspo.results.plan import Plan

NOT_COVERED = "#e8833a"

RAMP = ("#ffffd9", "#e3f4b2", "#b4e1b8", "#7fcdbb", "#55b7c6", "#5a9bd4")
"""From poor to good, darker at each step, so that it also reads in grey."""

CHANCE_EDGES = (0.95, 0.98, 0.99, 0.999, 0.9999)

# Okabe and Ito's palette, less the orange that means "not covered", and with a yellow that shows on white.
CATEGORIES = ("#56b4e9", "#d9c400", "#009e73", "#cc79a7", "#0072b2", "#999999", "#a6761d")


class Swatch(NamedTuple):
    colour: str
    text: str


def station_colours(plan: Plan) -> dict[str, str]:
    """Stations that serve the same storey differ, as far as the colours go."""
    levels = {station.id: {station.mount.level} for station in plan.stations}
    for link in plan.areas:
        levels[link.station].add(link.area.level)
    chosen: dict[str, int] = {}
    for place, name in enumerate(levels):
        clashes = np.zeros(len(CATEGORIES))
        for other, colour in chosen.items():
            clashes[colour] += len(levels[name] & levels[other])
        chosen[name] = (int(np.roll(clashes, -place).argmin()) + place) % len(CATEGORIES)
    return {name: CATEGORIES[colour] for name, colour in chosen.items()}


def chance_colour(probability: float) -> str:
    return RAMP[int(np.searchsorted(CHANCE_EDGES, probability, side="right"))]


def chance_legend() -> list[Swatch]:
    edges = [f"{100 * edge:g}" for edge in CHANCE_EDGES]
    texts = [f"under {edges[0]}%", *(f"{low} to {high}%" for low, high in pairwise(edges)), f"over {edges[-1]}%"]
    return [Swatch(NOT_COVERED, "not covered"), *map(Swatch, RAMP, texts)]


class BatteryScale:
    """Even steps over all that the radio can do, so that small differences look small."""

    def __init__(self, plan: Plan) -> None:
        budget = plan.budget
        lives = [budget.battery_years(mode.current_ua) for mode in budget.modes]
        lives += [link.battery_years for link in plan.areas]  # a zone may call for a mode of its own
        self._edges = np.linspace(min(lives), max(lives), len(RAMP) + 1)

    def colour(self, years: float) -> str:
        return RAMP[int(np.searchsorted(self._edges[1:-1], years))]

    def legend(self) -> list[Swatch]:
        edges, unit = (self._edges, "years") if self._edges[-1] >= 1 else (self._edges * 365.25, "days")
        digits = 1 if edges[1] - edges[0] >= 0.1 else 2
        texts = [f"{edges[step]:.{digits}f} to {edges[step + 1]:.{digits}f} {unit}" for step in range(len(RAMP))]
        return [Swatch(NOT_COVERED, "not covered"), *map(Swatch, RAMP, texts)]
