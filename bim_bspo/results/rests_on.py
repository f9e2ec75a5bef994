"""The types that decide a plan most, and the doubts about those whose other readings would change it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..messages import Message
from ..model.checks import Check
from ..site.levels import ASSUMED_FLOOR
from .read_types import ReadType
from .reliance import OtherReading, Reliance, type_label, what_if_text
from .what_if import WhatIf

TYPES_LISTED = 5
MOST_TYPES_LISTED = 8
"""Where more than `TYPES_LISTED` are in doubt."""

CASES_TOLD = 3

_OPENINGS = {
    "materials-guessed": "The plan rests on materials that the model leaves open.",
    "materials-conflict": "The plan rests on materials that do not fit their type's name, thickness or properties.",
}


class _Case(NamedTuple):
    """Another reading of some types, which would change the plan."""

    types: tuple[ReadType, ...]
    other: OtherReading


def rests_on(what_if: WhatIf) -> tuple[tuple[Reliance, ...], tuple[Check, ...]]:
    """The types, with those in doubt first, and the doubts."""
    losses_db = what_if.mean_losses_db()
    types = sorted(losses_db, key=lambda each: (-round(losses_db[each], 6), each))
    others = {each: [_other(what_if, [each], name) for name in what_if.types.alternatives(each)] for each in types}
    cases = [_Case((each,), other) for each in types for other in others[each] if other.matters]
    cases += _joint_cases(what_if, types, cases)
    cases.sort(key=lambda case: _gravity(case.other))
    in_doubt = list(dict.fromkeys(each for case in cases for each in case.types))
    first = list(dict.fromkeys([*in_doubt, *(each for each in types if losses_db[each] > 0)]))
    listed = tuple(
        Reliance(
            *each,
            losses_db[each],
            tuple(sorted(others[each], key=_gravity)),
            what_if.types.ids(each),
            what_if.types.is_set_by_name(each),
        )
        for each in first[: min(max(TYPES_LISTED, len(in_doubt)), MOST_TYPES_LISTED)]
    )
    return listed, tuple(_doubts(what_if, cases))


def _other(what_if: WhatIf, types: Sequence[ReadType], material_class: str) -> OtherReading:
    return OtherReading(material_class, *what_if.effect(set(types), material_class))


def _gravity(other: OtherReading) -> tuple[int, int]:
    return -other.rooms_lost, -other.stations_spared


def _code(read_as: ReadType) -> str:
    return "materials-conflict" if read_as.certainty == "conflict" else "materials-guessed"


def _joint_cases(what_if: WhatIf, types: Sequence[ReadType], singles: Sequence[_Case]) -> list[_Case]:
    """Types that are read alike tend to be wrong alike, and together they may matter where none does alone."""
    known = {(case.types[0], case.other.material_class) for case in singles}
    groups: dict[tuple[str, str, str, str], list[ReadType]] = defaultdict(list)
    for each in types:
        for name in what_if.types.alternatives(each):
            groups[_code(each), each.kind, each.material_class, name].append(each)
    cases = [
        _Case(tuple(group), _other(what_if, group, name))
        for (*_, name), group in groups.items()
        if len(group) > 1 and not any((each, name) in known for each in group)
    ]
    return [case for case in cases if case.other.matters]


def _doubts(what_if: WhatIf, cases: Sequence[_Case]) -> Iterator[Check]:
    for code, opening in _OPENINGS.items():
        gravest: dict[tuple[ReadType, ...], _Case] = {}
        for case in cases:
            # `floor-assumed` has said all that there is to say of an assumed floor.
            if _code(case.types[0]) == code and any(each.name != ASSUMED_FLOOR.type_name for each in case.types):
                gravest.setdefault(case.types, case)
        if not gravest:
            continue
        told = [_told(case) for case in list(gravest.values())[:CASES_TOLD]]
        if len(gravest) > CASES_TOLD:
            told.append(f"Other types could change it too ({len(gravest) - CASES_TOLD} more).")
        cure = "Correct the materials in the model, or confirm or set each class under {wall_types}."
        elements = dict.fromkeys(element for types in gravest for each in types for element in what_if.types.ids(each))
        yield Check(code, "doubt", Message(" ".join([opening, *told]), cure), tuple(elements))


def _told(case: _Case) -> str:
    labels = list(dict.fromkeys(type_label(each.kind, each.name) for each in case.types))
    return what_if_text(labels, case.other, case.types[0].material_class)
