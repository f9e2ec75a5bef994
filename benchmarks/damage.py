"""Damage sound models, plan them, and score those stations on the sound model. docs/benchmarks.md has the method."""

import argparse
import gc
import json
import random
import sys
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import damage_blind_ways
import damage_ways
import ifcopenshell
import numpy as np
from common import DATA, ROOT, SAMPLE, Rows, corpus_model, print_table
from damage_tools import PARTS, WAYS, Victim

from bim_bspo import Settings, evaluate, plan
from bim_bspo.adapters import read_ifc
from bim_bspo.adapters.ifc.geometry.meshes import Mesher
from bim_bspo.adapters.ifc.model import open_model, parse_model
from bim_bspo.errors import InputError
from bim_bspo.model.building import Building, Device, Point
from bim_bspo.model.checks import Check
from bim_bspo.placement.problem import Problem
from bim_bspo.planning import plan_of
from bim_bspo.site.build import build_site, require_plannable

WAY_FILES = (damage_ways, damage_blind_ways)
QUICK = ("campus", "duplex_arch_revit2020")
SLOW = ("office_a", "office_a", "institute")
"""As often as each is to be drawn."""

VERDICTS = ("doubted", "refused", "harmless", "silent")
"""A silent case is a wrong plan with no doubt that the sound model does not raise too."""


class Case(NamedTuple):
    model: str
    ways: tuple[str, ...]
    part: str
    seed: int

    @property
    def name(self) -> str:
        return f"{'+'.join(self.ways)}.{self.model}.{self.part}.{self.seed}"


def cases(seed: int) -> Iterator[Case]:
    """Eight for each way. Adding a way at the end of the last file leaves the others' cases as they are."""
    names = [name for file in WAY_FILES for name, way in WAYS.items() if way.__module__ == file.__name__]
    for index, name in enumerate(names):
        chance = random.Random(f"{name} {seed}")
        for part in chance.sample(PARTS, 4):
            yield Case("sample", (name,), part, seed)
        for model in (*QUICK, chance.choice(SLOW)):
            yield Case(model, (name,), chance.choice(PARTS), seed)
        other = chance.choice(names[:index] or names[1:2])
        yield Case(chance.choice(("sample", "sample", *QUICK)), (name, other), chance.choice(PARTS), seed)


class Sound:
    """A model as it should be, which judges the plans of its damaged copies."""

    def __init__(self, name: str) -> None:
        self.path = SAMPLE if name == "sample" else corpus_model(name)
        model = open_model(self.path, Settings())
        self.building = read_ifc(model)
        self.plan = plan(self.building, Settings())
        meshes = Mesher(model).meshes(model.all_of("IfcWall", "IfcSlab", "IfcCovering", "IfcSpace", "IfcDoor"))
        self.boxes = {
            model.file.by_id(key).GlobalId: np.array([mesh.min(axis=(0, 1)), mesh.max(axis=(0, 1))])
            for key, mesh in meshes.items()
        }
        self.text = ifcopenshell.file.from_string(model.file.to_string()).to_string()
        if faults := self._scored([each.position for each in self.plan.stations]):
            raise ValueError(f"{name} is not sound: {faults}")

    def damaged(self, case: Case) -> Building | None:
        """None if the damage changed nothing."""
        file = ifcopenshell.file.from_string(self.text)
        for name in case.ways:
            WAYS[name](Victim(file, self.boxes, case.part, random.Random(f"{case.name} {name}")))
        if (text := file.to_string()) == self.text:
            return None
        return read_ifc(parse_model(text.encode(), "damaged.ifc", Settings()))

    def new_doubts(self, checks: Iterable[Check]) -> list[str]:
        return sorted(_doubts(checks) - _doubts(self.plan.checks))

    def faults(self, positions: Sequence[Point]) -> list[str]:
        return [] if positions == [each.position for each in self.plan.stations] else self._scored(positions)

    def _scored(self, positions: Sequence[Point]) -> list[str]:
        devices = tuple(Device(f"BS-{number}", None, each) for number, each in enumerate(positions, 1))
        try:
            scored = evaluate(replace(self.building, devices=devices), Settings())
        except InputError:
            return ["a station is far outside the building"]
        faults, needed = [], len(self.plan.stations)
        if uncovered := sum(not link.covered for link in scored.areas):
            faults.append(f"{uncovered} uncovered")
        if adrift := sum(station.ceiling is None for station in scored.stations):
            faults.append(f"{adrift} off the ceiling")
        if len(positions) > max(1.2 * needed, needed + 1):
            faults.append(f"{len(positions)} stations for {needed}")
        return faults


