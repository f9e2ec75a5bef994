"""The settings as a form. Its fields, groups, defaults, help and errors all come from `Settings`."""

import re
from collections.abc import Mapping
from dataclasses import MISSING, Field, fields
from typing import Any

from bim_bspo.errors import InputError
from bim_bspo.settings import Settings, grouped_fields
from bim_bspo.settings.zones import Zone
from bim_bspo.support.validation import Unset
from bim_bspo.tables.meshes import MESH_RADIO

from ..outputs.labels import CHOICES, LABELS, PRICE_LABELS
from .document import Json

FIRST = {
    "network": ("radio", "mesh"),
    "needs": ("reliability", "redundancy", "sensors_per_room", "mounting", "comms_rooms"),
    "prices": ("currency",),
}
"""These stand open, each in its part of the page, and not in their groups."""

ROOM_LISTS = ("exclude_rooms", "include_rooms", "mount_rooms", "no_mount_rooms", "comms_rooms")
ZONE_KEYS = tuple(each.name for each in fields(Zone) if each.default is None)

_PRICE = "prices."
_SET_ELSEWHERE = (
    *("stations", "pins", "pinned_ids", "unpinned_ids"),
    *("zones", "readings", "installed_ids", "paths", "fresh"),
)

FIELDS = {
    each.name: each for each in fields(Settings) if each.name not in _SET_ELSEWHERE and each.default is not MISSING
}
"""Tables have lists of their own on the page, or are left to the settings file."""


def form_fields(settings: Settings) -> list[Json]:
    groups = {title: [each.name for each in group] for title, group in grouped_fields().items()}
    group_of = {name: title for title, names in (groups | FIRST).items() for name in names}
    names = dict.fromkeys([*(name for names in FIRST.values() for name in names), *FIELDS])
    in_order = sorted(names, key=lambda name: [*FIRST, *groups].index(group_of[name]))
    changes, prices = settings.changes(), settings.unit_prices()
    return [
        *(
            _field(FIELDS[name], getattr(settings, name) if name in changes else None) | {"group": group_of[name]}
            for name in in_order
            if name != "product_price"  # it is the first of the prices
        ),
        *(
            {"name": _PRICE + key, "label": label, "group": "prices", "default": "", "value": as_text(prices.get(key))}
            for key, label in PRICE_LABELS.items()
        ),
    ]


def _field(field: Field[Any], value: Any) -> Json:
    name, usual = field.name, "" if isinstance(field.default, Unset) else as_text(field.default)
    made = {
        "name": name,
        "label": LABELS.get(name, name),
        "help": re.sub(r"\[([^]]*)\]\(.*?\)", r"\1", field.metadata["doc"]).replace("`", ""),
        "default": usual,
        "value": as_text(value),
    }
    if name == "reliability":
        hint = "Stations are added until so many should connect, such as 99.5."
        return made | {"help": hint, "value": as_text(value and 100 * value)}
    if name in ROOM_LISTS:
        return made | {"rooms": list(value or ())}
    offered = ("true", "false") if field.type is bool else getattr(field.metadata["check"], "choices", None)
    if offered is None:
        return made
    words = CHOICES.get(name, {})
    others = dict.fromkeys([*(each for each in offered if each != "none"), made["value"]])
    choices = [(each, words.get(each, each)) for each in others if each not in ("", usual)]
    return made | {"choices": [("", words.get(usual, usual or "Automatic")), *choices]}


def with_typed(changes: Mapping[str, Any], name: str, typed: str) -> dict[str, Any]:
    """The changed settings, with one as the user typed it. An empty field means the default."""
    typed, item = typed.strip(), name.removeprefix(_PRICE)
    if name.startswith(_PRICE) and item in PRICE_LABELS:
        prices = {key: value for key, value in Settings(**changes).unit_prices().items() if key != item}
        values: Json = {"product_price": None, "prices": prices | ({item: _number(typed)} if typed else {})}
        return Settings(**{**changes, **values}).changes()
    if name not in FIELDS:
        raise InputError(f"'{name}' is not a setting of the form. Reload the page.")
    # A mesh runs on one radio, so the later of these two choices undoes the other.
    undone = {"radio": "mesh", "mesh": "radio"}.get(name) if typed not in ("", "none", MESH_RADIO) else None
    others = {key: value for key, value in changes.items() if key not in (name, undone)}
    try:
        return Settings(**others, **({name: typed_value(name, typed)} if typed else {})).changes()
    except InputError as error:
        cause = re.sub(rf"^{name}\b", f'"{LABELS[name]}"', error.message.cause)
        raise InputError(cause, cure=error.message.cure) from None


def typed_value(name: str, typed: str) -> Any:
    kind = str(FIELDS[name].type)
    if kind.startswith("tuple"):  # and not one that may be a name or a table
        parts = [part.strip() for part in typed.split(";") if part.strip()]
        return parts if "str" in kind else [_number(part) for part in parts]
    if FIELDS[name].type is bool:
        return {"true": True, "false": False}.get(typed, typed)
    if name == "reliability":
        return _share(typed)
    return typed if "str" in kind else _number(typed)


def _share(typed: str) -> float:
    """From a percentage. A bare number below 1 can only be the share itself, as a settings file has it."""
    number = _number(typed.removesuffix("%"))
    if not isinstance(number, str):
        share = number if number < 1 and not typed.endswith("%") else round(number / 100, 10)
        if 0.01 <= share <= 0.9999:
            return share
    raise InputError(f"reliability must be from 1 to 99.99, not {typed}.")


def _number(typed: str) -> float | str:
    """What is no number stays text, for `Settings` to refuse in its own words. So does "1,000", which may be 1."""
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", typed):
        return typed
    try:
        number = float(typed.replace("\u2212", "-").replace(",", "."))
    except ValueError:
        return typed
    return int(number) if number.is_integer() else number


def as_text(value: Any) -> str:
    if isinstance(value, tuple) and not any(isinstance(each, tuple) for each in value):
        return "; ".join(map(as_text, value))
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.12g}"
    if value is None or isinstance(value, str | int):
        return "" if value is None else str(value)
    return str(getattr(value, "name", "From the settings file"))
