"""The options that commands share, and how their values are read."""

import argparse
import re
from pathlib import Path

from bim_bspo.settings.mounting import MOUNTINGS
from bim_bspo.settings.radio import PROPAGATIONS
from bim_bspo.settings.search import METHODS, OBJECTIVES
from bim_bspo.tables.meshes import PROTOCOLS
from bim_bspo.tables.radios import PROFILES

from ..outputs.kinds import OUTPUTS

MOST_SWEEP_COUNTS = 1000


def add_model(parser: argparse.ArgumentParser, is_optional: bool = False) -> None:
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
    add_fresh(parser)
    parser.add_argument(
        "--derive-rooms",
        action="store_const",
        const="missing",
        help="find rooms between walls on storeys that have no spaces",
    )


def add_station_count(parser: argparse.ArgumentParser, default: str = "the fewest that cover") -> None:
    parser.add_argument("--stations", type=positive, metavar="M", help=f"how many (default: {default})")


def add_search(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--method", choices=METHODS, help="default: refined")
    parser.add_argument(
        "--time-limit",
        dest="time_limit_s",
        type=float,
        metavar="S",
        help="seconds after which the search gives its best plan",
    )


def add_radio(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--radio", metavar="NAME", help=f"{', '.join(PROFILES)} (default: the first), or a profile FILE.toml"
    )


def add_network(parser: argparse.ArgumentParser) -> None:
    add_radio(parser)
    parser.add_argument("--propagation", choices=PROPAGATIONS, help="default: paths, if the model has walls")
    parser.add_argument(
        "--mesh", choices=(*PROTOCOLS, "none"), help="cable only the gateways, and let routers carry the rest"
    )
    parser.add_argument("--gateways", type=positive, metavar="N", help="of a mesh (default: the fewest)")
    parser.add_argument("--mounting", choices=MOUNTINGS, help="default: ceiling")
    parser.add_argument("--objective", choices=OBJECTIVES, help="default: power")
    parser.add_argument(
        "--reliability", type=float, metavar="SHARE", help="of the sensors that should connect, such as 0.995"
    )
    parser.add_argument("--redundancy", type=positive, metavar="K", help="stations in reach of every area (default: 1)")
    parser.add_argument(
        "--max-sensors",
        dest="max_sensors_per_station",
        type=positive,
        metavar="N",
        help="the most that one station serves",
    )
    parser.add_argument("--max-floors-crossed", type=int, metavar="N", help="by a link; 0 keeps each floor to itself")


def add_existing(parser: argparse.ArgumentParser) -> None:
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


def add_fresh(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--fresh", action="store_true", default=None, help="ignore the settings that an earlier plan has stored"
    )


def add_strict(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--strict", action="store_true", help="exit with 3 if there is any doubt about the model")


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", type=Path, metavar=OUTPUTS["json"].metavar, help=OUTPUTS["json"].help)


def add_outputs(parser: argparse.ArgumentParser, model_help: str) -> None:
    add_strict(parser)
    parser.add_argument("-o", "--output", type=Path, metavar="OUT.ifc", help=model_help)
    for kind, output in OUTPUTS.items():
        if output.option and kind != "ifc":
            parser.add_argument(output.option, type=Path, metavar=output.metavar, help=output.help)


def destination(option: str) -> str:
    """The attribute in which an output's option is found."""
    return option.removeprefix("--").replace("-", "_")


def positive(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text) or not int(text):
        raise argparse.ArgumentTypeError(f"must be a whole number of at least 1, not '{text}'")
    return int(text)


def station_counts(text: str) -> list[int]:
    counts: list[int] = []
    for part in text.split(","):
        ends = [positive(end.strip()) for end in re.split(r"-|\.\.|:", part, maxsplit=1)]
        if not 0 <= ends[-1] - ends[0] < MOST_SWEEP_COUNTS:
            raise argparse.ArgumentTypeError(f"'{part}' must rise, by less than {MOST_SWEEP_COUNTS}, as 2-12 does")
        counts += range(ends[0], ends[-1] + 1)
    return counts
