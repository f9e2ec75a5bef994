"""Reading the text files that users give us, however their editor saved them."""

import codecs
import json
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from bim_bspo.errors import InputError

BYTES_PER_MB = 1_000_000

_GARBLED_NAME = re.compile(r"""^[^#\n]*["'][^"'\n]{0,200}[^\x00-\x7f]{4}""", re.MULTILINE)
"""No Western word has four accented letters in a row. Words in other scripts do, when read as if they were Western."""


def read_bytes(path: Path, most_mb: float = 1000.0, setting: str | None = None) -> bytes:
    """The file's content. `setting` is the one that lifts the limit, if any does."""
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file in it.")
        if (size_mb := path.stat().st_size / BYTES_PER_MB) > most_mb:
            cure = f"Raise {{{setting}}} to read it." if setting else "Check that it is the right file."
            raise InputError(f"{path} is {size_mb:.4g} MB, over the limit of {most_mb:g} MB.", cure=cure)
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check its permissions.") from None


def require_unzipped_size(archive: zipfile.ZipFile, most_mb: float) -> None:
    if (size_mb := sum(entry.file_size for entry in archive.infolist()) / BYTES_PER_MB) > most_mb:
        raise InputError(
            f"it unpacks to {size_mb:.4g} MB, over the limit of {most_mb:g} MB.", cure="Raise {max_unzipped_mb}."
        )


def read_member(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    try:
        with archive.open(entry) as member:
            return member.read(entry.file_size + 1)  # the stated size may be a lie
    except RuntimeError:  # NotImplementedError is one too
        raise InputError(
            "the zip is encrypted, or packed by an unsupported method such as Deflate64. Unzip it first."
        ) from None
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError):
        raise InputError("the zip is cut short or damaged. Copy or download it again.") from None


def wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32 in the right byte order, if a mark or the zero bytes of ASCII text say so."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32-le" if data[0] else "utf-32-be"
    if data.startswith(codecs.BOM_UTF16_LE) or (len(data) > 3 and data[0] and data[2] and not data[1] + data[3]):
        return "utf-16-le"
    if data.startswith(codecs.BOM_UTF16_BE) or (len(data) > 3 and data[1] and data[3] and not data[0] + data[2]):
        return "utf-16-be"
    return None


def read_text(path: Path, most_mb: float = 1000.0, setting: str | None = None, has_names: bool = True) -> str:
    """With Unix line ends and no byte-order mark. What is not Unicode is read as Windows' Western code page.

    That guess is refused where it garbles a name in quotes, unless only the file's numbers are used.
    """
    data = read_bytes(path, most_mb, setting)
    for encoding in _encodings_to_try(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if not (has_names and encoding == "cp1252" and _GARBLED_NAME.search(text)):
            return _tidied(text)
    raise InputError(f"{path} is not a text file in an encoding that can be told. Save it as UTF-8.")


def decoded(data: bytes, code_page: str | None) -> tuple[str, bool]:
    """The text, and whether its code page had to be guessed. Valid Unicode is taken as that, whatever is named."""
    wide = wide_encoding(data)
    for encoding in [wide] if wide else filter(None, ["utf-8", code_page]):
        with suppress(UnicodeDecodeError):
            return _tidied(data.decode(encoding)), False
    if wide:
        raise InputError(f"it is cut short or damaged: not valid {wide}. Export or copy it again.")
    if code_page:
        raise InputError(f"its text is not in {code_page}.", cure="Correct {encoding}, or remove it.")
    return _tidied(data.decode("utf-8" if _is_partly_utf8(data) else "cp1252", "replace")), True


def _encodings_to_try(data: bytes) -> list[str]:
    if wide := wide_encoding(data):
        return [wide]
    return ["utf-8"] if _is_partly_utf8(data) else ["utf-8", "cp1252"]


def _is_partly_utf8(data: bytes) -> bool:
    """Then cp1252 would garble that part."""
    return not data.decode("utf-8", "ignore").isascii()


def _tidied(text: str) -> str:
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def read_json(path: Path, most_mb: float = 1000.0, setting: str | None = None) -> Any:
    return parse_json(read_text(path, most_mb, setting), str(path))


def parse_json(text: str, path: str) -> Any:
    if not text.strip():
        raise InputError(f"{path} is empty. Check that it was saved or copied whole.")
    with naming(path):
        try:
            return json.loads(text, object_pairs_hook=_without_repeats)
        except json.JSONDecodeError as error:
            if error.msg == "Extra data":
                raise InputError(f"more follows the JSON on line {error.lineno}. Keep one object in a file.") from None
            raise InputError(
                f"not valid JSON: {error.msg} at line {error.lineno}, column {error.colno}. Mend it there."
            ) from None
        except RecursionError:
            raise InputError("the JSON is nested too deeply. Check that it is the right file.") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if table.setdefault(key, value) is not value and table[key] != value:
            raise InputError(f"the key '{key}' stands twice in one object, with different values. Keep one.")
    return table


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put the file's name before the message of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(error.message.after(f"{source}: ")) from None
