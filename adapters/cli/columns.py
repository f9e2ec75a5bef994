"""Tables as lines of plain text."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import zip_longest

GAP = "  "

_NUMBER = re.compile(r"[-+]?[\d.,]+( ?[%a-zA-Zµ]{1,5})?|")


def laid_out(header: Sequence[str], rows: Sequence[Sequence[str]], most_cells: int) -> list[list[str]]:
    """The lines of the header, and then those of each row. Numbers stand to the right, and the widest columns wrap."""
    columns = list(zip(header, *rows, strict=True))
    widths = [max(map(_cells, column)) for column in columns]
    while sum(widths) + len(GAP) * (len(widths) - 1) > most_cells and max(widths) > 2:
        widths[widths.index(max(widths))] -= 1
    is_numeric = [all(map(_NUMBER.fullmatch, column[1:])) for column in columns]

    def lines(row: Sequence[str]) -> list[str]:
        parts = zip_longest(*map(_wrapped, row, widths), fillvalue="")
        return [GAP.join(map(_padded, line, widths, is_numeric)).rstrip() for line in parts] or [""]

    return [lines(header) if any(header) else [], *map(lines, rows)]


def _cells(text: str) -> int:
    """Its width in a terminal, where a Chinese character takes two cells, and a combining accent none."""
    if text.isascii():
        return len(text)
    return sum(1 + (unicodedata.east_asian_width(each) in "WF") for each in text if not unicodedata.combining(each))


def _padded(text: str, width: int, is_to_the_right: bool) -> str:
    spaces = " " * (width - _cells(text))
    return spaces + text if is_to_the_right else text + spaces


def _wrapped(text: str, width: int) -> Iterator[str]:
    """Between words, or within one that is too long for a line."""
    while _cells(text) > width:
        fitting = next(count for count in range(1, len(text)) if _cells(text[: count + 1]) > width)
        end = space if (space := text.rfind(" ", 0, fitting + 1)) > 0 else fitting
        yield text[:end].rstrip()
        text = text[end:].lstrip()
    if text:
        yield text
