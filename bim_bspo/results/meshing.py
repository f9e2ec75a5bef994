"""From the routes of a set of stations to what a plan says of them."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from .mesh import Mesh, MeshLink
from .plan import Station

if TYPE_CHECKING:
    from ..mesh.routes import Routes
    from ..placement.routing import Routing


def mesh_of(routing: "Routing", names: Sequence[str]) -> Mesh:
    routes, protocol = routing.routes, routing.problem.settings.protocol
    assert protocol is not None
    links = []
    for first, second in np.argwhere(np.triu(routes.is_link)).tolist():
        start, end = (first, second) if routes.parent[first] == second else (second, first)
        is_route = bool(routes.parent[start] == end)
        links.append(MeshLink(names[start], names[end], float(routes.loss_db[start, end]), is_route))
    critical = [
        (names[failed], tuple(itertools.compress(names, is_lost)))
        for failed, is_lost in routing.lost_without.items()
        if not routes.is_gateway[failed]
    ]
    networks, cut_off = len(np.unique(routes.network[routes.is_routed])), itertools.compress(names, ~routes.is_routed)
    return Mesh(protocol, routing.budget.max_loss_db, tuple(links), networks, tuple(cut_off), tuple(critical))


def with_routes(stations: Sequence[Station], routes: "Routes") -> tuple[Station, ...]:
    """Only a gateway keeps its cable."""
    return tuple(
        replace(
            station,
            role="gateway" if routes.is_gateway[place] else "router",
            cable=station.cable if routes.is_gateway[place] else None,
            parent=stations[routes.parent[place]].id if routes.hops[place] > 0 else None,
            hops=int(routes.hops[place]) if routes.is_routed[place] else None,
            network=int(routes.network[place]) or None,
        )
        for place, station in enumerate(stations)
    )
