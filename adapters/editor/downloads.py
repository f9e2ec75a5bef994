"""Every file that the command line writes, and the settings with which it repeats the plan."""

import io
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from bim_bspo.results.plan import Plan

from ..files.writing import annotated_name, json_bytes
from ..gis.export import geojson_bytes
from ..gis.locator import find_locator
from ..ifc.model import Model
from ..ifc.writing.writer import annotated_text, devices_only_bytes, packed
from ..inputs.settings import toml_text
from ..outputs.bcf_topics import bcf_bytes
from ..outputs.dxf import dxf_files
from ..outputs.pdf.document import pdf_bytes
from ..outputs.result_json import plan_json
from ..outputs.schedule import room_table, station_table
from ..outputs.spreadsheet import csv_bytes
from ..report.page import report_bytes


class Download(NamedTuple):
    label: str
    ending: str
    """Of its name, after the model's. Empty for the model itself."""
    content: Callable[[Plan, Model], bytes]

    def name(self, model: Model) -> str:
        return Path(model.name).stem + self.ending if self.ending else annotated_name(Path(model.name))


def _dxf_zip(plan: Plan, _: Model) -> bytes:
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, drawing in dxf_files(plan):
            archive.writestr(name, drawing)
    return content.getvalue()


def _settings(plan: Plan, _: Model) -> bytes:
    """Stations that the planner placed are planned again. After an edit by hand, all are pinned."""
    fixed = [each for each in plan.stations if each.is_ours and (each.pinned or plan.method == "evaluate")]
    pins = [{"id": each.id, **dict(zip("xyz", each.position, strict=True))} for each in fixed]
    return toml_text({**plan.settings.changes(), "stations": len(plan.stations), "pins": pins}).encode()


def _has_commas(plan: Plan) -> bool:
    return plan.settings.csv_decimal == "comma"


DOWNLOADS = {
    "pdf": Download("Drawings (PDF)", ".pdf", lambda plan, _: pdf_bytes(plan)),
    "ifc": Download(
        "Model with stations (IFC)",
        "",
        lambda plan, model: packed(model, annotated_text(plan, model), Path(annotated_name(Path(model.name)))),
    ),
    "report": Download("Report (HTML)", ".report.html", lambda plan, _: report_bytes(plan)),
    "devices": Download(
        "Stations for Revit (IFC)",
        ".stations.ifc",
        lambda plan, model: devices_only_bytes(plan, model, Path("stations.ifc")),
    ),
    "dxf": Download("CAD overlays (DXF)", ".dxf.zip", _dxf_zip),
    "stations": Download(
        "Station schedule (CSV)", ".stations.csv", lambda plan, _: csv_bytes(station_table(plan), _has_commas(plan))
    ),
    "rooms": Download(
        "Room schedule (CSV)", ".rooms.csv", lambda plan, _: csv_bytes(room_table(plan), _has_commas(plan))
    ),
    "bcf": Download("Issues (BCF)", ".bcf", lambda plan, _: bcf_bytes(plan)),
    "geojson": Download(
        "Map (GeoJSON)", ".plan.geojson", lambda plan, _: geojson_bytes(plan, find_locator(plan.site.building))
    ),
    "json": Download("Result (JSON)", ".plan.json", lambda plan, _: json_bytes(plan_json(plan))),
    "settings": Download("Settings (TOML)", ".settings.toml", _settings),
}
