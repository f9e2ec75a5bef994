"""The one list of outputs. The command line's options, a batch's files and the editor's downloads all come from it.

Each writer is imported only when it is used, since `--help` reads this list.
"""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ..files.writing import annotated_name, json_bytes

if TYPE_CHECKING:
    from bim_bspo.model.building import Building
    from bim_bspo.results.plan import Plan

    from ..ifc.model import Model

Files = dict[Path, bytes]


class Result(NamedTuple):
    plan: "Plan"
    model: "Model"
    building: "Building"
    """As it was read, in the world's frame."""
    curve: Sequence["Plan"] = ()
    """The plans of a sweep."""


def _no_warnings(building: "Building") -> Sequence[str]:
    return ()


class Output(NamedTuple):
    label: str
    option: str | None
    """Of the command line. None for a file that goes with another."""
    metavar: str
    help: str
    ending: str
    """Of its usual name, after the model's. Empty for the model itself."""
    files: Callable[[Result, Path], Files]
    """Given its target. That is a folder if the `metavar` says so."""
    warnings: Callable[["Building"], Sequence[str]] = _no_warnings
    """What to say of it, before any long work. It raises `InputError` if it cannot be made at all."""

    @property
    def is_folder(self) -> bool:
        return self.metavar == "FOLDER"

    def usual_name(self, model: Path) -> str:
        return model.stem + self.ending if self.ending else annotated_name(model)


def _model(result: Result, target: Path) -> Files:
    from ..ifc.writing.writer import annotated_text, packed

    return {target: packed(result.model, annotated_text(result.plan, result.model), target)}


def _devices(result: Result, target: Path) -> Files:
    from ..ifc.writing.writer import devices_only_bytes

    return {target: devices_only_bytes(result.plan, result.model, target)}


def _json(result: Result, target: Path) -> Files:
    from .result_json import result_json

    return {target: json_bytes(result_json(result.plan, result.curve))}


def _report(result: Result, target: Path) -> Files:
    from .report.page import report_bytes

    return {target: report_bytes(result.plan, result.curve)}


def _pdf(result: Result, target: Path) -> Files:
    from .pdf.document import pdf_bytes

    return {target: pdf_bytes(result.plan)}


def _dxf(result: Result, target: Path) -> Files:
    from .dxf import dxf_files

    return {target / name: content for name, content in dxf_files(result.plan)}


def _stations(result: Result, target: Path) -> Files:
    from .schedule import station_table
    from .spreadsheet import csv_bytes

    return {target: csv_bytes(station_table(result.plan), result.plan.settings.csv_decimal == "comma")}


def _rooms(result: Result, target: Path) -> Files:
    from .schedule import room_table
    from .spreadsheet import csv_bytes

    return {target: csv_bytes(room_table(result.plan), result.plan.settings.csv_decimal == "comma")}


def _geojson(result: Result, target: Path) -> Files:
    from ..gis.export import geojson_bytes
    from ..gis.locator import find_locator

    return {target: geojson_bytes(result.plan, find_locator(result.building))}


def _map_warnings(building: "Building") -> Sequence[str]:
    from ..gis.locator import find_locator

    return find_locator(building).warnings


def _openintent(result: Result, target: Path) -> Files:
    from .openintent.archive import openintent_bytes

    return {target: openintent_bytes(result.plan)}


def _openintent_warnings(building: "Building") -> Sequence[str]:
    return () if building.walls else ("The OpenIntent file has no walls, since the model has none.",)


def _bcf(result: Result, target: Path) -> Files:
    from .bcf_topics import bcf_bytes

    return {target: bcf_bytes(result.plan)}


OUTPUTS = {
    "pdf": Output("Drawings (PDF)", "--pdf", "FILE.pdf", "dimensioned ceiling plans to install from", ".pdf", _pdf),
    "ifc": Output("Model with stations (IFC)", "--output", "OUT.ifc", "the model with its stations", "", _model),
    "report": Output(
        "Report (HTML)", "--report", "FILE.html", "floor plans and schedules, in one file", ".report.html", _report
    ),
    "devices": Output(
        "Stations for Revit (IFC)",
        "--devices-only",
        "FILE.ifc",
        "just the stations, to link into Revit",
        ".stations.ifc",
        _devices,
    ),
    "dxf": Output(
        "CAD overlays (DXF)", "--dxf", "FOLDER", "a CAD file for each storey, in world coordinates", ".dxf", _dxf
    ),
    "stations": Output(
        "Station schedule (CSV)",
        "--csv",
        "FILE.csv",
        "the station schedule, and FILE.rooms.csv",
        ".stations.csv",
        _stations,
    ),
    "rooms": Output("Room schedule (CSV)", None, "FILE.csv", "the room schedule", ".rooms.csv", _rooms),
    "bcf": Output("Issues (BCF)", "--bcf", "FILE", "a topic for each station and uncovered room", ".bcf", _bcf),
    "geojson": Output(
        "Map (GeoJSON)",
        "--geojson",
        "FILE",
        "rooms, stations, links and cables in WGS 84",
        ".plan.geojson",
        _geojson,
        _map_warnings,
    ),
    "openintent": Output(
        "For Wi-Fi planners (OpenIntent, not tried in Hamina)",
        "--openintent",
        "FILE.zip",
        "floors, walls and stations for a Wi-Fi planner; it has not been opened in Hamina",
        ".openintent.zip",
        _openintent,
        _openintent_warnings,
    ),
    "json": Output(
        "Result (JSON)", "--json", "FILE|-", "the result as JSON; - for standard output", ".plan.json", _json
    ),
}
