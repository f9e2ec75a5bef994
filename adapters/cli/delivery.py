"""The end of every command: write the files, then print either the JSON or a summary."""

import sys
from argparse import Namespace
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from ..files.writing import json_bytes, write_all
from .console import say

STANDARD_OUTPUT = Path("-")


def json_targets(options: Namespace) -> list[Path]:
    return [options.json] if options.json not in (None, STANDARD_OUTPUT) else []


def deliver(
    options: Namespace, result: dict[str, Any], files: Mapping[Path, bytes], summarise: Callable[[], None]
) -> None:
    files = {**files, **{path: json_bytes(result) for path in json_targets(options)}}
    write_all(files)
    if options.json == STANDARD_OUTPUT:
        sys.stdout.write(json_bytes(result).decode())
        return
    summarise()
    for path in files:
        say(f"Wrote {path}")
