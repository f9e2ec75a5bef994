"""The settings as a form. Its fields, defaults, help and errors all come from `Settings`."""

import re
from collections.abc import Mapping
from dataclasses import MISSING, Field, fields
from typing import Any

from bim_bspo.errors import InputError
from bim_bspo.settings import Settings

from .document import Json

FIRST = ("radio", "redundancy", "max_sensors_per_station", "max_floors_crossed", "comms_rooms")
"""The rest stand behind "more"."""

_SET_ON_THE_PLAN = ("stations", "pins", "pinned_ids", "unpinned_ids")
_UNITS = {"m": "m", "m2": "m²", "db": "dB", "dbm": "dBm", "s": "s", "mhz": "MHz", "mah": "mAh", "mb": "MB"}


def form_fields(settings: Settings) -> list[Json]:
    shown = sorted(_fields().values(), key=lambda field: FIRST.index(field.name) if field.name in FIRST else len(FIRST))
    return [
        {
            "name": field.name,
            "label": _label(field.name),
            "help": re.sub(r"\[([^]]*)\]\(.*?\)", r"\1", field.metadata["doc"]).replace("`", ""),
            "is_first": field.name in FIRST,
            "choices": ["true", "false"] if field.type is bool else getattr(field.metadata["check"], "choices", None),
            "default": _text(field.default),
            "value": "" if getattr(settings, field.name) == field.default else _text(getattr(settings, field.name)),
        }
        for field in shown
    ]


def with_typed(changes: Mapping[str, Any], name: str, typed: str) -> dict[str, Any]:
    """The changed settings, with one as the user typed it. An empty field means the default."""
    if name not in _fields():
        raise InputError(f"'{name}' is not a setting of the form. Reload the page.")
    others = {key: value for key, value in changes.items() if key != name}
    return Settings(**others, **({name: _value(_fields()[name], typed.strip())} if typed.strip() else {})).changes()


def _fields() -> dict[str, Field[Any]]:
    """Tables are left to the settings file, and to the list of wall types."""
    return {
        field.name: field
        for field in fields(Settings)
        if field.name not in _SET_ON_THE_PLAN and field.default is not MISSING and field.name != "paths"
    }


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


def _label(name: str) -> str:
    *words, last = name.split("_")
    is_unit = last in _UNITS and words[-1:] != ["per"]
    return " ".join(words if is_unit else [*words, _UNITS.get(last, last)]).capitalize() + (
        f", {_UNITS[last]}" if is_unit else ""
    )
