"""From a link's loss to the radio setting that closes it, the chance that it holds, and how long a cell lasts."""

from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from ..ecpc.path_loss import watts
from ..errors import InputError
from ..messages import Message
from ..settings import Settings
from ..support.arrays import Floats, Ints
from ..tables.radios import Rate

HOURS_PER_YEAR = 8766
INSTALLATION_LOSS_DB = 10.0
"""What measured links lose beyond ideal antennas in an empty building. A calibration has it folded in."""

SCATTER_DB = {"paths": 7.0, "walls": 10.0, "floors": 9.0}
"""Each model's error on measured sites. See docs/benchmarks.md."""

COIN_CELL_MOST_MAH = 650.0
COIN_CELL_PEAK_MA = 20.0
"""A cell this small is taken for a coin cell, which supplies about this much in a pulse. Both are recalled."""

NO_CELL_YEARS = 100.0
"""Stands for the battery life of a sensor that harvests its energy, where a number is needed."""


class Mode(NamedTuple):
    """One way to configure a sensor."""

    transmit_dbm: float
    rate: str | None
    reach_db: float
    """The most path loss at which the link still works both ways, with no margin."""
    current_ua: float
    """Averaged over sleeping, sending and listening."""
    usable_db: float
    """The most path loss that leaves the fade margin, and any least signal that is asked for."""


@dataclass(frozen=True)
class LinkBudget:
    """How much loss a link can bear, and what each loss costs the sensor. Losses are between ideal antennas."""

    settings: Settings
    installation_loss_db: float
    scatter_db: float
    sensitivity_dbm: float
    """At the slowest rate that is allowed."""
    modes: tuple[Mode, ...]
    """By rising reach and rising current."""
    report_interval_s: float
    battery_capacity_mah: float | None
    """These two are in force: the settings' if they are set, else the radio's. None where sensors have no cell."""

    @classmethod
    def of(cls, settings: Settings, propagation: str) -> Self:
        interval_s = _interval_s(settings)
        installation_db, rates = settings.installation_loss_db, _allowed_rates(settings, interval_s)
        if installation_db is None:
            installation_db = (
                INSTALLATION_LOSS_DB if propagation == "paths" and not settings.fitted_propagation else 0.0
            )
        return cls(
            settings,
            installation_db,
            settings.scatter_db or SCATTER_DB[propagation],
            min(rate.sensitivity_dbm for rate in rates),
            tuple(_useful_modes(settings, rates, installation_db, interval_s)),
            interval_s,
            _capacity_mah(settings),
        )

    @property
    def harvests_energy(self) -> bool:
        return self.battery_capacity_mah is None

    @property
    def warnings(self) -> tuple[Message, ...]:
        """Of a cell that cannot drive the radio at full power."""
        if self.battery_capacity_mah is None:
            return ()
        profile, peak_ma = self.settings.profile, self.settings.battery_peak_ma
        sending_ma = max(each.current_ma for each in profile.levels if each.dbm == self.modes[-1].transmit_dbm)
        needed_ma = max(sending_ma, profile.receive_ma)
        if peak_ma is not None:
            supply = f"its cell supplies {peak_ma:g} mA"
            cure = "Choose a stronger cell, and set {battery_peak_ma} and {battery_capacity_mah} to match."
        elif self.battery_capacity_mah <= COIN_CELL_MOST_MAH:
            peak_ma = COIN_CELL_PEAK_MA
            supply = (
                f"a coin cell of {self.battery_capacity_mah:g} mAh supplies about {peak_ma:g} mA (a recalled figure)"
            )
            cure = "Set {battery_capacity_mah} to a larger cell's, or {battery_peak_ma} from your cell's data sheet."
        if peak_ma is None or needed_ma <= peak_ma:
            return ()
        return (
            Message(f"{profile.name} draws {needed_ma:g} mA, but {supply}, so the battery life will not hold.", cure),
        )

    @property
    def reach_db(self) -> float:
        """The most path loss at which a sensor at full power connects. Less a link's loss, it is the margin."""
        return max(mode.reach_db for mode in self.modes)

    @property
    def max_loss_db(self) -> float:
        return self.modes[-1].usable_db

    @property
    def min_received_dbm(self) -> float:
        """What an ideal antenna must receive for the real one to have its fade margin."""
        least_dbm = max(self.sensitivity_dbm + self.settings.fade_margin_db, _least_signal_dbm(self.settings))
        return least_dbm + self.installation_loss_db - self._gain_db

    def signal_dbm(self, loss_db: float) -> float:
        """At the station, from a sensor at full power."""
        return self.settings.profile.max_transmit_dbm + self._gain_db - self.installation_loss_db - loss_db

    def path_loss_db(self, signal_dbm: float, transmit_dbm: float | None = None) -> float:
        """The loss that a measured signal stands for. By default it was sent at a sensor's full power."""
        sent_dbm = self.settings.profile.max_transmit_dbm if transmit_dbm is None else transmit_dbm
        return sent_dbm + self._gain_db - self.installation_loss_db - signal_dbm

    def required_power_w(self, loss_db: ArrayLike) -> Floats:
        return watts(self.min_received_dbm + np.asarray(loss_db))

    def probability(self, margin_db: float) -> float:
        """That the model's error on site is smaller than this margin."""
        return NormalDist(0.0, self.scatter_db).cdf(margin_db)

    def mode_index(self, loss_db: ArrayLike) -> Ints:
        """The mode that keeps the fade margin on the least current, or the strongest if none does."""
        needed_db = np.asarray(loss_db) - 1e-9
        return np.asarray(
            np.minimum(np.searchsorted([mode.usable_db for mode in self.modes], needed_db), len(self.modes) - 1)
        )

    def current_ua(self, loss_db: ArrayLike) -> Floats:
        return np.asarray(np.array([mode.current_ua for mode in self.modes])[self.mode_index(loss_db)])

    def battery_years(self, current_ua: float) -> float:
        capacity_mah = self.battery_capacity_mah
        if capacity_mah is None:
            return NO_CELL_YEARS
        self_discharge_mah = capacity_mah * self.settings.self_discharge_percent_per_year / 100
        return capacity_mah / (current_ua / 1000 * HOURS_PER_YEAR + self_discharge_mah)

    @property
    def _gain_db(self) -> float:
        return self.settings.profile.gain_db


