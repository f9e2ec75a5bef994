"""Meshes chosen among the real nodes of `dresden` by prediction alone, and judged by what was measured there."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import networkx
import numpy as np
from common import Rows
from radio_sets import measured
from scipy.sparse import csr_array

from bim_bspo import Settings
from bim_bspo.mesh.chance import routed_trials, share_of
from bim_bspo.mesh.problem import NO_NETWORK, Limits, MeshProblem
from bim_bspo.mesh.routes import Routes, routes_of
from bim_bspo.mesh.search import MeshSearch
from bim_bspo.optimise.assignment import best_assignment
from bim_bspo.optimise.cover import minimum_cover
from bim_bspo.optimise.effort import Effort
from bim_bspo.optimise.matrix import CostMatrix
from bim_bspo.radio.chance import lone_failure
from bim_bspo.radio.link_budget import LinkBudget
from bim_bspo.radio.router_budget import RouterBudget

SETTINGS = Settings(mesh="thread")
THREAD = SETTINGS.protocol
LIMITS = Limits(THREAD.max_hops, THREAD.max_routers)
SENSORS = LinkBudget.of(SETTINGS, "paths")
ROUTERS = RouterBudget.of(THREAD, SENSORS)

LEAST_ROUTER_DBM = -89.0
"""The weakest signal at which a simulated chain of OpenThread routers held."""

SEEDS = 20
RANDOM_SETS = 2000
CHANCE_BANDS = {"under 95%": 0.95, "95 to 99%": 0.99, "over 99%": np.inf}


class Choice(NamedTuple):
    stations: np.ndarray
    routes: Routes
    station_of_node: np.ndarray

    @property
    def key(self) -> tuple[frozenset[int], frozenset[int]]:
        return frozenset(self.stations.tolist()), frozenset(self.stations[self.routes.is_gateway].tolist())


@dataclass(frozen=True)
class Prediction:
    """All that the search is told."""

    loss_db: np.ndarray
    """Node by node, and 0 from one to itself."""

    def chosen(self, max_loss_db: float, seed: int = 0, gateway: int | None = None) -> Choice:
        """Every node is a sensor, and may be a station too."""
        nodes, effort = np.arange(len(self.loss_db)), Effort(seed=seed)
        cost = np.where(self.loss_db <= SENSORS.max_loss_db, SENSORS.required_power_w(self.loss_db), np.inf)
        matrix = CostMatrix.from_dense(cost)
        matrix = replace(
            matrix, rules=matrix.all_rules._replace(load=np.ones(len(nodes)), capacity=float(THREAD.max_children))
        )
        is_given = nodes == gateway
        problem = MeshProblem(
            matrix,
            csr_array(np.isfinite(self._within(nodes, max_loss_db))),
            LIMITS,
            is_pinned=is_given,
            is_free=np.zeros(len(nodes), dtype=bool),
            may_be_gateway=np.ones(len(nodes), dtype=bool),
            must_be_gateway=is_given,
            pinned_network=np.full(len(nodes), NO_NETWORK),
        )
        search, cover = MeshSearch(problem, effort), minimum_cover(matrix, effort, nodes[is_given].tolist())
        layout = search.cheapest(search.fewest(cover.sites, cover.lower_bound))
        if layout.faults:
            raise RuntimeError("The search found no mesh among the nodes.")
        stations = np.sort(layout.sites)
        routes = self.routes(stations, np.isin(stations, layout.sites[layout.is_gateway]), max_loss_db)
        return Choice(stations, routes, stations[best_assignment(matrix.only(np.isin(nodes, stations)), effort).slot])

    def routes(self, stations: np.ndarray, is_gateway: np.ndarray, max_loss_db: float) -> Routes:
        return routes_of(self._within(stations, max_loss_db), is_gateway, np.full(len(stations), NO_NETWORK), LIMITS)

    def route_chances(self, stations: np.ndarray, is_gateway: np.ndarray) -> np.ndarray:
        loss_db, failing = self._within(stations, ROUTERS.reach_db), np.ones((len(stations), len(stations)))
        is_link = np.isfinite(loss_db)
        failing[is_link] = lone_failure(ROUTERS.reach_db - loss_db[is_link], SENSORS.scatter_db)
        return share_of(routed_trials(failing, 1 << stations, is_gateway, LIMITS.max_hops))

    def _within(self, stations: np.ndarray, max_loss_db: float) -> np.ndarray:
        loss_db = self.loss_db[np.ix_(stations, stations)]
        return np.where((loss_db > 0) & (loss_db <= max_loss_db), loss_db, np.inf)


@dataclass(frozen=True)
class World:
    loss_db: np.ndarray
    """As measured, node by node. Infinite for a pair that was not heard."""

    def has_route(self, stations: np.ndarray, is_gateway: np.ndarray) -> np.ndarray:
        """Of each station, by any links that hold. The stack finds its own routes."""
        holds = THREAD.router_dbm - self.loss_db[np.ix_(stations, stations)] >= LEAST_ROUTER_DBM
        graph, gateways = networkx.from_numpy_array(holds.astype(int)), set(np.flatnonzero(is_gateway).tolist())
        reached = networkx.multi_source_dijkstra_path_length(graph, gateways, cutoff=THREAD.max_hops)
        return np.isin(np.arange(len(stations)), list(reached))

    def route_signals_dbm(self, choice: Choice) -> np.ndarray:
        """Of each router's link to its planned parent."""
        stations, is_router = choice.stations, ~choice.routes.is_gateway
        return THREAD.router_dbm - self.loss_db[stations[is_router], stations[choice.routes.parent[is_router]]]

    def reaches_parent(self, choice: Choice) -> np.ndarray:
        """Of each node that is no station, at a sensor's full power."""
        sensors = np.setdiff1d(np.arange(len(self.loss_db)), choice.stations)
        return self.loss_db[sensors, choice.station_of_node[sensors]] <= SENSORS.reach_db + SENSORS.installation_loss_db


