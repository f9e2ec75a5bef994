"""Writing files so that a failure, a full disk or a kill leaves the earlier ones whole."""

import json
import os
import secrets
import shutil
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from bim_bspo.errors import InputError


def annotated_name(model: Path) -> str:
    suffix = model.suffix if model.suffix.lower() in (".ifc", ".ifczip", ".zip") else ".ifc"
    return f"{model.stem}.bspo{suffix.lower()}"


def json_bytes(content: Mapping[str, Any]) -> bytes:
    return (json.dumps(content, indent=1, allow_nan=False) + "\n").encode("ascii")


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


def check_folder(folder: Path, targets: Iterable[Path]) -> None:
    """The same for a folder of outputs, which need not exist yet."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder, which gets a file for each storey.")
    if not folder.parent.is_dir():
        raise InputError(f"The folder {folder.parent} does not exist. Create it, or write {folder.name} elsewhere.")
    if any(is_same_file(folder, target) for target in targets):
        raise InputError(f"{folder} is named for two outputs. Choose another name.")


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {folder} cannot be made: {error.strerror}. Name another.") from None


def is_same_file(first: Path, second: Path) -> bool:
    if first.exists() and second.exists():
        return first.samefile(second)
    return first.resolve() == second.resolve()


def write_all(contents: Mapping[Path, bytes]) -> None:
    """Write every file beside its target first, and only then rename them all into place."""
    drafts: dict[Path, Path] = {}
    path = Path()
    try:
        for path, content in contents.items():
            if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
                continue
            drafts[path] = path.resolve().with_name(f".{secrets.token_hex(4)}.bspo-draft")
            _write_draft(drafts[path], content, replaces=path)
        for path, content in contents.items():
            if path in drafts:
                drafts[path].replace(path.resolve())
            else:
                path.write_bytes(content)
    except OSError as error:
        raise InputError(
            f"{path} cannot be written: {error.strerror}. Check the free space and the folder's permissions, "
            "and close the file in other programs."
        ) from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def _write_draft(draft: Path, content: bytes, replaces: Path) -> None:
    with draft.open("xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    if replaces.exists():
        replaces.open("r+b").close()  # a file that Excel holds open must fail now, before any is replaced
        shutil.copymode(replaces, draft)
