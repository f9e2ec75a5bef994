"""Whole processes, side by side, as medians: python benchmarks/speed.py [models|towers|scenario]"""

import json
import math
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import psutil
from common import DATA, Rows, corpus_model, run

COMMAND = [sys.executable, "-m", "bim_bspo.adapters.cli"]


class Usage(NamedTuple):
    time_s: float
    peak_mb: float

    def __str__(self) -> str:
        return f"{self.time_s:.1f} s, {self.peak_mb:.0f} MB"


def measure(command: Sequence[object]) -> Usage:
    started_s, peak = time.perf_counter(), 0
    process = psutil.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        try:
            peak = max(peak, process.memory_info().rss)
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.01)
    if process.returncode:
        sys.exit(f"Exit status {process.returncode} from {command}")
    return Usage(time.perf_counter() - started_s, peak / 1e6)


def side_by_side(commands: Sequence[Sequence[object]], repeats: int) -> list[Usage]:
    """The commands take turns, so that a busy moment on the machine hits them alike."""
    rounds = [[measure(command) for command in commands] for _ in range(repeats)]
    return [Usage(*map(statistics.median, zip(*runs, strict=True))) for runs in zip(*rounds, strict=True)]


def models() -> Rows:
    yield "Default `plan`", "Baseline", "Plan", "Time ratio", "Memory ratio"
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        for name in ("office_a", "digitalhub", "institute", "restaurant"):
            model = corpus_model(name)
            commands = [
                [sys.executable, DATA / "tools" / "read_baseline.py", model],
                [*COMMAND, "plan", model, "-o", Path(folder, "out.ifc")],
            ]
            baseline, ours = side_by_side(commands, 5)
            ratios.append((ours.time_s / baseline.time_s, ours.peak_mb / baseline.peak_mb))
            yield f"`{name}`", baseline, ours, *(f"{ratio:.2f}" for ratio in ratios[-1])
    yield (
        "Geometric mean",
        "",
        "",
        *(f"{statistics.geometric_mean(column):.2f}" for column in zip(*ratios, strict=True)),
    )


def towers() -> Rows:
    from layouts import tower

    yield "Tower", "Stations", "Areas", "Run", "Time over the smaller", "Proven gap"
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{rooms}.ifc") for rooms in (300, 3000)]
        for path in paths:
            path.write_bytes(tower(int(path.stem)).text())
        for rooms_each in (None, 10):
            options = [["--stations", int(path.stem) // rooms_each] if rooms_each else [] for path in paths]
            commands = [
                [*COMMAND, "plan", path, "--json", path.with_suffix(".json"), *more]
                for path, more in zip(paths, options, strict=True)
            ]
            usages = side_by_side(commands, 3)
            for path, usage in zip(paths, usages, strict=True):
                result = json.loads(path.with_suffix(".json").read_bytes())
                stations = f"{len(result['stations'])}, " + (
                    f"one to {rooms_each} rooms" if rooms_each else "the default"
                )
                yield (
                    f"{int(path.stem):,} rooms",
                    stations,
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
    run({"models": models, "towers": towers, "scenario": scenario}, standalone=("towers", "scenario"))
