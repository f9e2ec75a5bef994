"""`bim-bspo batch`."""

from argparse import Namespace

from bim_bspo.errors import InputError

from ..files.writing import write_all
from ..outputs.findings import doubts_text
from ..outputs.spreadsheet import Cell, csv_bytes
from ..outputs.units import gap_text, power_text
from .console import say, say_progress, say_table, say_warnings
from .inputs import given_settings
from .jobs import Outcome, find_jobs, run_locally, run_on_cluster
from .limits import Limits
from .status import BAD_INPUT, DONE, NOT_MET, doubt_codes

_HEADER = (
    "model",
    "status",
    "stations",
    "areas",
    "uncovered",
    "total_power_w",
    "gap",
    "shortest_battery_years",
    "warnings",
    "output",
    "message",
    "doubts",
    "serves_whole_building",
    "connected_share",
    "gateways",
    "cost",
)


def run(options: Namespace) -> int:
    given = given_settings(options)
    kinds = ("ifc", "json", "report") if options.reports else ("ifc", "json")
    limits = Limits(options.timeout, options.max_memory)
    jobs = find_jobs(options.models, options.output, given, kinds, options.force, limits)
    try:
        options.output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"The folder {options.output} cannot be made: {error.strerror}. Name another with -o."
        ) from None
    finished = {}
    for outcome in run_on_cluster(jobs, options.scheduler) if options.scheduler else run_locally(jobs, options.jobs):
        finished[outcome.job] = outcome
        note = ", unchanged" if outcome.was_skipped else ""
        say_progress(f"[{len(finished)}/{len(jobs)}] {outcome.job.name}: {_status(outcome)}{note}")
    outcomes = [finished[job] for job in jobs]
    summary = options.output / "summary.csv"
    write_all({summary: csv_bytes([_HEADER, *map(_row, outcomes)], given.get("csv_decimal") == "comma")})
    say_table(("Model", "Status", "Stations", "Power", "Gap", "Note"), [_line(outcome) for outcome in outcomes])
    say(f"Wrote {summary}")
    statuses = set(map(_status, outcomes))
    if "failed" in statuses and len(jobs) > 1:
        say_warnings(
            ["If a model that failed is part of another, such as its MEP model, name it under [links] in --config."]
        )
    is_unmet = statuses != {"covered"} or (options.strict and any(map(_doubts, outcomes)))
    if "failed" in statuses:
        return BAD_INPUT
    return NOT_MET if is_unmet else DONE


def _doubts(outcome: Outcome) -> list[str]:
    return list(dict.fromkeys(doubt_codes(outcome.result))) if outcome.result else []


def _status(outcome: Outcome) -> str:
    if outcome.result is None:
        return "failed"
    if not outcome.result["covered"]:
        return "not covered"
    return "covered" if outcome.result["meets_rules"] else "rules not met"


def _row(outcome: Outcome) -> list[Cell]:
    cells: dict[str, Cell] = {
        "model": str(outcome.job.model),
        "status": _status(outcome),
        "message": outcome.message,
        "doubts": " ".join(_doubts(outcome)),
    }
    if result := outcome.result:
        cells |= {
            "stations": len(result["stations"]),
            "areas": len(result["areas"]),
            "uncovered": sum(not area["covered"] for area in result["areas"]),
            "total_power_w": result["total_power_w"],
            "gap": result["gap"] and round(result["gap"], 6),
            "shortest_battery_years": round(result["shortest_battery_years"], 2),
            "warnings": len(result["warnings"]),
            "output": outcome.job.outputs["ifc"].name,
            "serves_whole_building": "yes" if result["serves_whole_building"] else "no",
            "connected_share": round(result["connected_share"], 5),
            "gateways": sum(each["role"] == "gateway" for each in result["stations"]),
            "cost": result["cost"]["total"],
        }
    return [cells.get(column) for column in _HEADER]


def _line(outcome: Outcome) -> list[str]:
    result = outcome.result
    figures = (
        ["", "", ""]
        if result is None
        else [str(len(result["stations"])), power_text(result["total_power_w"]), gap_text(result["gap"])]
    )
    return [
        outcome.job.name,
        _status(outcome) + (", in doubt" if _doubts(outcome) else ""),
        *figures,
        outcome.message or doubts_text(_doubts(outcome)) or ("unchanged" if outcome.was_skipped else ""),
    ]
