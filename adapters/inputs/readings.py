"""What an installer read on site: rooms, each with a signal or "not heard"."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from bim_bspo.errors import InputError
from bim_bspo.settings.readings import SiteReading

from ..files.reading import naming, read_text
from .table import NOT_HEARD, column_places, number_in, one_place_each, table_rows

_SPELLINGS = {
    "room": r"room(number|no|name|id)?|space",
    "rssi_dbm": r"(rssi|signal|received|rxlevel)(dbm)?",
    "station": r"station(id)?|gateway",
    "tx_dbm": r"(tx|txpower|transmit)dbm|txpower",
    "x": r"xm?",
    "y": r"ym?",
}
_COLUMNS = "room and rssi_dbm, and optionally station, tx_dbm, x and y"
STRONGEST_DBM = -5.0
"""Some tools write 0 where they heard nothing, and no real signal is this strong."""


def read_readings(path: Path) -> tuple[SiteReading, ...]:
    text = read_text(path, most_mb=10)
    with naming(path):
        if readings := tuple(_reading(cells, line) for line, cells in table_rows(text, _header, _COLUMNS)):
            return readings
        raise InputError("it has no readings under its header. Add a row for each sensor that was tried.")


def _header(cells: Sequence[str]) -> dict[str, int] | None:
    places = column_places(cells, _SPELLINGS)
    if len(cells) < 2 or not places["rssi_dbm"]:
        return None
    return one_place_each(places, [name for name in places if places[name] or name == "room"], _COLUMNS)


def _reading(cells: Mapping[str, str], line: int) -> SiteReading:
    if not cells["room"]:
        raise InputError(f"line {line} names no room. Give its number, name or GlobalId, also where it repeats.")
    texts = {name: re.sub(r"(?i)\s*dbm$", "", cells.get(name, "")) for name in ("rssi_dbm", "tx_dbm", "x", "y")}
    if " ".join(texts["rssi_dbm"].lower().split()) in NOT_HEARD:
        texts["rssi_dbm"] = ""
    elif not re.search(r"\d", texts["rssi_dbm"]):
        raise InputError(
            f"line {line}: rssi_dbm is '{cells['rssi_dbm'][:40]}'. Leave it empty if the sensor was not heard, "
            "or delete the row if it was not tried."
        )
    numbers = {name: number_in(text, name, line) for name, text in texts.items() if text}
    if numbers.get("rssi_dbm", STRONGEST_DBM) > STRONGEST_DBM:
        raise InputError(
            f"line {line}: rssi_dbm is {numbers['rssi_dbm']:g}. A received level is negative, such as -85. "
            "Leave it empty if the sensor was not heard."
        )
    with naming(f"line {line}"):
        # Our own schedules put an apostrophe before a number such as 007, for the sake of spreadsheets.
        room = cells["room"].removeprefix("'") or cells["room"]
        return SiteReading(room=room, station=cells.get("station") or None, line=line, **numbers)
