"""What relations say about elements: types, properties, parents. Each is indexed in one pass."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cached_property
from typing import Any

from ..entity import Entity, all_of, optional


def value_of(member: Entity) -> Any:
    """Of a property that has one value, or one choice from a list."""
    if member.is_a("IfcPropertySingleValue"):
        return None if (value := member.get_argument("NominalValue")) is None else value[0]
    if member.is_a("IfcPropertyEnumeratedValue") and len(values := member.EnumerationValues or ()) == 1:
        return next(iter(values))[0]
    return None


class Relations:
    def __init__(self, file: Any) -> None:
        self._file = file
        self._values: dict[str, dict[int, dict[str, Any]]] = {}

    def type_of(self, element: Entity) -> Entity | None:
        return self._types.get(element.id())

    def occurrences(self, holder: Entity) -> list[Entity]:
        """The elements of a type, or the element itself."""
        if not holder.is_a("IfcTypeObject"):
            return [holder]
        relations = (each for each in self._file.get_inverse(holder) if each.is_a("IfcRelDefinesByType"))
        return [element for each in relations for element in each.RelatedObjects or ()]

    def parent_of(self, element: Entity) -> Entity | None:
        """What the element is a part of, or failing that, the spatial element that contains it."""
        return self._parents.get(element.id())

    def parts_of(self, whole: Entity) -> list[Entity]:
        return self._parts.get(whole.id(), [])

    def ancestor(self, element: Entity, ifc_class: str) -> Entity | None:
        for _ in range(32):  # a damaged model may be its own ancestor
            element = self.parent_of(element)
            if element is None or element.is_a(ifc_class):
                return element
        return None

    def predefined_type(self, element: Entity) -> str | None:
        for holder in (element, self.type_of(element)):
            if (value := optional(holder, "PredefinedType")) not in (None, "NOTDEFINED"):
                return str(value)
        return None

    def properties(self, element: Entity, set_name: str) -> dict[str, Any]:
        """The single values in a set of this name, the element's own over its type's."""
        if set_name not in self._values:
            self._values[set_name] = self._values_by_holder(set_name)
        values, element_type = self._values[set_name], self.type_of(element)
        return (values.get(element_type.id(), {}) if element_type else {}) | values.get(element.id(), {})

    def property_sets(self, *names: str) -> list[Entity]:
        return [each for each in self._sets_like(names) if each.Name in names]

    def holders(self, definition: Entity) -> Iterator[Entity]:
        """The elements and types that have this set of properties or quantities."""
        for user in self._file.get_inverse(definition):
            yield from (user.get_argument("RelatedObjects") or ()) if user.is_a("IfcRelDefinesByProperties") else [user]

    def type_name(self, element: Entity) -> str:
        """Revit puts "family:type" in ObjectType, and in old exports nowhere else."""
        return optional(self.type_of(element), "Name") or element.ObjectType or element.Name or ""

    @cached_property
    def _types(self) -> dict[int, Entity]:
        return dict(self._pairs("IfcRelDefinesByType", "RelatedObjects", "RelatingType"))

    @cached_property
    def _parents(self) -> dict[int, Entity]:
        contained = self._pairs("IfcRelContainedInSpatialStructure", "RelatedElements", "RelatingStructure")
        return dict(contained) | dict(self._pairs("IfcRelAggregates", "RelatedObjects", "RelatingObject"))

    @cached_property
    def _parts(self) -> dict[int, list[Entity]]:
        parts: dict[int, list[Entity]] = defaultdict(list)
        for part, whole in self._pairs("IfcRelAggregates", "RelatedObjects", "RelatingObject"):
            parts[whole.id()].append(self._file.by_id(part))
        return parts

    @cached_property
    def _property_sets(self) -> dict[str, list[Entity]]:
        sets: dict[str, list[Entity]] = defaultdict(list)
        for each in self._file.by_type("IfcPropertySet"):
            sets[(each.get_argument("Name") or "").lower()].append(each)
        return sets

    def _sets_like(self, names: Collection[str]) -> list[Entity]:
        """Whatever their case, in the order of their numbers."""
        found = (each for name in names for each in self._property_sets.get(name.lower(), ()))
        return sorted(found, key=lambda each: each.id())

    def _values_by_holder(self, set_name: str) -> dict[int, dict[str, Any]]:
        found: dict[int, dict[str, Any]] = defaultdict(dict)
        for each in self._sets_like([set_name]):
            members = each.get_argument("HasProperties") or ()
            values = {one.get_argument("Name"): value for one in members if (value := value_of(one)) is not None}
            for holder in self.holders(each):
                found[holder.id()] |= values
        return found

    def _pairs(self, relation_class: str, related: str, relating: str) -> Iterator[tuple[int, Entity]]:
        for relation in all_of(self._file, relation_class):
            if (target := relation.get_argument(relating)) is not None:
                yield from ((element.id(), target) for element in relation.get_argument(related) or ())
