"""Matching users' patterns against the names in a model, and listing names in messages."""

import re
from collections.abc import Iterable, Sequence
from functools import cache


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    """Only * and ? are special, because real names hold brackets."""
    return re.compile(re.escape(pattern.strip().casefold()).replace(r"\*", ".*").replace(r"\?", "."), re.DOTALL)


def matches(patterns: Iterable[str], *names: str, global_id: str | None = None) -> bool:
    """Whether a pattern is the GlobalId, in which case matters, or fits a whole name, in which it does not."""
    return any(
        pattern == global_id or any(_compiled(pattern).fullmatch(name.strip().casefold()) for name in names)
        for pattern in patterns
    )


def has_word(patterns: Iterable[str], text: str) -> bool:
    return matches(patterns, text, *re.findall(r"[^\W\d_]+", text))


def listed(names: Sequence[str], most: int = 5) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def station_name(number: int) -> str:
    return f"BS-{number:02d}"


def natural_order(name: str) -> list[tuple[str, int]]:
    """A sort key that puts BS-9 before BS-10."""
    return [(text, int(digits or -1)) for text, digits in re.findall(r"([^0-9]*)([0-9]{0,18})", name)]
