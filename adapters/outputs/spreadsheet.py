"""CSV that Excel opens correctly, and in which text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

Cell = str | float | int | None
Table = list[list[Cell]]

# Text that a spreadsheet would run as a formula, or turn into a number or a date: "007", "1-12", "1E5", "MAR 1".
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_LOOKS_NUMERIC = re.compile(
    r"(?i)[\d\s.,:/%()+-]*\d[\d\s.,:/%()e+-]*( [ap]m?)?|true|false"
    r"|(\d+\W?)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\W?\d*"
)
_PLAIN_WHOLE = re.compile(r"0|[1-9][0-9]{0,8}")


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
    is_misread = _FORMULA.match(value) or (
        len(value) < 40 and _LOOKS_NUMERIC.fullmatch(value) and not _PLAIN_WHOLE.fullmatch(value)
    )
    return f"'{value}" if is_misread else value
