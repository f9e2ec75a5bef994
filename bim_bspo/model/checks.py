"""What is wrong with a model, or may be. docs/models.md explains each code."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from typing import Literal

from ..tables.check_codes import CHECK_TITLES


@dataclass(frozen=True)
class Check:
    code: str
    severity: Literal["note", "doubt"]
    """A doubt means that the plan may be wrong."""
    message: str
    """How much is affected, and what to change in the export."""
    elements: tuple[str, ...] = ()
    """GlobalIds."""
    refuses: bool = False
    """No plan could be right, so none is made unless the user insists."""


def in_order(checks: Iterable[Check], ignored: Collection[str]) -> tuple[Check, ...]:
    """The gravest first. One that the user accepts still shows, a step milder."""
    eased = [_eased(check) if check.code in ignored else check for check in checks]
    return tuple(sorted(eased, key=lambda each: (each.severity == "note", list(CHECK_TITLES).index(each.code))))


def _eased(check: Check) -> Check:
    return replace(check, refuses=False) if check.refuses else replace(check, severity="note")
