"""The p-median problem's data: what it costs to serve each row (an area) from each site.

    minimise    sum over rows i of  min(fallback[i], min over open sites j of cost[i, j])
    subject to  at most `count` sites are open

The fallback expresses three things at once. Infinite, it demands that one of the row's listed sites be
open (coverage). Finite, it stands for a site that is open anyway (a pin), or for all the links too
costly to list, which keeps the matrix sparse and every lower bound valid.
"""

import itertools
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from ..support.arrays import Floats, Ints, Mask, starts


class Lines(NamedTuple):
    """Compressed rows or columns: line k holds the entries `start[k]` to `start[k + 1]`."""

    start: Ints
    other: Ints
    cost: Floats


@dataclass(frozen=True)
class CostMatrix:
    """Sparse, with each row sorted by cost. Costs are not negative and lie below their row's fallback."""

    rows: Lines
    fallback: Floats
    site_count: int

    @classmethod
    def from_dense(cls, cost: Floats, fallback: Floats | None = None) -> Self:
        """An infinite cost means that the site cannot serve the row."""
        if np.isnan(cost).any() or (cost < 0).any():
            raise ValueError("costs must be numbers that are not negative")
        if fallback is None:
            fallback = np.full(len(cost), np.inf)
        order = np.argsort(cost, axis=1, kind="stable")
        ordered = np.take_along_axis(cost.astype(float), order, axis=1)
        listed = ordered < fallback[:, None]
        rows = Lines(starts(listed.sum(axis=1)), order[listed].astype(np.int32), ordered[listed])
        return cls(rows, fallback.astype(float), cost.shape[1])

    @classmethod
    def from_links(cls, row: Ints, site: Ints, cost: Floats, fallback: Floats, site_count: int) -> Self:
        """From links in any order."""
        listed = np.flatnonzero(cost < fallback[row])
        order = listed[_grouping(row[listed], len(fallback))]
        start = starts(np.bincount(row[listed], minlength=len(fallback)))
        for first, end in itertools.pairwise(start.tolist()):  # many short sorts beat one long one
            order[first:end] = order[first:end][cost[order[first:end]].argsort(kind="stable")]
        return cls(Lines(start, site[order].astype(np.int32), cost[order].astype(float)), fallback, site_count)

    @property
    def row_count(self) -> int:
        return len(self.fallback)

    @cached_property
    def row_of_link(self) -> Ints:
        return np.repeat(np.arange(self.row_count, dtype=np.int32), np.diff(self.rows.start))

    @cached_property
    def columns(self) -> Lines:
        order = _grouping(self.rows.other, self.site_count)
        start = starts(np.bincount(self.rows.other, minlength=self.site_count))
        return Lines(start, self.row_of_link[order], self.rows.cost[order])

    @cached_property
    def cheapest(self) -> Floats:
        """Each row's cost with every site open."""
        cost = self.fallback.copy()
        linked = np.diff(self.rows.start) > 0
        cost[linked] = self.rows.cost[self.rows.start[:-1][linked]]
        return cost

    def row_costs(self, sites: Ints) -> Floats:
        """Each row's cost with these sites open."""
        cost = self.fallback.copy()
        start, row, link_cost = self.columns
        for site in sites:
            span = slice(start[site], start[site + 1])
            cost[row[span]] = np.minimum(cost[row[span]], link_cost[span])
        return cost

    def total(self, sites: Ints) -> float:
        return float(self.row_costs(sites).sum())

    def capped(self, fallback: Floats) -> "CostMatrix":
        """The problem in which no row pays more than this."""
        fallback = np.minimum(self.fallback, fallback)
        return CostMatrix(self._filtered(self.rows.cost < fallback[self.row_of_link]), fallback, self.site_count)

    def only(self, kept: Mask) -> "CostMatrix":
        """The problem with the kept sites alone, renumbered in order."""
        start, site, cost = self._filtered(kept[self.rows.other])
        renumbered = (np.cumsum(kept) - 1).astype(np.int32)
        return CostMatrix(Lines(start, renumbered[site], cost), self.fallback, int(kept.sum()))

    def linked_rows(self) -> "CostMatrix":
        """The problem without the rows that no choice of sites can change."""
        linked = np.diff(self.rows.start) > 0
        start = starts(np.diff(self.rows.start)[linked])
        return CostMatrix(self.rows._replace(start=start), self.fallback[linked], self.site_count)

    def scaled(self, factor: float) -> "CostMatrix":
        rows = self.rows._replace(cost=self.rows.cost * factor)
        return CostMatrix(rows, self.fallback * factor, self.site_count)

    def _filtered(self, kept: Mask) -> Lines:
        links = np.flatnonzero(kept)
        return Lines(np.searchsorted(links, self.rows.start), self.rows.other[links], self.rows.cost[links])


def _grouping(keys: Ints, count: int) -> Ints:
    """The order that brings equal keys together. NumPy sorts 16-bit keys by radix, in linear time."""
    return np.argsort(keys.astype(np.uint16) if count < 2**16 else keys, kind="stable")