def _least_signal_dbm(settings: Settings) -> float:
    return -np.inf if settings.min_signal_dbm is None else settings.min_signal_dbm


def _interval_s(settings: Settings) -> float:
    own_s = settings.profile.report_interval_s
    return float(settings.report_interval_s) if settings.is_set("report_interval_s") or own_s is None else own_s


def _capacity_mah(settings: Settings) -> float | None:
    if settings.is_set("battery_capacity_mah"):
        return settings.battery_capacity_mah
    if settings.profile.harvests_energy:
        return None
    return settings.profile.battery_capacity_mah or float(settings.battery_capacity_mah)


def _allowed_rates(settings: Settings, interval_s: float) -> list[Rate]:
    profile = settings.profile
    if profile.duty_cycle_percent is None:
        return list(profile.rates)
    least_interval_s = {rate: rate.airtime_ms / 10 / profile.duty_cycle_percent for rate in profile.rates}
    if allowed := [rate for rate in profile.rates if least_interval_s[rate] <= interval_s]:
        return allowed
    raise InputError(
        f"A report every {interval_s:g} s breaks the duty cycle of {profile.duty_cycle_percent:g}% "
        f"that {profile.name} allows.",
        cure=f"Raise {{report_interval_s}} to {np.ceil(min(least_interval_s.values())):g} or more.",
    )


def _useful_modes(settings: Settings, rates: list[Rate], installation_db: float, interval_s: float) -> list[Mode]:
    """Every pairing of level and rate, less those that another outreaches on no more current."""
    profile = settings.profile
    modes = []
    for level in profile.levels:
        weaker_way_dbm = min(level.dbm, profile.downlink_dbm) + profile.gain_db - installation_db
        for rate in rates:
            charge_uc = level.current_ma * rate.airtime_ms + profile.receive_ma * profile.receive_ms
            current_ua = profile.sleep_ua + charge_uc / interval_s
            reach_db, sent_dbm = weaker_way_dbm - rate.sensitivity_dbm, level.dbm + profile.gain_db - installation_db
            usable_db = min(reach_db - settings.fade_margin_db, sent_dbm - _least_signal_dbm(settings))
            modes.append(Mode(level.dbm, rate.name, reach_db, current_ua, usable_db))
    useful: list[Mode] = []
    for mode in sorted(modes, key=lambda mode: (mode.current_ua, -mode.usable_db)):
        if not useful or mode.usable_db > useful[-1].usable_db:
            useful.append(mode)
    return useful
