"""Whole processes, side by side, as medians: python benchmarks/speed.py [models|every|towers|scenario]"""

import json
import math
import statistics
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from common import COMMAND, DATA, Rows, corpus_model, run, shared_models

from bim_bspo.adapters.cli.limits import Limits, run_within


class Usage(NamedTuple):
    time_s: float
    peak_mb: float

    def __str__(self) -> str:
        return f"{self.time_s:.1f} s, {self.peak_mb:.0f} MB"


def measure(command: Sequence[object], may_refuse: bool) -> Usage:
    ended = run_within(list(map(str, command)), Limits(time_s=1200, memory_mb=16_000))
    if ended.exceeded or (ended.status and not may_refuse):
        sys.exit(f"Exit status {ended.status} from {command}: {ended.errors}")
    return Usage(ended.time_s, ended.peak_mb)


def side_by_side(commands: Sequence[Sequence[object]], repeats: int, may_refuse: bool = False) -> list[Usage]:
    """The commands take turns, so that a busy moment on the machine hits them alike."""
    rounds = [[measure(command, may_refuse) for command in commands] for _ in range(repeats)]
    return [Usage(*map(statistics.median, zip(*runs, strict=True))) for runs in zip(*rounds, strict=True)]


def baseline_and_plan(model: Path, folder: str) -> list[list[object]]:
    return [
        [sys.executable, DATA / "tools" / "read_baseline.py", model],
        [*COMMAND, "plan", model, "-o", Path(folder, "out.ifc")],
    ]


def every_model() -> Rows:
    with tempfile.TemporaryDirectory() as folder:
        usages = {path.stem: side_by_side(baseline_and_plan(path, folder), 1, True) for path in shared_models()}
        # One run is noisy, so those that look slowest are measured properly.
        slowest = sorted(shared_models(), key=lambda path: usages[path.stem][0].time_s - usages[path.stem][1].time_s)
        usages |= {path.stem: side_by_side(baseline_and_plan(path, folder), 3, True) for path in slowest[:5]}
    yield f"Of {len(usages)} models, the most over the baseline", "Baseline", "Plan", "Difference"
    for name in sorted(usages, key=lambda name: usages[name][0].time_s - usages[name][1].time_s)[:5]:
        baseline, ours = usages[name]
        yield f"`{name}`", f"{baseline.time_s:.1f} s", f"{ours.time_s:.1f} s", f"{ours.time_s - baseline.time_s:+.1f} s"
    ratio = statistics.geometric_mean(ours.time_s / baseline.time_s for baseline, ours in usages.values())
    yield "Geometric mean of all ratios", "", "", f"{ratio:.2f} times"


def models() -> Rows:
    yield "Default `plan`", "Baseline", "Plan", "Time ratio", "Memory ratio"
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        for name in ("office_a", "digitalhub", "institute", "restaurant"):
            baseline, ours = side_by_side(baseline_and_plan(corpus_model(name), folder), 5)
            ratios.append((ours.time_s / baseline.time_s, ours.peak_mb / baseline.peak_mb))
            yield f"`{name}`", baseline, ours, *(f"{ratio:.2f}" for ratio in ratios[-1])
    yield (
        "Geometric mean",
        "",
        "",
        *(f"{statistics.geometric_mean(column):.2f}" for column in zip(*ratios, strict=True)),
    )


def towers() -> Rows:
    from layouts import single_floor, tower

    yield "Building", "Stations (their bound)", "Areas", "Run", "Time over the smaller", "Proven gap"
    trials = (
        ("Tower", tower, (300, 3000), []),
        ("Tower, no floor crossed", tower, (300, 3000), ["--max-floors-crossed", 0]),
        ("One floor", single_floor, (250, 1000), []),
    )
    with tempfile.TemporaryDirectory() as folder:
        for label, make, sizes, options in trials:
            paths = [Path(folder, f"{rooms}.ifc") for rooms in sizes]
            for path in paths:
                path.write_bytes(make(int(path.stem)).text())
            commands = [[*COMMAND, "plan", path, "--json", path.with_suffix(".json"), *options] for path in paths]
            usages = side_by_side(commands, 1)
            for path, usage in zip(paths, usages, strict=True):
                result = json.loads(path.with_suffix(".json").read_bytes())
                yield (
                    f"{label}, {int(path.stem):,} rooms",
                    f"{len(result['stations'])} ({result['fewest_stations_bound']})",
                    len(result["areas"]),
                    usage,
                    f"{usage.time_s / usages[0].time_s:.1f}",
                    f"{result['gap']:.1%}",
                )


def scenario() -> Rows:
    import make_samples

    yield "`solve`", "Run", "ECPC's power over the plan's", "Proven gap"
    with tempfile.TemporaryDirectory() as folder:
        path, result_path = Path(folder, "scenario.json"), Path(folder, "result.json")
        path.write_text(json.dumps(make_samples.scenario(5000, 200, floors=20, scale=math.sqrt(5))), "utf-8")
        (usage,) = side_by_side([[*COMMAND, "solve", path, "--json", result_path]], 3)
        result = json.loads(result_path.read_bytes())
    yield (
        "5,000 areas, 200 stations, 20 floors",
        usage,
        f"{result['ecpc_power_w'] / result['total_power_w']:.2f}",
        f"{result['gap']:.1%}",
    )


if __name__ == "__main__":
    run(
        {"models": models, "every": every_model, "towers": towers, "scenario": scenario},
        standalone=("towers", "scenario"),
    )