@cache
def nodes() -> tuple[Prediction, World]:
    (links,) = measured(("dresden",))
    points, index = np.unique(links.ends.reshape(-1, 3), axis=0, return_inverse=True)
    (start, end), losses_db = index.reshape(2, -1), np.zeros((2, len(points), len(points)))
    losses_db[:, start, end] = losses_db[:, end, start] = links.survey.predicted_db(links.settings), links.real_db
    return Prediction(losses_db[0]), World(losses_db[1])


def _of(flags: Sequence[bool] | np.ndarray) -> str:
    return f"{np.count_nonzero(flags)} of {len(flags)}"


def _figures(choices: Sequence[Choice]) -> tuple[object, ...]:
    prediction, world = nodes()
    sizes = sorted({len(each.stations) for each in choices})
    signals_dbm = np.concatenate([world.route_signals_dbm(each) for each in choices])
    given = [prediction.route_chances(each.stations, each.routes.is_gateway) for each in choices]
    has_route = [world.has_route(each.stations, each.routes.is_gateway) for each in choices]
    is_router = ~np.concatenate([each.routes.is_gateway for each in choices])
    return (
        len({each.key for each in choices}),
        f"{sizes[0]} to {sizes[-1]}" if len(sizes) > 1 else sizes[0],
        _of([each.all() for each in has_route]),
        _of(signals_dbm >= LEAST_ROUTER_DBM),
        f"{signals_dbm.min():.0f} dBm" if np.isfinite(signals_dbm.min()) else "not heard",
        f"{np.concatenate(given)[is_router].mean():.1%}, {np.concatenate(has_route)[is_router].mean():.1%}",
        _of(np.concatenate([world.reaches_parent(each) for each in choices])),
    )


def dresden() -> Rows:
    yield (
        *("Between routers", "Runs", "Different meshes", "Stations", "Connected"),
        *("Planned links that hold", "Weakest", "Routers with a route: given, measured"),
        "Sensors that reach their parent",
    )
    prediction, _ = nodes()
    trials = {
        "default": [{}],
        f"{SEEDS} seeds": [{"seed": seed} for seed in range(SEEDS)],
        "each node as gateway": [{"gateway": node} for node in range(len(prediction.loss_db))],
    }
    for max_loss_db in (ROUTERS.max_loss_db, SENSORS.max_loss_db):
        for label, runs in trials.items():
            yield f"{max_loss_db:g} dB", label, *_figures([prediction.chosen(max_loss_db, **each) for each in runs])


def chances() -> Rows:
    """The search picks few different meshes, so random sets of nodes try the chance of a route more widely."""
    (prediction, world), random, given, found = nodes(), np.random.default_rng(0), [], []
    for _ in range(RANDOM_SETS):
        stations = random.choice(len(world.loss_db), random.integers(3, 9), replace=False)
        is_gateway = stations == stations[0]
        is_counted = prediction.routes(stations, is_gateway, ROUTERS.max_loss_db).hops > 0
        given.append(prediction.route_chances(stations, is_gateway)[is_counted])
        found.append(world.has_route(stations, is_gateway)[is_counted])
    chance, has_route = np.concatenate(given), np.concatenate(found)
    yield "Chance of a route", "Routers", "Given", "Measured"
    for band, label in enumerate(CHANCE_BANDS):
        own = np.digitize(chance, list(CHANCE_BANDS.values())) == band
        yield label, f"{own.sum():,}", f"{chance[own].mean():.1%}", f"{has_route[own].mean():.1%}"
