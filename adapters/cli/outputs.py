"""The files that `plan`, `evaluate` and `sweep` write. All are made in memory, and then written together."""

from argparse import Namespace
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from bim_bspo.errors import InputError
from bim_bspo.model.building import Building
from bim_bspo.settings import Settings

from ..files.links import with_named_links
from ..files.reading import naming
from ..files.writing import check_folder, check_targets, is_same_file
from ..ifc.model import open_model
from ..ifc.reading.devices import our_devices
from ..outputs.kinds import OUTPUTS, Files, Result
from .console import progress, say_checks
from .delivery import deliver, json_targets
from .inputs import given_settings, input_paths, load
from .options import destination
from .status import DONE, NOT_MET, doubt_codes

if TYPE_CHECKING:
    from bim_bspo.results.plan import Plan

Planner = Callable[[Building, Settings, Callable[[str], None]], Sequence["Plan"]]


def run_planner(options: Namespace, planner: Planner) -> int:
    given, targets = given_settings(options), _targets(options)
    options.linked = with_named_links(options.model, options.linked, given.get("links", {}))
    _check_targets(options, targets)
    with progress() as stage:
        stage(f"Reading {options.model.name}")
        model, building, settings = load(options, given, meanwhile=_load_the_planner)
        from ..outputs.result_json import result_json
        from .summary import summarise

        _require_only_stations(options, settings)
        warnings = [warning for kind in targets for warning in OUTPUTS[kind].warnings(building)]
        with naming(options.model):
            plans = planner(building, settings, stage)
        plan = next((each for each in plans if each.is_sound), plans[-1])
        plan = replace(plan, warnings=(*plan.warnings, *warnings))
        curve = plans if options.command == "sweep" else ()
        stage("Writing")
        files = _files(options, targets, Result(plan, model, building, curve))
    result = result_json(plan, curve)
    say_checks(result)
    deliver(options, result, files, lambda: summarise(plan, curve))
    return DONE if plan.is_sound and not (options.strict and doubt_codes(result)) else NOT_MET


def _load_the_planner() -> None:
    """With Numba, that takes as long as the parser does over 10 MB."""
    import_module("bim_bspo.planning")
    import_module("bim_bspo.support.compiled").start_runtime()


def _targets(options: Namespace) -> dict[str, Path]:
    """By kind. The JSON is left to `deliver`, as it may go to standard output."""
    asked = {kind: getattr(options, destination(each.option)) for kind, each in OUTPUTS.items() if each.option}
    if options.csv and options.csv.name:
        from ..outputs.schedule import room_schedule_path

        asked["rooms"] = room_schedule_path(options.csv)
    return {kind: asked[kind] for kind in OUTPUTS if kind != "json" and asked.get(kind)}


def _check_targets(options: Namespace, targets: Mapping[str, Path]) -> None:
    files = {kind: path for kind, path in targets.items() if not OUTPUTS[kind].is_folder}
    if "ifc" in files and options.model.suffix.lower().startswith(".ifc") and is_same_file(files["ifc"], options.model):
        del files["ifc"]  # planning in place
    # Our own earlier outputs may be read and then replaced. `_require_only_stations` keeps that from costing a model.
    replaced = [(options.devices_only, options.linked), (options.json, [options.earlier_plan])]
    renewed = [path for target, paths in replaced for path in paths if target and path and is_same_file(path, target)]
    inputs = [path for path in input_paths(options) if path not in renewed or is_same_file(path, options.model)]
    others = [path for kind, path in files.items() if kind != "pdf"]
    check_targets([*json_targets(options), *others], inputs, files.get("pdf"))
    for kind, path in targets.items():
        if OUTPUTS[kind].is_folder:
            check_folder(path, [*json_targets(options), *files.values()])


def _require_only_stations(options: Namespace, settings: Settings) -> None:
    for path in (each for each in options.linked if options.devices_only and is_same_file(each, options.devices_only)):
        linked = open_model(path, settings)
        if len(linked.all_of("IfcElement", "IfcSpace")) > len(our_devices(linked)):
            raise InputError(
                f"{path} is an input that holds more than stations, and would be overwritten. Choose another name."
            )


def _files(options: Namespace, targets: Mapping[str, Path], result: Result) -> Files:
    files: Files = {}
    for kind, target in targets.items():
        made = OUTPUTS[kind].files(result, target)
        if OUTPUTS[kind].is_folder and target.is_dir():  # only now are the names in it known
            check_targets(made, [*input_paths(options), *targets.values(), *json_targets(options)])
        files |= made
    return files
