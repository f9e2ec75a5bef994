"""Reading the folder of `open --save`. `saving` explains why `plan.json` alone is enough."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from bim_bspo.errors import InputError
from bim_bspo.layout import Layout
from bim_bspo.model.building import Point
from bim_bspo.support.naming import listed
from bim_bspo.support.validation import list_of, number, text

from ..files.reading import naming, read_bytes, read_json
from ..inputs.earlier_plan import read_earlier_plan
from ..inputs.settings import plain_values, read_given
from .document import Document, Json

PLAN, SETTINGS = "plan.json", "settings.toml"


class Saved(NamedTuple):
    document: Document
    project: object
    in_site_frame: tuple[Point, ...]
    """Of each station."""
    given: Mapping[str, Any]
    given_links: tuple[Path, ...]
    """These two are what the command line said when it was saved."""
    by_hand: Mapping[str, Any]
    """What the user has since changed in `settings.toml`."""


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def read_saved(folder: Path) -> Saved | None:
    """None if nothing has been saved there."""
    if not (folder / PLAN).exists():
        if (folder / SETTINGS).exists():
            raise InputError(
                f"{folder} holds a {SETTINGS} but no {PLAN}. Restore {PLAN}, or move {SETTINGS} out of the folder "
                "and give it with --config."
            )
        return None
    try:
        saved, record = _read_plan(folder)
    except InputError as error:
        raise InputError(
            f"The saved plan cannot be resumed: {error} Nothing was changed. Restore {PLAN} from a backup, or start "
            f"in another folder with --config {folder / SETTINGS}, which lists the stations too."
        ) from None
    if not (folder / SETTINGS).exists() or digest(read_bytes(folder / SETTINGS)) in record["settings_sha256"]:
        return saved
    try:
        if not (in_file := read_given(folder / SETTINGS)):
            raise InputError(f"{folder / SETTINGS} is empty.")
    except InputError as error:
        raise InputError(f"{error} Nothing was changed. Mend that file, or delete it: {PLAN} holds all.") from None
    return saved._replace(by_hand=what_is_new(in_file, record["settings_file"]))


def what_is_new(now: Mapping[str, Any], before: Mapping[str, Any]) -> Json:
    """The settings and the pins that were not given before. Giving the others again would undo later edits."""
    now, before = _as_json(now), _as_json(before)
    new = {key: value for key, value in now.items() if key not in before or before[key] != value}
    if "pins" in new:
        new["pins"] = [pin for pin in now["pins"] if pin not in before.get("pins", ())]
    return new


def with_present_files(saved: Saved, model: Path | None, linked: Sequence[Path]) -> tuple[Document, list[str]]:
    """A model that is named again brings its own links. Those that were added on the page stay, while they exist."""
    document, names = saved.document, {each.name for each in linked}
    earlier = [each for each in document.linked if each.name not in names]
    kept = [each for each in earlier if each.exists() and not (model and each in saved.given_links)]
    gone = [each.name for each in earlier if each not in kept]
    notices = [f"No longer linked: {listed(gone)}."] if gone else []
    return document._replace(model=model or document.model, linked=(*linked, *kept)), notices


def _as_json(values: Mapping[str, Any]) -> Json:
    return dict(json.loads(json.dumps(values)))


def _read_plan(folder: Path) -> tuple[Saved, Json]:
    earlier, content = read_earlier_plan(folder / PLAN), read_json(folder / PLAN)
    with naming(folder / PLAN):
        if not isinstance(record := content.get("editor"), dict):
            raise InputError("the editor did not save it.")
        tables = [record.get(key) for key in ("settings", "given", "settings_file")]
        if not earlier.devices or not all(isinstance(each, dict) for each in tables):
            raise InputError("its stations or its settings are missing.")
        list_of(text, at_least=1)("settings_sha256", record.get("settings_sha256"))
        devices = tuple(
            replace(device, is_pinned=station.get("pinned") is True)
            for device, station in zip(earlier.devices, content["stations"], strict=True)
        )
        document = Document(
            folder / text("model", record.get("model")),
            _paths(folder, "linked", record),
            plain_values(record["settings"]),
            Layout(devices, earlier.memory.last_number),
        )
        points = tuple(_point(each.get("site_xyz")) for each in content["stations"])
        return Saved(
            document, earlier.project, points, record["given"], _paths(folder, "given_links", record), {}
        ), record


def _paths(folder: Path, key: str, record: Json) -> tuple[Path, ...]:
    return tuple(folder / each for each in list_of(text)(key, record.get(key)))


def _point(value: Sequence[float] | None) -> Point:
    x, y, z = list_of(number(), at_least=3)("site_xyz", value)[:3]
    return x, y, z
