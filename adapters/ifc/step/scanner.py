"""Where each entity stands in the text, and whether the text is whole.

The parser opens a truncated file without a word, and swallows the entities after a missing bracket. So
the structure is checked here, on a skeleton of the text in which strings and comments are blanked out.
"""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from bim_bspo.errors import InputError
from bim_bspo.support.arrays import Ints, Mask

# \S\' is a section sign, unless what follows shows that a path such as 'C:\S\' ends there.
_SECTION_SIGN = re.compile(rb"\\S\\'(?!\s*[,)]|'(?!\s*[,)]))")
_COMMENT_START = re.compile(rb"/\*")
_DATA = re.compile(rb"ENDSEC\s*;\s*DATA\s*(?:\([^;]*)?;")
_TERMINATOR = b"END-ISO-10303-21"
_HEAD = re.compile(rb"#\d+\s*=\s*(\w*)")
_MOST_DIGITS = 10
_PIECE_BYTES = 1 << 21


@dataclass(frozen=True, repr=False)
class StepText:
    text: bytes
    skeleton: bytes
    """As long as the text, in upper case, with comments as spaces and strings' contents as underscores."""
    data_start: int
    data_end: int
    """Where the last ENDSEC starts."""
    ids: Ints
    starts: Ints
    ends: Ints
    marks: Ints
    """Where each # of the DATA section stands."""

    @cached_property
    def _by_id(self) -> Ints:
        return np.argsort(self.ids)

    def places(self, ids: Ints | int) -> Ints:
        """In the file, of the entities with these numbers. A number that is missing gets the next one's."""
        return np.asarray(self._by_id[np.searchsorted(self.ids, ids, sorter=self._by_id)])

    @cached_property
    def strings(self) -> tuple[Ints, NDArray[np.uint8]]:
        """Where the skeleton has an underscore, and what the text has there."""
        offsets = _positions(np.frombuffer(self.skeleton, dtype=np.uint8), "_", 0, len(self.text))
        return offsets, np.frombuffer(self.text, dtype=np.uint8)[offsets]

    @cached_property
    def newline(self) -> bytes:
        found = re.search(rb"\r\n|\r|\n", self.text)
        return found[0] if found else b"\n"

    def span(self, entity_id: int) -> tuple[int, int]:
        """From the entity's # to just after its semicolon."""
        place = self.places(entity_id)
        return int(self.starts[place]), int(self.ends[place])

    def type_at(self, offset: int) -> str:
        """The class of the entity in which this offset lies."""
        place = max(int(np.searchsorted(self.starts, offset, side="right")) - 1, 0)
        head = _HEAD.match(self.skeleton, self.starts[place]) if len(self.starts) else None
        return head[1].decode() if head else ""


def scan(text: bytes) -> StepText:
    skeleton = skeleton_of(text)
    terminator = skeleton.find(_TERMINATOR)
    if terminator < 0:
        if _TERMINATOR in text[-200:].upper():
            raise InputError("a quote or a comment is never closed, so the file is damaged. Export it again.")
        raise InputError("the file is truncated: it does not end with END-ISO-10303-21. Export or copy it again.")
    if skeleton.find(b"ISO-10303-21", terminator + len(_TERMINATOR)) >= 0:
        raise InputError(
            "it holds several models one after the other.", cure="Give each its own file, and use {linked}."
        )
    data, data_end = _DATA.search(skeleton, 0, terminator), skeleton.rfind(b"ENDSEC", 0, terminator)
    if not data or data_end < data.end() or skeleton[data_end + 6 : terminator].strip() != b";":
        raise InputError("its DATA section is missing or is not closed by ENDSEC. Export the model again.")
    return StepText(text, skeleton, data.end(), data_end, *_entities(text, skeleton, data.end(), data_end))


def line_number(text: bytes, offset: int) -> int:
    return 1 + max(text.count(b"\n", 0, offset), text.count(b"\r", 0, offset))


