"""Which spaces are rooms to serve, and how they are cut into areas."""

from dataclasses import dataclass
from typing import Any

from ..support.validation import checked, list_of, number, one_of, patterns
from ..tables.check_codes import CHECK_TITLES
from ..tables.room_uses import EXTERIOR_WORDS, GROSS_AREA_WORDS, SHAFT_WORDS, STAIR_WORDS


def _check_codes(name: str, value: Any) -> Any:
    if isinstance(value, bool):
        return tuple(CHECK_TITLES) if value else ()
    codes = list_of(one_of([*CHECK_TITLES, "*"]))(name, value)
    return tuple(CHECK_TITLES) if "*" in codes else codes


@dataclass(frozen=True, kw_only=True, init=False, repr=False, eq=False)
class ServingSettings:
    serve: str = checked(
        one_of(("both", "rooms", "sensors")), "both", "Cover whole `rooms`, only the `sensors` in the model, or `both`."
    )
    area_size_m: float = checked(number(1, 1000), 8.0, "Longer rooms are cut into areas of at most this length.")
    sensor_height_m: float = checked(number(0, 20), 1.2, "How high a room's sensors are above its floor.")
    derive_rooms: str = checked(
        one_of(("auto", "missing", "never")),
        "auto",
        "Find rooms between walls: where the whole model has none (`auto`), on each storey that has "
        "none (`missing`), or `never`.",
    )
    exclude_rooms: tuple[str, ...] = checked(patterns, (), "Rooms that are not served and hold no station.")
    include_rooms: tuple[str, ...] = checked(patterns, (), "Spaces to serve although they would be skipped.")
    shaft_words: tuple[str, ...] = checked(patterns, SHAFT_WORDS, "Words that mark a small space as a shaft or lift.")
    stair_words: tuple[str, ...] = checked(patterns, STAIR_WORDS, "Words that mark a stair.")
    exterior_words: tuple[str, ...] = checked(
        patterns, EXTERIOR_WORDS, "Words that mark a space as outdoors, unless it is walled and roofed."
    )
    gross_area_words: tuple[str, ...] = checked(
        patterns, GROSS_AREA_WORDS, "Words that mark an overlapping space as a gross area."
    )
    ignore_checks: tuple[str, ...] = checked(
        _check_codes,
        (),
        "[Checks](models.md#checks) that you accept, by code, or `true` for all.",
    )
