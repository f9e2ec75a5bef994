"""Every option, with its unit and its default. The keys of a settings file are these names."""

import codecs
import datetime
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any

from .errors import InputError
from .support.validation import (
    check_fields,
    checked,
    flag,
    from_mapping,
    list_of,
    number,
    offering,
    one_of,
    record,
    suggestion,
    table_of,
    text,
    whole,
)
from .tables.check_codes import CHECK_TITLES
from .tables.material_classes import MATERIAL_CLASSES
from .tables.path_constants import PathConstants
from .tables.radios import ALIASES, PROFILES, RadioProfile
from .tables.words import EXTERIOR_WORDS, GROSS_AREA_WORDS, SHAFT_WORDS, STAIR_WORDS

METHODS = ("refined", "ecpc", "exact")
PROPAGATIONS = ("paths", "walls", "floors")
OBJECTIVES = ("power", "battery")
PAPER_SIZES = ("A4", "A3", "A2", "A1", "A0", "letter", "tabloid")


@dataclass(frozen=True, kw_only=True)
class Pin:
    """A station that must stay, in world metres. Without `z`, it hangs on the storey's ceiling there."""

    x: float = checked(number())
    y: float = checked(number())
    z: float | None = checked(number(), None)
    storey: str | None = checked(text, None)
    id: str | None = checked(text, None)

    def __post_init__(self) -> None:
        check_fields(self)
        if (self.z is None) == (self.storey is None):
            raise InputError("a pin needs one height. Give it either z, or the name of its storey.")


def _radio(name: str, value: Any) -> str | RadioProfile:
    if not isinstance(value, str):
        return from_mapping(RadioProfile, name, value)
    known = ALIASES.get(value.lower(), value.lower())
    if known not in PROFILES:
        raise InputError(f"{name} '{value}' is not built in. {suggestion(value, PROFILES)}")
    return known


def _class_or_loss(name: str, value: Any) -> Any:
    return (one_of(MATERIAL_CLASSES) if isinstance(value, str) else _LOSS)(name, value)


def _override_key(name: str, value: Any) -> str:
    if value in {each.name for each in fields(Settings)}:
        raise InputError(f"'{value}' is a setting, but stands as {name}. Move it above the first [table].")
    return text(name, value)


def _code_page(name: str, value: Any) -> str:
    try:
        if "'#;".encode(text(name, value)) == b"'#;":
            return codecs.lookup(value).name
    except (LookupError, UnicodeError):
        pass
    raise InputError(f"{name} '{value}' is not a code page. Use a name such as 'cp1252' or 'shift_jis'.")


def _check_codes(name: str, value: Any) -> Any:
    if isinstance(value, bool):
        return tuple(CHECK_TITLES) if value else ()
    codes = list_of(one_of([*CHECK_TITLES, "*"]))(name, value)
    return tuple(CHECK_TITLES) if "*" in codes else codes


def _size(name: str, value: Any) -> tuple[float, ...]:
    size_m: tuple[float, ...] = list_of(number(0.005, 2))(name, value)
    if len(size_m) != 3:
        raise InputError(f"{name} must be three lengths in metres, such as [0.2, 0.2, 0.05].")
    return size_m


def _label(name: str, value: Any) -> str:
    """TOML reads a bare date or number as such, and either is fine in a title block."""
    return text(name, str(value) if isinstance(value, datetime.date | int) and not isinstance(value, bool) else value)


