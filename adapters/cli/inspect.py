"""`bim-bspo inspect`."""

from argparse import Namespace
from typing import Any

from bim_bspo.errors import InputError
from bim_bspo.site.build import build_site, require_rooms
from bim_bspo.support.naming import counted

from ..files.links import with_named_links
from ..files.writing import check_targets
from ..outputs.findings import doubts_text
from ..outputs.floor_account import floor_account_json
from ..outputs.inspection import inspection_json
from .console import progress, say, say_checks, say_table
from .delivery import deliver, json_targets
from .inputs import given_settings, input_paths, load
from .status import DONE, NOT_MET, doubt_codes


def run(options: Namespace) -> int:
    given = given_settings(options)
    options.linked = with_named_links(options.model, options.linked, given.get("links", {}))
    check_targets(json_targets(options), input_paths(options))
    with progress() as stage:
        stage(f"Reading {options.model.name}")
        model, building, settings = load(options, given)
        site = build_site(building, settings)
    result: dict[str, Any] = inspection_json(site, settings) | {
        "floor_account": floor_account_json(site),
        "schema": model.file.schema,
        "metres_per_unit": model.metres_per_unit,
    }
    try:
        require_rooms(site)
    except InputError as error:  # this is the command that shows why
        result["warnings"].append(error.message)
    say_checks(result)
    deliver(options, result, {}, lambda: _summarise(result))
    return NOT_MET if options.strict and doubt_codes(result) else DONE


def _summarise(result: dict[str, Any]) -> None:
    counts = [
        counted(len(result["rooms"]), "room"),
        counted(result["sensors"], "sensor"),
        counted(len(result["stations"]), "station"),
    ]
    say(f"{result['model']}: {result['schema']}, unit {result['metres_per_unit']:g} m; {', '.join(counts)}", "bold")
    if codes := doubt_codes(result):
        say(f"{counted(len(codes), 'doubt')}: {doubts_text(codes)}", "bold yellow")
    say()
    storeys = [
        (
            each["name"],
            f"{each['elevation_m']:.2f} m",
            _metres(each["height_m"]),
            str(each["rooms"]),
            "yes" if each["is_floor"] else "no",
        )
        for each in result["storeys"]
    ]
    rooms = [
        (
            each["storey"],
            each["number"],
            each["name"],
            f"{each['area_m2']:.1f}",
            _ceilings(each["ceilings"]),
            each["no_mount_reason"] or "",
        )
        for each in result["rooms"]
    ]
    skipped = [(each["name"], each["space"], each["reason"]) for each in result["skipped_spaces"]]
    types = [
        (
            each["kind"],
            each["type"],
            f"{each['thickness_m'] * 1000:.0f} mm",
            str(each["count"]),
            each["class"],
            f"{each['loss_db']:.1f} dB",
            each["basis"],
            ", ".join(each["materials"]),
        )
        for each in result["wall_types"]
    ]
    parts = ("floor_m2", "served_m2", "skipped_m2", "unexplained_m2")
    account = [(each["storey"], *(f"{each[part]:,.0f}" for part in parts)) for each in result["floor_account"]]
    for header, rows in (
        (("Storey", "Elevation", "Height", "Rooms", "Counts as a floor"), storeys),
        (("Storey", "Floor, m²", "Served", "Skipped", "Unexplained"), account),
        (("Storey", "Number", "Room", "m²", "Ceiling above the floor", "No station, because"), rooms),
        (("Skipped space", "GlobalId", "Reason"), skipped),
        (("Element", "Type", "Thickness", "Count", "Class", "Loss", "From", "Materials"), types),
    ):
        if rows:
            say_table(header, rows)


def _metres(value: float | None) -> str:
    return "" if value is None else f"{value:.2f} m"


def _ceilings(ceilings: list[dict[str, Any]]) -> str:
    def span(ceiling: dict[str, Any]) -> str:
        return " to ".join(dict.fromkeys(f"{ceiling[end]:.2f}" for end in ("lowest_m", "highest_m")))

    return "; ".join(f"{each['kind']} {span(each)} m" for each in ceilings if each["share"] >= 0.02)
