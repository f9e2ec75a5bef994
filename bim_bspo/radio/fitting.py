"""Least squares for a linear model of loss, in which a link that was not heard says "more than this".

Such a link takes its mean above that limit under the present fit, and the fit is repeated until it settles: Tobit
regression, by expectation and maximisation. But a link may also be missed, by a flat cell or a hasty scan, and that
must not bend the constants of a whole building. So the share of such misses is fitted too, and an unheard link
counts by the chance that it was really too weak.

Errors are predicted less measured.
"""

from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

from ..support.arrays import Floats, Mask
from .normal import log_cdf, mean_above

FOLDS = 10
TABLE_ERROR_DB = 3.5
"""How far off a present loss typically is. The noisier the survey, the more the present values weigh."""

LEAST_CROSSING_LINKS = 5
LEAST_SHARE = 0.2
"""No fit leaves a class less than this share of its loss."""

LEAST_NOISE_DB = 0.5
LEAST_OUTLIER_DB = 10.0
_LEAST_MISSED_SHARE = 1e-4
_MOST_ROUNDS = 200


@dataclass(frozen=True)
class Outlier:
    row: int
    """In the survey's file, or else counted from 1."""
    excess_db: float
    """How much more it lost than a fit without it predicts. If it was not heard, this is the least."""
    is_heard: bool


@dataclass(frozen=True)
class Regression:
    design: Floats
    """A row for each link. The columns are 1, ten times the log of the distance, and each class's crossings."""
    loss_db: Floats
    is_heard: Mask
    present: Floats
    """Each column's value before the fit."""

    def only(self, is_free: Mask) -> "Regression":
        """The same fit with the other columns held at their present values."""
        loss_db = self.loss_db - self.design[:, ~is_free] @ self.present[~is_free]
        return Regression(self.design[:, is_free], loss_db, self.is_heard, self.present[is_free])

    def told_apart(self) -> Mask:
        """Which columns to fit. A class is left out if the heard links know it less well than the table does."""
        heard = self._of_links(self.is_heard)
        design, noise_db = heard.design, heard._noise_db()
        is_free = np.ones(len(self.present), dtype=bool)
        for column in range(2, len(is_free)):
            others = np.delete(design, column, axis=1)
            unshared = design[:, column] - others @ np.linalg.lstsq(others, design[:, column])[0]
            is_common = (design[:, column] > 0).sum() >= LEAST_CROSSING_LINKS
            is_free[column] = is_common and noise_db < TABLE_ERROR_DB * np.linalg.norm(unshared)
        # A class that the fit would all but erase has mostly been mistaken for distance, or for another class.
        for column in np.flatnonzero(is_free)[2:].tolist():
            if self.only(is_free).values()[is_free[:column].sum()] <= LEAST_SHARE * self.present[column] + 1e-6:
                with_it_db = heard.only(is_free)._noise_db()
                is_free[column] = False
                is_free[column] = heard.only(is_free)._noise_db() > 1.05 * with_it_db
        return is_free

    def values(self) -> Floats:
        from scipy.optimize import lsq_linear

        loss_db, counts, noise_db = self._completed()
        weight = self._weight_of_present(noise_db)
        low, high = LEAST_SHARE * self.present, np.maximum(self.present, 100.0)
        low[0], high[0], low[1], high[1] = 0.0, 200.0, 1.0, 8.0  # the ranges that the settings accept
        rows = np.vstack([self.design * np.sqrt(counts)[:, None], np.diag(weight)])
        wanted = np.concatenate([loss_db * np.sqrt(counts), weight * self.present])
        return np.asarray(lsq_linear(rows, wanted, (low, high), method="bvls").x, dtype=float).clip(low, high)

    def held_out_errors_db(self) -> Floats:
        """Each link's error in a fit without its fold."""
        fold = np.empty(len(self.loss_db), dtype=np.int64)
        for kind in (self.is_heard, ~self.is_heard):  # so that no fold takes all the heard links
            fold[kind] = np.random.default_rng(0).permutation(int(kind.sum())) % FOLDS
        values = np.array([self._of_links(fold != held).values() for held in range(FOLDS)])
        return np.asarray((self.design * values[fold]).sum(axis=1) - self.loss_db)

    def _of_links(self, is_kept: Mask) -> "Regression":
        return replace(
            self, design=self.design[is_kept], loss_db=self.loss_db[is_kept], is_heard=self.is_heard[is_kept]
        )

    def _noise_db(self) -> float:
        """Of a free fit, with every loss taken as it stands."""
        return max(LEAST_NOISE_DB, rms(self.design @ np.linalg.lstsq(self.design, self.loss_db)[0] - self.loss_db))

    def _weight_of_present(self, noise_db: float) -> Floats:
        return np.array([1e-3, *[noise_db / TABLE_ERROR_DB] * (len(self.present) - 1)])

    def _completed(self) -> tuple[Floats, Floats, float]:
        """The losses, with the likely ones for links that were not heard; how much each counts; and the noise."""
        heard, unheard = self._of_links(self.is_heard), np.flatnonzero(~self.is_heard)
        loss_db, counts, noise_db = self.loss_db.copy(), np.ones(len(self.loss_db)), heard._noise_db()
        if not len(unheard):
            return loss_db, counts, noise_db
        values, missed_share = heard.values(), len(unheard) / len(loss_db) / 2
        for _ in range(_MOST_ROUNDS):
            predicted_db = self.design @ values
            limit = (self.loss_db - predicted_db)[unheard] / noise_db
            too_weak = (1 - missed_share) * np.exp(log_cdf(-limit))
            counts[unheard] = too_weak / (too_weak + missed_share)
            missed_share = max(1 - counts.mean(), _LEAST_MISSED_SHARE)
            loss_db[unheard] = predicted_db[unheard] + noise_db * mean_above(limit)
            noise_db = _next_noise_db((predicted_db - loss_db)[self.is_heard], limit, counts[unheard], noise_db)
            prior, counted = self._weight_of_present(noise_db) ** 2, self.design.T * counts
            values[:] = np.linalg.solve(
                counted @ self.design + np.diag(prior), counted @ loss_db + prior * self.present
            )
            if np.abs(self.design @ values - predicted_db).max() < 0.01:
                break
        return loss_db, counts, noise_db


