"""Measured links from a CSV file, as a spreadsheet saves it."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from bim_bspo.errors import InputError
from bim_bspo.model.building import Point
from bim_bspo.radio.calibration import Measurement
from bim_bspo.support.naming import counted, listed

from ..files.reading import naming, read_text
from .table import NOT_HEARD, column_places, number_in, one_place_each, table_rows

_POSITIONS = tuple(f"{end}_{axis}" for end in ("tx", "rx") for axis in "xyz")
_SPELLINGS = {
    **{name: rf"{name.replace('_', '')}m?" for name in _POSITIONS},
    "loss_db": r"(path)?loss(db)?|pl(db)?",
    "rssi_dbm": r"(rssi|received|rxlevel)(dbm)?",
    "tx_dbm": r"(tx|txpower|transmit)dbm|txpower",
}
_COLUMNS = "tx_x, tx_y, tx_z, rx_x, rx_y and rx_z in metres, and either loss_db, or rssi_dbm and tx_dbm"
_BLANKS = ("", "-", "n/a", "na", "#n/a", "nan", "null")
_NOT_HEARD = (*_BLANKS, *NOT_HEARD)
_WEAKEST_PERCENT = 5
"""A link that was not heard is weaker than all but this share of those that were. The weakest are heard by luck."""


def read_survey(path: Path) -> tuple[list[Measurement], list[str]]:
    """The links, heard or not, and warnings about the rows left out."""
    text = read_text(path, most_mb=100, has_names=False)
    with naming(path):
        rows, complete, incomplete = list(table_rows(text, _header, _COLUMNS)), {}, []
        for line, texts in rows:
            level = "loss_db" if "loss_db" in texts else "rssi_dbm"
            if texts[level].lower() in _NOT_HEARD:
                del texts[level]
            if any(each.lower() in _BLANKS for each in texts.values()):
                incomplete.append(str(line))
            else:
                complete[line] = {name: number_in(each, name, line) for name, each in texts.items()}
        heard = {
            line: _heard(values, line) for line, values in complete.items() if values.keys() & {"loss_db", "rssi_dbm"}
        }
        if rows and not heard:
            raise InputError(f"every row has an empty value. The columns are {_COLUMNS}.")
        measurements = _with_unheard(complete, heard) if heard else []
    warnings = [
        f"{path.name}: left out {counted(len(incomplete), 'row')} with an empty value, on line {listed(incomplete)}."
    ]
    return measurements, warnings if incomplete else []


def _header(cells: Sequence[str]) -> dict[str, int] | None:
    places = column_places(cells, _SPELLINGS)
    if not any(places[name] for name in _POSITIONS):
        return None
    needed = [*_POSITIONS, *(["rssi_dbm", "tx_dbm"] if places["rssi_dbm"] and not places["loss_db"] else ["loss_db"])]
    return one_place_each(places, needed, _COLUMNS)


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