def skeleton_of(text: bytes) -> bytes:
    chars = np.frombuffer(bytearray(text), dtype=np.uint8)
    quotes = _positions(chars, "'", 0, len(chars))
    is_delimiter = np.ones(len(quotes), dtype=bool)
    # Quotes pair up in order, except for those in comments and section signs, which are few.
    events = sorted(
        (found.start(), each is _COMMENT_START)
        for each in (_COMMENT_START, _SECTION_SIGN)
        for found in each.finditer(text)
    )
    passed_over, done = 0, 0
    for offset, is_comment in events:
        before = int(quotes.searchsorted(offset))
        if offset < done or (before - passed_over) % 2 == is_comment:
            continue
        done = (text.find(b"*/", offset + 2) % (len(text) + 1) + 2) if is_comment else offset + 4
        chars[offset:done] = ord(" ")
        after = int(quotes.searchsorted(done))
        is_delimiter[before:after] = False
        passed_over += after - before
    bounds = quotes[is_delimiter]
    doubled = 2 * np.flatnonzero(bounds[2::2] - bounds[1:-1:2] == 1) + 1
    bounds = np.delete(bounds, np.concatenate([doubled, doubled + 1]))
    bounds[::2] += 1
    runs = np.diff(bounds, prepend=0, append=len(text))
    chars[np.repeat(np.arange(len(runs)) % 2 == 1, runs)] = ord("_")
    return chars.tobytes().upper() if chars.max(initial=0) >= ord("a") else chars.tobytes()


def _positions(chars: NDArray[np.uint8], char: str, start: int, end: int) -> Ints:
    """Piece by piece, which stays in the processor's cache and needs no mask as long as the file."""
    pieces = [
        np.flatnonzero(chars[first : min(first + _PIECE_BYTES, end)] == ord(char)) + first
        for first in range(start, end, _PIECE_BYTES)
    ]
    return np.concatenate([np.zeros(0, dtype=np.intp), *pieces])


def _entities(text: bytes, skeleton: bytes, start: int, end: int) -> tuple[Ints, Ints, Ints, Ints]:
    chars = np.frombuffer(skeleton, dtype=np.uint8)

    def positions(char: str) -> Ints:
        return _positions(chars, char, start, end)

    def refuse(offset: int, problem: str) -> NoReturn:
        raise InputError(f"line {line_number(text, offset)} is damaged: {problem}. Export the model again.")

    equals, semicolons = positions("="), positions(";")
    closing = np.searchsorted(semicolons, equals)
    if len(clash := np.flatnonzero(np.diff(closing, append=len(semicolons)) == 0)):
        refuse(equals[clash[0]], "the entity there has no closing semicolon, or a stray quote")
    ends = semicolons[closing] + 1
    unbalanced = np.searchsorted(positions("("), ends) != np.searchsorted(positions(")"), ends)
    if unbalanced.any():
        refuse(equals[unbalanced.argmax()], "its brackets do not match, so the entities after it would be lost")
    for stray in np.delete(np.arange(len(semicolons)), closing):
        words = skeleton[semicolons[stray - 1] + 1 if stray else start : semicolons[stray]].strip()
        if words and not words.startswith((b"ENDSEC", b"DATA")):
            refuse(semicolons[stray], "what stands there is not an entity")
    if skeleton[semicolons[-1] + 1 if len(semicolons) else start : end].strip():
        refuse(end, "the last entity is cut short")
    marks = np.concatenate([[start], positions("#")])
    starts = marks[np.searchsorted(marks, equals, side="right") - 1]
    ids, is_valid = numbers_after(chars, starts)
    is_valid &= (chars[starts] == ord("#")) & (starts >= np.concatenate([[start], ends])[:-1])
    if not is_valid.all():
        refuse(equals[is_valid.argmin()], "the entity there has no valid number")
    ordered = np.sort(ids)
    if len(repeated := ordered[1:][np.diff(ordered) == 0]):
        refuse(starts[ids == repeated[0]][1], f"#{repeated[0]} is defined twice")
    return ids, starts, ends, marks[1:]


def numbers_after(chars: NDArray[np.uint8], marks: Ints) -> tuple[Ints, Mask]:
    numbers = np.zeros(len(marks), dtype=np.int64)
    is_reading = np.ones(len(marks), dtype=bool)
    for place in range(1, _MOST_DIGITS + 2):
        digit = chars[place:].take(marks) - np.uint8(ord("0"))  # the terminator keeps this inside the text
        is_reading &= digit <= 9  # a lower character wraps round
        if not is_reading.any():
            break
        numbers *= np.uint8(1) + np.uint8(9) * is_reading
        numbers += digit * is_reading
    return numbers, (numbers > 0) & (numbers < 2**31)
