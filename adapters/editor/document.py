"""All that the user has decided. The engine can rebuild everything else from it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from bim_bspo.layout import Layout

Json = dict[str, Any]


class Document(NamedTuple):
    model: Path
    linked: tuple[Path, ...]
    settings: Mapping[str, Any]
    """As `Settings.changes` gives them. The layout has the pins, and `linked` the links."""
    layout: Layout = Layout()


class Edited(NamedTuple):
    document: Document
    view: Json
    notices: tuple[str, ...] = ()
    """What is said once, of this edit, and is no part of the document."""


class Snapshot(NamedTuple):
    """What `open --save` keeps of a document."""

    result: Json
    settings_file: Json
