"""Every command's arguments. An option whose `dest` is a setting's name overrides that setting."""

import argparse
import re
from pathlib import Path

from bim_bspo.settings.mounting import MOUNTINGS
from bim_bspo.settings.radio import PROPAGATIONS
from bim_bspo.settings.search import METHODS, OBJECTIVES
from bim_bspo.tables.meshes import PROTOCOLS
from bim_bspo.tables.radios import PROFILES
from bim_bspo.version import VERSION

from ..outputs.kinds import OUTPUTS

MOST_SWEEP_COUNTS = 1000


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
    _model(plan)
    _station_count(plan)
    _search(plan)
    _radio(plan)
    _existing(plan)
    _outputs(plan, "the model with its stations (default: MODEL.bspo.ifc beside it)")

    compare = command("compare", "plan for each radio and mesh, and tabulate stations, reliability, battery and cost")
    _model(compare)
    _strict(compare)
    _json(compare)
    compare.add_argument("--report", type=Path, metavar="FILE.html", help="the comparison as one page")

    editor = command("open", "plan in the browser: drop a model, drag its stations, download the results")
    _model(editor, is_optional=True)
    editor.add_argument(
        "--save", type=Path, metavar="FOLDER", help="keep the plan and its settings here after every edit, and resume"
    )
    editor.add_argument("--port", type=int, default=0, metavar="N", help="on 127.0.0.1 (default: any free one)")
    editor.add_argument("--no-browser", action="store_true", help="only print the address")

    inspect = command("inspect", "show what was read: storeys, rooms, ceilings, wall types, and what is skipped")
    _model(inspect)
    _radio_name(inspect)
    _strict(inspect)
    _json(inspect)

    evaluate = command("evaluate", "score the stations that a model has, without moving them")
    _model(evaluate)
    _radio(evaluate)
    _existing(evaluate)
    _outputs(evaluate, "also write the model with the new figures")

    sweep = command("sweep", "tabulate power and coverage against the number of stations")
    _model(sweep)
    sweep.add_argument(
        "--stations",
        dest="counts",
        type=_counts,
        metavar="LIST",
        help="such as 2-12 or 3,6,12 (default: around the fewest that cover)",
    )
    _search(sweep)
    _radio(sweep)
    _existing(sweep)
    _outputs(sweep, "also write the model with the smallest plan that covers")

    solve = command("solve", "solve the paper's abstract model from a scenario file")
    solve.add_argument("scenario", type=Path, metavar="SCENARIO.json")
    _station_count(solve, "the scenario's")
    _search(solve)
    _json(solve)

    calibrate = command("calibrate", "fit the radio model to measured links, and write a settings file")
    _model(calibrate)
    calibrate.add_argument("survey", type=Path, metavar="SURVEY.csv")
    calibrate.add_argument("-o", "--output", type=Path, metavar="FILE.toml", help="default: SURVEY.bspo.toml beside it")
    _radio_name(calibrate)
    calibrate.add_argument("--propagation", choices=PROPAGATIONS[:2], help="the model to fit (default: paths)")
    _json(calibrate)

    remove = command("remove", "take the plan out of a model")
    remove.add_argument("model", type=Path, metavar="MODEL")
    remove.add_argument("-o", "--output", type=Path, metavar="OUT.ifc", required=True)

    batch = command("batch", "plan many models in parallel, and write one summary table")
    batch.add_argument("models", type=Path, nargs="+", metavar="MODEL_OR_FOLDER")
    batch.add_argument(
        "-o", "--output", type=Path, metavar="FOLDER", default=Path("bspo-batch"), help="default: bspo-batch"
    )
    batch.add_argument(
        "-j", "--jobs", type=_positive, metavar="N", help="models at a time (default: one for each core)"
    )
    batch.add_argument("--scheduler", metavar="ADDRESS", help="run on this dask.distributed cluster")
    batch.add_argument("--reports", action="store_true", help="also write each model's HTML report")
    batch.add_argument("--force", action="store_true", help="plan again what is done and unchanged")
    batch.add_argument(
        "--timeout", type=_positive, default=3600, metavar="S", help="give up on a model after this (default: 3600)"
    )
    batch.add_argument(
        "--max-memory", type=_positive, default=8000, metavar="MB", help="or once it takes this much (default: 8000)"
    )
    _station_count(batch)
    _search(batch)
    _radio(batch)
    _strict(batch)
    _fresh(batch)

    plugin = commands.add_parser("plugin", help="install the plugin for Revit or QGIS", allow_abbrev=False)
    plugin.add_argument("host", choices=("revit", "qgis"), help="the one for Revit has not been run in Revit")
    plugin.add_argument("--to", type=Path, metavar="FOLDER", help="default: the host's own folder")
    return parser


