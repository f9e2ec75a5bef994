"""The files that `plan`, `evaluate` and `sweep` write. All are made in memory, and then written together."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from bim_bspo.errors import InputError
from bim_bspo.model.building import Building
from bim_bspo.results.plan import Plan
from bim_bspo.settings import Settings

from ..files.reading import naming
from ..files.writing import check_folder, check_targets, is_same_file, make_folder
from ..ifc.model import Model, open_model
from ..ifc.reading.devices import our_devices
from ..ifc.writing.writer import annotated_text, devices_only_bytes, packed
from ..outputs.result_json import plan_json, sweep_json
from ..outputs.schedule import room_schedule_path, room_table, station_table
from ..outputs.spreadsheet import csv_bytes
from .console import progress, say_checks
from .delivery import deliver, json_targets
from .inputs import given_settings, input_paths, load
from .status import DONE, NOT_MET, doubt_codes
from .summary import summarise

if TYPE_CHECKING:
    from ..gis.locator import Locator

Planner = Callable[[Building, Settings, Callable[[str], None]], Sequence[Plan]]


def run_planner(options: Namespace, planner: Planner) -> int:
    given = given_settings(options)
    _check_targets(options)
    with progress() as stage:
        stage(f"Reading {options.model.name}")
        model, building, settings = load(options, given)
        _require_only_stations(options, settings)
        locator = _locator(building) if options.geojson else None
        with naming(options.model):
            plans = planner(building, settings, stage)
        plan = next((each for each in plans if each.covered and each.meets_rules), plans[-1])
        plan = replace(plan, warnings=(*plan.warnings, *(locator.warnings if locator else ())))
        curve = plans if options.command == "sweep" else ()
        stage("Writing")
        files = _files(options, model, plan, curve, locator)
    result = sweep_json(curve, plan) if curve else plan_json(plan)
    say_checks(result)
    deliver(options, result, files, lambda: summarise(plan, curve))
    return DONE if plan.covered and plan.meets_rules and not (options.strict and doubt_codes(result)) else NOT_MET


def _check_targets(options: Namespace) -> None:
    others = [options.report, options.csv, options.geojson, options.bcf, options.devices_only]
    others += [options.csv and options.csv.name and room_schedule_path(options.csv)]
    targets = [*json_targets(options), *filter(None, others)]
    is_in_place = (
        options.output
        and options.model.suffix.lower().startswith(".ifc")
        and is_same_file(options.output, options.model)
    )
    # Our own earlier outputs may be read and then replaced. `_require_only_stations` keeps that from costing a model.
    replaced = [(options.devices_only, options.linked), (options.json, [options.earlier_plan])]
    renewed = [path for target, paths in replaced for path in paths if target and path and is_same_file(path, target)]
    inputs = [path for path in input_paths(options) if path not in renewed or is_same_file(path, options.model)]
    targets = targets if is_in_place or not options.output else [options.output, *targets]
    check_targets(targets, inputs, options.pdf)
    if options.dxf:
        check_folder(options.dxf, [*targets, *filter(None, [options.pdf])])


def _require_only_stations(options: Namespace, settings: Settings) -> None:
    for path in (each for each in options.linked if options.devices_only and is_same_file(each, options.devices_only)):
        linked = open_model(path, settings)
        if len(linked.all_of("IfcElement", "IfcSpace")) > len(our_devices(linked)):
            raise InputError(
                f"{path} is an input that holds more than stations, and would be overwritten. Choose another name."
            )


def _locator(building: Building) -> "Locator":
    from ..gis.locator import find_locator

    return find_locator(building)


def _files(
    options: Namespace, model: Model, plan: Plan, curve: Sequence[Plan], locator: "Locator | None"
) -> dict[Path, bytes]:
    files = {}
    if options.output:
        files[options.output] = packed(model, annotated_text(plan, model), options.output)
    if options.devices_only:
        files[options.devices_only] = devices_only_bytes(plan, model, options.devices_only)
    if options.report:
        from ..report.page import report_bytes

        files[options.report] = report_bytes(plan, curve)
    if options.pdf:
        from ..outputs.pdf.document import pdf_bytes

        files[options.pdf] = pdf_bytes(plan)
    if options.csv:
        decimal_comma = plan.settings.csv_decimal == "comma"
        files[options.csv] = csv_bytes(station_table(plan), decimal_comma)
        files[room_schedule_path(options.csv)] = csv_bytes(room_table(plan), decimal_comma)
    if locator:
        from ..gis.export import geojson_bytes

        files[options.geojson] = geojson_bytes(plan, locator)
    if options.bcf:
        from ..outputs.bcf_topics import bcf_bytes

        files[options.bcf] = bcf_bytes(plan)
    if options.dxf:
        from ..outputs.dxf import dxf_files

        drawings = {options.dxf / name: content for name, content in dxf_files(plan)}
        make_folder(options.dxf)
        check_targets(drawings, [*input_paths(options), *files, *json_targets(options)])
        files |= drawings
    return files
