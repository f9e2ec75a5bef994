"""A type that a plan rests on, and what would happen if it were something else."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..settings import Settings
from ..support.naming import counted, listed


class OtherReading(NamedTuple):
    """Both figures are estimates."""

    material_class: str
    rooms_lost: int
    """With the stations where they are."""
    stations_spared: int

    @property
    def matters(self) -> bool:
        return bool(self.rooms_lost or self.stations_spared)


@dataclass(frozen=True)
class Reliance:
    kind: str
    type: str
    """Its name, as `wall_types` takes it. Empty if it has none."""
    material_class: str
    basis: str
    certainty: str
    mean_loss_db: float
    """What it takes from the average link."""
    alternatives: tuple[OtherReading, ...]
    """The gravest first."""
    elements: tuple[str, ...] = ()
    """The GlobalIds of all that are of this type, and read alike."""
    is_set_by_name: bool = True
    """False where `wall_types` could not single them out, as when a door and a wall share the name."""

    @property
    def is_sure(self) -> bool:
        return self.certainty == "sure"

    @property
    def could_change_plan(self) -> bool:
        return any(each.matters for each in self.alternatives)

    def setting(self, settings: Settings, material_class: str | None = None) -> dict[str, dict[str, str | float]]:
        """The table of settings that confirms its class, or gives it another. It is then sure.

        Example: `plan(building, replace(settings, **reliance.setting(settings, "concrete")))`
        """
        table, keys = ("wall_types", (self.type,)) if self.is_set_by_name else ("elements", self.elements)
        own: dict[str, str | float] = dict.fromkeys(keys, material_class or self.material_class)
        return {table: own | dict(getattr(settings, table)) | own}  # first, because the first pattern that fits decides


def type_label(kind: str, name: str) -> str:
    return f"'{name}'" if name else f"the unnamed {kind} type"


def what_if_text(labels: Sequence[str], other: OtherReading, read_as: str = "") -> str:
    """Such as "If 'Generic 200' is concrete, about 4 rooms lose cover." """
    if other.rooms_lost:
        outcome = "1 room loses cover" if other.rooms_lost == 1 else f"about {other.rooms_lost} rooms lose cover"
    else:
        outcome = f"about {counted(other.stations_spared, 'station')} fewer may do"
    verb = "is" if len(labels) == 1 else "are"
    instead = other.material_class + (f" and not {read_as}" if read_as else "")
    return f"If {listed(list(labels), most=3)} {verb} {instead.replace('_', ' ')}, {outcome}."
