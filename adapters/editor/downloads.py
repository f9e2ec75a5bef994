"""Every file that the command line writes, and the settings with which it repeats the plan."""

import io
import os
import zipfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from bim_bspo.model.ids import stable_global_id
from bim_bspo.results.plan import Plan, Station

from ..inputs.settings import toml_text
from ..outputs.kinds import OUTPUTS, Result
from .document import Document, count_to_ask_for
from .scratch import is_upload

LABELS = {kind: output.label for kind, output in OUTPUTS.items()} | {"settings": "Settings (TOML)"}


class Download(NamedTuple):
    name: str
    content: bytes
    warnings: tuple[str, ...] = ()


def download(kind: str, result: Result, document: Document) -> Download:
    model = Path(Path(result.model.name).name)
    if kind == "settings":
        return Download(f"{model.stem}.settings.toml", toml_text(repeating_settings(result.plan, document)).encode())
    output, plan = OUTPUTS[kind], result.plan
    name, warnings = output.usual_name(model), tuple(output.warnings(result.building))
    files = output.files(result._replace(plan=replace(plan, warnings=(*plan.warnings, *warnings))), Path(name))
    if not output.is_folder:
        return Download(name, files[Path(name)], warnings)
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for path, member in files.items():
            archive.writestr(path.name, member)
    return Download(f"{name}.zip", content.getvalue(), warnings)


def repeating_settings(plan: Plan, document: Document) -> dict[str, Any]:
    """Ids and channels come from the history of edits, which no search could repeat. So every station is listed."""
    building = plan.site.building
    values = {**plan.settings.changes(), "stations": count_to_ask_for(document.layout)}
    if building.memory.settings:
        values["fresh"] = True
    if any(each.is_ours for each in building.devices):
        values["unpinned_ids"] = ["*"]
    if document.linked:
        values["links"] = {"*": [_as_seen_from(document, path) for path in document.linked]}
    return values | {"pins": [_pin(each, building.id) for each in plan.stations if each.is_ours]}


def _pin(station: Station, project_id: str) -> dict[str, Any]:
    pin = {"id": station.id, **dict(zip("xyz", station.position, strict=True)), "channel": station.channel}
    if station.global_id != stable_global_id(project_id, station.id):
        pin["global_id"] = station.global_id
    if station.network is not None or station.role != "gateway":
        pin |= {"role": station.role, "network": station.network}
    return pin | {"stays_pinned": station.pinned}


def _as_seen_from(document: Document, link: Path) -> str:
    """A browser does not tell where a dropped file came from, so that is looked for beside the model."""
    if is_upload(link):
        return link.name
    with suppress(ValueError):  # on Windows, a link on another drive
        if not is_upload(document.model):
            return Path(os.path.relpath(link, document.model.parent)).as_posix()
    return link.absolute().as_posix()
