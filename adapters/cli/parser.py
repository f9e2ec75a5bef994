"""Every command's arguments. An option whose `dest` is a setting's name overrides that setting."""

import argparse
from pathlib import Path

from bim_bspo.settings.radio import PROPAGATIONS
from bim_bspo.version import VERSION

from .options import (
    add_existing,
    add_fresh,
    add_json,
    add_model,
    add_network,
    add_outputs,
    add_radio,
    add_search,
    add_station_count,
    add_strict,
    positive,
    station_counts,
)


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="bim-bspo",
        description=(
            "Place wireless base stations on the ceilings of an IFC model, so that its sensors spend the least energy."
        ),
        epilog=(
            "Exit status: 0 done and all covered; 2 bad input, nothing written; "
            "3 written, but the plan does not cover, breaks a rule, or with --strict rests on a doubtful model."
        ),
    )
    parser.add_argument("--version", action="version", version=f"bim-bspo {VERSION}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        # Abbreviations would become a promise that no later option could break.
        added = commands.add_parser(
            name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.", allow_abbrev=False
        )
        added.add_argument("--config", type=Path, metavar="FILE.toml", help="settings; options override them")
        return added

    plan = command("plan", "place stations and write them into the model")
    add_model(plan)
    add_station_count(plan)
    add_search(plan)
    add_network(plan)
    add_existing(plan)
    add_outputs(plan, "the model with its stations (default: MODEL.bspo.ifc beside it)")

    compare = command("compare", "plan for each radio and mesh, and tabulate stations, reliability, battery and cost")
    add_model(compare)
    add_strict(compare)
    add_json(compare)
    compare.add_argument("--report", type=Path, metavar="FILE.html", help="the comparison as one page")

    editor = command("open", "plan in the browser: drop a model, drag its stations, download the results")
    add_model(editor, is_optional=True)
    editor.add_argument(
        "--save", type=Path, metavar="FOLDER", help="keep the plan and its settings here after every edit, and resume"
    )
    editor.add_argument("--port", type=int, default=0, metavar="N", help="on 127.0.0.1 (default: any free one)")
    editor.add_argument("--no-browser", action="store_true", help="only print the address")

    inspect = command("inspect", "show what was read: storeys, rooms, ceilings, wall types, and what is skipped")
    add_model(inspect)
    add_radio(inspect)
    add_strict(inspect)
    add_json(inspect)

    evaluate = command("evaluate", "score the stations that a model has, without moving them")
    add_model(evaluate)
    add_network(evaluate)
    add_existing(evaluate)
    add_outputs(evaluate, "also write the model with the new figures")

    sweep = command("sweep", "tabulate power and coverage against the number of stations")
    add_model(sweep)
    sweep.add_argument(
        "--stations",
        dest="counts",
        type=station_counts,
        metavar="LIST",
        help="such as 2-12 or 3,6,12 (default: around the fewest that cover)",
    )
    add_search(sweep)
    add_network(sweep)
    add_existing(sweep)
    add_outputs(sweep, "also write the model with the smallest plan that covers")

    solve = command("solve", "solve the paper's abstract model from a scenario file")
    solve.add_argument("scenario", type=Path, metavar="SCENARIO.json")
    add_station_count(solve, "the scenario's")
    add_search(solve)
    add_json(solve)

    calibrate = command("calibrate", "fit the radio model to measured links, and write a settings file")
    add_model(calibrate)
    calibrate.add_argument("survey", type=Path, metavar="SURVEY.csv")
    calibrate.add_argument("-o", "--output", type=Path, metavar="FILE.toml", help="default: SURVEY.bspo.toml beside it")
    add_radio(calibrate)
    calibrate.add_argument("--propagation", choices=PROPAGATIONS[:2], help="the model to fit (default: paths)")
    add_json(calibrate)

    remove = command("remove", "take the plan out of a model")
    remove.add_argument("model", type=Path, metavar="MODEL")
    remove.add_argument("-o", "--output", type=Path, metavar="OUT.ifc", required=True)

    batch = command("batch", "plan many models in parallel, and write one summary table")
    batch.add_argument("models", type=Path, nargs="+", metavar="MODEL_OR_FOLDER")
    batch.add_argument(
        "-o", "--output", type=Path, metavar="FOLDER", default=Path("bspo-batch"), help="default: bspo-batch"
    )
    batch.add_argument("-j", "--jobs", type=positive, metavar="N", help="models at a time (default: one for each core)")
    batch.add_argument("--scheduler", metavar="ADDRESS", help="run on this dask.distributed cluster")
    batch.add_argument("--reports", action="store_true", help="also write each model's HTML report")
    batch.add_argument("--force", action="store_true", help="plan again what is done and unchanged")
    batch.add_argument(
        "--timeout", type=positive, default=3600, metavar="S", help="give up on a model after this (default: 3600)"
    )
    batch.add_argument(
        "--max-memory", type=positive, default=8000, metavar="MB", help="or once it takes this much (default: 8000)"
    )
    add_station_count(batch)
    add_search(batch)
    add_network(batch)
    add_strict(batch)
    add_fresh(batch)

    plugin = commands.add_parser("plugin", help="install the plugin for Revit or QGIS", allow_abbrev=False)
    plugin.add_argument("host", choices=("revit", "qgis"), help="the one for Revit has not been run in Revit")
    plugin.add_argument("--to", type=Path, metavar="FOLDER", help="default: the host's own folder")
    return parser
