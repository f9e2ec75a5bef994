"""Which network each station and row of a layout belongs to. No station is moved here."""

import numpy as np

from ..optimise.assignment import service_of
from ..support.arrays import Ints
from .dividing import divided
from .joining import joined
from .problem import NO_NETWORK, Layout, MeshProblem
from .routes import fewest_gateways, topped_up


def layout_of(problem: MeshProblem, sites: Ints, network: Ints) -> Layout:
    """Each row is in the network of the station that serves it. Only pins are gateways yet."""
    slot = service_of(problem.matrix, sites).slot
    of_row = np.where(slot < 0, NO_NETWORK, network[slot])
    return with_all_rows(problem, Layout(sites, problem.must_be_gateway[sites], network, of_row))


def with_all_rows(problem: MeshProblem, layout: Layout) -> Layout:
    """A row without a network gets that of a station which serves it, or else hears most of its sites."""
    matrix, hears = problem.matrix, problem.hears[layout.sites]
    of_row = np.pad(layout.network_of_row, (0, matrix.row_count - len(layout.network_of_row)))
    for row in np.flatnonzero(of_row == NO_NETWORK):
        sites = matrix.rows.other[matrix.rows.start[row] : matrix.rows.start[row + 1]]
        heard = hears @ np.bincount(sites, minlength=matrix.site_count)
        of_row[row] = layout.network[np.argmax(heard + len(sites) * np.isin(layout.sites, sites))]
    return layout._replace(network_of_row=of_row)


def in_networks(problem: MeshProblem, sites: Ints, max_stations: int) -> Layout:
    sensors, limits = service_of(problem.matrix, sites).load, problem.limits._replace(max_stations=max_stations)
    return layout_of(problem, sites, divided(problem.among(sites), sensors, problem.pinned_network[sites], limits))


def halved(problem: MeshProblem, layout: Layout, network: int) -> Layout:
    """One network becomes two or more. Pins that name their network stay in it."""
    own, rows = np.flatnonzero(layout.network == network), np.flatnonzero(layout.network_of_row == network)
    sites = layout.sites[own]
    # A little over half, or a stray station would be left for a third.
    limits = problem.limits._replace(max_stations=(len(own) + 1) // 2 + len(own) // 8)
    service = service_of(problem.matrix.on_rows(rows), sites)
    part = divided(problem.among(sites), service.load, np.sign(problem.pinned_network[sites]), limits)
    part = np.where(part == 1, network, layout.network.max() + part - 1)
    of_station, of_row = layout.network.copy(), layout.network_of_row.copy()
    of_station[own], of_row[rows] = part, part[service.slot]
    return layout._replace(network=of_station, network_of_row=of_row)


def merged(problem: MeshProblem, layout: Layout, least_gateways: int) -> Layout | None:
    """Joined into networks as large as the limits allow, with the fewest gateways. None if those leave a router out."""
    sites, max_hops = joined(problem, layout.sites), problem.limits.max_hops
    large = in_networks(problem, sites, problem.limits.max_stations)
    hops, may, is_gateway = problem.hops_among(sites), problem.may_be_gateway[sites], large.is_gateway.copy()
    for own in (large.network == each for each in np.unique(large.network)):
        own_hops = problem.hops_among(sites[own])
        is_gateway[own] = fewest_gateways(own_hops, is_gateway[own], may[own], max_hops)
        if own_hops[is_gateway[own]].min(axis=0, initial=np.inf).max() > max_hops:
            return None
    return large._replace(is_gateway=topped_up(hops, is_gateway, may, least_gateways))


def oversized(problem: MeshProblem, layout: Layout) -> list[int]:
    stations, limits = np.bincount(layout.network), problem.limits
    sensors = np.bincount(layout.network_of_row, problem.sensors, len(stations))[: len(stations)]
    is_over = (stations > limits.max_stations) | (stations + sensors > limits.max_nodes)
    return [each for each in np.flatnonzero(is_over).tolist() if each != NO_NETWORK]


def shared_out(layout: Layout, counted: Ints, total: int, most: int) -> dict[int, int]:
    """How many each network gets of a total. `counted` holds the network of each that there is already."""
    networks, sizes = np.unique(layout.network, return_counts=True)
    counts = np.array([np.count_nonzero(counted == each) for each in networks])
    for _ in range(total - counts.sum()):
        counts[np.lexsort((counts, counts / sizes, counts >= most))[0]] += 1
    for _ in range(counts.sum() - total):
        counts[counts.argmax()] -= 1
    return dict(zip(networks.tolist(), counts.tolist(), strict=True))
