"""Copying a plugin into its host, with the command by which it finds this install."""

import json
import os
import re
import shutil
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

import bim_bspo
from bim_bspo.errors import InputError
from bim_bspo.version import VERSION

from ..files.writing import json_bytes

SOURCES = Path(__file__).parent
MANIFEST = "install.json"
"""It tells the plugin what to run, and the next install which files are ours."""


class Host(NamedTuple):
    folder_name: str
    own_folders: Callable[[], list[Path]]
    """Those in which the host looks for plugins, if it is installed."""
    absence: str
    next_steps: str
    registering: str
    """How to make the host look in a folder that is not its own."""


class Installed(NamedTuple):
    folder: Path
    earlier_release: str | None


def _pyrevit_folders() -> list[Path]:
    roaming = os.environ.get("APPDATA")
    # pyRevit's installer makes pyRevit-Master, and its first start makes pyRevit.
    if roaming and any(Path(roaming, name).is_dir() for name in ("pyRevit", "pyRevit-Master")):
        return [Path(roaming, "pyRevit", "Extensions")]
    return []


def _qgis_folders() -> list[Path]:
    variable, usual = {
        "win32": ("APPDATA", "AppData/Roaming"),
        "darwin": ("", "Library/Application Support"),
    }.get(sys.platform, ("XDG_DATA_HOME", ".local/share"))
    data = Path(os.environ.get(variable) or Path.home() / usual)
    profiles = sorted(data.glob("QGIS/QGIS[34]/profiles/default"))
    return [profile / "python" / "plugins" for profile in profiles]


HOSTS = {
    "revit": Host(
        "bim-bspo.extension",
        _pyrevit_folders,
        "pyRevit was not found. Install it, and start Revit once. Or name a folder of pyRevit extensions with --to.",
        "Start Revit, or press Reload on the pyRevit tab. Open a model, and press Plan on the bim-bspo tab.\n"
        "This plugin has not been run in Revit: try it on a copy of a model first.",
        "If pyRevit does not know that folder, add it under pyRevit > Settings > Custom Extension Directories.",
    ),
    "qgis": Host(
        "bim_bspo_qgis",
        _qgis_folders,
        "QGIS's default profile was not found. Install QGIS, and start it once. Or give --to the folder python/plugins "
        "inside the one that Settings > User Profiles > Open Active Profile Folder shows.",
        "Start QGIS again, and tick bim-bspo under Plugins > Manage and Install Plugins > Installed.\n"
        "Then open Processing > Toolbox > bim-bspo.",
        "If that is not a profile's folder python/plugins, name it in the variable QGIS_PLUGINPATH.",
    ),
}


def install(name: str, to: Path | None) -> list[Installed]:
    """Into the folder `to`, or else into each of the host's own."""
    host = HOSTS[name]
    folders = [to] if to else host.own_folders()
    if not folders:
        raise InputError(host.absence)
    files = _files(SOURCES / name)
    return [_install_in(folder.resolve() / host.folder_name, files) for folder in folders]


def _files(source: Path) -> dict[str, bytes]:
    files = {name: (source / name).read_bytes() for name in _names_in(source)}
    if not files:
        raise InputError(f"This install lacks the plugin: {source} is empty. Install bim-bspo again.")
    if "metadata.txt" in files:
        files["metadata.txt"] = re.sub(rb"(?m)^version=[^\r\n]*", f"version={VERSION}".encode(), files["metadata.txt"])
    # Not resolved: a virtual environment's Python is a link to one that lacks our packages.
    command = [sys.executable, "-P", "-m", "bim_bspo.adapters.cli"]
    manifest = {"command": command, "environment": _environment(), "release": VERSION, "files": sorted(files)}
    return files | {MANIFEST: json_bytes(manifest)}


def _names_in(folder: Path) -> list[str]:
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return [path.as_posix() for path in paths if "__pycache__" not in path.parts and path.suffix != ".pyc"]


def _environment() -> dict[str, str]:
    """A plugin drops its host's PYTHONPATH, so ours is kept if that is how this install was found."""
    paths = [Path(each).resolve() for each in os.environ.get("PYTHONPATH", "").split(os.pathsep) if each]
    if Path(bim_bspo.__file__).resolve().parent.parent in paths:
        return {"PYTHONPATH": os.pathsep.join(map(str, paths))}
    return {}


def _install_in(target: Path, files: Mapping[str, bytes]) -> Installed:
    """The plugin is built beside its place, under a name that no host loads, and then swapped in."""
    workshop = target.with_name(f".{target.name}.bspo-draft")
    draft, earlier = workshop / "new", workshop / "earlier"
    try:
        try:
            _tidy(workshop, earlier, target)  # after an install that was killed
            release, users_files = _present(target)
            for name, content in ({name: (target / name).read_bytes() for name in users_files} | dict(files)).items():
                (draft / name).parent.mkdir(parents=True, exist_ok=True)
                (draft / name).write_bytes(content)
            if target.exists():
                target.rename(earlier)
            draft.rename(target)
        finally:
            _tidy(workshop, earlier, target)
    except OSError as error:
        raise InputError(
            f"{target} cannot be written: {error.strerror}. Nothing was changed. Close the host, and check the free "
            "space and the folder's permissions. Or name another folder with --to."
        ) from None
    return Installed(target, release)


def _tidy(workshop: Path, earlier: Path, target: Path) -> None:
    if earlier.exists() and not target.exists():
        earlier.rename(target)
    shutil.rmtree(workshop, ignore_errors=True)


def _present(target: Path) -> tuple[str | None, set[str]]:
    """The release that is installed there, and the files that have been added to it."""
    if not target.exists() or (target.is_dir() and not any(target.iterdir())):
        return None, set()
    try:
        manifest = json.loads((target / MANIFEST).read_bytes())
        return str(manifest["release"]), set(_names_in(target)) - {MANIFEST, *manifest["files"]}
    except (FileNotFoundError, NotADirectoryError, ValueError, KeyError, TypeError):
        raise InputError(
            f"{target} was not installed by this command, and is left as it is. "
            "Move it away, or name another folder with --to."
        ) from None
