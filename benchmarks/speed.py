"""Whole processes, side by side: python benchmarks/speed.py [corpus|copies|tower|sizes|scenario]

With BIM_BSPO_EARLIER set to the folder of an earlier release, `corpus` and `tower` plan with that too.
"""

import json
import math
import os
import statistics
import sys
import tempfile
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from common import COMMAND, DATA, ROOT, Rows, corpus_model, run

from bim_bspo.adapters.cli.limits import Limits, run_within
from bim_bspo.support.naming import counted

SAMPLE = ROOT / "sample_ifc" / "office.ifc"
SLOW_BASELINE_S = 2
TURNS = 3
"""One run varies by a quarter, so a row of `corpus`, `copies` or `tower` is the middle one of these, taken in turns."""


class Usage(NamedTuple):
    time_s: float
    peak_mb: float

    def __str__(self) -> str:
        return f"{self.time_s:.1f} s, {self.peak_mb:.0f} MB"


class Planned(NamedTuple):
    usage: Usage
    result: dict[str, Any] | None

    def __str__(self) -> str:
        if self.result is None:
            return f"{self.usage}: refused"
        stations = counted(len(self.result["stations"]), "station")
        return f"{self.usage}: {stations}, {1000 * self.result['total_power_w']:.4g} mW"


def measure(command: Sequence[object], may_refuse: bool) -> Usage:
    ended = run_within(list(map(str, command)), Limits(time_s=1200, memory_mb=16_000))
    if ended.exceeded or (ended.status and not may_refuse):
        sys.exit(f"Exit status {ended.status} from {command}: {ended.errors}")
    return Usage(ended.time_s, ended.peak_mb)


def side_by_side(commands: Sequence[Sequence[object]], repeats: int) -> list[Usage]:
    """The commands take turns, so that a busy moment on the machine hits them alike."""
    rounds = [[measure(command, False) for command in commands] for _ in range(repeats)]
    return [Usage(*map(statistics.median, zip(*runs, strict=True))) for runs in zip(*rounds, strict=True)]


def planned(command: Sequence[object], model: Path, *options: object) -> Planned:
    """One run, which writes the IFC as well."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "plan.json")
        usage = measure([*command, "plan", model, "-o", Path(folder, "out.ifc"), "--json", path, *options], True)
        return Planned(usage, json.loads(path.read_bytes()) if path.exists() else None)


def in_turns(runs: Sequence[Callable[[], Planned]]) -> list[Planned]:
    """The middle one of each run's `TURNS`."""
    rounds = [[each() for each in runs] for _ in range(TURNS)]
    return [sorted(own, key=lambda each: each.usage)[TURNS // 2] for own in zip(*rounds, strict=True)]


def read_plainly(model: Path) -> Planned:
    return Planned(measure([sys.executable, DATA / "tools" / "read_baseline.py", model], True), None)


def by_each_release(model: Path) -> list[Callable[[], Planned]]:
    return [partial(planned, command, model) for command in releases().values()]


@cache
def releases() -> dict[str, list[object]]:
    """The command of this release, and of any earlier one. Each has planned already, so its loops are compiled."""
    commands: dict[str, list[object]] = {"This release": list(COMMAND)}
    if folder := os.environ.get("BIM_BSPO_EARLIER"):
        start = f"import sys; sys.path.insert(0, {folder!r}); import bim_bspo.adapters.cli.__main__"
        commands["The earlier release"] = [sys.executable, "-c", start]
    for command in commands.values():
        for model in (SAMPLE, *DATA.glob("corpus/digitalhub*"), *DATA.glob("corpus/office_a_*")):
            planned(command, model)
    return commands


def corpus() -> Rows:
    yield "Default `plan`", "Baseline", *releases(), "Over the baseline", "Ratio", "Memory ratio"
    pairs = []
    for model in sorted(DATA.glob("corpus/*.ifc")):
        (baseline, _), *plans = in_turns([partial(read_plainly, model), *by_each_release(model)])
        pairs.append((baseline, ours := plans[0].usage))
        ratios = (f"{mine / other:.2f}" for mine, other in zip(ours, baseline, strict=True))
        yield f"`{model.stem}`", baseline, *plans, f"{ours.time_s - baseline.time_s:+.1f} s", *ratios
    blank, slow = [""] * (1 + len(releases())), [pair for pair in pairs if pair[0].time_s > SLOW_BASELINE_S]
    most_s = max(ours.time_s - baseline.time_s for baseline, ours in pairs)
    yield "The most", *blank, f"{most_s:+.1f} s", "", ""
    means = np.mean([np.divide(ours, baseline) for baseline, ours in slow], axis=0)
    yield f"Mean of the {len(slow)} with a baseline over {SLOW_BASELINE_S} s", *blank, "", *means.round(2)


def copies() -> Rows:
    from copies import side_by_side_copies

    yield "`digitalhub`, side by side", "File", "Default `plan`", "Time over one"
    model, command = corpus_model("digitalhub"), releases()["This release"]
    with tempfile.TemporaryDirectory() as folder:
        size = (path := Path(folder, "copies.ifc")).write_bytes(side_by_side_copies(model.read_bytes(), 10))
        one, ten = in_turns([partial(planned, command, each) for each in (model, path)])
    yield "One", f"{model.stat().st_size / 1e6:.0f} MB", one, "1.0"
    yield "Ten", f"{size / 1e6:.0f} MB", ten, f"{ten.usage.time_s / one.usage.time_s:.1f}"


def tall_tower() -> Rows:
    from layouts import tower

    yield "Tower, 3,000 rooms", "Default `plan`", "Time over this release's"
    planned(COMMAND, SAMPLE, "--mesh", "thread")  # to compile the mesh's loops
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "tower.ifc")).write_bytes(tower(3000).text())
        plans = dict(zip(releases(), in_turns(by_each_release(path)), strict=True))
        plans["This release, as a Thread mesh, once"] = planned(COMMAND, path, "--mesh", "thread")
    for name, each in plans.items():
        yield name, each, f"{each.usage.time_s / plans['This release'].usage.time_s:.2f}"


def sizes() -> Rows:
    from layouts import single_floor, tower

    yield "Building", "Stations (their bound)", "Areas", "Run", "Time over the smaller", "Proven gap"
    trials = (
        ("Tower", tower, (300, 3000), []),
        ("Tower, no floor crossed", tower, (300, 3000), ["--max-floors-crossed", 0]),
        ("One floor", single_floor, (250, 1000), []),
    )
    with tempfile.TemporaryDirectory() as folder:
        for label, make, counts, options in trials:
            paths = [Path(folder, f"{rooms}.ifc") for rooms in counts]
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
        {"corpus": corpus, "copies": copies, "tower": tall_tower, "sizes": sizes, "scenario": scenario},
        standalone=("tower", "sizes", "scenario"),
    )
