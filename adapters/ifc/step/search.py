"""Finding the records whose strings hold a word, far sooner than by asking the parser for each."""

from collections.abc import Iterable

import numpy as np

from .scanner import StepText


def records_mentioning(step: StepText, stems: Iterable[str]) -> list[int]:
    """The numbers of the records that may hold one of these, in any case. Some may not, so look at each."""
    offsets, letters = step.strings
    strings = letters.tobytes().lower()
    hits = []
    for needle in {needle for stem in stems for needle in _spellings(stem)}:
        place = strings.find(needle)
        while place >= 0:
            hits.append(place)
            place = strings.find(needle, place + 1)
    records = np.searchsorted(step.starts, offsets[hits], side="right") - 1
    return sorted(set(step.ids[records[records >= 0]].tolist()))


def _spellings(stem: str) -> list[bytes]:
    """An accent is spelled in too many ways, so a Latin stem is found by what follows its last one."""
    tail = stem[max((place + 1 for place, char in enumerate(stem) if not char.isascii()), default=0) :]
    if tail:
        return [tail.encode()]
    caseless = stem[1:] if stem != stem.upper() else stem
    return [caseless.encode(), caseless.encode("utf-16-be").hex().encode()]
