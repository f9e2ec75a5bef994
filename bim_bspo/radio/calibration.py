"""Fit the multi-wall model to measured links.

    loss = reference + 10 * exponent * log10(distance) + sum over classes of (crossings * class loss)

No loss may be negative. A weak prior keeps a class that few links cross near its present value.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..model.building import Point
from ..settings import Settings
from ..site.site import Mount, Site
from ..support.arrays import Floats
from .propagation import Path, Propagation

FOLDS = 10
LEAST_LINKS = 10
TABLE_ERROR_DB = 3.5
"""How far off a present loss typically is. The noisier the survey, the more the present values weigh."""

EXTRA_FLOOR = "extra floor"


class Measurement(NamedTuple):
    transmitter: Point
    receiver: Point
    loss_db: float


@dataclass(frozen=True)
class Calibration:
    reference_loss_db: float
    exponent: float
    loss_db: dict[str, float]
    """Of one crossing, by class."""
    links_crossing: dict[str, int]
    links: int
    error_before_db: float
    """Root mean square, as are the others. Those are cross-validated; this one has nothing fitted."""
    error_after_db: float
    error_distance_only_db: float


def calibrate(site: Site, measurements: Sequence[Measurement], settings: Settings) -> Calibration:
    pairs = [(site.from_world(each.transmitter), site.from_world(each.receiver)) for each in measurements]
    ends = [end for pair in pairs for end in pair]
    if sum(site.locate(end)[0] is None for end in ends) > 0.6 * len(ends):
        raise InputError("most of its points lie in no room. Give them in metres, in the model's world frame.")
    propagation = Propagation(site, replace(settings, propagation="walls"))
    paths = [
        propagation.explain(np.array(start), site.locate(start)[1], Mount(end, site.locate(end)[1], None))
        for start, end in pairs
    ]
    counts, present_db, fixed_db = _crossing_counts(paths, settings)
    measured_db = np.array([each.loss_db for each in measurements])
    model = propagation.model
    distance_m = np.array([path.distance_m for path in paths])
    fitted = fit(distance_m, counts, measured_db - fixed_db, model.reference_loss_db, model.exponent, present_db)
    predicted_db = np.array([path.distance_loss_db + sum(each.loss_db for each in path.crossings) for path in paths])
    return replace(fitted, error_before_db=_rms(predicted_db - measured_db))


def _crossing_counts(paths: Sequence[Path], settings: Settings) -> tuple[dict[str, Floats], dict[str, float], Floats]:
    """Crossings by class, each class's mean loss now, and the loss that the user's own figures account for."""
    counts: dict[str, Floats] = {}
    total_db: dict[str, float] = {}
    fixed_db = np.zeros(len(paths))
    for link, path in enumerate(paths):
        floors = [each for each in path.crossings if each.is_floor]
        heaviest = max(floors, key=lambda each: each.loss_db, default=None)
        for crossing in path.crossings:
            name = crossing.material_class
            if crossing.is_floor and crossing is not heaviest and crossing.loss_db >= settings.extra_floor_loss_db:
                name = EXTRA_FLOOR
            if name in ("custom", "floor", "open"):
                fixed_db[link] += crossing.loss_db
                continue
            counts.setdefault(name, np.zeros(len(paths)))[link] += 1
            total_db[name] = total_db.get(name, 0.0) + crossing.loss_db
    return counts, {name: total_db[name] / counts[name].sum() for name in counts}, fixed_db


def fit(
    distance_m: Floats,
    counts: Mapping[str, Floats],
    loss_db: Floats,
    reference_loss_db: float,
    exponent: float,
    present_db: Mapping[str, float],
) -> Calibration:
    """From each link's distance, crossings by class, and measured loss, and the model's present values."""
    if len(loss_db) < LEAST_LINKS:
        raise InputError(f"The survey has {len(loss_db)} usable links. Measure at least {LEAST_LINKS}, better 100.")
    names = sorted(name for name in counts if counts[name].any())
    decades = 10 * np.log10(np.maximum(distance_m, 1.0))
    design = np.column_stack([np.ones(len(loss_db)), decades, *(counts[name] for name in names)])
    present = np.array([reference_loss_db, exponent, *(present_db[name] for name in names)])
    values = _least_squares(design, loss_db, present)
    return Calibration(
        reference_loss_db=float(values[0]),
        exponent=float(values[1]),
        loss_db=dict(zip(names, values[2:].tolist(), strict=True)),
        links_crossing={name: int((counts[name] > 0).sum()) for name in names},
        links=len(loss_db),
        error_before_db=_rms(design @ present - loss_db),
        error_after_db=_cross_validated(design, loss_db, present),
        error_distance_only_db=_cross_validated(design[:, :2], loss_db, present[:2]),
    )


def _least_squares(design: Floats, loss_db: Floats, present: Floats) -> Floats:
    from scipy.optimize import lsq_linear

    noise_db = _rms(design @ np.linalg.lstsq(design, loss_db)[0] - loss_db)
    weight = np.array([1e-3, *[max(noise_db, 0.5) / TABLE_ERROR_DB] * (len(present) - 1)])
    low, high = np.zeros(len(present)), np.full(len(present), 100.0)
    high[0], low[1], high[1] = 200.0, 1.0, 8.0  # the ranges that the settings accept
    rows, wanted = np.vstack([design, np.diag(weight)]), np.concatenate([loss_db, weight * present])
    return np.asarray(
        np.clip(np.asarray(lsq_linear(rows, wanted, (low, high), method="bvls").x, dtype=float), low, high)
    )


def _cross_validated(design: Floats, loss_db: Floats, present: Floats) -> float:
    fold = np.random.default_rng(0).permutation(len(loss_db)) % FOLDS
    errors_db = [
        design[fold == held] @ _least_squares(design[fold != held], loss_db[fold != held], present)
        - loss_db[fold == held]
        for held in range(FOLDS)
    ]
    return _rms(np.concatenate(errors_db))


def _rms(errors_db: Floats) -> float:
    return float(np.sqrt(np.mean(errors_db**2)))
