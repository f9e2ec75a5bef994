"""From a link's loss to the radio setting that closes it, the chance that it holds, and how long a cell lasts."""

from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from ..ecpc.path_loss import watts
from ..errors import InputError
from ..settings import Settings
from ..support.arrays import Floats, Ints
from ..tables.radios import Rate

HOURS_PER_YEAR = 8766
INSTALLATION_LOSS_DB = 10.0
"""What measured links lose beyond ideal antennas in an empty building. A calibration has it folded in."""

SCATTER_DB = {"paths": 7.0, "walls": 10.0, "floors": 9.0}
"""Each model's error on measured sites. See docs/benchmarks.md."""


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

    @classmethod
    def of(cls, settings: Settings, propagation: str) -> Self:
        installation_db, rates = settings.installation_loss_db, _allowed_rates(settings)
        if installation_db is None:
            installation_db = (
                INSTALLATION_LOSS_DB if propagation == "paths" and not settings.fitted_propagation else 0.0
            )
        return cls(
            settings,
            installation_db,
            settings.scatter_db or SCATTER_DB[propagation],
            min(rate.sensitivity_dbm for rate in rates),
            tuple(_useful_modes(settings, rates, installation_db)),
        )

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
        capacity_mah = self.settings.battery_capacity_mah
        self_discharge_mah = capacity_mah * self.settings.self_discharge_percent_per_year / 100
        return capacity_mah / (current_ua / 1000 * HOURS_PER_YEAR + self_discharge_mah)

    @property
    def _gain_db(self) -> float:
        return self.settings.profile.gain_db


def _least_signal_dbm(settings: Settings) -> float:
    return -np.inf if settings.min_signal_dbm is None else settings.min_signal_dbm


def _allowed_rates(settings: Settings) -> list[Rate]:
    profile = settings.profile
    if profile.duty_cycle_percent is None:
        return list(profile.rates)
    least_interval_s = {rate: rate.airtime_ms / 10 / profile.duty_cycle_percent for rate in profile.rates}
    if allowed := [rate for rate in profile.rates if least_interval_s[rate] <= settings.report_interval_s]:
        return allowed
    raise InputError(
        f"A report every {settings.report_interval_s:g} s breaks the duty cycle of {profile.duty_cycle_percent:g}% "
        f"that {profile.name} allows.",
        cure=f"Raise {{report_interval_s}} to {np.ceil(min(least_interval_s.values())):g} or more.",
    )


def _useful_modes(settings: Settings, rates: list[Rate], installation_db: float) -> list[Mode]:
    """Every pairing of level and rate, less those that another outreaches on no more current."""
    profile = settings.profile
    modes = []
    for level in profile.levels:
        weaker_way_dbm = min(level.dbm, profile.downlink_dbm) + profile.gain_db - installation_db
        for rate in rates:
            charge_uc = level.current_ma * rate.airtime_ms + profile.receive_ma * profile.receive_ms
            current_ua = profile.sleep_ua + charge_uc / settings.report_interval_s
            reach_db, sent_dbm = weaker_way_dbm - rate.sensitivity_dbm, level.dbm + profile.gain_db - installation_db
            usable_db = min(reach_db - settings.fade_margin_db, sent_dbm - _least_signal_dbm(settings))
            modes.append(Mode(level.dbm, rate.name, reach_db, current_ua, usable_db))
    useful: list[Mode] = []
    for mode in sorted(modes, key=lambda mode: (mode.current_ua, -mode.usable_db)):
        if not useful or mode.usable_db > useful[-1].usable_db:
            useful.append(mode)
    return useful
