"""Finding entities in a parsed file."""

from collections.abc import Iterable
from typing import Any, TypeAlias

from bim_bspo.model.building import REPEAT_MARK

Entity: TypeAlias = Any
"""An `ifcopenshell.entity_instance`, whose attributes depend on the schema.

On what is read most, `get_argument("Name")` stands for `.Name`, which takes three times as long.
"""

_DIRECT, _INVERSE = 1, 2
"""IfcOpenShell's categories of attribute."""


def optional(entity: Entity | None, name: str, default: Any = None) -> Any:
    """An attribute that the entity's class may lack. `getattr` would load the schema's rules and look through them."""
    if entity is None or not hasattr(entity, "get_attribute_category"):
        return default
    if (category := entity.get_attribute_category(name)) == _DIRECT:
        return entity.get_argument(name)
    return getattr(entity, name) if category == _INVERSE else default


def all_of(file: Any, *classes: str) -> list[Entity]:
    """In the order of their numbers. A class that the schema lacks has no instances."""
    found: list[Entity] = []
    for name in classes:
        try:
            found += file.by_type(name)
        except RuntimeError:
            continue
    return sorted(found, key=lambda entity: entity.id())


def children(file: Any, entity: Entity) -> list[Entity]:
    """The entities that it refers to directly. A typed value is none."""
    return [each for each in file.traverse(entity, max_levels=1)[1:] if each.id()]


def by_unique_id(entities: Iterable[Entity]) -> dict[str, Entity]:
    found: dict[str, Entity] = {}
    for entity in entities:
        key, repeat = str(entity.GlobalId), 1
        while key in found:
            repeat += 1
            key = f"{entity.GlobalId}{REPEAT_MARK}{repeat}"
        found[key] = entity
    return found
