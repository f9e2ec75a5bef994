"""Every option, with its unit and its default. The keys of a settings file are these names.

They come in named groups, which the manual and the editor's form follow:

    search    how hard to look, and for what
    serving   which rooms and sensors are served
    rules     what a plan must meet, and `zones` where it must meet something else
    mesh      gateways and routers
    mounting  where a station may hang, and those that stay
    radio     the radio, its model, and the sensors' batteries
    readings  what was read on site
    files     the product, the drawings, and the limits on what is read

A group only lists fields. `Settings` alone gets the methods, which take Python a while to write at each start.
"""

from dataclasses import Field, asdict, dataclass, fields
from functools import cache
from typing import Any

from ..errors import InputError
from ..support.validation import Unset, check_fields
from ..tables.meshes import MESH_RADIO
from .files import FILE_LIMITS, FileSettings, ProductSettings
from .mesh import MeshSettings
from .mounting import MountingSettings
from .radio import BatterySettings, RadioSettings
from .readings import ReadingSettings
from .rules import RuleSettings
from .search import SearchSettings
from .serving import ServingSettings

GROUPS: dict[str, type] = {
    "The search": SearchSettings,
    "What is served": ServingSettings,
    "Rules": RuleSettings,
    "Mesh": MeshSettings,
    "Where a station may hang": MountingSettings,
    "Radio": RadioSettings,
    "Battery": BatterySettings,
    "After installation": ReadingSettings,
    "The product and the drawings": ProductSettings,
    "Files": FileSettings,
}


_IDLE_IN_A_SEARCH = (
    *("one_channel", "battery_capacity_mah", "self_discharge_percent_per_year", "ignore_checks", "csv_decimal"),
    *FILE_LIMITS,
)


@dataclass(frozen=True, kw_only=True)
class Settings(
    FileSettings,
    ProductSettings,
    ReadingSettings,
    BatterySettings,
    RadioSettings,
    MountingSettings,
    MeshSettings,
    RuleSettings,
    ServingSettings,
    SearchSettings,
):
    """How to plan. Every value is checked on construction, and a bad one raises `InputError`."""

    def __post_init__(self) -> None:
        for table in ("materials", "wall_types", "elements"):
            _refuse_stray_settings(table, getattr(self, table))
        check_fields(self)
        if self.protocol and isinstance(self.radio, str) and self.radio != MESH_RADIO:
            raise InputError(
                f"A {self.protocol.title} mesh runs on {MESH_RADIO}, and the radio is {self.radio}.",
                cure=f"Set {{radio}} to {MESH_RADIO}, or {{mesh}} to none.",
            )
        if self.protocol and (unknown := sorted(set(self.mesh_channels) - set(self.profile.channels))):
            raise InputError(
                f"{self.profile.name} has no channel {unknown[0]}.", cure="Take it out of {mesh_channels}."
            )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Settings) and self.changes() == other.changes()

    def is_set(self, key: str) -> bool:
        """False where the key is left to the product. It may still read back a usual value."""
        value = getattr(self, key)
        return value is not None and not isinstance(value, Unset)

    def changes(self) -> dict[str, Any]:
        """The settings that say something other than the defaults do, as plain values."""
        usual, defaults = _usual()
        return {
            key: value
            for key, value in asdict(self).items()
            if value != defaults[key] or self.is_set(key) != usual.is_set(key)
        }

    def for_the_search(self) -> dict[str, Any]:
        """Those of the changes that can alter what a search finds or proves."""
        idle = {each.name for each in fields(ProductSettings)} | set(_IDLE_IN_A_SEARCH)
        return {key: value for key, value in self.changes().items() if key not in idle}


@cache
def _usual() -> tuple[Settings, dict[str, Any]]:
    return Settings(), asdict(Settings())


def grouped_fields() -> dict[str, tuple[Field[Any], ...]]:
    return {title: fields(group) for title, group in GROUPS.items()}


def _refuse_stray_settings(table: str, names: object) -> None:
    """In TOML, a key that is written under a table belongs to that table."""
    for each in fields(Settings):
        if isinstance(names, dict) and each.name in names:
            raise InputError(
                f"'{each.name}' is a setting, but stands as a key of {table}. Move it above the first [table]."
            )
