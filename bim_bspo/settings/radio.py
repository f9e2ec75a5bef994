"""The sensors' radio, the model of its links, and their batteries."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..errors import InputError
from ..support.validation import (
    Unset,
    checked,
    flag,
    from_mapping,
    number,
    offering,
    one_of,
    record,
    suggestion,
    table_of,
)
from ..tables.antennas import PATTERNS, Pattern
from ..tables.material_classes import MATERIAL_CLASSES
from ..tables.meshes import MESH_RADIO, PROTOCOLS
from ..tables.path_constants import PathConstants
from ..tables.radios import ALIASES, PROFILES, RadioProfile

PROPAGATIONS = ("paths", "walls", "floors")


class MeshRadioName(str):
    """The mesh radio's name, where the user wrote that of a protocol. It compares and is stored as the radio's."""

    protocol: str


def _radio(name: str, value: Any) -> str | RadioProfile:
    if isinstance(value, MeshRadioName):
        return value
    if not isinstance(value, str):
        return from_mapping(RadioProfile, name, value)
    if value.lower() in PROTOCOLS:
        radio = MeshRadioName(MESH_RADIO)
        radio.protocol = value.lower()
        return radio
    known = ALIASES.get(value.lower(), value.lower())
    if known not in PROFILES:
        raise InputError(f"{name} '{value}' is not built in. {suggestion(value, PROFILES)}")
    return known


def _antenna(name: str, value: Any) -> str | Pattern:
    """A table is written as `angle = gain` under [antenna], or as a list of such pairs."""
    if isinstance(value, str):
        return str(one_of(PATTERNS)(name, value))
    pairs = list(value.items()) if isinstance(value, Mapping) else value
    is_table = isinstance(pairs, list | tuple) and all(
        isinstance(each, list | tuple) and len(each) == 2 for each in pairs
    )
    if not is_table or len(pairs) < 2 or any(isinstance(gain_db, Mapping) for _, gain_db in pairs):
        raise InputError(
            f"{name} must be {', '.join(PATTERNS)}, or the gains at two or more angles from straight down. "
            "Write them as [[0, 0.5], [90, -1.7], [180, -9.4]]."
        )
    gain_at: dict[float, float] = {}
    for angle, gain_db in pairs:
        is_key = isinstance(angle, str) and angle.replace(".", "", 1).isdecimal()
        degrees = number(0, 180)(f"an angle of {name}", float(angle) if is_key else angle)
        if degrees in gain_at:
            raise InputError(f"{name} has two gains at {degrees:g} degrees. Leave one out.")
        gain_at[degrees] = number(-100, 30)(f"the gain of {name} at {degrees:g} degrees", gain_db)
    return tuple(sorted(gain_at.items()))


def _class_or_loss(name: str, value: Any) -> Any:
    return (one_of(MATERIAL_CLASSES) if isinstance(value, str) else _LOSS)(name, value)


_LOSS = number(0, 200)
_OVERRIDES = table_of(_class_or_loss)


@dataclass(frozen=True, kw_only=True, init=False, repr=False, eq=False)
class RadioSettings:
    radio: str | RadioProfile = checked(
        offering(PROFILES, _radio),
        "802.15.4",
        "The sensors' [radio](radio.md#radios). A settings file may describe your own.",
    )
    propagation: str | None = checked(
        one_of(PROPAGATIONS), None, "`paths`, `walls` or `floors`. Default: `paths` if the model has walls."
    )
    antenna: str | Pattern = checked(
        offering(PATTERNS, _antenna),
        "isotropic",
        "The stations' [antenna](radio.md#antennas): `isotropic`, `ceiling`, `whip`, or a table of gain by angle.",
    )
    fade_margin_db: float = checked(number(0, 100), 10.0, "Every link keeps this much in hand for fading.")
    installation_loss_db: float | None = checked(
        number(0, 100), None, "What real antennas and furniture add. Default: 10 with `paths` until calibrated, else 0."
    )
    scatter_db: float | None = checked(
        number(0.1, 100), None, "The model's typical error, for the chances. `calibrate` sets it."
    )
    one_channel: bool = checked(flag, False, "All stations share a channel, as one Zigbee or Thread network does.")
    paths: PathConstants = checked(
        record(PathConstants), PathConstants(), "A `[paths]` table of that model's constants."
    )
    path_loss_exponent: float | None = checked(
        number(1, 8), None, "Default: 3 with `floors`, 2.8 with `paths` below 1 GHz, otherwise 2."
    )
    reference_loss_db: float | None = checked(_LOSS, None, "The loss at 1 m. Default: that of free space.")
    first_floor_loss_db: float = checked(
        number(0, 100), 12.9, "What the first floor takes from a link, in the `floors` model."
    )
    extra_floor_loss_db: float = checked(
        number(0, 100), Unset(5.8), "What each further floor takes. If it is not set, `paths` uses its `floor_db`."
    )
    calibrated_mhz: float | None = checked(
        number(100, 10_000), None, "The frequency of the survey. `calibrate` sets it."
    )
    calibrated_propagation: str | None = checked(
        one_of(PROPAGATIONS), None, "The model that the survey was fitted to. Default: `walls`. `calibrate` sets it."
    )
    class_loss_db: Mapping[str, float] = checked(
        table_of(_LOSS, one_of(MATERIAL_CLASSES)), {}, "The loss of a whole material class, at any thickness."
    )
    materials: Mapping[str, str | float] = checked(_OVERRIDES, {}, "A class or a loss in dB, by material name.")
    wall_types: Mapping[str, str | float] = checked(
        _OVERRIDES, {}, "The same, by the name of a wall, door or slab type."
    )
    elements: Mapping[str, str | float] = checked(_OVERRIDES, {}, "The same, by GlobalId.")

    @property
    def fitted_propagation(self) -> str | None:
        """The radio model that the losses were calibrated for, if they were. Release 1 fitted `walls` alone."""
        return self.calibrated_propagation or ("walls" if self.calibrated_mhz else None)

    @property
    def profile(self) -> RadioProfile:
        return PROFILES[self.radio] if isinstance(self.radio, str) else self.radio


@dataclass(frozen=True, kw_only=True, init=False, repr=False, eq=False)
class BatterySettings:
    report_interval_s: float = checked(
        number(0.1, 1e7),
        Unset(60.0),
        "The time between a sensor's reports. If it is not set, the [radio's own](radio.md#battery-life) holds.",
    )
    battery_capacity_mah: float = checked(
        number(0.1, 1e6), Unset(225.0), "A sensor's cell. If it is not set, the radio's own holds."
    )
    battery_peak_ma: float | None = checked(
        number(0.1, 1e5), None, "The most current that the cell supplies. Default: 20 up to 650 mAh, as a coin cell."
    )
    self_discharge_percent_per_year: float = checked(
        number(0, 100), 1.0, "The share of its capacity that a cell loses by itself."
    )
