"""Settings files and radio profiles, in TOML."""

import os
import tomllib
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from bim_bspo.errors import InputError
from bim_bspo.settings import Settings
from bim_bspo.support.validation import from_mapping, without_format_version
from bim_bspo.tables.radios import RadioProfile
from bim_bspo.version import FORMAT_VERSION

from ..files.reading import naming, read_text

MOST_MB = 10.0


def read_settings(path: str | os.PathLike[str]) -> Settings:
    """An unknown key or a bad value raises an `InputError` that names it."""
    return Settings(**read_given(Path(path)))


def read_given(file: Path) -> dict[str, Any]:
    """The keys that a settings file gives, checked, as plain values. One that gives a default still overrides."""
    values = _read_toml(file)
    if isinstance(values.get("radio"), str):
        values["radio"] = resolve_radio(values["radio"], file.parent)
    with naming(file):
        return plain_values(values)


def plain_values(values: Mapping[str, Any]) -> dict[str, Any]:
    checked = asdict(from_mapping(Settings, "", values))
    return {key: checked[key] for key in values}


def resolve_radio(name: str, folder: Path = Path()) -> str | RadioProfile:
    """A built-in radio's name as it is, or the profile in a TOML file."""
    if not name.lower().endswith(".toml"):
        return name
    path = folder / name
    values = _read_toml(path)
    with naming(path):
        return from_mapping(RadioProfile, "", values["radio"] if set(values) == {"radio"} else values)


def toml_text(values: Mapping[str, Any]) -> str:
    import tomli_w

    return tomli_w.dumps(_without_blanks({"format_version": FORMAT_VERSION, **values}))


def _without_blanks(value: Any) -> Any:
    """TOML has no word for None. A key that is left out reads back as that."""
    if isinstance(value, Mapping):
        return {key: _without_blanks(each) for key, each in value.items() if each is not None}
    return list(map(_without_blanks, value)) if isinstance(value, list | tuple) else value


def _read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path, MOST_MB)
    with naming(path):
        try:
            return without_format_version(tomllib.loads(text))
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            raise InputError(
                f"not valid TOML: {error}. Write text in straight quotes, decimals with a point, and paths with /."
            ) from None
