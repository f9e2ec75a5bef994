"""New entities as lines of text, with attributes by name."""

import itertools
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

import ifcopenshell

from bim_bspo.version import VERSION

from ..step.strings import quote


class Ref(NamedTuple):
    id: int


class Enum(NamedTuple):
    name: str


class Typed(NamedTuple):
    """A value where the schema allows several types, such as IfcLabel('a')."""

    type: str
    value: Any


class Block:
    def __init__(self, schema: str, first_id: int, reserved: Collection[int]) -> None:
        self._schema: Any = ifcopenshell.schema_by_name(schema)
        self._ids: Iterator[int] = (each for each in itertools.count(first_id) if each not in reserved)
        self._attributes: dict[str, list[tuple[str, bool]]] = {}
        self.lines: list[str] = []

    def add(self, ifc_class: str, entity_id: int | None = None, /, **values: Any) -> Ref:
        attributes = self._attributes_of(ifc_class)
        spelled = ",".join("*" if is_derived else _spelled(values.pop(name, None)) for name, is_derived in attributes)
        if unknown := [name for name, value in values.items() if value is not None]:
            raise KeyError(f"{ifc_class} has no attribute {unknown[0]}")
        ref = Ref(entity_id or next(self._ids))
        self.lines.append(f"#{ref.id}={ifc_class.upper()}({spelled});")
        return ref

    def add_body_shape(self, context: Ref, kind: str, items: Sequence[Ref]) -> Ref:
        return self.add(
            "IfcShapeRepresentation",
            ContextOfItems=context,
            RepresentationIdentifier="Body",
            RepresentationType=kind,
            Items=items,
        )

    def add_owner_history(self, name: str, created: int, application: Ref | None = None) -> Ref:
        """IFC2X3 demands one on every object, with a person. The application stands in for the person."""
        add = self.add
        maker = add("IfcOrganization", Name=name)
        user = add("IfcPersonAndOrganization", ThePerson=add("IfcPerson", FamilyName=name), TheOrganization=maker)
        names = {"ApplicationFullName": name, "ApplicationIdentifier": name}
        application = application or add("IfcApplication", ApplicationDeveloper=maker, Version=VERSION, **names)
        return add(
            "IfcOwnerHistory",
            OwningUser=user,
            OwningApplication=application,
            ChangeAction=Enum("NOCHANGE"),
            CreationDate=created,
        )

    def _attributes_of(self, ifc_class: str) -> list[tuple[str, bool]]:
        if ifc_class not in self._attributes:
            declaration = self._schema.declaration_by_name(ifc_class)
            names = (attribute.name() for attribute in declaration.all_attributes())
            self._attributes[ifc_class] = list(zip(names, declaration.derived(), strict=True))
        return self._attributes[ifc_class]


def _spelled(value: Any) -> str:
    match value:
        case None:
            return "$"
        case Ref():
            return f"#{value.id}"
        case Enum():
            return f".{value.name}."
        case Typed():
            return f"{value.type.upper()}({_spelled(value.value)})"
        case bool():
            return ".T." if value else ".F."
        case int():
            return str(value)
        case float():
            digits, _, exponent = f"{value + 0.0:.15g}".partition("e")
            return (digits if "." in digits else f"{digits}.") + (f"E{exponent}" if exponent else "")
        case str():
            return quote(value)
    return "(" + ",".join(map(_spelled, value)) + ")"