sound_model = cache(Sound)


def _doubts(checks: Iterable[Check]) -> set[str]:
    return {check.code for check in checks if check.severity == "doubt"}


def outcome(case: Case, scores_doubted: bool) -> dict[str, Any]:
    """`faults` is there if the plan was scored."""
    sound = sound_model(case.model)
    try:
        if (building := sound.damaged(case)) is None:
            return {"verdict": "no case"}
        site = build_site(building, Settings())
        require_plannable(site)
        if (doubts := sound.new_doubts(site.checks)) and not scores_doubted:
            return {"verdict": "doubted", "doubts": doubts}
        planned = plan_of(Problem.of(site, Settings()), lambda _: None)
    except InputError as error:
        return {"verdict": "refused", "cause": str(error)}
    positions = [each.position for each in planned.stations]
    doubts, faults = sound.new_doubts(planned.checks), sound.faults(positions)
    verdict = "doubted" if doubts else "silent" if faults else "harmless"
    return {"verdict": verdict, "doubts": doubts, "faults": faults, "stations": positions}


def kept_outcome(case: Case, options: argparse.Namespace) -> dict[str, Any]:
    path = options.results / f"{case.name}.json"
    if path.exists():
        kept: dict[str, Any] = json.loads(path.read_text())
        lacks_score = options.score_doubted and kept["verdict"] == "doubted" and "faults" not in kept
        if not (kept["verdict"] in options.again or lacks_score):
            return kept
    start_s = time.process_time()
    result = outcome(case, options.score_doubted) | {"seconds": round(time.process_time() - start_s, 1)}
    path.write_text(json.dumps(result))
    print(case.name, *(value for key, value in result.items() if key != "stations"), file=sys.stderr, flush=True)
    return result


def table(results: dict[Case, dict[str, Any]]) -> Rows:
    groups: dict[str, Counter[str]] = {}
    for case, result in results.items():
        groups.setdefault("In pairs" if case.ways[1:] else f"`{case.ways[0]}`", Counter())[result["verdict"]] += 1
    groups = dict(sorted(groups.items(), key=lambda group: group[0] == "In pairs"))
    groups["All"] = total = sum(groups.values(), Counter())
    yield "Way", "Cases", *(each.capitalize() for each in VERDICTS)
    for name, counts in groups.items():
        yield name, counts.total(), *(counts[each] for each in VERDICTS)
    yield "Share", "", *(f"{total[each] / max(1, total.total()):.1%}" for each in VERDICTS)


def main() -> None:
    gc.set_threshold(100_000)  # the sound models stay in memory, and need not be swept again and again
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="only the cases whose names start so: a way, or a whole case")
    parser.add_argument("--again", nargs="+", default=(), choices=VERDICTS, help="rerun kept cases with these verdicts")
    parser.add_argument("--score-doubted", action="store_true", help="plan doubted cases too, to count needless doubts")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--results", type=Path, default=ROOT / "build" / "damage", help="where results are kept")
    options = parser.parse_args()
    options.results.mkdir(parents=True, exist_ok=True)
    chosen = [each for each in dict.fromkeys(cases(options.seed)) if each.name.startswith(tuple(options.names) or "")]
    if not DATA.is_dir():
        print(f"Only the sample is damaged: {DATA} does not exist. Set BIM_BSPO_DATA.\n")
        chosen = [each for each in chosen if each.model == "sample"]
    results = {case: kept_outcome(case, options) for case in chosen}
    results = {case: result for case, result in results.items() if result["verdict"] != "no case"}
    print_table(table(results))
    scored = [each for each in results.values() if each["verdict"] == "doubted" and "faults" in each]
    print(f"Of {len(scored)} doubted plans that were scored, {sum(not each['faults'] for each in scored)} were right.")
    for case, result in results.items():
        if result["verdict"] == "silent":
            print(f"{case.name}: {', '.join(result['faults'])}")


if __name__ == "__main__":
    main()
