"""Every shared model through every command, as it is and exported otherwise: python benchmarks/robustness.py

It ends with status 1 if anything hangs, crashes, reads a room's area differently, or fails the outside checker.
"""

import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from common import COMMAND, DATA, Rows, run, shared_models
from variations import finely_meshed, moved_and_turned

from bim_bspo import InputError
from bim_bspo.adapters.cli.limits import Ended, Limits, run_within

LIMITS = Limits(time_s=60, memory_mb=2000)
FORMS = {"As exported": None, "Turned and moved": moved_and_turned, "Finely meshed": finely_meshed}


class Trial(NamedTuple):
    runs: dict[str, Ended]
    areas_m2: dict[str, float]
    checker_faults: list[str]


def trial(model: Path, with_checker: bool) -> Trial:
    seen, planned, result, report = (model.with_suffix(each) for each in (".seen", ".out.ifc", ".json", ".html"))
    commands = {
        "inspect": ["inspect", model, "--json", seen],
        "plan": ["plan", model, "-o", planned, "--json", result, "--report", report],
        "evaluate": ["evaluate", planned],
    }
    runs = {}
    for name, arguments in commands.items():
        if name != "evaluate" or planned.exists():
            runs[name] = run_within([*COMMAND, *map(str, arguments)], LIMITS)
    areas_m2: dict[str, float] = {}
    for room in json.loads(seen.read_bytes())["rooms"] if seen.exists() else ():
        key = room["space"] or f"the rooms derived on {room['storey']}"  # their numbers follow the compass
        areas_m2[key] = areas_m2.get(key, 0.0) + room["area_m2"]
    faults = []
    # The checker finds a station's room by its id, and so cannot judge a model in which ids repeat.
    if with_checker and planned.exists() and b'"duplicate-ids"' not in result.read_bytes():
        checker = [sys.executable, DATA / "tools" / "check_plan.py", model, planned, result]
        checked = subprocess.run(checker, capture_output=True, text=True)
        faults = (checked.stdout + checked.stderr).splitlines()[-3:] if checked.returncode else []
    return Trial(runs, areas_m2, faults)


def area_errors(found: Trial, original: Trial) -> dict[str, float]:
    keys = {*found.areas_m2, *original.areas_m2}
    return {key: abs(found.areas_m2.get(key, 0.0) / original.areas_m2.get(key, 1e-9) - 1) for key in keys}


def faults_of(found: Trial, original: Trial) -> list[str]:
    faults = list(found.checker_faults)
    for name, ended in found.runs.items():
        expected = original.runs.get(name, ended).status
        if ended.exceeded or ended.status not in (0, 2, 3) or (ended.status == 2) != (expected == 2):
            faults.append(f"{name}: {ended.exceeded or ended.status} {ended.errors[-300:]}")
    return faults + [
        f"{key} is off by {error:.1%}" for key, error in area_errors(found, original).items() if error > 0.01
    ]


def models() -> Rows:
    yield "Form", "Models", "Planned", "Slowest command", "Most memory", "Worst change in a room's area", "Faults"
    faults, originals = [], {}
    for form, vary in FORMS.items():
        with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
            paths = []
            for seed, source in enumerate(shared_models()):
                try:
                    text = vary(source.read_bytes(), seed) if vary else source.read_bytes()
                except InputError:  # it cannot be opened, and the first form has shown how it is refused
                    continue
                paths.append(Path(folder, source.name))
                paths[-1].write_bytes(text)
            trials = dict(
                zip((path.stem for path in paths), pool.map(trial, paths, [not vary] * len(paths)), strict=True)
            )
        originals = originals or trials
        found = [
            f"{form}, {name}: {fault}" for name, each in trials.items() for fault in faults_of(each, originals[name])
        ]
        runs = [ended for each in trials.values() for ended in each.runs.values()]
        errors = [error for name, each in trials.items() for error in area_errors(each, originals[name]).values()]
        faults += found
        for fault in found:
            print(fault, file=sys.stderr)
        yield (
            form,
            len(trials),
            sum("evaluate" in each.runs for each in trials.values()),
            f"{max(each.time_s for each in runs):.0f} s",
            f"{max(each.peak_mb for each in runs):.0f} MB",
            f"{max(errors):.2%}",
            len(found),
        )
    if faults:
        sys.exit(1)


if __name__ == "__main__":
    run({"models": models})
