"""The settings as a form. Its fields, defaults, help and errors all come from `Settings`."""

import re
from collections.abc import Mapping
from dataclasses import MISSING, Field, fields
from typing import Any

from bim_bspo.errors import InputError
from bim_bspo.settings import Settings, grouped_fields
from bim_bspo.support.validation import Unset

from .document import Json

FIRST = ("radio", "redundancy", "max_sensors_per_station", "max_floors_crossed", "comms_rooms")
"""These stand open, above the groups."""

_SET_ELSEWHERE = ("stations", "pins", "pinned_ids", "unpinned_ids", "zones", "readings", "paths", "fresh")
_UNITS = {"m": "m", "m2": "m²", "db": "dB", "dbm": "dBm", "s": "s", "mhz": "MHz", "mah": "mAh", "mb": "MB"}

FIELDS = {
    each.name: each for each in fields(Settings) if each.name not in _SET_ELSEWHERE and each.default is not MISSING
}
"""Tables are left to the settings file, and to the list of wall types."""


def form_fields(settings: Settings) -> list[Json]:
    """Each in its group, but for the `FIRST`, which have none."""
    group_of = {field.name: title for title, group in grouped_fields().items() for field in group}
    names, changes = [*FIRST, *(name for name in FIELDS if name not in FIRST)], settings.changes()
    return [
        {
            "name": field.name,
            "label": label_of(field.name),
            "help": re.sub(r"\[([^]]*)\]\(.*?\)", r"\1", field.metadata["doc"]).replace("`", ""),
            "group": None if field.name in FIRST else group_of[field.name],
            "choices": ["true", "false"] if field.type is bool else getattr(field.metadata["check"], "choices", None),
            "default": "" if isinstance(field.default, Unset) else _text(field.default),
            "value": _text(getattr(settings, field.name)) if field.name in changes else "",
        }
        for field in map(FIELDS.__getitem__, names)
    ]


def with_typed(changes: Mapping[str, Any], name: str, typed: str) -> dict[str, Any]:
    """The changed settings, with one as the user typed it. An empty field means the default."""
    if name not in FIELDS:
        raise InputError(f"'{name}' is not a setting of the form. Reload the page.")
    others = {key: value for key, value in changes.items() if key != name}
    return Settings(**others, **({name: _value(FIELDS[name], typed.strip())} if typed.strip() else {})).changes()


def _value(field: Field[Any], typed: str) -> Any:
    kind = str(field.type)
    if "tuple" in kind:
        parts = [part.strip() for part in typed.split(";") if part.strip()]
        return [_number(part) for part in parts] if "float" in kind else parts
    if field.type is bool:
        return {"true": True, "false": False}.get(typed, typed)
    return typed if "str" in kind else _number(typed)


def _number(typed: str) -> float | str:
    """What is no number stays text, for `Settings` to refuse in its own words. So does "1,000", which may be 1."""
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", typed):
        return typed
    try:
        number = float(typed.replace("\u2212", "-").replace(",", "."))
    except ValueError:
        return typed
    return int(number) if number.is_integer() else number


def _text(value: Any) -> str:
    if isinstance(value, tuple):
        return "; ".join(map(_text, value))
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else f"{value:g}" if isinstance(value, float) else str(getattr(value, "name", value))


def label_of(name: str) -> str:
    *words, last = name.split("_")
    is_unit = last in _UNITS and words[-1:] != ["per"]
    return " ".join(words if is_unit else [*words, _UNITS.get(last, last)]).capitalize() + (
        f", {_UNITS[last]}" if is_unit else ""
    )
