"""Parts of a building that ask for more, or for less, than the rest."""

from dataclasses import dataclass, fields
from typing import Any

from ..errors import InputError
from ..support.validation import check_fields, checked, number, patterns, whole


@dataclass(frozen=True, kw_only=True)
class Zone:
    """The rooms that fit `rooms` and lie on `storeys`. What it leaves out stays as it is."""

    rooms: tuple[str, ...] = checked(patterns, ())
    storeys: tuple[str, ...] = checked(patterns, ())
    redundancy: int | None = checked(whole(1, 10), None)
    fade_margin_db: float | None = checked(number(0, 100), None)
    min_signal_dbm: float | None = checked(number(-170, 0), None)
    sensors_per_room: int | None = checked(whole(1, 100_000), None)
    sensors_per_m2: float | None = checked(number(0, 100), None)

    def __post_init__(self) -> None:
        check_fields(self)
        if not self.rooms and not self.storeys:
            raise InputError('a zone names no place. Give it rooms or storeys, such as rooms = ["Lab*"].')
        if not self.overrides:
            raise InputError("a zone changes nothing. Give it a setting, such as redundancy = 2.")

    @property
    def overrides(self) -> dict[str, Any]:
        values = {each.name: getattr(self, each.name) for each in fields(self) if each.default is None}
        return {key: value for key, value in values.items() if value is not None}