_LOSS = number(0, 200)
_PATTERNS = list_of(text)
_OVERRIDES = table_of(_class_or_loss, _override_key)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How to plan. Every value is checked on construction, and a bad one raises `InputError`."""

    # The search
    stations: int | None = checked(whole(1, 100_000), None, "How many, pins included. Default: the fewest that cover.")
    method: str = checked(one_of(METHODS), "refined", "`refined`, `ecpc` or `exact`.")
    objective: str = checked(one_of(OBJECTIVES), "power", "Minimise radiated `power`, or `battery` current.")
    linkage: str = checked(
        one_of(("best", "umd", "uad")), "best", "ECPC's clustering: `umd`, `uad`, or the `best` of both."
    )
    time_limit_s: float | None = checked(number(0.001, 1e7), None, "For the search. Default: none; 600 for `exact`.")
    seed: int = checked(whole(0, 2**31), 0, "Of the restarts.")

    # What is served
    serve: str = checked(one_of(("both", "rooms", "sensors")), "both", "`rooms`, the model's `sensors`, or `both`.")
    area_size_m: float = checked(number(1, 1000), 8.0, "Longer rooms are cut into areas of at most this length.")
    sensor_height_m: float = checked(number(0, 20), 1.2, "Of the sensors in a room, above its floor.")
    derive_rooms: str = checked(
        one_of(("auto", "missing", "never")),
        "auto",
        "Find rooms between walls: where the whole model has none (`auto`), on each storey that has "
        "none (`missing`), or `never`.",
    )
    exclude_rooms: tuple[str, ...] = checked(_PATTERNS, (), "Rooms that are not served and hold no station.")
    include_rooms: tuple[str, ...] = checked(_PATTERNS, (), "Spaces to serve although they would be skipped.")
    shaft_words: tuple[str, ...] = checked(_PATTERNS, SHAFT_WORDS, "Words that mark a small space as a shaft or lift.")
    stair_words: tuple[str, ...] = checked(_PATTERNS, STAIR_WORDS, "Words that mark a stair.")
    exterior_words: tuple[str, ...] = checked(
        _PATTERNS, EXTERIOR_WORDS, "Words that mark a space as outdoors, unless it is walled and roofed."
    )
    gross_area_words: tuple[str, ...] = checked(
        _PATTERNS, GROSS_AREA_WORDS, "Words that mark an overlapping space as a gross area."
    )
    ignore_checks: tuple[str, ...] = checked(
        _check_codes,
        (),
        "[Checks](checks.md) that you accept, by code, or `true` for all.",
    )

    # Rules
    redundancy: int = checked(whole(1, 10), 1, "How many stations must reach every area. All but one may then fail.")
    max_sensors_per_station: int | None = checked(whole(1), None, "The most sensors that one station serves.")
    sensors_per_room: int = checked(whole(1, 100_000), 1, "In a room that has none in the model.")
    sensors_per_m2: float = checked(number(0, 100), 0.0, "Sensors by floor area, where that gives a room more.")
    max_floors_crossed: int | None = checked(whole(0), None, "The most floors between a sensor and its station.")
    max_range_m: float | None = checked(number(1, 1e6), None, "The longest link, straight from an area's far corner.")
    min_signal_dbm: float | None = checked(number(-170, 0), None, "The weakest signal that a station may receive.")
    comms_rooms: tuple[str, ...] = checked(_PATTERNS, (), "Where the cables end. Default: rooms named like one.")
    max_cable_m: float = checked(number(1, 1e6), 90.0, "With drops and slack. It binds if you name the `comms_rooms`.")

    # Where a station may hang
    wall_clearance_m: float = checked(number(0, 20), 0.5, "From walls and columns.")
    fixture_clearance_m: float = checked(
        number(0, 20), 0.3, "From lights, sprinklers, detectors, beams, ducts and the like."
    )
    max_mounting_height_m: float = checked(number(1.9, 200), 8.0, "Above the room's floor.")
    station_separation_m: float = checked(number(0.3, 50), 1.0, "Between two stations on one floor.")
    mount_spacing_m: float = checked(number(0.25, 100), 2.5, "Of the grid of mount points that the search starts from.")
    mount_rooms: tuple[str, ...] = checked(_PATTERNS, (), "If given, the only rooms that may hold a station.")
    no_mount_rooms: tuple[str, ...] = checked(_PATTERNS, (), "Rooms that are served but hold no station.")
    pins: tuple[Pin, ...] = checked(list_of(record(Pin)), (), "Stations that stay, as `[[pins]]` tables.")
    pinned_ids: tuple[str, ...] = checked(_PATTERNS, (), "Stations of the earlier plan that stay, by id.")
    unpinned_ids: tuple[str, ...] = checked(_PATTERNS, (), "Stations to release, although they were moved or marked.")
    access_points: tuple[str, ...] = checked(_PATTERNS, (), "The model's own devices that count as stations.")

    # Radio
    radio: str | RadioProfile = checked(
        offering(PROFILES, _radio),
        "802.15.4",
        "The sensors' [radio](radio.md#radios). A settings file may describe your own.",
    )
    propagation: str | None = checked(
        one_of(PROPAGATIONS), None, "`paths`, `walls` or `floors`. Default: `paths` if the model has walls."
    )
    fade_margin_db: float = checked(number(0, 100), 10.0, "Kept in hand on every link.")
    installation_loss_db: float | None = checked(
        number(0, 100), None, "What real antennas and furniture add. Default: 10 with `paths` until calibrated, else 0."
    )
    scatter_db: float | None = checked(
        number(0.1, 100), None, "The model's typical error, for `link_probability`. `calibrate` sets it."
    )
    one_channel: bool = checked(flag, False, "All stations share a channel, as one Zigbee or Thread network does.")
    paths: PathConstants = checked(
        record(PathConstants), PathConstants(), "A `[paths]` table of that model's constants."
    )
    path_loss_exponent: float | None = checked(number(1, 8), None, "Default: 3 with `floors`, otherwise 2.")
    reference_loss_db: float | None = checked(_LOSS, None, "At 1 m. Default: that of free space.")
    first_floor_loss_db: float = checked(number(0, 100), 12.9, "Of the first floor crossed, with `floors`.")
    extra_floor_loss_db: float = checked(
        number(0, 100), 5.8, "Of each further floor. `paths` has its own figure, unless you change this one."
    )
    calibrated_mhz: float | None = checked(
        number(100, 10_000), None, "Where the losses were fitted. `calibrate` sets it."
    )
    calibrated_propagation: str | None = checked(
        one_of(PROPAGATIONS), None, "The model that they were fitted to. Default: `walls`. `calibrate` sets it."
    )
    class_loss_db: Mapping[str, float] = checked(
        table_of(_LOSS, one_of(MATERIAL_CLASSES)), {}, "The loss of a whole material class, at any thickness."
    )
    materials: Mapping[str, str | float] = checked(_OVERRIDES, {}, "A class or a loss in dB, by material name.")
    wall_types: Mapping[str, str | float] = checked(
        _OVERRIDES, {}, "The same, by the name of a wall, door or slab type."
    )
    elements: Mapping[str, str | float] = checked(_OVERRIDES, {}, "The same, by GlobalId.")

    # Battery
    report_interval_s: float = checked(number(0.1, 1e7), 60.0, "Between a sensor's reports.")
    battery_capacity_mah: float = checked(number(0.1, 1e6), 225.0, "The default is a CR2032 cell's.")
    self_discharge_percent_per_year: float = checked(number(0, 100), 1.0, "Of the cell's full capacity.")

    # The product and the drawings
    product_manufacturer: str | None = checked(text, None, "Of the stations, for the IFC and the bill of materials.")
    product_model: str | None = checked(text, None, "Its model name or article number.")
    product_size_m: tuple[float, ...] | None = checked(
        _size, None, "Its width, length and depth. Default: a 0.2 m disc."
    )
    product_price: float | None = checked(number(0, 1e9), None, "Of one station.")
    currency: str | None = checked(text, None, "Of that price.")
    paper_size: str = checked(one_of(PAPER_SIZES), "A3", "Of the PDF's sheets: `A4` to `A0`, `letter` or `tabloid`.")
    drawing_project: str | None = checked(_label, None, "For the title block. Default: the model's file name.")
    drawing_revision: str | None = checked(_label, None, "For the title block.")
    drawing_date: str | None = checked(_label, None, "For the title block. Default: today.")

    # Files
    encoding: str | None = checked(_code_page, None, "The model's code page. Default: UTF-8, or failing that cp1252.")
    storey_height_m: float = checked(number(2, 50), 3.0, "For GeoJSON rooms that give no elevation.")
    room_height_m: float = checked(number(2, 50), 2.7, "For rooms that give no height.")
    csv_decimal: str = checked(
        one_of(("point", "comma")), "point", "`comma` writes CSV with decimal commas and semicolons."
    )
    max_file_mb: float = checked(number(1e-6, 1e6), 1000.0, "Larger files are refused.")
    max_unzipped_mb: float = checked(number(1e-6, 1e6), 1000.0, "So are zips that unpack to more.")
    max_areas: int = checked(whole(1), 20_000, "So are more areas.")
    max_mount_points: int = checked(whole(1), 200_000, "So are more mount points.")

    def __post_init__(self) -> None:
        check_fields(self)

    def changes(self) -> dict[str, Any]:
        """The settings that differ from the defaults, as plain values."""
        defaults = asdict(Settings())
        return {key: value for key, value in asdict(self).items() if value != defaults[key]}

    @property
    def fitted_propagation(self) -> str | None:
        """The radio model that the losses were calibrated for, if they were. Release 1 fitted `walls` alone."""
        return self.calibrated_propagation or ("walls" if self.calibrated_mhz else None)

    @property
    def profile(self) -> RadioProfile:
        return PROFILES[self.radio] if isinstance(self.radio, str) else self.radio
