"""Measured links from a CSV file, as a spreadsheet saves it."""

import csv
import io
import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from bim_bspo.errors import InputError
from bim_bspo.model.building import Point
from bim_bspo.radio.calibration import Measurement
from bim_bspo.support.naming import counted, listed

from ..files.reading import naming, read_text

_POSITIONS = tuple(f"{end}_{axis}" for end in ("tx", "rx") for axis in "xyz")
_SPELLINGS = {
    **{name: rf"{name.replace('_', '')}m?" for name in _POSITIONS},
    "loss_db": r"(path)?loss(db)?|pl(db)?",
    "rssi_dbm": r"(rssi|received|rxlevel)(dbm)?",
    "tx_dbm": r"(tx|txpower|transmit)dbm|txpower",
}
_COLUMNS = "tx_x, tx_y, tx_z, rx_x, rx_y and rx_z in metres, and either loss_db, or rssi_dbm and tx_dbm"
_BLANKS = ("", "-", "n/a", "na", "#n/a", "nan", "null")
_NOT_HEARD = (*_BLANKS, "not heard", "no signal", "none", "\u2013", "\u2014")
_WEAKEST_PERCENT = 5
"""A link that was not heard is weaker than all but this share of those that were. The weakest are heard by luck."""


def read_survey(path: Path) -> tuple[list[Measurement], list[str]]:
    """The links, heard or not, and warnings about the rows left out."""
    text = read_text(path, most_mb=100, has_names=False)
    with naming(path):
        columns, width, rows = _table(text)
        complete, incomplete = {}, []
        for line, cells in rows:
            if any(cell.strip() for cell in cells[width:]):
                raise InputError(
                    f"line {line} has more fields than the header. "
                    "If commas are decimal marks, separate fields with semicolons."
                )
            texts = {name: cells[place].strip() if place < len(cells) else "" for name, place in columns.items()}
            level = "loss_db" if "loss_db" in texts else "rssi_dbm"
            if texts[level].lower() in _NOT_HEARD:
                del texts[level]
            if any(each.lower() in _BLANKS for each in texts.values()):
                incomplete.append(str(line))
            elif _header(cells) is None:  # a header may be repeated on each printed page
                complete[line] = {name: _number(each, name, line) for name, each in texts.items()}
        heard = {line: _heard(values, line) for line, values in complete.items() if values.keys() == columns.keys()}
        if rows and not heard:
            raise InputError(f"every row has an empty value. The columns are {_COLUMNS}.")
        measurements = _with_unheard(complete, heard) if heard else []
    warnings = [
        f"{path.name}: left out {counted(len(incomplete), 'row')} with an empty value, on line {listed(incomplete)}."
    ]
    return measurements, warnings if incomplete else []


def _table(text: str) -> tuple[dict[str, int], int, list[tuple[int, list[str]]]]:
    """The columns' places, the header's width, and the rows under it. The header shows which separator is in use."""
    for separator in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t")
        try:
            rows = [(reader.line_num, cells) for cells in reader if any(cell.strip() for cell in cells)]
        except csv.Error:
            continue
        for place, (_, cells) in enumerate(rows[:50]):
            if columns := _header(cells):
                return columns, len(cells), rows[place + 1 :]
    raise InputError(f"no row names the columns. They are {_COLUMNS}.")


def _header(cells: Sequence[str]) -> dict[str, int] | None:
    words = [re.sub(r"[^a-z]", "", cell.lower()) for cell in cells]
    places = {
        name: [at for at, word in enumerate(words) if re.fullmatch(spelling, word)]
        for name, spelling in _SPELLINGS.items()
    }
    if not any(places[name] for name in _POSITIONS):
        return None
    needed = [*_POSITIONS, *(["rssi_dbm", "tx_dbm"] if places["rssi_dbm"] and not places["loss_db"] else ["loss_db"])]
    if missing := [name for name in needed if not places[name]]:
        raise InputError(f"the header lacks {listed(missing)}. The columns are {_COLUMNS}.")
    if repeated := [name for name in needed if len(places[name]) > 1]:
        raise InputError(f"the header has {listed(repeated)} twice. Keep one.")
    return {name: places[name][0] for name in needed}


def _number(text: str, column: str, line: int) -> float:
    plain = text.replace("\u2212", "-").replace(",", ".").lstrip("'")
    if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", plain):
        raise InputError(
            f"line {line}: {column} is '{text[:40]}'. Write a plain number, with no unit or thousands separator."
        )
    return float(plain)


def _with_unheard(rows: Mapping[int, Mapping[str, float]], heard: Mapping[int, Measurement]) -> list[Measurement]:
    """How well the receiver hears is not given, but it does hear as well as the survey shows."""
    levels_dbm = [rows[line].get("tx_dbm", 0.0) - each.loss_db for line, each in heard.items()]
    weakest_dbm = float(np.percentile(levels_dbm, _WEAKEST_PERCENT, method="lower"))
    return [
        heard.get(line) or Measurement(*_ends(values, line), values.get("tx_dbm", 0.0) - weakest_dbm, False, line)
        for line, values in rows.items()
    ]


def _heard(values: Mapping[str, float], line: int) -> Measurement:
    loss_db = values["loss_db"] if "loss_db" in values else values["tx_dbm"] - values["rssi_dbm"]
    if not 0 < loss_db < 250:
        cure = "A loss is positive" if "loss_db" in values else "A received level is negative"
        raise InputError(f"line {line} gives a loss of {loss_db:g} dB. {cure}; leave a failed reading empty.")
    return Measurement(*_ends(values, line), loss_db, True, line)


def _ends(values: Mapping[str, float], line: int) -> tuple[Point, Point]:
    x0, y0, z0, x1, y1, z1 = (values[name] for name in _POSITIONS)
    if math.dist((x0, y0, z0), (x1, y1, z1)) > 2000:
        raise InputError(f"line {line} is a link of over 2 km. Give positions in metres.")
    return (x0, y0, z0), (x1, y1, z1)
