"""The elements that a model marks as demolished: by a status, by a phase, or in their names.

So are those whose status is temporary, such as hoardings, since they will be gone too.
"""

import re
from collections.abc import Iterator
from typing import Any

from bim_bspo.model.material_names import affirmed
from bim_bspo.support.naming import has_word, matches
from bim_bspo.tables.qualifiers import CREATION_WORDS, DEMOLITION_STEMS, NOTHING_WORDS, STATUS_WORDS

from ..entity import Entity
from ..step.scanner import StepText
from ..step.search import records_mentioning
from .relations import Relations, value_of

_DEMOLITION = tuple(f"{stem}*" if stem != stem.upper() else f"*{stem}*" for stem in DEMOLITION_STEMS)
_TEMPORARY = "temporary"
_STAYS = re.compile(r"\b(?:not|nicht|niet|non|pas|after|post|nach|après)\b", re.IGNORECASE)


def demolished_ids(step: StepText, file: Any, relations: Relations) -> frozenset[int]:
    """Entity numbers, with those of their parts."""
    marked: list[Entity] = []
    for number in records_mentioning(step, (*DEMOLITION_STEMS, _TEMPORARY)):
        try:
            record = file.by_id(number)
        except RuntimeError:  # of a class that the schema lacks
            continue
        if record.is_a("IfcSimpleProperty") and _marks(record.Name, value_of(record)):
            marked += _holders(record, file, relations)
        elif (record.is_a("IfcElement") or record.is_a("IfcElementType")) and _says_so(record.Name):
            marked += relations.occurrences(record)
    found: set[int] = set()
    while marked:
        element = marked.pop()
        if element.id() not in found and (element.is_a("IfcElement") or element.is_a("IfcSpace")):
            found.add(element.id())
            marked += relations.parts_of(element)
    return frozenset(found)


def _holders(marker: Entity, file: Any, relations: Relations) -> Iterator[Entity]:
    """An element's own value counts over its type's."""
    for group in (each for each in file.get_inverse(marker) if each.is_a("IfcPropertySet")):
        for element in (each for holder in relations.holders(group) for each in relations.occurrences(holder)):
            if _marks(marker.Name, relations.properties(element, group.Name or "").get(marker.Name)):
                yield element


def _marks(name: object, value: object) -> bool:
    """As Status = DEMOLISH does, and Phase Demolished = Phase 2, and Demolish = true."""
    if not isinstance(name, str):
        return False
    if not _says_so(name):
        goes = _says_so(value) or str(value).strip().casefold() == _TEMPORARY
        return goes and has_word(STATUS_WORDS, name) and not has_word(CREATION_WORDS, name)
    if not isinstance(value, str):
        return value is True
    if matches(("yes", "true", "ja", "oui"), value):
        return True
    is_blank = not value.strip() or value == name or matches(NOTHING_WORDS, value.strip("<> "))
    return has_word(STATUS_WORDS, name) and not is_blank


def _says_so(text: object) -> bool:
    return isinstance(text, str) and has_word(_DEMOLITION, " ".join(affirmed(text))) and not _STAYS.search(text)
