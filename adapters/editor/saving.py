"""The folder of `open --save`, which holds every finished edit however the editor ends.

Two files cannot be replaced in one step. So `plan.json` holds everything, under its key "editor", and renaming it into
place is what finishes an edit. `settings.toml` follows. The plan records the digests of the new and of the replaced
settings file, which tell one that a kill left behind from one that the user has changed.
"""

import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from bim_bspo.errors import InputError

from ..files.reading import read_bytes
from ..files.writing import json_bytes, write_all
from ..inputs.settings import plain_values, toml_text
from .document import Document, Snapshot
from .saved import PLAN, SETTINGS, Saved, digest, read_saved
from .scratch import is_upload

LOCK, STOP, DROPPED = "editor.lock", "editor.stop", "dropped"


class SaveFolder:
    def __init__(self, path: Path, given: Mapping[str, Any], given_links: Sequence[Path]) -> None:
        self.path, self._given, self._given_links = path, given, given_links

    @property
    def is_asked_to_end(self) -> bool:
        """This is how a host, which starts the editor without a terminal, ends it."""
        return (self.path / STOP).exists()

    def read(self) -> Saved | None:
        return read_saved(self.path)

    def write(self, document: Document, snapshot: Snapshot) -> None:
        settings_path, settings = self.path / SETTINGS, toml_text(snapshot.settings_file).encode()
        replaced = [read_bytes(settings_path)] if settings_path.exists() else []
        record = {
            "model": self._kept(document.model),
            "linked": list(map(self._kept, document.linked)),
            "settings": document.settings,
            "given": self._given,
            "given_links": list(map(self._kept, self._given_links)),
            "settings_file": plain_values(snapshot.settings_file),
            "settings_sha256": list(map(digest, [settings, *replaced])),
        }
        write_all({self.path / PLAN: json_bytes(snapshot.result | {"editor": record}), settings_path: settings})

    def _kept(self, path: Path) -> str:
        """What was dropped on the page ends with the editor, so the folder gets a copy."""
        if is_upload(path):
            copy = self.path / DROPPED / path.parent.name / path.name
            files = {copy / each.name: each for each in path.iterdir()} if path.is_dir() else {copy: path}
            for target in (each for each in files if not each.exists()):
                with suppress(OSError):  # writing the file then says why
                    target.parent.mkdir(parents=True, exist_ok=True)
                write_all({target: read_bytes(files[target], float("inf"))})
            path = copy
        path = path.absolute()
        return (path.relative_to(self.path) if path.is_relative_to(self.path) else path).as_posix()


@contextmanager
def save_folder(path: Path, given: Mapping[str, Any], given_links: Sequence[Path]) -> Iterator[SaveFolder]:
    """For this process alone. The system frees the lock when the process ends, even by a kill."""
    try:
        path.mkdir(parents=True, exist_ok=True)
        lock = (path / LOCK).open("ab")
    except OSError as error:
        raise InputError(
            f"Nothing can be saved in {path}: {error.strerror}. Name a folder that you may write to."
        ) from None
    with lock:
        try:
            _take(lock)
        except BlockingIOError:
            raise InputError(
                f"Another editor is saving to {path}. Go on in its page, or end it first: it has saved every edit."
            ) from None
        except OSError as error:
            raise InputError(f"{path} cannot be locked: {error.strerror}. Name a folder on a local drive.") from None
        _remove(path / STOP, *path.glob(".*.bspo-draft"), *path.glob(".*.bspo-earlier"))
        yield SaveFolder(path.absolute(), given, given_links)
    _remove(path / STOP)


def _remove(*paths: Path) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()


def _take(lock: IO[bytes]) -> None:
    if sys.platform == "win32":
        import msvcrt

        try:
            msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
        except OSError as error:  # its code for a lock that is held varies
            raise BlockingIOError from error
    else:
        import fcntl

        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
