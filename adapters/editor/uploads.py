"""Dropped files. They are kept in the server's temporary folder, under names that the server chooses."""

import re
import secrets
import unicodedata
from collections.abc import AsyncIterator, Sequence
from pathlib import Path

from bim_bspo.errors import InputError

from ..files.reading import BYTES_PER_MB
from ..gis.sources import MAP_SUFFIXES

_DEVICE_NAMES = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?")


_FORBIDDEN = re.compile('[<>:"|?*\x00-\x1f\x7f\ud800-\udfff]')
LONGEST_NAME_BYTES = 200


class TooLargeError(InputError):
    """An upload over the limit on file size."""


class Uploads:
    def __init__(self, folder: Path, most_mb: float) -> None:
        self._folder, self._most_mb = folder, most_mb
        self._paths: dict[str, Path] = {}

    async def store(self, name: str, chunks: AsyncIterator[bytes]) -> str:
        """Return the key by which the page may refer to the file. It keeps its name, which the drawings show."""
        name = _file_name(name)
        key, size = secrets.token_hex(8), 0
        path = self._folder / key / (f"_{name}" if _DEVICE_NAMES.fullmatch(name) else name)
        path.parent.mkdir()
        try:
            with path.open("wb") as file:
                async for chunk in chunks:
                    if (size := size + len(chunk)) > self._most_mb * BYTES_PER_MB:
                        raise TooLargeError(
                            f"{name} is over the limit of {self._most_mb:g} MB. "
                            "Raise max_file_mb in a settings file, and start the editor with --config."
                        )
                    file.write(chunk)
        except BaseException:
            path.unlink(missing_ok=True)
            raise
        self._paths[key] = path
        return key

    def paths(self, keys: Sequence[str]) -> list[Path]:
        if not keys or not all(key in self._paths for key in keys):
            raise InputError("Those files have not arrived. Drop them again.")
        return [self._paths[key] for key in keys]

    def model_and_links(self, keys: Sequence[str]) -> tuple[Path, tuple[Path, ...]]:
        """The main model is the one with most spaces. The files of an IMDF map are one model together."""
        paths = self.paths(keys)
        if len(paths) > 1 and all(path.suffix.lower() in MAP_SUFFIXES for path in paths):
            (folder := self._folder / secrets.token_hex(8) / "map").mkdir(parents=True)
            for path in paths:
                path.replace(folder / path.name)
            return folder, ()
        main = (
            paths[0]
            if len(paths) == 1
            else max(paths, key=lambda path: (path.read_bytes().count(b"IFCSPACE("), path.stat().st_size))
        )
        return main, tuple(path for path in paths if path != main)

    def without_folders(self, message: str) -> str:
        return re.sub(re.escape(str(self._folder)) + r"[/\\]\w+[/\\]", "", message)


def _file_name(name: str) -> str:
    """Less only what some system forbids. A Mac sends accents apart from their letters, and they are joined."""
    name = _FORBIDDEN.sub("_", unicodedata.normalize("NFC", re.split(r"[/\\]", name)[-1]))
    return name.encode()[-LONGEST_NAME_BYTES:].decode(errors="ignore").strip(". ") or "model.ifc"
