"""Arabic and Hebrew as a PDF needs them: from left to right, and with each Arabic letter in its joined form."""

import re
import unicodedata
from functools import cache

_LETTER = "\u05d0-\u05f2\u0620-\u065f\u066e-\u06d3\ufb1d-\ufdff\ufe70-\ufefc"
_PHRASE = re.compile(f"[{_LETTER}](?:[^A-Za-z]*[{_LETTER}])?")
_NUMBER = re.compile(r"\d+(?:[.,:/-]\d+)*")
_MIRRORED = str.maketrans("()[]<>", ")(][><")


def as_drawn(text: str) -> str:
    """Each right-to-left phrase is reversed where it stands. The numbers in it keep their order."""

    def reverse(phrase: re.Match[str]) -> str:
        return _NUMBER.sub(lambda number: number[0][::-1], _joined(phrase[0])[::-1]).translate(_MIRRORED)

    return _PHRASE.sub(reverse, text)


def _joined(phrase: str) -> str:
    forms, letters = _forms(), [char for char in phrase if not unicodedata.combining(char)]
    joined = []
    for before, char, after in zip([" ", *letters], letters, [*letters[1:], " "], strict=False):
        joins_before = (before, "<initial>") in forms and (char, "<final>") in forms
        joins_after = (char, "<initial>") in forms and (after, "<final>") in forms
        form = (("", "<initial>"), ("<final>", "<medial>"))[joins_before][joins_after]
        joined.append(forms.get((char, form), char))
    return "".join(joined)


@cache
def _forms() -> dict[tuple[str, str], str]:
    """Unicode's presentation forms, by their letter and their place in a word."""
    parts = {chr(code): unicodedata.decomposition(chr(code)).split() for code in range(0xFB50, 0xFEFD)}
    return {(chr(int(each[1], 16)), each[0]): form for form, each in parts.items() if len(each) == 2}
