"""From a link's loss to the radio setting that closes it, and how long a cell then lasts."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from ..ecpc.path_loss import watts
from ..settings import Settings
from ..support.arrays import Floats, Ints

HOURS_PER_YEAR = 8766


class Mode(NamedTuple):
    """One way to configure a sensor."""

    transmit_dbm: float
    rate: str | None
    reach_db: float
    """The most loss at which it is still heard, with no margin."""
    current_ua: float
    """Averaged over sleeping, sending and listening."""


@dataclass(frozen=True)
class LinkBudget:
    """How much loss a link can bear, and what each loss costs the sensor."""

    settings: Settings
    min_received_dbm: float
    max_loss_db: float
    modes: tuple[Mode, ...]
    """By rising reach and rising current."""

    @classmethod
    def of(cls, settings: Settings) -> Self:
        min_received_dbm = settings.profile.sensitivity_dbm + settings.fade_margin_db
        max_loss_db = settings.profile.max_transmit_dbm - min_received_dbm
        return cls(settings, min_received_dbm, max_loss_db, tuple(_useful_modes(settings)))

    def required_power_w(self, loss_db: ArrayLike) -> Floats:
        return watts(self.min_received_dbm + np.asarray(loss_db))

    def mode_index(self, loss_db: ArrayLike) -> Ints:
        """The mode that keeps the fade margin on the least current, or the strongest if none does."""
        needed_db = np.asarray(loss_db) + self.settings.fade_margin_db - 1e-9
        return np.asarray(
            np.minimum(np.searchsorted([mode.reach_db for mode in self.modes], needed_db), len(self.modes) - 1)
        )

    def current_ua(self, loss_db: ArrayLike) -> Floats:
        return np.asarray(np.array([mode.current_ua for mode in self.modes])[self.mode_index(loss_db)])

    def battery_years(self, current_ua: float) -> float:
        capacity_mah = self.settings.battery_capacity_mah
        self_discharge_mah = capacity_mah * self.settings.self_discharge_percent_per_year / 100
        return capacity_mah / (current_ua / 1000 * HOURS_PER_YEAR + self_discharge_mah)


def _useful_modes(settings: Settings) -> list[Mode]:
    """Every pairing of level and rate, less those that another outreaches on no more current."""
    profile = settings.profile
    modes = []
    for level in profile.levels:
        for rate in profile.rates:
            charge_uc = level.current_ma * rate.airtime_ms + profile.receive_ma * profile.receive_ms
            current_ua = profile.sleep_ua + charge_uc / settings.report_interval_s
            modes.append(Mode(level.dbm, rate.name, level.dbm - rate.sensitivity_dbm, current_ua))
    useful: list[Mode] = []
    for mode in sorted(modes, key=lambda mode: (mode.current_ua, -mode.reach_db)):
        if not useful or mode.reach_db > useful[-1].reach_db:
            useful.append(mode)
    return useful
