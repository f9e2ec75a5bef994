"""Running the command that installed this plugin, and stopping it."""

from __future__ import annotations

import json
import os
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingException

WRITTEN = (0, 3)
"""The command's statuses when there is a plan. With 3, it does not cover or it breaks a rule."""

POLL_S = 0.1

_QGIS_OWN = ("PYTHONHOME", "PYTHONPATH", "PROJ_LIB", "PROJ_DATA", "GDAL_DATA")
"""These would make another Python load QGIS's libraries and data."""

_CURE = "Run `bim-bspo plugin qgis` again, from the install that you use now, and restart QGIS."


def run(arguments: Sequence[str], folder: Path, feedback: Any) -> bool:
    """In `folder`. False if the user has cancelled it."""
    log, said = folder / "log.txt", _Log(feedback)
    # A file in place of a pipe, which could not be read without blocking on Windows.
    with log.open("wb") as writer, log.open("rb") as reader:
        process = _started(arguments, folder, writer)
        try:
            while process.poll() is None and not feedback.isCanceled():
                with suppress(subprocess.TimeoutExpired):
                    process.wait(POLL_S)
                said.add(reader.read())
        finally:
            process.kill()
            process.wait()
        said.add(reader.read() + b"\n")
    if feedback.isCanceled():
        feedback.pushInfo("Cancelled. The command has been stopped.")
        return False
    if process.returncode not in WRITTEN:
        raise QgsProcessingException(said.failure(process.returncode))
    return True


def _started(arguments: Sequence[str], folder: Path, log: Any) -> subprocess.Popen[bytes]:
    try:
        install = json.loads(Path(__file__).with_name("install.json").read_bytes())
        environment = {name: value for name, value in os.environ.items() if name not in _QGIS_OWN}
        return subprocess.Popen(
            [*install["command"], *arguments],
            cwd=folder,
            env={**environment, **install["environment"]},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=log,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise QgsProcessingException(f"The bim-bspo command cannot be started ({error}). {_CURE}") from None


class _Log:
    """The command's standard error. Each stage is shown as it comes, and the rest is kept in case it fails."""

    def __init__(self, feedback: Any) -> None:
        self._feedback = feedback
        self._unfinished = b""
        self._others: list[str] = []

    def add(self, data: bytes) -> None:
        *lines, self._unfinished = (self._unfinished + data).split(b"\n")
        for line in filter(None, (each.decode("utf-8", "replace").strip() for each in lines)):
            if line.endswith(" ..."):
                self._feedback.setProgressText(line)
                # How many stages there are is not known, so each takes a part of what is left.
                self._feedback.setProgress(self._feedback.progress() + (90 - self._feedback.progress()) / 4)
            else:
                self._others.append(line)

    def failure(self, status: int) -> str:
        if errors := [line.removeprefix("error: ") for line in self._others if line.startswith("error: ")]:
            return errors[-1]
        ending = "\n".join(self._others[-12:])
        cure = _CURE if "No module named" in ending else ""
        return "\n".join(filter(None, (f"The bim-bspo command ended with status {status}.", ending, cure)))
