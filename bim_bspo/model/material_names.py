"""The class of material that a name stands for, once what it denies or only mentions is set aside."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache

from ..support.naming import has_word
from ..tables.qualifiers import (
    COATING_WORDS,
    IMITATION_WORDS,
    LAYERING_WORDS,
    NOT_WORDS,
    PART_AFTER_WORDS,
    PART_BEFORE_WORDS,
    WEAK_WORDS,
    WITH_WORDS,
    WITHOUT_WORDS,
)
from ..tables.words import FINISH_WORDS, MATERIAL_WORDS

_WORD = re.compile(r"[^\W\d_]/[^\W\d_]\b|[^\W\d_]+|\d+|[:+]")
"""An abbreviation such as "w/o" is one word."""

_WHAT_MAKES_A_WALL = ("concrete", "masonry", "coated_glass", "glass", "partition", "wood", "metal", "insulation")
"""Metal comes late, because beside any other material it is the studs or the trim."""


@cache
def class_of_name(name: str) -> str | None:
    """Of one material. "Concrete block" is masonry, and so is "brick without insulation"."""
    words = affirmed(name)
    if words and has_word(COATING_WORDS, words[0]):
        return None
    head = next((words[:place] for place, word in enumerate(words) if has_word(WITH_WORDS, word)), words)
    return _class_of(_strong(head)) or _class_of(_strong(words)) or _class_of(words)


@cache
def classes_in_type(name: str) -> tuple[str, ...]:
    """A type's name may list several layers, as "Brick on studs + 50 EPS" does. The one that matters most is first."""
    clauses: list[list[str]] = [[]]
    words = _without_metal_parts(affirmed(name))
    for word in _strong(words):
        if has_word(WITH_WORDS, word) and any(map(_class_of, clauses)):
            break
        if word in (":", "+") or word.isdigit() or has_word(LAYERING_WORDS, word):
            clauses.append([])
        else:
            clauses[-1].append(word)
    found = set(map(_class_of, clauses))
    if class_of_name(name) == "coated_glass":  # "HR++" is cut in two
        found.add("coated_glass")
    return tuple(each for each in _WHAT_MAKES_A_WALL if each in found)


@cache
def class_of_leaf(name: str) -> str | None:
    """Of a door, a window or a panel. "Oak door, steel frame" is wood, and "Stahlzarge" says nothing."""
    return class_of_name(" ".join(_without_parts(affirmed(name))))


def names_a_part(name: str) -> bool:
    return has_word(PART_AFTER_WORDS, name) or has_word(PART_BEFORE_WORDS, name)


@cache
def affirmed(name: str) -> tuple[str, ...]:
    """The words and numbers of a name, less those that it denies."""
    words = _WORD.findall(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", name)))
    kept: list[str] = []
    reach = 0
    for place, word in enumerate(words):
        if reach and word.isalpha():
            is_last = _is_material(word) or not any(map(_is_material, words[place + 1 : place + reach]))
            reach = 0 if is_last else reach - 1
        elif has_word(WITHOUT_WORDS, word):
            reach = 2
        elif has_word(NOT_WORDS, word):
            reach = 1
        elif has_word(IMITATION_WORDS, word):
            del kept[-1:]
        else:
            reach = 0
            kept.append(word)
    return tuple(kept)


def _class_of(words: Sequence[str]) -> str | None:
    return _first_fit(" ".join(word for word in words if not word.isdigit()))


@cache
def _first_fit(text: str) -> str | None:
    return next((key.split()[-1] for key, words in MATERIAL_WORDS.items() if has_word(words, text)), None)


def _is_material(word: str) -> bool:
    return _first_fit(word) is not None or has_word(FINISH_WORDS, word)


def _strong(words: Sequence[str]) -> list[str]:
    return [word for word in words if not has_word(WEAK_WORDS, word)]


def _without_parts(words: Sequence[str]) -> list[str]:
    """Each part takes the word for its material with it."""
    dropped = set()
    for place, word in enumerate(words):
        if names_a_part(word):
            dropped.add(place)
            nearby = (place - 1, place + 1) if has_word(PART_AFTER_WORDS, word) else (place + 1, place + 2, place - 1)
            materials = [each for each in nearby if 0 <= each < len(words) and _first_fit(words[each])]
            if not _first_fit(word):  # a compound holds its own
                dropped.update(materials[:1])
    return [word for place, word in enumerate(words) if place not in dropped]


def _without_metal_parts(words: Sequence[str]) -> list[str]:
    """A timber frame makes a wall of wood, but a steel frame makes none of steel."""
    kept = _without_parts(words)
    return [word for word in words if word in kept or _first_fit(word) != "metal"]
