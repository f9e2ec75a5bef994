"""Writing files so that a failure, a full disk or a kill leaves the earlier ones whole."""

import json
import os
import secrets
import shutil
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from bim_bspo.errors import InputError

_HELD_OPEN = (5, 32)
"""Windows' codes for "access is denied" and "used by another process"."""
_WAITS_S = (0.02, 0.05, 0.1, 0.3, 0.5)


def annotated_name(model: Path) -> str:
    suffix = model.suffix if model.suffix.lower() in (".ifc", ".ifczip", ".zip") else ".ifc"
    return f"{model.stem}.bspo{suffix.lower()}"


def json_bytes(content: Mapping[str, Any]) -> bytes:
    return (json.dumps(content, indent=1, allow_nan=False) + "\n").encode("ascii")


@contextmanager
def _refusing_unusable_names() -> Iterator[None]:
    """Even asking about a name fails if it is too long, or one of Windows' devices such as CON."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{error.filename} cannot be used: {error.strerror}. Choose another name.") from None


@_refusing_unusable_names()
def check_targets(targets: Iterable[Path], inputs: Iterable[Path], pdf: Path | None = None) -> None:
    """Refuse, before any long work, what could not be written or would overwrite an input or another output."""
    seen = dict.fromkeys(inputs, "is an input, and would be overwritten")
    if pdf and pdf.suffix.lower() != ".pdf":
        raise InputError(f"{pdf} would not be what its name says: the drawings are a PDF. End the name with .pdf.")
    for target, may_be_pdf in [*((each, False) for each in targets), *([(pdf, True)] if pdf else [])]:
        if target.is_dir():
            raise InputError(f"{target} is a folder. Name a file to write.")
        if target.suffix.lower() in (".xlsx", ".xls", ".pdf", ".rvt", ".dwg", ".ifcxml") and not may_be_pdf:
            raise InputError(f"{target} would not be what its name says: that format is not written. See --help.")
        if not target.parent.is_dir():
            raise InputError(f"The folder {target.parent} does not exist. Create it, or write {target.name} elsewhere.")
        for path, objection in seen.items():
            if is_same_file(path, target):
                raise InputError(f"{target} {objection}. Choose another name.")
        seen[target] = "is named for two outputs"


@_refusing_unusable_names()
def check_folder(folder: Path, targets: Iterable[Path]) -> None:
    """The same for a folder of outputs, which need not exist yet."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder, which gets a file for each storey.")
    if not folder.parent.is_dir():
        raise InputError(f"The folder {folder.parent} does not exist. Create it, or write {folder.name} elsewhere.")
    if any(is_same_file(folder, target) for target in targets):
        raise InputError(f"{folder} is named for two outputs. Choose another name.")


def is_same_file(first: Path, second: Path) -> bool:
    if first.exists() and second.exists():
        return first.samefile(second)
    return first.resolve() == second.resolve()


def write_all(contents: Mapping[Path, bytes]) -> None:
    """Write all of the files or none. A target's own folder is made if it is missing, but none above that.

    Every file is first written beside its target, and only then are they renamed into place. Windows refuses that
    for a file that is open, so the earlier files are copied first, to be put back.
    """
    replacement, path = _Replacement(), Path()
    streams = [each for each in contents if each.exists() and not each.is_file()]  # a pipe cannot be replaced
    files = [each for each in contents if each not in streams]
    try:
        for path in files:
            replacement.prepare(path.resolve(), contents[path], keeps_earlier=len(contents) > 1)
        for path in files:
            replacement.put_in_place(path.resolve())
        for path in streams:
            path.write_bytes(contents[path])
    except OSError as error:
        cause = f"{path} cannot be written: {error.strerror}."
        cure = "Check the free space and the folder's permissions, and close the file in other programs."
        raise InputError(" ".join([cause, *replacement.undo(), cure])) from None
    except BaseException:
        replacement.undo()
        raise
    replacement.remove_spares()


def _rename(source: Path, target: Path) -> None:
    """On Windows, whoever reads a file holds it for a moment: a plugin, a virus scanner, or a folder that syncs."""
    for wait_s in _WAITS_S:
        try:
            source.replace(target)
            return
        except PermissionError as error:
            if getattr(error, "winerror", None) not in _HELD_OPEN:
                raise
        time.sleep(wait_s)
    source.replace(target)


class _Replacement:
    """What `write_all` has done so far, so that it can be undone."""

    def __init__(self) -> None:
        self._folders: list[Path] = []
        self._drafts: dict[Path, Path] = {}
        self._earlier: dict[Path, Path] = {}
        self._new: set[Path] = set()
        self._placed: list[Path] = []

    def prepare(self, target: Path, content: bytes, keeps_earlier: bool) -> None:
        if not target.parent.exists():
            target.parent.mkdir()
            self._folders.append(target.parent)
        draft = self._drafts[target] = target.with_name(f".{secrets.token_hex(4)}.bspo-draft")
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if not target.exists():
            self._new.add(target)
            return
        target.open("r+b").close()  # a rename alone would replace a file that is read-only
        shutil.copymode(target, draft)
        if keeps_earlier:
            self._earlier[target] = draft.with_suffix(".bspo-earlier")
            shutil.copyfile(target, self._earlier[target])
            with suppress(OSError):  # some network drives keep no dates or modes
                shutil.copystat(target, self._earlier[target])

    def put_in_place(self, target: Path) -> None:
        _rename(self._drafts[target], target)
        self._placed.append(target)

    def undo(self) -> list[str]:
        """Returns a sentence for each file that stays replaced."""
        faults = []
        for target in self._placed:
            earlier = self._earlier.pop(target, None)
            try:
                if earlier:
                    _rename(earlier, target)
                elif target in self._new:
                    target.unlink()
            except OSError:
                kept = f", and the earlier one is kept as {earlier.name}" if earlier else ""
                faults.append(f"{target} is already the new one{kept}.")
        self.remove_spares()
        for folder in self._folders:
            with suppress(OSError):
                folder.rmdir()
        return faults

    def remove_spares(self) -> None:
        for spare in (*self._drafts.values(), *self._earlier.values()):
            with suppress(OSError):
                spare.unlink()