def error_with_unheard_db(errors_db: Floats, is_heard: Mask) -> float:
    """The likeliest root mean square, where an unheard link's error is known only to be below the one given.

    Here each counts in full, missed or not: a sensor that fails must never make a plan look surer.
    """
    if is_heard.all():
        return rms(errors_db)
    noise_db, counts = max(LEAST_NOISE_DB, rms(errors_db[is_heard])), np.ones(int((~is_heard).sum()))
    for _ in range(_MOST_ROUNDS):
        noise_db = _next_noise_db(errors_db[is_heard], -errors_db[~is_heard] / noise_db, counts, noise_db)
    return noise_db


def outliers(errors_db: Floats, is_heard: Mask) -> tuple[Outlier, ...]:
    """The worst first: links so far off that one survey in twenty of this size would have any by chance."""
    heard_db, normal = errors_db[is_heard], NormalDist()
    # A median, since the outliers themselves would widen a root mean square.
    noise_db = float(np.median(np.abs(heard_db))) / normal.inv_cdf(0.75)
    most_db = max(LEAST_OUTLIER_DB, noise_db * normal.inv_cdf(1 - 0.025 / len(errors_db)))
    off_db = np.where(is_heard, np.abs(errors_db), -errors_db)
    worst = np.argsort(-off_db, kind="stable")[: int((off_db > most_db).sum())]
    return tuple(Outlier(int(link) + 1, -float(errors_db[link]), bool(is_heard[link])) for link in worst)


def rms(errors_db: Floats) -> float:
    return float(np.sqrt(np.mean(errors_db**2)))


def _next_noise_db(heard_errors_db: Floats, limit: Floats, counts: Floats, noise_db: float) -> float:
    """One step towards the likeliest noise. `limit` is what each unheard link exceeds, in units of the noise."""
    squares = (heard_errors_db**2).sum() + noise_db**2 * counts @ (1 + limit * mean_above(limit))
    return max(LEAST_NOISE_DB, float(np.sqrt(squares / (len(heard_errors_db) + counts.sum()))))
