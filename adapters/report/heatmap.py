"""The signal all over a storey, from the same propagation model that made the plan."""

import base64
import itertools
import math
import struct
import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from bim_bspo.model.geometry import grown
from bim_bspo.radio.propagation import point_targets
from bim_bspo.results.plan import Plan
from bim_bspo.site.areas import INSET_M, sensor_points
from bim_bspo.site.build import SiteRoom
from bim_bspo.support.arrays import Floats, Ints

from .colours import NOT_COVERED, RAMP, Swatch
from .sheet import Sheet

BAND_DB = 8
MOST_POINTS = 400_000
"""In a whole report."""


class Heatmap(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    uri: str


class Heat:
    def __init__(self, plan: Plan, sheet: Sheet) -> None:
        self._plan = plan
        self._sheet = sheet
        floor_m2 = sum(host.room.footprint.area for host in plan.problem.site.rooms)
        self._cell = max(1.5, math.sqrt(floor_m2 / MOST_POINTS) * sheet.per_metre)
        budget = plan.problem.budget
        # A long-range radio has so much in hand that bands counted from its limit would all be the best one.
        worst_db = max(link.path_loss_db for link in plan.areas)
        first_db = min(
            budget.max_loss_db - BAND_DB,
            budget.max_loss_db - math.ceil((budget.max_loss_db - worst_db) / BAND_DB) * BAND_DB,
        )
        self._limits_db = np.array([budget.max_loss_db, *(first_db - BAND_DB * np.arange(len(RAMP) - 1))])

    def legend(self) -> list[Swatch]:
        levels = [
            f"{self._plan.settings.profile.max_transmit_dbm - loss_db:.0f}".replace("-", "\u2212")
            for loss_db in self._limits_db
        ]
        texts = [f"{low} to {high} dBm" for low, high in itertools.pairwise(levels)] + [f"over {levels[-1]} dBm"]
        return [Swatch(NOT_COVERED, f"under {levels[0]} dBm: not covered"), *map(Swatch, RAMP, texts)]

    def of_level(self, level: int, hosts: Sequence[SiteRoom]) -> Heatmap:
        """A picture that spills a little over each room's edge, for the drawing to clip."""
        outlines = self._sheet.shape([host.room.footprint for host in hosts])
        left, top, right, bottom = shapely.total_bounds(outlines) + np.array([-2, -2, 2, 2]) * self._cell
        columns, rows = math.ceil((right - left) / self._cell), math.ceil((bottom - top) / self._cell)
        cells, points = [], []
        for host, outline in zip(hosts, outlines, strict=True):
            low, high = (np.reshape(outline.bounds, (2, 2)) - (left, top)) // self._cell
            indices = np.mgrid[low[0] : high[0] + 1, low[1] : high[1] + 1].reshape(2, -1).T
            xy = self._sheet.world((indices + 0.5) * self._cell + (left, top))
            core = grown(host.room.footprint, -INSET_M / 2)
            inside = shapely.contains_xy(host.room.footprint if core.is_empty else core, xy[:, 0], xy[:, 1])
            cells.append(indices[inside].astype(int))
            points.append(sensor_points(host, xy[inside], self._plan.settings))
        pixels = np.zeros((rows, columns), dtype=np.int64)
        column, row = np.vstack(cells).T
        pixels[row, column] = 1 + self._bands(np.vstack(points), level)
        spread = math.ceil(INSET_M * self._sheet.per_metre / self._cell) + 1
        uri = _png_uri(_spread(pixels, spread), ("#ffffff", NOT_COVERED, *RAMP))
        return Heatmap(round(left, 2), round(top, 2), round(columns * self._cell, 2), round(rows * self._cell, 2), uri)

    def _bands(self, points: Floats, level: int) -> Ints:
        """0 where no station is in reach, and otherwise the step of the ramp, from 1."""
        targets = point_targets(points, np.full(len(points), level))
        mounts = [station.mount for station in self._plan.stations]
        point, _, loss_db = self._plan.problem.propagation.links(
            targets, mounts, np.full(len(points), self._limits_db[0])
        )
        least_db = np.full(len(points), np.inf)
        np.minimum.at(least_db, point, loss_db)
        return np.asarray((least_db[:, None] <= self._limits_db).sum(axis=1))


def _spread(pixels: Ints, steps: int) -> Ints:
    """Empty pixels take a neighbour's value."""
    for _ in range(steps):
        for axis, shift in ((0, 1), (0, -1), (1, 1), (1, -1)):
            pixels = np.where(pixels == 0, np.roll(pixels, shift, axis), pixels)
    return pixels


def _png_uri(pixels: Ints, palette: Sequence[str]) -> str:
    def chunk(kind: bytes, data: bytes) -> bytes:
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    rows = np.pad(pixels.astype(np.uint8), ((0, 0), (1, 0)))  # each row starts with its filter, 0
    png = b"\x89PNG\r\n\x1a\n" + chunk(
        b"IHDR", struct.pack(">IIBBBBB", pixels.shape[1], pixels.shape[0], 8, 3, 0, 0, 0)
    )
    png += chunk(b"PLTE", bytes.fromhex("".join(colour[1:] for colour in palette)))
    png += chunk(b"IDAT", zlib.compress(rows.tobytes(), 9)) + chunk(b"IEND", b"")
    return "data:image/png;base64," + base64.b64encode(png).decode()
