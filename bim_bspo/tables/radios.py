"""The sensors' radios. docs/radio.md says how well each figure is sourced."""

import math
from dataclasses import dataclass
from typing import Any

from ..support.validation import check_fields, checked, flag, list_of, number, record, text, whole


@dataclass(frozen=True, kw_only=True)
class TransmitLevel:
    dbm: float = checked(number(-60, 40))
    current_ma: float = checked(number(0.001, 5000))

    def __post_init__(self) -> None:
        check_fields(self)


@dataclass(frozen=True, kw_only=True)
class Rate:
    """A modulation. A slower one is heard from further away, and keeps the transmitter on for longer."""

    sensitivity_dbm: float = checked(number(-170, -20))
    airtime_ms: float = checked(number(0.001, 60_000))
    name: str | None = checked(text, None)

    def __post_init__(self) -> None:
        check_fields(self)


@dataclass(frozen=True, kw_only=True)
class RadioProfile:
    name: str = checked(text)
    frequency_mhz: float = checked(number(100, 10_000))
    levels: tuple[TransmitLevel, ...] = checked(list_of(record(TransmitLevel), at_least=1))
    rates: tuple[Rate, ...] = checked(list_of(record(Rate), at_least=1))
    sleep_ua: float = checked(number(0, 100_000))
    receive_ma: float = checked(number(0, 5000), 0.0)
    receive_ms: float = checked(number(0, 60_000), 0.0)
    """How long the radio is awake for each report, other than to transmit."""
    channels: tuple[int, ...] = checked(list_of(whole(0), at_least=1), (1,))
    shares_channels: bool = checked(flag, False)
    """Whether every station listens on all the channels, as where sensors hop. Channels then cannot conflict."""
    sensor_gain_dbi: float = checked(number(-40, 40), 0.0)
    station_gain_dbi: float = checked(number(-40, 40), 0.0)
    duty_cycle_percent: float | None = checked(number(0.001, 100), None)
    """The most of its time that a sensor may transmit."""
    station_dbm: float | None = checked(number(-60, 40), None)
    """The level at which a station answers. Without it, only the link from the sensor is checked."""
    downlink_penalty_db: float = checked(number(-60, 60), 0.0)
    """How much worse a sensor hears than a station does."""
    report_interval_s: float | None = checked(number(0.1, 1e7), None)
    battery_capacity_mah: float | None = checked(number(0.1, 1e6), None)
    """These two suit the radio, and hold unless the settings of the same names are set."""
    harvests_energy: bool = checked(flag, False)
    """Whether its sensors live on light or movement, with no cell."""
    validation: str | None = checked(text, None)
    """How well its figures are known, in a sentence or two."""

    def __post_init__(self) -> None:
        check_fields(self)

    @property
    def max_transmit_dbm(self) -> float:
        return max(level.dbm for level in self.levels)

    @property
    def gain_db(self) -> float:
        return self.sensor_gain_dbi + self.station_gain_dbi

    @property
    def downlink_dbm(self) -> float:
        """The sensor's level at which both directions are equally strong. A higher one reaches no further."""
        return math.inf if self.station_dbm is None else self.station_dbm - self.downlink_penalty_db

    @property
    def sensitivity_dbm(self) -> float:
        return min(rate.sensitivity_dbm for rate in self.rates)


def _levels(current_ma_by_dbm: dict[float, float]) -> tuple[TransmitLevel, ...]:
    return tuple(TransmitLevel(dbm=dbm, current_ma=current) for dbm, current in current_ma_by_dbm.items())


def lora_airtime_ms(spreading_factor: int, frame_bytes: int = 33) -> float:
    """At 125 kHz and coding rate 4/5, with 8 preamble symbols, a header and a CRC."""
    bits_per_block = 4 * (spreading_factor - (2 if spreading_factor >= 11 else 0))
    blocks = math.ceil((8 * frame_bytes - 4 * spreading_factor + 44) / bits_per_block)
    return (8 + 4.25 + 8 + 5 * blocks) * 2.0**spreading_factor / 125


_NRF52840 = _levels({-40: 2.3, -20: 2.7, -16: 2.8, -12: 3.0, -8: 3.3, -4: 3.7, 0: 4.8, 4: 9.6})
_LORA_SENSITIVITY_DBM = {7: -130, 8: -132.5, 9: -135, 10: -137.5, 11: -140, 12: -142.5}


