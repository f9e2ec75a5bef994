"""How near the optimum the plans are: python benchmarks/optimality.py [ecpc|scenarios|pmed|buildings|rules]"""

import csv
import json
import statistics
import time
from typing import Any

import numpy as np
from common import DATA, Rows, corpus_model, run
from scipy.sparse.csgraph import shortest_path

from bim_bspo import Settings, plan
from bim_bspo.adapters import read_ifc
from bim_bspo.adapters.inputs.scenario import parse_scenario
from bim_bspo.optimise.effort import Effort
from bim_bspo.optimise.matrix import CostMatrix
from bim_bspo.optimise.select import select_sites
from bim_bspo.scenario.solve import Solution, solve

FRESH_SEED = 1000


def records(name: str) -> list[dict[str, Any]]:
    return [json.loads(line) for line in (DATA / "paper" / f"{name}.jsonl").read_text("utf-8").splitlines()]


def solved(record: dict[str, Any], **options: Any) -> tuple[Solution, float]:
    settings = Settings(**options)
    scenario = parse_scenario(record, settings)
    started_s = time.perf_counter()
    return solve(scenario, settings), time.perf_counter() - started_s


def ecpc() -> Rows:
    yield "ECPC over the optimum", "Mean", "Median", "Worst", "Under 2"
    for linkage in ("umd", "uad", "best"):
        ratios = [
            solved(record, method="ecpc", linkage=linkage)[0].total_power_w / record["best_known_w"]
            for record in records("areas10_stations3")
        ]
        figures = (f"{each(ratios):.2f}" for each in (statistics.mean, statistics.median, max))
        yield f"`{linkage}`", *figures, f"{np.mean(np.array(ratios) < 2):.0%}"


def scenarios() -> Rows:
    from make_samples import scenario

    yield (
        "Cases",
        "Refined over the reference, worst",
        "Its proven gap, median and worst",
        "Its time, median and worst",
        "Exact proves 0.1% in 30 s",
        "Its time, median and worst",
    )
    solved(scenario())  # load the compiled code
    sets = {f"`{name}`": records(name) for name in ("areas10_stations3", "areas40_stations10")}
    sets["50 fresh, 10 areas"] = [scenario(10, 3, 3, FRESH_SEED + seed) for seed in range(50)]
    sets["20 fresh, 40 areas"] = [scenario(40, 10, 7, FRESH_SEED + seed) for seed in range(20)]
    for name, cases in sets.items():
        refined = [solved(case) for case in cases]
        exact = [solved(case, method="exact", time_limit_s=30) for case in cases]
        known_w = [case.get("best_known_w", proof.total_power_w) for case, (proof, _) in zip(cases, exact, strict=True)]
        assert all(each.lower_bound_w <= best_w * (1 + 1e-6) for (each, _), best_w in zip(exact, known_w, strict=True))
        excess = max(each.total_power_w / best_w - 1 for (each, _), best_w in zip(refined, known_w, strict=True))
        gaps, exact_gaps = ([each.gap for each, _ in runs] for runs in (refined, exact))
        yield (
            name,
            f"{excess:.3%}",
            f"{statistics.median(gaps):.2%}, {max(gaps):.2%}",
            _times(refined),
            f"{sum(gap <= 0.001 for gap in exact_gaps)} of {len(cases)}, worst gap {max(exact_gaps):.3%}",
            _times(exact),
        )


def _times(runs: list[tuple[Solution, float]]) -> str:
    times_s = [time_s for _, time_s in runs]
    return f"{statistics.median(times_s):.1f} s, {max(times_s):.1f} s"


def pmed_costs(name: str) -> tuple[Any, int]:
    numbers = np.array((DATA / "pmed" / f"{name}.txt").read_text("ascii").split(), dtype=int)
    lengths = np.zeros((numbers[0], numbers[0]))
    for first, second, length in numbers[3:].reshape(-1, 3):  # where an edge repeats, the last one holds
        lengths[first - 1, second - 1] = lengths[second - 1, first - 1] = length
    return shortest_path(lengths), int(numbers[2])


def pmed() -> Rows:
    import kmedoids

    def ours(costs: Any, count: int) -> float:
        return select_sites(CostMatrix.from_dense(costs), count, Effort()).cost

    def faster_pam(costs: Any, count: int) -> float:
        return float(min(kmedoids.fasterpam(costs, count, random_state=seed, n_cpu=1).loss for seed in range(10)))

    with (DATA / "pmed" / "optimal.csv").open(encoding="ascii") as file:
        cases = [(*pmed_costs(row["instance"]), int(row["optimum"])) for row in csv.DictReader(file)]
    yield "OR-Library p-median", "Optimal, of 40", "Worst excess", "Time for all"
    for name, method in (("Refined, with its bound", ours), ("FasterPAM, best of 10, no bound", faster_pam)):
        method(*cases[0][:2])
        started_s = time.perf_counter()
        excess = [method(costs, count) / optimum - 1 for costs, count, optimum in cases]
        yield (
            name,
            sum(each < 1e-9 for each in excess),
            f"{max(excess):.2%}",
            f"{time.perf_counter() - started_s:.1f} s",
        )


def buildings() -> Rows:
    counts = (3, 6, 12)
    yield "Proven gap", *(f"{count} stations" for count in counts)
    for name in ("office_a", "digitalhub", "institute", "bimcollab_office_arch"):
        building = read_ifc(corpus_model(name))
        yield f"`{name}`", *(f"{plan(building, Settings(stations=count)).gap:.2%}" for count in counts)


def rules() -> Rows:
    backups, capacity = {"redundancy": 2}, {"max_sensors_per_station": 30}
    tried = {"Default": {}, "Redundancy 2": backups, "30 sensors": capacity, "Both": backups | capacity}
    yield "Stations (their bound), proven gap, time over the default's", *tried
    for name in ("office_a", "digitalhub", "institute"):
        cells, times_s = [], []
        for options in tried.values():
            started_s = time.perf_counter()
            result = plan(read_ifc(corpus_model(name)), Settings(**options))
            times_s.append(time.perf_counter() - started_s)
            count = f"{len(result.stations)} ({result.fewest_stations_bound})" + (
                "" if result.meets_rules else ", NOT MET"
            )
            cells.append(f"{count}, {result.gap:.2%}, {times_s[-1] / times_s[0]:.1f}")
        yield f"`{name}`", *cells


if __name__ == "__main__":
    run({"ecpc": ecpc, "scenarios": scenarios, "pmed": pmed, "buildings": buildings, "rules": rules})
