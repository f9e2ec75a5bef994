"""The whole mesh. Most buildings are one network, which `group` settles in one search.

A larger one is divided, and each network is settled for its own rows. That frees routers, so the stations are joined
and divided again for as long as this gains.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..optimise.assignment import service_of
from ..optimise.effort import Effort
from ..support.arrays import Ints, Mask
from .dividing import divided
from .exchange import Group
from .group import GroupSearch
from .joining import joined
from .problem import NO_NETWORK, Layout, MeshProblem
from .routes import fewest_gateways
from .slots import MOST_SLOTS

MOST_ROUNDS = 4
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
        problem, best = self.problem, None
        sites = joined(problem, cover)
        if len(sites) <= START_SLOTS and len(np.unique(problem.pinned_network)) <= 2:
            whole = self._layout(sites, np.full(len(sites), max(1, problem.pinned_network.max())))
            whole = self._each(whole, lambda search, group: search.fewest(group, self._least_gateways, least_paid))
            if not self._oversized(whole):
                return whole
            sites = joined(problem, whole.sites)
        elif problem.pinned_network.any():  # networks that are built already need no joining
            best = self.mended(self._divided(cover), everywhere=True)
        for _ in range(MOST_ROUNDS):
            layout = self.mended(self._divided(sites), everywhere=True)
            if best and self._merit(layout) >= self._merit(best):
                break
            best, sites = layout, joined(problem, layout.sites)
            if not self.effort.remaining_s:
                break
        assert best is not None
        return self._merged(best)

    def mended(self, layout: Layout, everywhere: bool = False) -> Layout:
        """Sound again, after rows were added to the problem. Only the networks that have faults are searched."""

        def settled(search: GroupSearch, group: Group) -> Group:
            if not everywhere and not (scored := search.scored(group)).faults:
                return scored
            count = max(self._least_gateways, 0 if everywhere else int(group.is_gateway.sum()))
            return search.fewest(group, count, 1 if everywhere else search.problem.paid(group.sites))

        layout = self._each(self._with_all_rows(layout), settled)
        for _ in range(len(layout.sites)):
            if not (oversized := self._oversized(layout)):
                break
            halves = self._halved(layout, oversized[0])
            if len(new := np.unique(halves.network[layout.network == oversized[0]])) < 2:
                break
            layout = self._each(halves, lambda search, group: search.fewest(group, self._least_gateways), new)
        return layout

    def with_gateways(self, layout: Layout, count: int, least_paid: int) -> Layout:
        """More than the fewest. The largest networks get them, and may then do with fewer routers."""
        wanted = self._shared_out(layout, count, lambda is_member: int(layout.is_gateway[is_member].sum()))
        least_paid = least_paid if len(wanted) == 1 else 1
        for network, own in wanted.items():
            layout = self._each(layout, lambda search, group: search.fewest(group, own, least_paid), [network])  # noqa: B023
        return layout

    def resized(self, layout: Layout, paid: int) -> Layout:
        """With so many stations that are not free, as far as the networks have room."""
        wanted = self._shared_out(layout, paid, lambda is_member: self.problem.paid(layout.sites[is_member]))
        for network, own in wanted.items():
            layout = self._each(layout, lambda search, group: search.resized(group, min(own, MOST_SLOTS)), [network])  # noqa: B023
        return layout

    def scored(self, sites: Ints, is_gateway: Mask, network: Ints) -> Layout:
        """Any stations as a layout, with its faults. Free sites are added where they are needed."""

        def settled(search: GroupSearch, group: Group) -> Group:
            return search.with_free_sites(group) if search.problem.is_free.any() else search.scored(group)

        layout = self._each(self._layout(sites, network)._replace(is_gateway=is_gateway), settled)
        is_known = len(layout.faults_by_network) == len(np.unique(network)) and not self._oversized(layout)
        return layout if is_known else layout._replace(faults_by_network={NO_NETWORK: np.inf})

    def rearranged(self, layout: Layout) -> Layout:
        return self._each(layout, GroupSearch.rearranged)

    def cheapest(self, layout: Layout, networks: Ints | None = None) -> Layout:
        return self._each(layout, GroupSearch.cheapest, networks)

    @property
    def _least_gateways(self) -> int:
        return 2 if self.problem.survives_a_failure else 1

    def _merit(self, layout: Layout) -> tuple[float, int, int]:
        return layout.faults, int(layout.is_gateway.sum()), self.problem.paid(layout.sites)

    def _layout(self, sites: Ints, network: Ints) -> Layout:
        slot = service_of(self.problem.matrix, sites).slot
        return Layout(
            sites, self.problem.must_be_gateway[sites], network, np.where(slot < 0, NO_NETWORK, network[slot])
        )

    def _divided(self, sites: Ints) -> Layout:
        problem, limits = self.problem, self.problem.limits
        most = min(limits.max_stations, START_SLOTS)
        most = max(1, int(most * BACKED_UP_SHARE)) if problem.survives_a_failure else most
        sensors = service_of(problem.matrix, sites).load
        network = divided(
            problem.among(sites), sensors, problem.pinned_network[sites], limits._replace(max_stations=most)
        )
        return self._with_all_rows(self._layout(sites, network))

    def _halved(self, layout: Layout, network: int) -> Layout:
        """One network becomes two or more. Pins that name their network stay in it."""
        own, rows = np.flatnonzero(layout.network == network), np.flatnonzero(layout.network_of_row == network)
        sites, limits = (
            layout.sites[own],
            self.problem.limits._replace(max_stations=(len(own) + 1) // 2 + len(own) // 8),
        )
        service = service_of(self.problem.matrix.on_rows(rows), sites)
        part = divided(self.problem.among(sites), service.load, np.sign(self.problem.pinned_network[sites]), limits)
        part = np.where(part == 1, network, layout.network.max() + part - 1)
        of_station, of_row = layout.network.copy(), layout.network_of_row.copy()
        of_station[own], of_row[rows] = part, part[service.slot]
        return layout._replace(network=of_station, network_of_row=of_row)

    def _merged(self, layout: Layout) -> Layout:
        """Where a network may be larger than one search can hold, the searched ones are joined into that size."""
        problem = self.problem
        if problem.limits.max_stations <= START_SLOTS or problem.survives_a_failure or layout.faults:
            return layout
        sites = joined(problem, layout.sites)
        sensors = service_of(problem.matrix, sites).load
        merged = self._layout(
            sites, divided(problem.among(sites), sensors, problem.pinned_network[sites], problem.limits)
        )
        for own in (np.flatnonzero(merged.network == each) for each in np.unique(merged.network)):
            hops = problem.hops_among(sites[own])
            merged.is_gateway[own] = fewest_gateways(
                hops, merged.is_gateway[own], problem.may_be_gateway[sites[own]], problem.limits.max_hops
            )
            if hops[merged.is_gateway[own]].min(axis=0, initial=np.inf).max() > problem.limits.max_hops:
                return layout
        return min(layout, merged, key=self._merit)

    def _oversized(self, layout: Layout) -> list[int]:
        limits, networks = self.problem.limits, np.arange(layout.network.max() + 1)
        sensors = np.bincount(layout.network_of_row, self.problem.sensors, len(networks))[: len(networks)]
        stations = np.bincount(layout.network)
        is_over = (stations > limits.max_stations) | (stations + sensors > limits.max_nodes)
        return [each for each in networks[is_over].tolist() if each != NO_NETWORK]

    def _with_all_rows(self, layout: Layout) -> Layout:
        """A row without a network gets that of a station which serves it, or else hears most of its sites."""
        matrix = self.problem.matrix
        of_row = np.pad(layout.network_of_row, (0, matrix.row_count - len(layout.network_of_row)))
        for row in np.flatnonzero(of_row == NO_NETWORK):
            sites = matrix.rows.other[matrix.rows.start[row] : matrix.rows.start[row + 1]]
            heard = self.problem.hears[layout.sites][:, sites].sum(axis=1) if len(np.unique(layout.network)) > 1 else 0
            of_row[row] = layout.network[np.argmax(heard + len(sites) * np.isin(layout.sites, sites))]
        return layout._replace(network_of_row=of_row)

    def _shared_out(self, layout: Layout, total: int, count_in: Callable[[Mask], int]) -> dict[int, int]:
        """Each network's count. One at a time is added where there are fewest for the size, or taken where most."""
        networks = np.unique(layout.network)
        counts = np.array([count_in(layout.network == each) for each in networks])
        sizes = np.array([np.count_nonzero(layout.network == each) for each in networks])
        for _ in range(total - counts.sum()):
            counts[(counts / sizes + 1e-6 * counts).argmin()] += 1
        for _ in range(counts.sum() - total):
            counts[counts.argmax()] -= 1
        return dict(zip(networks.tolist(), counts.tolist(), strict=True))

    def _each(self, layout: Layout, change: Change, networks: Ints | list[int] | None = None) -> Layout:
        """Change each of these networks in turn, with the others held still."""
        layout, faults = self._with_all_rows(layout), dict(layout.faults_by_network)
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
        rows, crowding = np.flatnonzero(layout.network_of_row == network), problem.matrix.all_rules.crowding
        is_kept = np.zeros(problem.matrix.site_count, dtype=bool)
        is_kept[problem.matrix.on_rows(rows).rows.other] = is_kept[problem.hears[layout.sites[is_own]].indices] = True
        for site in layout.sites[~is_own]:
            is_kept[site] = is_kept[crowding.other[crowding.start[site] : crowding.start[site + 1]]] = False
        is_kept[layout.sites[is_own]] = True
        share = max(LEAST_SHARE, 1 / len(np.unique(layout.network)))
        return np.flatnonzero(is_kept), GroupSearch(problem.only(rows, is_kept), self.effort, share)
