"""The whole mesh. Most buildings are one network, which `group` settles in one search.

A larger one is divided, and each network is settled for its own rows. That frees routers, so the stations are joined
and divided again for as long as this gains.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..optimise.effort import Effort
from ..support.arrays import Ints, Mask
from .exchange import Group
from .group import GroupSearch
from .joining import joined
from .networks import halved, in_networks, layout_of, merged, oversized, shared_out, with_all_rows
from .problem import NO_NETWORK, Layout, MeshProblem, taken_by
from .slots import MOST_SLOTS

MOST_ROUNDS = 3
START_SLOTS = MOST_SLOTS - 12
"""A network that starts with no more stations has room to grow while it is searched."""

BACKED_UP_SHARE = 0.8
"""Of a network's stations, what is left for the cover if it must also hold second routes."""

LEAST_SHARE = 0.25
"""Of a lone network's search, what each of many gets."""

Change = Callable[[GroupSearch, Group], Group]


@dataclass(frozen=True)
class MeshSearch:
    problem: MeshProblem
    effort: Effort

    def fewest(self, cover: Ints, least_paid: int) -> Layout:
        """From any sites that cover and hold the pins. No mesh has fewer than `least_paid`."""
        problem, built = self.problem, set(self.problem.pinned_network.tolist()) - {NO_NETWORK}
        sites = joined(problem, cover)
        if len(sites) <= START_SLOTS and len(built) <= 1:
            whole = layout_of(problem, sites, np.full(len(sites), max(built, default=1)))
            whole = self._each(whole, partial(GroupSearch.fewest, least_paid=least_paid))
            if not oversized(problem, whole):
                return whole
            sites = joined(problem, whole.sites)
        best = self._in_networks(cover if built else sites)  # networks that are built already need no joining
        if not self.effort.remaining_s:
            return best
        for _ in range(MOST_ROUNDS):
            if self._merit(again := self._in_networks(joined(problem, best.sites))) >= self._merit(best):
                break
            best = again
        return best

    def mended(self, layout: Layout) -> Layout:
        """Sound again, after rows were added to the problem."""
        return self._within_size(self._each(layout, GroupSearch.mended))

    def with_gateways(self, layout: Layout, count: int, least_paid: int) -> Layout:
        """More than the fewest. The largest networks get them, and may then do with fewer routers."""
        wanted = shared_out(layout, layout.network[layout.is_gateway], count, self._most_stations)
        least_paid = least_paid if len(wanted) == 1 else 1
        for network, own in wanted.items():
            layout = self._each(layout, partial(GroupSearch.fewest, gateways=own, least_paid=least_paid), [network])
        return layout

    def resized(self, layout: Layout, paid: int, may_divide: bool) -> Layout:
        """With so many stations that are not free."""
        while may_divide and len(np.unique(layout.network)) * self._most_stations < paid:
            if (halves := self._halved(layout, int(np.bincount(layout.network).argmax()))) is None:
                break
            layout = halves
        counted = layout.network[~self.problem.is_free[layout.sites]]
        for network, own in shared_out(layout, counted, paid, self._most_stations).items():
            layout = self._each(layout, partial(GroupSearch.resized, paid=min(own, MOST_SLOTS)), [network])
        return layout

    def scored(self, sites: Ints, is_gateway: Mask, network: Ints) -> Layout:
        """Any stations as a layout, with its faults. Free sites are added where they are needed."""
        change = GroupSearch.with_free_sites if self.problem.is_free.any() else GroupSearch.scored
        layout = self._each(layout_of(self.problem, sites, network)._replace(is_gateway=is_gateway), change)
        is_known = len(layout.faults_by_network) == len(np.unique(network)) and not oversized(self.problem, layout)
        return layout if is_known else layout._replace(faults_by_network={NO_NETWORK: np.inf})

    def rearranged(self, layout: Layout) -> Layout:
        return self._each(layout, GroupSearch.rearranged)

    def cheapest(self, layout: Layout, networks: Ints | None = None) -> Layout:
        return self._each(layout, GroupSearch.cheapest, networks)

    def merged(self, layout: Layout, least_gateways: int) -> Layout:
        """Where a network may be larger than one search can hold, the searched ones are joined into that size."""
        if self.problem.limits.max_stations <= START_SLOTS or self.problem.survives_a_failure or layout.faults:
            return layout
        return min(layout, merged(self.problem, layout, least_gateways) or layout, key=self._merit)

    @property
    def _most_stations(self) -> int:
        return min(self.problem.limits.max_stations, START_SLOTS)

    def _merit(self, layout: Layout) -> tuple[float, int, int]:
        return layout.faults, int(layout.is_gateway.sum()), self.problem.paid(layout.sites)

    def _in_networks(self, sites: Ints) -> Layout:
        share = BACKED_UP_SHARE if self.problem.survives_a_failure else 1.0
        layout = in_networks(self.problem, sites, max(1, int(share * self._most_stations)))
        return self._within_size(self._each(layout, GroupSearch.fewest))

    def _within_size(self, layout: Layout) -> Layout:
        for _ in range(len(layout.sites)):
            too_large = oversized(self.problem, layout)
            if not too_large or (halves := self._halved(layout, too_large[0])) is None:
                break
            layout = halves
        return layout

    def _halved(self, layout: Layout, network: int) -> Layout | None:
        halves = halved(self.problem, layout, network)
        parts = np.unique(halves.network[layout.network == network])
        return self._each(halves, GroupSearch.fewest, parts) if len(parts) > 1 else None

    def _each(self, layout: Layout, change: Change, networks: Ints | list[int] | None = None) -> Layout:
        """Change each of these networks in turn, with the others held still."""
        layout, faults = with_all_rows(self.problem, layout), dict(layout.faults_by_network)
        for network in np.unique(layout.network if networks is None else networks).tolist():
            is_own = layout.network == network
            if is_own.sum() > MOST_SLOTS:  # merged from several searches, or all pinned
                continue
            kept, search = self._search_in(layout, network)
            found = change(search, Group(np.searchsorted(kept, layout.sites[is_own]), layout.is_gateway[is_own]))
            faults[network] = found.faults
            layout = Layout(
                np.append(layout.sites[~is_own], kept[found.sites]),
                np.append(layout.is_gateway[~is_own], found.is_gateway),
                np.append(layout.network[~is_own], np.full(len(found.sites), network)),
                layout.network_of_row,
                faults,
            )
        return layout

    def _search_in(self, layout: Layout, network: int) -> tuple[Ints, GroupSearch]:
        """Among the sites that serve its rows or hear its stations, and that no other network's station crowds."""
        problem, is_own = self.problem, layout.network == network
        if is_own.all():
            return np.arange(problem.matrix.site_count), GroupSearch(problem, self.effort)
        rows = np.flatnonzero(layout.network_of_row == network)
        is_kept = np.zeros(problem.matrix.site_count, dtype=bool)
        is_kept[problem.matrix.on_rows(rows).rows.other] = is_kept[problem.hears[layout.sites[is_own]].indices] = True
        is_kept &= ~taken_by(problem.matrix, layout.sites[~is_own])
        is_kept[layout.sites[is_own]] = True
        share = max(LEAST_SHARE, 1 / len(np.unique(layout.network)))
        return np.flatnonzero(is_kept), GroupSearch(problem.only(rows, is_kept), self.effort, share)
