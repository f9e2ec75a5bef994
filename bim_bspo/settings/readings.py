"""What was read on site, once the stations were installed."""

from dataclasses import dataclass

from ..errors import InputError
from ..support.validation import check_fields, checked, list_of, number, patterns, record, text, whole


@dataclass(frozen=True, kw_only=True)
class SiteReading:
    """A sensor's signal in a room. Without `rssi_dbm` it was not heard: by that station, or by any if none is named."""

    room: str = checked(text)
    rssi_dbm: float | None = checked(number(-170, 0), None)
    station: str | None = checked(text, None)
    tx_dbm: float | None = checked(number(-60, 40), None)
    x: float | None = checked(number(), None)
    y: float | None = checked(number(), None)
    line: int | None = checked(whole(1), None)
    """Of its file, for messages."""

    def __post_init__(self) -> None:
        check_fields(self)
        if (self.x is None) != (self.y is None):
            raise InputError("a reading has only one of x and y. Give both, or neither.")


@dataclass(frozen=True, kw_only=True, init=False, repr=False, eq=False)
class ReadingSettings:
    installed_ids: tuple[str, ...] = checked(
        patterns, (), "The stations that hung when the readings were taken, by id. Default: all."
    )
    readings: tuple[SiteReading, ...] = checked(
        list_of(record(SiteReading)), (), "The rows of a [readings file](design.md#after-installation), as tables."
    )

    @property
    def installed_patterns(self) -> tuple[str, ...]:
        """Of the ids of the stations that hang already. Without readings, none is known to."""
        return (self.installed_ids or ("*",)) if self.readings else ()