def _model(parser: argparse.ArgumentParser, is_optional: bool = False) -> None:
    parser.add_argument(
        "model",
        type=Path,
        nargs="?" if is_optional else None,
        metavar="MODEL",
        help=".ifc, .ifczip, .geojson, or an IMDF folder or zip",
    )
    parser.add_argument(
        "--with",
        dest="linked",
        type=Path,
        action="append",
        default=[],
        metavar="OTHER.ifc",
        help="an MEP or structural model; repeatable",
    )
    _fresh(parser)
    parser.add_argument(
        "--derive-rooms",
        action="store_const",
        const="missing",
        help="find rooms between walls on storeys that have no spaces",
    )


def _station_count(parser: argparse.ArgumentParser, default: str = "the fewest that cover") -> None:
    parser.add_argument("--stations", type=_positive, metavar="M", help=f"how many (default: {default})")


def _search(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--method", choices=METHODS, help="default: refined")
    parser.add_argument(
        "--time-limit",
        dest="time_limit_s",
        type=float,
        metavar="S",
        help="seconds after which the search gives its best plan",
    )


def _radio_name(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--radio", metavar="NAME", help=f"{', '.join(PROFILES)} (default: the first), or a profile FILE.toml"
    )


def _radio(parser: argparse.ArgumentParser) -> None:
    _radio_name(parser)
    parser.add_argument("--propagation", choices=PROPAGATIONS, help="default: paths, if the model has walls")
    parser.add_argument(
        "--mesh", choices=(*PROTOCOLS, "none"), help="cable only the gateways, and let routers carry the rest"
    )
    parser.add_argument("--gateways", type=_positive, metavar="N", help="of a mesh (default: the fewest)")
    parser.add_argument("--mounting", choices=MOUNTINGS, help="default: ceiling")
    parser.add_argument("--objective", choices=OBJECTIVES, help="default: power")
    parser.add_argument(
        "--reliability", type=float, metavar="SHARE", help="of the sensors that should connect, such as 0.995"
    )
    parser.add_argument(
        "--redundancy", type=_positive, metavar="K", help="stations in reach of every area (default: 1)"
    )
    parser.add_argument(
        "--max-sensors",
        dest="max_sensors_per_station",
        type=_positive,
        metavar="N",
        help="the most that one station serves",
    )
    parser.add_argument("--max-floors-crossed", type=int, metavar="N", help="by a link; 0 keeps each floor to itself")


def _existing(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--readings",
        dest="readings_file",
        type=Path,
        metavar="FILE.csv",
        help="signals read on site; the installed stations then stay",
    )
    parser.add_argument(
        "--pins",
        dest="earlier_plan",
        type=Path,
        metavar="PLAN.json",
        help="keep an earlier plan's stations: all, or those named by --pin",
    )
    parser.add_argument(
        "--pin", dest="pinned_ids", action="append", metavar="ID", help="keep this station where it is; repeatable"
    )
    parser.add_argument(
        "--unpin",
        dest="unpinned_ids",
        action="append",
        metavar="ID",
        help="release this station, or * for all; repeatable",
    )
    parser.add_argument(
        "--select",
        dest="access_points",
        action="append",
        metavar="PATTERN",
        help="count the model's own devices of this name, type or GlobalId as stations; repeatable",
    )


def _fresh(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--fresh", action="store_true", default=None, help="ignore the settings that an earlier plan has stored"
    )


def _strict(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--strict", action="store_true", help="exit with 3 if there is any doubt about the model")


def _json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", type=Path, metavar=OUTPUTS["json"].metavar, help=OUTPUTS["json"].help)


def _outputs(parser: argparse.ArgumentParser, model_help: str) -> None:
    _strict(parser)
    parser.add_argument("-o", "--output", type=Path, metavar="OUT.ifc", help=model_help)
    for kind, output in OUTPUTS.items():
        if output.option and kind != "ifc":
            parser.add_argument(output.option, type=Path, metavar=output.metavar, help=output.help)


def destination(option: str) -> str:
    """The attribute in which an output's option is found."""
    return option.removeprefix("--").replace("-", "_")


def _positive(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text) or not int(text):
        raise argparse.ArgumentTypeError(f"must be a whole number of at least 1, not '{text}'")
    return int(text)


def _counts(text: str) -> list[int]:
    counts: list[int] = []
    for part in text.split(","):
        ends = [_positive(end.strip()) for end in re.split(r"-|\.\.|:", part, maxsplit=1)]
        if not 0 <= ends[-1] - ends[0] < MOST_SWEEP_COUNTS:
            raise argparse.ArgumentTypeError(f"'{part}' must rise, by less than {MOST_SWEEP_COUNTS}, as 2-12 does")
        counts += range(ends[0], ends[-1] + 1)
    return counts
