"""Fit the radio model to measured links.

Near its present values the model is linear:

    loss = reference + 10 * exponent * log10(distance) + sum over classes of (weight of its crossings * class loss)

With `walls` a crossing weighs 1, and one fit is exact. With `paths` the weights and the routes depend on the
losses, so the fit is repeated. A class that the survey cannot tell apart from the rest keeps its value.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..model.building import Point
from ..settings import Settings
from ..site.site import Mount, Site
from ..support.arrays import Floats, Mask
from .explanation import Path
from .propagation import Propagation

FOLDS = 10
LEAST_LINKS = 10
ROUNDS = {"paths": 3, "walls": 1}
TABLE_ERROR_DB = 3.5
"""How far off a present loss typically is. The noisier the survey, the more the present values weigh."""

LEAST_CROSSING_LINKS = 5
LEAST_SHARE = 0.2
"""No fit leaves a class less than this share of its loss."""

EXTRA_FLOOR = "extra floor"
BEND = "bend"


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
    unchanged: tuple[str, ...]
    """The classes that links cross, but that the survey cannot tell apart."""
    links: int
    error_before_db: float
    """Root mean square, as are the other errors. Those are cross-validated; this one has nothing fitted."""
    bias_before_db: float
    """Predicted less measured, on average. It includes the loss in the survey's own equipment."""
    scatter_before_db: float
    """The error that is left without that bias."""
    error_after_db: float
    bias_after_db: float
    scatter_after_db: float
    error_distance_only_db: float
    propagation: str = "walls"


class Survey:
    """Measured links, placed in a site."""

    def __init__(self, site: Site, measurements: Sequence[Measurement]) -> None:
        self._site = site
        self.measured_db = np.array([each.loss_db for each in measurements])
        ends = np.array([site.from_world(end) for each in measurements for end in each[:2]]).reshape(-1, 3)
        self._points, index = np.unique(ends, axis=0, return_inverse=True)
        self._transmitter, self._receiver = index.reshape(-1, 2).T
        places = [(point, *site.locate(point)) for point in map(tuple, self._points.tolist())]
        self._mounts = [Mount(point, level, host) for point, host, level in places]
        self._level = np.array([mount.level for mount in self._mounts], dtype=np.int64)
        if np.array([mount.host is None for mount in self._mounts], dtype=bool)[index].sum() > 0.6 * len(ends):
            raise InputError("most of its points lie in no room. Give them in metres, in the model's world frame.")

    def predicted_db(self, settings: Settings) -> Floats:
        radio = Propagation(self._site, settings)
        targets = radio.point_targets(self._points, self._level)
        return radio.pair_losses(targets, self._transmitter, self._mounts, self._receiver)[0]

    def paths(self, radio: Propagation) -> list[Path]:
        targets = radio.point_targets(self._points, self._level)
        ends = zip(self._transmitter, self._receiver, strict=True)
        return [radio.explain(targets, start, self._mounts[end]) for start, end in ends]


def calibrate(site: Site, measurements: Sequence[Measurement], settings: Settings) -> Calibration:
    _require_enough(len(measurements))
    if settings.propagation == "floors":
        raise InputError("the floors model has no walls to fit.", cure="Set {propagation} to paths or walls.")
    settings = replace(settings, propagation=settings.propagation or settings.fitted_propagation or "paths")
    survey, current, kind = Survey(site, measurements), settings, str(settings.propagation)
    usual_db: dict[str, float] = {}
    for _ in range(ROUNDS[kind]):
        radio = Propagation(site, current)
        paths = survey.paths(radio)
        weights, present_db, fixed_db = _linear_terms(paths)
        usual_db = present_db | usual_db
        if current is settings:
            model, before_db = radio.model, np.array([path.loss_db for path in paths]) - survey.measured_db
        distance_m = np.array([path.distance_m for path in paths])
        fitted = fit(
            distance_m, weights, survey.measured_db - fixed_db, model.reference_loss_db, model.exponent, usual_db
        )
        fitted = replace(fitted, propagation=kind)
        current = calibrated_settings(settings, fitted)
    return replace(fitted, **_errors("before", before_db))  # type: ignore[arg-type]


def calibrated_settings(settings: Settings, fitted: Calibration) -> Settings:
    losses_db = {name: round(loss_db, 2) for name, loss_db in fitted.loss_db.items()}
    if fitted.propagation == "paths":
        bend_db = max(1.0, losses_db.pop(BEND, settings.paths.bend_db))
        paths = replace(settings.paths, bend_db=bend_db, floor_db=losses_db.pop(EXTRA_FLOOR, settings.paths.floor_db))
        settings = replace(settings, paths=paths)
    return replace(
        settings,
        propagation=fitted.propagation,
        # Release 1 refuses a key that it does not know, and can use a fit of `walls`.
        calibrated_propagation="paths" if fitted.propagation == "paths" else None,
        scatter_db=max(1.0, round(fitted.error_after_db, 1)) if fitted.propagation == "paths" else None,
        calibrated_mhz=settings.profile.frequency_mhz,
        reference_loss_db=round(fitted.reference_loss_db, 2),
        path_loss_exponent=round(fitted.exponent, 3),
        extra_floor_loss_db=losses_db.pop(EXTRA_FLOOR, settings.extra_floor_loss_db),
        class_loss_db={**settings.class_loss_db, **losses_db},
    )


