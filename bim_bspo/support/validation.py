"""Checks for values that users type. Each returns the value in its stored form, or says what is wrong."""

import difflib
import math
import numbers
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import MISSING, field, fields
from typing import Any, TypeVar

from ..errors import InputError
from ..version import FORMAT_VERSION, ROUTERS_FORMAT_VERSION
from .naming import listed

Check = Callable[[str, Any], Any]
Record = TypeVar("Record")


class Unset(float):
    """The default of a setting whose value depends on others. It reads as the usual number, but was not chosen."""


def checked(check: Check, default: Any = MISSING, doc: str = "") -> Any:
    """A dataclass field that `check_fields` validates. A default of None makes None a valid value."""
    metadata = {"check": check, "doc": doc}
    if isinstance(default, dict):
        return field(default_factory=dict, metadata=metadata, hash=False)
    return field(default=default, metadata=metadata)


def check_fields(record: Any) -> None:
    for each in fields(record):
        value = getattr(record, each.name)
        is_left_out = isinstance(value, Unset) or (value is None and each.default is None)
        if not is_left_out:
            object.__setattr__(record, each.name, each.metadata["check"](each.name, value))


def from_mapping(kind: type[Record], name: str, values: Any) -> Record:
    """A checked dataclass from a table whose keys are its fields. `name` says where the table stands."""
    if isinstance(values, kind):
        return values
    prefix = f"{name}: " if name else ""
    if not isinstance(values, Mapping):
        raise InputError(f"{prefix}expected a table of keys and values, not {_shown(values)}.")
    known = fields(kind)  # type: ignore[arg-type]
    for key in values:
        if key not in {each.name for each in known}:
            raise InputError(f"{prefix}unknown key '{key}'. {suggestion(key, (each.name for each in known))}")
    for each in known:
        if each.name not in values and each.default is MISSING and each.default_factory is MISSING:
            raise InputError(f"{prefix}the key '{each.name}' is missing. Add it.")
    try:
        return kind(**values)
    except InputError as error:
        raise InputError(error.message.after(prefix)) from None


def without_format_version(values: Mapping[str, Any]) -> dict[str, Any]:
    """The table less its optional `format_version`, which must be one that this release reads."""
    rest = dict(values)
    check_format_version(rest.pop("format_version", FORMAT_VERSION))
    return rest


def check_format_version(version: Any) -> None:
    if whole(1)("format_version", version) > ROUTERS_FORMAT_VERSION:
        raise InputError(f"format_version {version} comes from a newer bim-bspo. Upgrade bim-bspo to read it.")


def suggestion(word: str, choices: Iterable[str], most: int = 1000) -> str:
    known = list(choices)
    if close := difflib.get_close_matches(str(word), known, n=1):
        return f"Did you mean '{close[0]}'?"
    return f"Use one of: {listed(known, most)}."


def _shown(value: Any) -> str:
    shown = repr(value)
    return shown if len(shown) < 60 else shown[:57] + "..."


def _refusal(name: str, wanted: str, value: Any) -> InputError:
    is_quoted = "number" in wanted and isinstance(value, str) and value.strip(" +-").replace(".", "", 1).isdecimal()
    cause = f"{name} must be {wanted}, not {_shown(value)}."
    return InputError(f"{cause} Write it without quotes." if is_quoted else cause)


def number(low: float = -1e12, high: float = 1e12) -> Check:
    def check(name: str, value: Any) -> float:
        if isinstance(value, bool) or not isinstance(value, numbers.Real) or not low <= value <= high:  # type: ignore[operator]
            raise _refusal(name, "a number" if low == -1e12 else f"a number from {low:g} to {high:g}", value)
        return float(value)

    return check


def whole(low: int, high: float = math.inf) -> Check:
    def check(name: str, value: Any) -> int:
        is_whole = isinstance(value, numbers.Integral) or (isinstance(value, float) and value.is_integer())
        if isinstance(value, bool) or not is_whole or not low <= value <= high:
            span = f"of at least {low}" if math.isinf(high) else f"from {low} to {high:.0f}"
            raise _refusal(name, f"a whole number {span}", value)
        return int(value)

    return check


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool):
        raise _refusal(name, "true or false", value)
    return value


def text(name: str, value: Any) -> str:
    if not isinstance(value, str) or not value.strip():
        raise _refusal(name, "some text in quotes", value)
    return value


def ifc_global_id(name: str, value: Any) -> str:
    if not isinstance(value, str) or not re.fullmatch(r"[0-3][0-9A-Za-z_$]{21}", value):
        raise InputError(f"{name} is not a GlobalId. Restore it, or delete the key.")
    return value


def one_of(choices: Collection[str]) -> Check:
    def check(name: str, value: Any) -> str:
        if not isinstance(value, str) or value not in choices:
            raise _refusal(name, "one of " + ", ".join(f"'{choice}'" for choice in choices), value)
        return value

    return offering(choices, check)


def offering(choices: Iterable[str], check: Check) -> Check:
    """Note a check's choices, so that a form can offer them."""
    vars(check)["choices"] = tuple(choices)
    return check


def list_of(item: Check, at_least: int = 0) -> Check:
    def check(name: str, value: Any) -> tuple[Any, ...]:
        if not isinstance(value, list | tuple) or len(value) < at_least:
            raise _refusal(name, "a list in square brackets" + (" that is not empty" if at_least else ""), value)
        return tuple(item(f"{name}[{place}]", each) for place, each in enumerate(value, 1))

    return check


patterns = list_of(text)


def table_of(item: Check, key: Check = text) -> Check:
    def check(name: str, value: Any) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            raise _refusal(name, f"a table, written under [{name}]", value)
        return {key(f"a key of {name}", each): item(f"{name}.{each}", value[each]) for each in value}

    return check


def record(kind: type[Any]) -> Check:
    return lambda name, value: from_mapping(kind, name, value)
