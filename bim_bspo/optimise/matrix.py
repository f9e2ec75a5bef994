"""The p-median problem's data: what it costs to serve each row (an area) from each site.

    minimise    sum over rows i of  min(fallback[i], min over open sites j of cost[i, j])
    subject to  at most `count` sites are open

The fallback expresses three things at once. Infinite, it demands that one of the row's listed sites be
open (coverage). Finite, it stands for a site that is open anyway (a pin), or for all the links too
costly to list, which keeps the matrix sparse and every lower bound valid.

`Rules` add three constraints. Each row is then served by one open site, which need not be its cheapest.

    at least need[i] of the sites that can serve row i are open
    the loads of the rows that a site serves add up to at most the capacity
    no two open sites crowd each other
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


class Rules(NamedTuple):
    need: Ints
    """At least 1 where the fallback is infinite, and otherwise 0."""
    load: Floats
    """Whole numbers up to the capacity. 0 where the fallback is finite."""
    capacity: float
    crowding: Lines
    """For each site, those that are too close to it. The bounds ignore this, which keeps them valid."""


def lines_of(line: Ints, other: Ints, count: int) -> Lines:
    """From pairs in any order, with no costs."""
    return Lines(
        starts(np.bincount(line, minlength=count)), other[_grouping(line, count)].astype(np.int32), np.zeros(len(line))
    )


@dataclass(frozen=True)
class CostMatrix:
    """Sparse, with each row sorted by cost. Costs are not negative and lie below their row's fallback."""

    rows: Lines
    fallback: Floats
    site_count: int
    rules: Rules | None = None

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
    def all_rules(self) -> Rules:
        """Its rules, or ones that ask nothing more than the fallbacks do."""
        nobody = np.zeros(0, dtype=np.int64)
        need = np.isinf(self.fallback).astype(np.int64)
        return self.rules or Rules(need, np.zeros(self.row_count), np.inf, lines_of(nobody, nobody, self.site_count))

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
        """The problem in which no row pays more than this, and which has no rules."""
        fallback = np.minimum(self.fallback, fallback)
        return CostMatrix(self._filtered(self.rows.cost < fallback[self.row_of_link]), fallback, self.site_count)

    def only(self, kept: Mask) -> "CostMatrix":
        """The problem with the kept sites alone, renumbered in order."""
        start, site, cost = self._filtered(kept[self.rows.other])
        renumbered = (np.cumsum(kept) - 1).astype(np.int32)
        rules = self.rules
        if rules:
            first, second = np.repeat(np.arange(self.site_count), np.diff(rules.crowding.start)), rules.crowding.other
            pairs = kept[first] & kept[second]
            rules = rules._replace(
                crowding=lines_of(renumbered[first[pairs]], renumbered[second[pairs]], int(kept.sum()))
            )
        return CostMatrix(Lines(start, renumbered[site], cost), self.fallback, int(kept.sum()), rules)

    def on_rows(self, rows: Ints) -> "CostMatrix":
        """The problem with these rows alone, in this order. A row may be named twice."""
        sizes = np.diff(self.rows.start)[rows]
        start = starts(sizes)
        links = np.arange(start[-1]) + np.repeat(self.rows.start[rows] - start[:-1], sizes)
        rules = self.rules and self.rules._replace(need=self.rules.need[rows], load=self.rules.load[rows])
        lines = Lines(start, self.rows.other[links], self.rows.cost[links])
        return CostMatrix(lines, self.fallback[rows], self.site_count, rules)

    def linked_rows(self) -> "CostMatrix":
        """The problem without the rows that no choice of sites can change."""
        return self.on_rows(np.flatnonzero(np.diff(self.rows.start)))

    def scaled(self, factor: float) -> "CostMatrix":
        rows = self.rows._replace(cost=self.rows.cost * factor)
        return CostMatrix(rows, self.fallback * factor, self.site_count, self.rules)

    def _filtered(self, kept: Mask) -> Lines:
        links = np.flatnonzero(kept)
        return Lines(np.searchsorted(links, self.rows.start), self.rows.other[links], self.rows.cost[links])


def _grouping(keys: Ints, count: int) -> Ints:
    """The order that brings equal keys together. NumPy sorts 16-bit keys by radix, in linear time."""
    return np.argsort(keys.astype(np.uint16) if count < 2**16 else keys, kind="stable")
