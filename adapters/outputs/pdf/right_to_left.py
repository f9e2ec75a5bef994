"""Arabic and Hebrew as a PDF needs them: from left to right, and with each Arabic letter in its joined form."""

import re
import unicodedata
from functools import cache

from bidi import get_base_level, get_display
from bidi.mirror import MIRRORED

LEFT_TO_RIGHT = "\u200e"
"""Unseen. It starts an English sentence whose first word may be a name."""

_TAG = "\ufe00\ufe01"  # variation selectors, which take the direction of the character before them
_UNSEEN = re.compile("[\u061c\u200c-\u200f\u202a-\u202e\u2066-\u2069\ufe00-\ufe0f]")
_POINTS = re.compile("[\u0591-\u05bd\u05bf\u05c1\u05c2\u05c4\u05c5\u05c7\u0610-\u061a\u064b-\u065f\u0670]")
_LETTER = re.compile("\u0644[\u0622\u0623\u0625\u0627]|.")  # lam and alef are always written as one
_TATWEEL = "\u0640"


def isolated(name: str) -> str:
    """A name for use in a sentence, whose other words and numbers then keep their places."""
    return f"\u2068{name}\u2069" if has_right_to_left(name) else name


def has_right_to_left(text: str) -> bool:
    return not text.isascii() and any(unicodedata.bidirectional(char) in ("R", "AL") for char in text)


def continued(line: str, paragraph: str) -> str:
    """A line of a paragraph, which runs in the paragraph's direction whatever its own first letter."""
    return ("\u200f" if get_base_level(paragraph) else LEFT_TO_RIGHT) + line


def as_drawn(line: str) -> str:
    """In the order of the Unicode bidirectional algorithm. The line's first letter sets its direction."""
    if has_right_to_left(line):
        line = _reordered(_joined(_POINTS.sub("", line)))
    return _UNSEEN.sub("", line)


def _reordered(line: str) -> str:
    """python-bidi pairs brackets, but neither mirrors them nor says which it reversed. A tag on each shows that."""
    tagged = "".join(char + _TAG if char in MIRRORED else char for char in line if char not in _TAG)
    return re.sub(f"(.){_TAG}|{_TAG[::-1]}(.)", lambda found: found[1] or MIRRORED[found[2]], str(get_display(tagged)))


def _joined(line: str) -> str:
    forms, letters = _forms(), _LETTER.findall(line)
    joined = []
    for before, letter, after in zip([" ", *letters], letters, [*letters[1:], " "], strict=False):
        joins_before = (before, "<initial>") in forms and (letter, "<final>") in forms
        joins_after = (letter, "<initial>") in forms and (after, "<final>") in forms
        if joins_before:
            place = "<medial>" if joins_after else "<final>"
        else:
            place = "<initial>" if joins_after else "<isolated>"
        joined.append(forms.get((letter, place), letter))
    return "".join(joined)


@cache
def _forms() -> dict[tuple[str, str], str]:
    """Unicode's presentation forms, by their letters and their place in a word."""
    forms = {(_TATWEEL, "<initial>"): _TATWEEL, (_TATWEEL, "<final>"): _TATWEEL}
    for form in map(chr, range(0xFB50, 0xFEFD)):
        place, *codes = unicodedata.decomposition(form).split() or [""]
        if place != "<isolated>" or len(codes) > 1:  # a letter on its own needs no other form
            forms["".join(chr(int(code, 16)) for code in codes), place] = form
    return forms
