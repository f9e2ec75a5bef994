"""A plan's heatmaps as pictures, with their legend."""

import base64
import io
import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PIL import Image

from bim_bspo.model.geometry import rotation
from bim_bspo.radio.link_budget import LinkBudget
from bim_bspo.results.heatmap import Heatmap, heatmaps
from bim_bspo.results.plan import Plan
from bim_bspo.site.areas import INSET_M
from bim_bspo.support.arrays import Ints

from .colours import NOT_COVERED, RAMP, Swatch
from .sheet import Sheet

BAND_DB = 8
LEAST_CELL_M = 0.25
MOST_POINTS = 200_000
"""In a whole report."""


class Picture(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    uri: str


def report_maps(plan: Plan, sheet: Sheet) -> dict[int, Heatmap]:
    floor_m2 = sum(host.room.footprint.area for host in plan.site.rooms)
    return heatmaps(plan, max(LEAST_CELL_M, 1.5 / sheet.per_metre, math.sqrt(floor_m2 / MOST_POINTS)), sheet.turn_rad)


class Heat:
    """The colour scale, and pictures in it. `worst_db` is the greatest loss of the plan's links."""

    def __init__(self, budget: LinkBudget, sheet: Sheet, worst_db: float = math.inf) -> None:
        self._budget = budget
        self._sheet = sheet
        # A long-range radio has so much in hand that bands counted from its limit would all be the best one.
        worst_db = min(worst_db, budget.max_loss_db)
        first_db = min(
            budget.max_loss_db - BAND_DB,
            budget.max_loss_db - math.ceil((budget.max_loss_db - worst_db) / BAND_DB) * BAND_DB,
        )
        self._limits_db = np.array([budget.max_loss_db, *(first_db - BAND_DB * np.arange(len(RAMP) - 1))])

    def legend(self) -> list[Swatch]:
        levels = [f"{self._budget.signal_dbm(loss_db):.0f}".replace("-", "\u2212") for loss_db in self._limits_db]
        texts = [f"{low} to {high} dBm" for low, high in itertools.pairwise(levels)] + [f"over {levels[-1]} dBm"]
        lost = f"under {levels[0]} dBm: not covered"
        if any({"fade_margin_db", "min_signal_dbm"} & zone.overrides.keys() for zone in self._budget.settings.zones):
            lost, texts[0] = f"under {levels[0]} dBm, or its zone's own limit: not covered", f"up to {levels[1]} dBm"
        return [Swatch(NOT_COVERED, lost), *map(Swatch, RAMP, texts)]

    def picture(self, heatmap: Heatmap) -> Picture:
        """It spills a little over each room's edge, for the drawing to clip."""
        (left_m, bottom_m), cell_m, loss_db = heatmap
        # 0 outside the rooms, 1 where no station is in reach, and then the steps of the ramp.
        # The map itself knows each room's budget, and is infinite beyond it.
        steps = np.isfinite(loss_db) + (loss_db[:, :, None] <= self._limits_db[1:]).sum(axis=2)
        pixels = np.where(np.isnan(loss_db), 0, 1 + steps)[::-1]
        uri = _png_uri(_spread(pixels, math.ceil(INSET_M / cell_m) + 1), ("#ffffff", NOT_COVERED, *RAMP))
        height_m, width_m = np.multiply(pixels.shape, cell_m)
        x, y = self._sheet.points(np.array([left_m, bottom_m + height_m]) @ rotation(-self._sheet.turn_rad)).round(2)
        return Picture(x, y, round(width_m * self._sheet.per_metre, 2), round(height_m * self._sheet.per_metre, 2), uri)


def _spread(pixels: Ints, steps: int) -> Ints:
    """Empty pixels take a neighbour's value."""
    for _ in range(steps):
        for axis, shift in ((0, 1), (0, -1), (1, 1), (1, -1)):
            pixels = np.where(pixels == 0, np.roll(pixels, shift, axis), pixels)
    return pixels


def _png_uri(pixels: Ints, palette: Sequence[str]) -> str:
    image = Image.fromarray(pixels.astype(np.uint8))
    image.putpalette(bytes.fromhex("".join(colour.removeprefix("#") for colour in palette)))
    image.save(content := io.BytesIO(), "PNG")
    return "data:image/png;base64," + base64.b64encode(content.getvalue()).decode()
