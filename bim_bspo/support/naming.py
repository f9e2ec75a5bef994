"""Matching users' patterns against the names in a model, and listing names in messages."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache

_WITHOUT_DECOMPOSITION = str.maketrans({"\u0131": "i", "ł": "l", "ø": "o", "đ": "d", "æ": "ae"})


class Words(tuple[str, ...]):
    """Patterns with exceptions: a hall is a corridor, unless it is a sports hall."""

    unless: tuple[str, ...] = ()


def excepting(patterns: tuple[str, ...], unless: tuple[str, ...]) -> Words:
    words = Words(patterns)
    words.unless = unless
    return words


@cache
def _plain(text: str) -> str:
    """Without case or accents. Japanese voicing marks are no accents, and stay."""
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.strip().casefold()))
    return unicodedata.normalize("NFC", bare).translate(_WITHOUT_DECOMPOSITION)


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    """Only * and ? are special, because real names hold brackets."""
    return re.compile(re.escape(pattern).replace(r"\*", ".*").replace(r"\?", "."), re.DOTALL)


@cache
def _with_clues(patterns: tuple[str, ...]) -> list[tuple[str, str]]:
    """Each with its longest plain part. Looking for that first spares compiling hundreds of patterns."""
    return [(max(re.split(r"[*?]", plain), key=len), plain) for plain in map(_plain, patterns)]


def matches(patterns: Iterable[str], *names: str, global_id: str | None = None) -> bool:
    """Whether a pattern is the GlobalId, or fits a whole name without regard to case or accents."""
    patterns = tuple(patterns)
    return global_id in patterns or _fits(patterns, [_plain(name) for name in names])


def _fits(patterns: tuple[str, ...], plain: Sequence[str]) -> bool:
    every = "\n".join(plain)
    likely = [pattern for clue, pattern in _with_clues(patterns) if clue in every]
    return any(any(map(_compiled(each).fullmatch, plain)) for each in likely)


def has_word(patterns: tuple[str, ...], text: str) -> bool:
    """Whether a pattern fits the whole text or one word of it. "ExtWall_200" has the words "ext" and "wall".

    `Words` may also have exceptions, and a text that one of those fits is not among them.
    """
    return _has_word(patterns, text) and not (isinstance(patterns, Words) and _has_word(patterns.unless, text))


@cache
def _has_word(patterns: tuple[str, ...], text: str) -> bool:
    return _fits(patterns, _whole_and_words(text))


@cache
def _whole_and_words(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", text)
    return list(map(_plain, [spaced, *re.findall(r"[^\W\d_]+", _plain(f"{text} {spaced}"))]))


def is_same_name(typed: str, *names: str) -> bool:
    """Without regard to case, accents or runs of spaces. No character is special."""
    return any(_plain(typed).split() == _plain(name).split() for name in names if name)


def listed(names: Sequence[str], most: int = 5) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def station_name(number: int) -> str:
    return f"BS-{number:02d}"


def station_number(name: str) -> int:
    """0 for a name that is not of our kind."""
    return int(found[1]) if (found := re.fullmatch(r"BS-([0-9]{1,9})", name.strip())) else 0


def natural_order(name: str) -> list[tuple[str, int]]:
    """A sort key that puts BS-9 before BS-10."""
    return [(text, int(digits or -1)) for text, digits in re.findall(r"([^0-9]*)([0-9]{0,18})", name)]