def _linear_terms(paths: Sequence[Path]) -> tuple[dict[str, Floats], dict[str, float], Floats]:
    """Each class's weight on each link, its mean loss now, and the loss that no class accounts for."""
    weights: dict[str, Floats] = {}
    total_db: dict[str, float] = {}
    fixed_db = np.array([path.loss_db - path.distance_loss_db for path in paths])
    for link, path in enumerate(paths):
        for crossing in path.crossings:
            name, weight, alone_db = crossing.material_class, crossing.weight, crossing.alone_db
            if crossing.is_floor and not weight and crossing.kind != "floor":  # counted as an extra floor
                name, weight, alone_db = EXTRA_FLOOR, 1.0, crossing.loss_db
            if weight and name not in ("custom", "open"):
                weights.setdefault(name, np.zeros(len(paths)))[link] += weight
                total_db[name] = total_db.get(name, 0.0) + weight * alone_db
                fixed_db[link] -= weight * alone_db
    return weights, {name: total_db[name] / weights[name].sum() for name in weights}, fixed_db


def fit(
    distance_m: Floats,
    weights: Mapping[str, Floats],
    loss_db: Floats,
    reference_loss_db: float,
    exponent: float,
    present_db: Mapping[str, float],
) -> Calibration:
    """From each link's distance, crossings by class, and measured loss, and the model's present values."""
    _require_enough(len(loss_db))
    names = sorted(name for name in weights if weights[name].any())
    decades = 10 * np.log10(np.maximum(distance_m, 1.0))
    design = np.column_stack([np.ones(len(loss_db)), decades, *(weights[name] for name in names)])
    present = np.array([reference_loss_db, exponent, *(present_db[name] for name in names)])
    is_free = _told_apart(design, loss_db, present)
    free = [name for name, is_fitted in zip(names, is_free[2:], strict=True) if is_fitted]
    own = _only(is_free, design, loss_db, present)
    values = _least_squares(*own)
    return Calibration(
        reference_loss_db=float(values[0]),
        exponent=float(values[1]),
        loss_db=dict(zip(free, values[2:].tolist(), strict=True)),
        links_crossing={name: int((weights[name] > 0).sum()) for name in names},
        unchanged=tuple(name for name in names if name not in free),
        links=len(loss_db),
        error_distance_only_db=_rms(_held_out_errors_db(design[:, :2], loss_db, present[:2])),
        **_errors("before", design @ present - loss_db),  # type: ignore[arg-type]
        **_errors("after", _held_out_errors_db(*own)),  # type: ignore[arg-type]
    )


def _told_apart(design: Floats, loss_db: Floats, present: Floats) -> Mask:
    """Which columns to fit. A class is left out if the survey knows it less well than the table does."""
    noise_db = _noise_db(design, loss_db)
    is_free = np.ones(len(present), dtype=bool)
    for column in range(2, len(present)):
        others = np.delete(design, column, axis=1)
        unshared = design[:, column] - others @ np.linalg.lstsq(others, design[:, column])[0]
        is_common = (design[:, column] > 0).sum() >= LEAST_CROSSING_LINKS
        is_free[column] = is_common and noise_db < TABLE_ERROR_DB * np.linalg.norm(unshared)
    # A class that the fit would all but erase has mostly been mistaken for distance, or for another class.
    for column in np.flatnonzero(is_free)[2:].tolist():
        own = _only(is_free, design, loss_db, present)
        if _least_squares(*own)[is_free[:column].sum()] <= LEAST_SHARE * present[column] + 1e-6:
            is_free[column] = False
            is_free[column] = _noise_db(*_only(is_free, design, loss_db, present)[:2]) > 1.05 * _noise_db(*own[:2])
    return is_free


def _only(is_free: Mask, design: Floats, loss_db: Floats, present: Floats) -> tuple[Floats, Floats, Floats]:
    """The same fit with the other columns held at their present values."""
    return design[:, is_free], loss_db - design[:, ~is_free] @ present[~is_free], present[is_free]


def _noise_db(design: Floats, loss_db: Floats) -> float:
    return max(0.5, _rms(design @ np.linalg.lstsq(design, loss_db)[0] - loss_db))


def _least_squares(design: Floats, loss_db: Floats, present: Floats) -> Floats:
    from scipy.optimize import lsq_linear

    weight = np.array([1e-3, *[_noise_db(design, loss_db) / TABLE_ERROR_DB] * (len(present) - 1)])
    low, high = LEAST_SHARE * present, np.maximum(present, 100.0)
    low[0], high[0], low[1], high[1] = 0.0, 200.0, 1.0, 8.0  # the ranges that the settings accept
    rows, wanted = np.vstack([design, np.diag(weight)]), np.concatenate([loss_db, weight * present])
    return np.asarray(
        np.clip(np.asarray(lsq_linear(rows, wanted, (low, high), method="bvls").x, dtype=float), low, high)
    )


def _held_out_errors_db(design: Floats, loss_db: Floats, present: Floats) -> Floats:
    fold = np.random.default_rng(0).permutation(len(loss_db)) % FOLDS
    return np.concatenate(
        [
            design[fold == held] @ _least_squares(design[fold != held], loss_db[fold != held], present)
            - loss_db[fold == held]
            for held in range(FOLDS)
        ]
    )


def _require_enough(links: int) -> None:
    if links < LEAST_LINKS:
        raise InputError(f"The survey has {links} usable links. Measure at least {LEAST_LINKS}, better 100.")


def _errors(when: str, errors_db: Floats) -> dict[str, float]:
    figures = {"error": _rms(errors_db), "bias": float(errors_db.mean()), "scatter": float(errors_db.std())}
    return {f"{name}_{when}_db": value for name, value in figures.items()}


def _rms(errors_db: Floats) -> float:
    return float(np.sqrt(np.mean(errors_db**2)))
