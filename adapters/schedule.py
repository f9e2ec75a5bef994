"""The station and room schedules, as CSV that Excel opens correctly."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from bim_bspo.result import Plan, by_room, rooms_by_station

Cell = str | float | int | None
Table = list[list[Cell]]

# Text that a spreadsheet would run as a formula, or turn into a number or a date: "007", "1-12", "1E5", "MAR 1".
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_LOOKS_NUMERIC = re.compile(r"(?i)[\d\s.,:/%()e+-]*\d[\d\s.,:/%()e+-]*([ap]m?)?|true|false|(\d+\W?)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\W?\d*")
_PLAIN_WHOLE = re.compile(r"0|[1-9][0-9]{0,8}")


def room_schedule_path(path: Path) -> Path:
    return path.with_name(f"{path.stem}.rooms{path.suffix}")


def station_table(plan: Plan) -> Table:
    served = rooms_by_station(plan)
    header: list[Cell] = ["id", "storey", "room", "x_m", "y_m", "z_m", "mounting_height_m", "mounted_on", "channel", "rooms_served", "pinned", "global_id"]
    rows: Table = [
        [
            *(each.id, each.storey, each.room),
            *(round(value, 3) for value in (*each.position, each.mounting_height_m)),
            *(each.ceiling, each.channel, len(served[each.id]), _yes_no(each.pinned), each.global_id),
        ]
        for each in plan.stations
    ]
    return [header, *rows]


def room_table(plan: Plan) -> Table:
    """A row for each room, with its worst link, and one for each sensor."""
    header: list[Cell] = [
        *("number", "name", "storey", "area_m2", "station", "covered", "path_loss_db", "transmit_dbm", "rate"),
        *("margin_db", "battery_years", "global_id"),
    ]
    rows: Table = [header]
    rooms = [(each.host.room, each.links[0], ", ".join(each.stations)) for each in by_room(plan)]
    for room, link, stations in [*rooms, *((None, link, link.station) for link in plan.areas if link.area.sensor)]:
        storey = (room.storey if room else plan.problem.site.levels[link.area.level].storey).name
        place: list[Cell] = [room.number, room.name, storey, round(room.footprint.area, 2)] if room else [None, link.name, storey, None]
        radio: list[Cell] = [round(link.path_loss_db, 1), link.transmit_dbm, link.rate, round(link.margin_db, 1)]
        rows.append([*place, stations, _yes_no(link.covered), *radio, round(link.battery_years, 1), room.space_id if room else link.id])
    return rows


def csv_bytes(rows: Iterable[Sequence[Cell]], decimal_comma: bool = False) -> bytes:
    """UTF-8 with a mark, by which Excel knows the encoding. Where decimals take a comma, fields take a semicolon."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if decimal_comma else ",")
    writer.writerows([_cell(cell, decimal_comma) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def _cell(value: Cell, decimal_comma: bool) -> str:
    if value is None:
        return ""
    if not isinstance(value, str):
        return str(value).replace(".", ",") if decimal_comma else str(value)
    is_misread = _FORMULA.match(value) or (len(value) < 40 and _LOOKS_NUMERIC.fullmatch(value) and not _PLAIN_WHOLE.fullmatch(value))
    return f"'{value}" if is_misread else value


def _yes_no(flag: bool) -> str:
    return "yes" if flag else "no"
