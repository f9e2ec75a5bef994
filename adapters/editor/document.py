"""All that the user has decided. The engine can rebuild everything else from it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from bim_bspo.workbench import Layout

Json = dict[str, Any]


class Document(NamedTuple):
    model: Path
    linked: tuple[Path, ...]
    settings: Mapping[str, Any]
    """Those that differ from the defaults."""
    layout: Layout = Layout()


class Edited(NamedTuple):
    document: Document
    view: Json
