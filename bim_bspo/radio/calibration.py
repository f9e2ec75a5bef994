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
from ..site.site import Site
from ..support.arrays import Floats, Mask
from .explanation import Path
from .fitting import Outlier, Regression, error_with_unheard_db, outliers, rms
from .law import kind_with_walls
from .propagation import Propagation

LEAST_LINKS = 10
ROUNDS = {"paths": 3, "walls": 1}

EXTRA_FLOOR = "extra floor"
BEND = "bend"


class Measurement(NamedTuple):
    transmitter: Point
    receiver: Point
    loss_db: float
    """For a link that was not heard, a loss that it must exceed."""
    is_heard: bool = True
    row: int | None = None
    """In the survey's file."""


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
    """Those that were heard. The errors are theirs, except for `error_with_unheard_db`."""
    links_not_heard: int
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
    error_with_unheard_db: float
    """The error that best explains both the links that were heard and those that were not. Plans use it."""
    outliers: tuple[Outlier, ...]
    propagation: str = "walls"


class Survey:
    """Measured links, placed in a site."""

    def __init__(self, site: Site, measurements: Sequence[Measurement]) -> None:
        self._site = site
        self.measured_db = np.array([each.loss_db for each in measurements])
        self.is_heard = np.array([each.is_heard for each in measurements], dtype=bool)
        ends = np.array([site.from_world(end) for each in measurements for end in each[:2]]).reshape(-1, 3)
        self._points, index = np.unique(ends, axis=0, return_inverse=True)
        self._transmitter, self._receiver = index.reshape(-1, 2).T
        self._mounts = [site.mount_at((x, y, z)) for x, y, z in self._points.tolist()]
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
    _require_enough(sum(each.is_heard for each in measurements))
    if settings.propagation == "floors":
        raise InputError("the floors model has no walls to fit.", cure="Set {propagation} to paths or walls.")
    kind = kind_with_walls(settings)
    settings = replace(settings, propagation=kind)
    survey, current = Survey(site, measurements), settings
    usual_db: dict[str, float] = {}
    for _ in range(ROUNDS[kind]):
        radio = Propagation(site, current)
        paths = survey.paths(radio)
        weights, present_db, fixed_db = _linear_terms(paths)
        usual_db = present_db | usual_db
        if current is settings:
            model, before_db = radio.model, np.array([path.loss_db for path in paths]) - survey.measured_db
        distance_m = np.array([path.distance_m for path in paths])
        loss_db = survey.measured_db - fixed_db
        fitted = fit(distance_m, weights, loss_db, model.reference_loss_db, model.exponent, usual_db, survey.is_heard)
        fitted = replace(fitted, propagation=kind)
        current = calibrated_settings(settings, fitted)
    by_row = tuple(replace(each, row=measurements[each.row - 1].row or each.row) for each in fitted.outliers)
    return replace(fitted, outliers=by_row, **_errors("before", before_db[survey.is_heard]))  # type: ignore[arg-type]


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
        scatter_db=max(1.0, round(fitted.error_with_unheard_db, 1)) if fitted.propagation == "paths" else None,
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
    is_heard: Mask | None = None,
) -> Calibration:
    """From each link's distance, crossings by class, and measured loss, and the model's present values."""
    is_heard = np.ones(len(loss_db), dtype=bool) if is_heard is None else is_heard
    _require_enough(int(is_heard.sum()))
    names = sorted(name for name in weights if weights[name].any())
    decades = 10 * np.log10(np.maximum(distance_m, 1.0))
    design = np.column_stack([np.ones(len(loss_db)), decades, *(weights[name] for name in names)])
    present = np.array([reference_loss_db, exponent, *(present_db[name] for name in names)])
    whole = Regression(design, loss_db, is_heard, present)
    is_free = whole.told_apart()
    free = [name for name, is_fitted in zip(names, is_free[2:], strict=True) if is_fitted]
    own = whole.only(is_free)
    values, after_db = own.values(), own.held_out_errors_db()
    distance_only = Regression(design[:, :2], loss_db, is_heard, present[:2])
    return Calibration(
        reference_loss_db=float(values[0]),
        exponent=float(values[1]),
        loss_db=dict(zip(free, values[2:].tolist(), strict=True)),
        links_crossing={name: int((weights[name] > 0).sum()) for name in names},
        unchanged=tuple(name for name in names if name not in free),
        links=int(is_heard.sum()),
        links_not_heard=int((~is_heard).sum()),
        error_distance_only_db=rms(distance_only.held_out_errors_db()[is_heard]),
        error_with_unheard_db=error_with_unheard_db(after_db, is_heard),
        outliers=outliers(after_db, is_heard),
        **_errors("before", (design @ present - loss_db)[is_heard]),  # type: ignore[arg-type]
        **_errors("after", after_db[is_heard]),  # type: ignore[arg-type]
    )


def _require_enough(links: int) -> None:
    if links < LEAST_LINKS:
        raise InputError(
            f"The survey has {links} usable links that were heard. Measure at least {LEAST_LINKS}, better 100."
        )


def _errors(when: str, errors_db: Floats) -> dict[str, float]:
    figures = {"error": rms(errors_db), "bias": float(errors_db.mean()), "scatter": float(errors_db.std())}
    return {f"{name}_{when}_db": value for name, value in figures.items()}
