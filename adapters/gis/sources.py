"""Which paths are indoor maps, and the GeoJSON that they hold. It loads no heavy library."""

import io
import zipfile
from collections.abc import Iterable
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from bim_bspo.errors import InputError
from bim_bspo.settings import Settings

from ..files.reading import decoded, naming, parse_json, read_bytes, read_member, require_unzipped_size

MAP_SUFFIXES = (".geojson", ".json")
ARCHIVE_SUFFIXES = (".zip", ".imdf")


class Layer(NamedTuple):
    features: list[Any]
    crs: Any
    is_guessed: bool
    """Its text is not Unicode, and no code page was named."""


def is_map(path: Path) -> bool:
    return path.suffix.lower() in MAP_SUFFIXES or is_imdf(path)


def is_imdf(path: Path) -> bool:
    """Whether it is a folder or a zip that holds IMDF's layer of units."""
    try:
        if path.is_dir():
            return bool(_named("unit", (each.name for each in path.iterdir()))) and _has_imdf_sibling(path)
        if path.suffix.lower() not in ARCHIVE_SUFFIXES or not path.is_file():
            return False
        with zipfile.ZipFile(path) as archive:
            return bool(_named("unit", archive.namelist()))
    except (OSError, zipfile.BadZipFile, NotImplementedError, ValueError):
        return False  # whoever opens it as a model says what is wrong


def read_layer(path: Path, settings: Settings) -> Layer:
    return _layer(read_bytes(path, settings.max_file_mb, "max_file_mb"), str(path), settings)


def read_imdf_layer(source: Path, kind: str, settings: Settings) -> Layer:
    """From a folder or a zip. `kind` is "unit" or "level"."""
    if source.is_dir():
        with naming(source):
            name = _only(kind, (each.name for each in source.iterdir()))
        return read_layer(source / name, settings)
    data = read_bytes(source, settings.max_file_mb, "max_file_mb")
    with naming(source), zipfile.ZipFile(io.BytesIO(data)) as archive:
        require_unzipped_size(archive, settings.max_unzipped_mb)
        name = _only(kind, archive.namelist())
        return _layer(read_member(archive, archive.getinfo(name)), name, settings)


def _has_imdf_sibling(folder: Path) -> bool:
    """A lone file called "unit" does not make a folder of models one map."""
    names = [each.name for each in folder.iterdir()]
    return bool(_named("level", names) or _named("manifest", names))


def _named(kind: str, names: Iterable[str]) -> list[str]:
    wanted = [kind + suffix for suffix in MAP_SUFFIXES]
    return sorted(name for name in names if PurePosixPath(name.replace("\\", "/")).name.lower() in wanted)


def _only(kind: str, names: Iterable[str]) -> str:
    found = _named(kind, names)
    if not found:
        raise InputError(f"this IMDF map has no {kind}.geojson. Export the whole archive again.")
    if len(found) > 1:
        raise InputError(f"it holds {kind}s twice, in {found[0]} and {found[1]}. Keep one map in a folder or a zip.")
    return found[0]


def _layer(data: bytes, name: str, settings: Settings) -> Layer:
    with naming(name):
        text, is_guessed = decoded(data, settings.encoding)
    try:
        content = parse_json(text, name)
    except InputError as error:
        cure = "Or its code page is the cause: set {encoding} to that." if is_guessed else ""
        raise InputError(error.message, cure=cure) from None
    features = content.get("features") if isinstance(content, dict) else None
    if not isinstance(features, list):
        raise InputError(f"{name}: it is not a GeoJSON FeatureCollection. (A scenario goes to `bim-bspo solve`.)")
    return Layer(features, content.get("crs"), is_guessed)
