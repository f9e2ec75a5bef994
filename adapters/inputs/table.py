"""A table of measurements in a CSV file, as a spreadsheet saves it."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Mapping, Sequence

from bim_bspo.errors import InputError
from bim_bspo.support.naming import listed

NOT_HEARD = ("", "-", "\u2013", "\u2014", "not heard", "no signal", "none")

Header = Callable[[Sequence[str]], dict[str, int] | None]
"""From a row's cells to the place of each column, or None if the row is no header."""


def table_rows(text: str, header: Header, columns_text: str) -> Iterator[tuple[int, dict[str, str]]]:
    """Each row under the header, by column, with its line. The header shows which separator is in use."""
    columns, width, rows = _table(text, header, columns_text)
    for line, cells in rows:
        if any(cell.strip() for cell in cells[width:]):
            raise InputError(
                f"line {line} has more fields than the header. "
                "If commas are decimal marks, separate fields with semicolons."
            )
        if not _is_repeat(cells, header, columns):
            yield line, {name: cells[place].strip() if place < len(cells) else "" for name, place in columns.items()}


def column_places(cells: Sequence[str], spellings: Mapping[str, str]) -> dict[str, list[int]]:
    """Where each column's name stands. Only letters count, so "RSSI (dBm)" is "rssidbm"."""
    words = [re.sub(r"[^a-z]", "", cell.lower()) for cell in cells]
    return {
        name: [at for at, word in enumerate(words) if re.fullmatch(spelling, word)]
        for name, spelling in spellings.items()
    }


def one_place_each(places: Mapping[str, list[int]], needed: Sequence[str], columns_text: str) -> dict[str, int]:
    if missing := [name for name in needed if not places[name]]:
        raise InputError(f"the header lacks {listed(missing)}. The columns are {columns_text}.")
    if repeated := [name for name in needed if len(places[name]) > 1]:
        raise InputError(f"the header has {listed(repeated)} twice. Keep one.")
    return {name: places[name][0] for name in needed}


def number_in(text: str, column: str, line: int) -> float:
    plain = re.sub("^[\u2212\u2013]", "-", text.lstrip("'")).replace(",", ".")
    if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", plain):
        raise InputError(
            f"line {line}: {column} is '{text[:40]}'. Write a plain number, with no unit or thousands separator."
        )
    return float(plain)


def _table(text: str, header: Header, columns_text: str) -> tuple[dict[str, int], int, list[tuple[int, list[str]]]]:
    for separator in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t")
        try:
            rows = [(reader.line_num, cells) for cells in reader if any(cell.strip() for cell in cells)]
        except csv.Error:
            continue
        for place, (_, cells) in enumerate(rows[:50]):
            if columns := header(cells):
                return columns, len(cells), rows[place + 1 :]
    raise InputError(f"no row names the columns. They are {columns_text}.")


def _is_repeat(cells: Sequence[str], header: Header, columns: Mapping[str, int]) -> bool:
    """A header may be repeated on each printed page."""
    try:
        return header(cells) == columns
    except InputError:  # a value that happens to be a column's name
        return False