def _lorawan(name: str, frequency_mhz: float, slowest_factor: int, **region: Any) -> RadioProfile:
    return RadioProfile(
        name=name,
        frequency_mhz=frequency_mhz,
        levels=_levels({2: 24, 4: 24, 6: 25, 8: 25, 10: 31, 12: 34, 14: 44}),
        rates=tuple(
            Rate(name=f"SF{factor}", sensitivity_dbm=sensitivity, airtime_ms=lora_airtime_ms(factor))
            for factor, sensitivity in _LORA_SENSITIVITY_DBM.items()
            if factor <= slowest_factor
        ),
        sleep_ua=1.5,
        receive_ma=9.7,
        receive_ms=50,
        channels=tuple(range(8)),
        shares_channels=True,
        report_interval_s=600,
        battery_capacity_mah=2400,  # a lithium AA cell
        validation="Range fitted to one building, and too hopeful in another. Chip figures from simulators.",
        **region,
    )


def _enocean(name: str, frequency_mhz: float, level_dbm: float, sensitivity_dbm: float, **region: Any) -> RadioProfile:
    return RadioProfile(
        name=name,
        frequency_mhz=frequency_mhz,
        levels=_levels({level_dbm: 24}),
        rates=(Rate(sensitivity_dbm=sensitivity_dbm, airtime_ms=2.7),),  # a telegram is sent three times
        sleep_ua=0.2,
        sensor_gain_dbi=-5,  # our estimate for a short wire in a small case
        shares_channels=True,
        report_interval_s=900,
        harvests_energy=True,
        validation="Range fitted to one building with another radio. Chip figures not confirmed.",
        **region,
    )


PROFILES = {
    profile.name: profile
    for profile in (
        RadioProfile(
            name="802.15.4",
            frequency_mhz=2440,
            levels=_NRF52840,
            rates=(Rate(sensitivity_dbm=-100, airtime_ms=2.24),),  # 70 bytes at 250 kbit/s
            sleep_ua=1.5,
            receive_ma=4.6,
            receive_ms=3,
            # Wi-Fi's gaps come first, and 26 last, since some modules lack it or turn it down.
            channels=(15, 20, 25, 11, 12, 13, 14, 16, 17, 18, 19, 21, 22, 23, 24, 26),
            validation="Range checked at 2.4 GHz in five buildings, one with this chip. Chip figures read in software.",
        ),
        RadioProfile(
            name="ble",
            frequency_mhz=2440,
            levels=_NRF52840,
            rates=(Rate(sensitivity_dbm=-95, airtime_ms=1.128),),  # 47 bytes at 1 Mbit/s, three times
            sleep_ua=1.5,
            receive_ma=4.6,
            receive_ms=1,
            channels=(37, 38, 39),
            shares_channels=True,
            validation="Range checked at 2.4 GHz in five buildings, one with this chip. Sensitivity not confirmed.",
        ),
        _lorawan("lorawan", 868, 12, duty_cycle_percent=1, station_dbm=14, downlink_penalty_db=6),
        # SF10 carries too few bytes for a report. The answer comes in a wider band, which costs 6 dB more.
        _lorawan("lorawan-us915", 915, 9, station_dbm=27, downlink_penalty_db=12),
        _enocean("enocean", 868.3, 3, -96, duty_cycle_percent=1),
        _enocean("enocean-902", 902.875, 1, -98),
        RadioProfile(
            name="wifi",
            frequency_mhz=2440,
            levels=_levels({14: 135, 16: 145}),
            # Managed networks turn the slow rates off. With the fade margin, this is their usual -67 dBm.
            rates=(Rate(sensitivity_dbm=-77, airtime_ms=0.2),),  # 500 bytes at 24 Mbit/s
            sleep_ua=20,
            receive_ma=60,
            receive_ms=300,
            channels=(1, 6, 11),
            report_interval_s=600,
            battery_capacity_mah=1500,  # a CR123A cell
            validation="Range checked at 2.4 GHz in five buildings, three with Wi-Fi. Chip figures not confirmed.",
        ),
    )
}

ALIASES = {
    "wi-fi": "wifi",
    "lora": "lorawan",
    "bluetooth": "ble",
    "lorawan-eu868": "lorawan",
    "enocean-868": "enocean",
}

TITLES = {
    "802.15.4": "802.15.4",
    "ble": "Bluetooth LE",
    "lorawan": "LoRaWAN, Europe",
    "lorawan-us915": "LoRaWAN, Americas",
    "enocean": "EnOcean, Europe",
    "enocean-902": "EnOcean, Americas",
    "wifi": "Wi-Fi",
}

REGIONS = {"Europe": ("lorawan", "enocean"), "the Americas": ("lorawan-us915", "enocean-902")}
"""The radios that may be used only there."""


def is_same_band(first_mhz: float, second_mhz: float) -> bool:
    """Near enough for walls to lose about the same."""
    return 0.8 < second_mhz / first_mhz < 1.25


def region_of(radio: object) -> str | None:
    """None for one that may be used anywhere."""
    return next((region for region, names in REGIONS.items() if radio in names), None)
