"""Finding entities in a parsed file."""

from collections.abc import Iterable
from typing import Any, TypeAlias

from bim_bspo.model.building import REPEAT_MARK

Entity: TypeAlias = Any
"""An `ifcopenshell.entity_instance`, whose attributes depend on the schema."""


def all_of(file: Any, *classes: str) -> list[Entity]:
    """In the order of their numbers. A class that the schema lacks has no instances."""
    found: list[Entity] = []
    for name in classes:
        try:
            found += file.by_type(name)
        except RuntimeError:
            continue
    return sorted(found, key=lambda entity: entity.id())


def by_unique_id(entities: Iterable[Entity]) -> dict[str, Entity]:
    found: dict[str, Entity] = {}
    for entity in entities:
        key, repeat = str(entity.GlobalId), 1
        while key in found:
            repeat += 1
            key = f"{entity.GlobalId}{REPEAT_MARK}{repeat}"
        found[key] = entity
    return found
