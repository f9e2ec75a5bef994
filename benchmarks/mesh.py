"""Meshes, against a baseline and against measured links: python benchmarks/mesh.py [counts|dresden|chances]"""

import sys
import tempfile
from pathlib import Path

import networkx
from common import SAMPLE, Rows, corpus_model, run, timed
from mesh_measured import chances, dresden

from bim_bspo import Plan, plan
from bim_bspo.adapters import read_ifc
from bim_bspo.placement.problem import Problem
from bim_bspo.radio.propagation import Propagation

SETTINGS = ("", 'mesh = "thread"\ngateways = 1\nmax_children = 511', 'mesh = "thread"')
"""The star, the mesh that is set against the baseline, and the default mesh."""


def graph_of(star: Plan, most_db: float) -> networkx.Graph:
    """The links among a plan's stations, which come first, and its grid, with the rooms of last resort."""
    problem = Problem.of(star.site, star.settings)
    mounts = [*(station.mount for station in star.stations), *problem.ceiling.grid(), *problem.reserve.grid()]
    start, end, _ = Propagation(star.site, star.settings).station_links(mounts, mounts, most_db)
    graph = networkx.empty_graph(len(mounts))
    graph.add_edges_from(zip(start.tolist(), end.tolist(), strict=True))
    return graph


def joined_counts(graph: networkx.Graph, stations: int) -> list[int]:
    """From each station in turn: the nearest other one is joined by a shortest path, until all are."""
    paths, counts = [networkx.single_source_shortest_path(graph, each) for each in range(stations)], []
    for first in range(stations):
        joined = {first}
        while waiting := [each for each in range(stations) if each not in joined]:
            joined.update(min((paths[start][end] for start in waiting for end in sorted(joined)), key=len))
        counts.append(len(joined))
    return counts


def planned(model: Path, settings: str) -> tuple[dict, float]:
    with tempfile.TemporaryDirectory() as folder:
        (config := Path(folder, "settings.toml")).write_text(settings, "utf-8")
        result, time_s = timed("plan", model, "--config", config, "-o", Path(folder, "out.ifc"))
    if not (result.get("covered") and result["meets_rules"]):
        sys.exit(f"{model.name} has no sound plan with the settings: {settings}")
    return result, time_s


def counts() -> Rows:
    yield (
        *("Model", "Star", "Its pieces", "Baseline, best and worst start"),
        *("One gateway, 511 children (bound)", "Time over the star's"),
        *("Default Thread (bound)", "Its gateways", "Time over the star's"),
    )
    models = {"The sample": SAMPLE}
    models |= {f"`{name}`": corpus_model(name) for name in ("office_a", "digitalhub", "institute")}
    for each in SETTINGS:  # so that no time is spent compiling
        planned(SAMPLE, each)
    for label, model in models.items():
        (_, star_s), (lone, lone_s), (usual, usual_s) = (planned(model, each) for each in SETTINGS)
        star = plan(read_ifc(model))
        graph, stations = graph_of(star, lone["mesh_max_loss_db"]), len(star.stations)
        joined = joined_counts(graph, stations)
        yield (
            *(label, stations, networkx.number_connected_components(graph.subgraph(range(stations)))),
            f"{min(joined)}, {max(joined)}",
            *(count_text(lone), f"{lone_s / star_s:.1f}"),
            *(count_text(usual), usual["fewest_gateways"], f"{usual_s / star_s:.1f}"),
        )


def count_text(result: dict) -> str:
    return f"{len(result['stations'])} ({result['fewest_stations_bound']})"


if __name__ == "__main__":
    run({"counts": counts, "dresden": dresden, "chances": chances})
