"""How well the radio model holds: python benchmarks/radio.py [accuracy|probability|coverage|calibration|fit]"""

import csv
import itertools
from collections.abc import Iterator
from dataclasses import astuple, replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from common import DATA, Rows, corpus_model, run

from bim_bspo import InputError, Plan, Settings, plan
from bim_bspo.adapters import read_ifc, read_settings
from bim_bspo.adapters.inputs.survey import read_survey
from bim_bspo.model.geometry import huddles
from bim_bspo.radio.battery import LinkBudget
from bim_bspo.radio.calibration import Calibration, Measurement, Survey, calibrate, fit
from bim_bspo.radio.law import floor_model
from bim_bspo.radio.propagation import Propagation
from bim_bspo.site.areas import INSET_M, sensor_points
from bim_bspo.site.build import build_site
from bim_bspo.site.site import Site
from bim_bspo.tables.material_classes import MATERIAL_CLASSES
from bim_bspo.tables.path_constants import PathConstants

SITES = ("cetc", "hcxy", "syl", "flat", "auckland")
TRACED = tuple(itertools.product(("digitalhub", "institute"), ("same", "one")))
CONSTANTS_TRIED = {
    "bend_db": (4, 6, 8),
    "detour_db": (4, 8, 12),
    "floor_db": (9, 12, 15),
    "slant_share": (0.2, 0.3, 0.4),
}

# The class and thickness that the product would assume for each of the data set's columns.
INDOOR35 = {
    "Num_brick_wall": ("masonry", 0.18),
    "Num_wood_wall": ("wood", 0.04),
    "Num_glass_wall": ("glass", 0.01),
    "Num_drywall": ("partition", 0.1),
    "Num_column": ("open", 0.0),
    "Elevator": ("metal", 0.0),
}


class LinkSet(NamedTuple):
    label: str
    building: str
    site: Site
    settings: Settings
    measurements: list[Measurement]
    survey: Survey
    is_absolute: bool

    def errors_db(self, **changes: object) -> np.ndarray:
        """Predicted less measured. A measured site has no known absolute level, so its mean is taken out."""
        errors_db = self.survey.predicted_db(replace(self.settings, **changes)) - self.survey.measured_db
        return errors_db if self.is_absolute else errors_db - errors_db.mean()

    def error_db(self, **changes: object) -> float:
        return float(np.sqrt(np.mean(self.errors_db(**changes) ** 2)))


def link_set(label: str, building: str, model: Path, survey: Path, settings: Settings) -> LinkSet:
    site, measurements = build_site(read_ifc(model), settings), read_survey(survey)[0]
    return LinkSet(label, building, site, settings, measurements, Survey(site, measurements), building not in SITES)


@cache
def measured() -> list[LinkSet]:
    folders = [DATA / "measured" / "sites" / name for name in SITES]
    return [
        link_set(f"`{at.name}`", at.name, at / "model.ifc", at / "survey.csv", read_settings(at / "settings.toml"))
        for at in folders
    ]


@cache
def traced() -> list[LinkSet]:
    return [
        link_set(
            f"`{name}`, {'same' if floors == 'same' else 'next'} floor, ray-traced",
            name,
            corpus_model(name),
            DATA / "measured" / "traced" / f"{name}_{floors}_floor.csv",
            Settings(),
        )
        for name, floors in TRACED
    ]


def with_mean(figures: dict[str, list[float]]) -> Iterator[tuple[str, ...]]:
    """A row for each link set, and the measured sites' mean after them."""
    for place, (label, row) in enumerate(figures.items(), 1):
        yield label, *(f"{figure:.2f}" for figure in row)
        if place == len(SITES):
            yield "Mean of the five sites", *(f"{each:.2f}" for each in np.mean([*figures.values()][:place], axis=0))


def accuracy() -> Rows:
    kinds = ("paths", "walls", "floors")
    yield "Uncalibrated RMS error, dB", *(f"`{kind}`" for kind in kinds)
    yield from with_mean(
        {each.label: [each.error_db(propagation=kind) for kind in kinds] for each in measured() + traced()}
    )


def constants() -> Rows:
    """A grid search. Each building counts once, and is then scored with the best constants for the other six."""
    sets = measured() + traced()
    tried = [
        PathConstants(**dict(zip(CONSTANTS_TRIED, each, strict=True)))
        for each in itertools.product(*CONSTANTS_TRIED.values())
    ]
    errors_db = np.array([[each.error_db(propagation="paths", paths=paths) for each in sets] for paths in tried])
    buildings = np.array([each.building for each in sets])
    weight = 1 / (buildings[:, None] == buildings).sum(axis=1)
    held_out = [(errors_db @ (weight * (buildings != each))).argmin() for each in buildings]
    yield "Left out of the fit", "RMS error, dB", *(f"`{name}`" for name in CONSTANTS_TRIED)
    yield from with_mean(
        {
            each.label: [errors_db[best, place], *astuple(tried[best])]
            for place, (each, best) in enumerate(zip(sets, held_out, strict=True))
        }
    )
    yield "Nothing", "", *(f"{each:.2f}" for each in astuple(tried[(errors_db @ weight).argmin()]))


def probability() -> Rows:
    """Every link is given margins from 0 to 25 dB. It holds if its measured loss is within that of the predicted."""
    bands = ((0.7, 0.8), (0.8, 0.9), (0.9, 0.95), (0.95, 0.99))
    yield "Links that hold, when given", *(f"{low:.0%} to {high:.0%}" for low, high in bands)
    margins_db, budget = np.arange(0, 25, 0.1), LinkBudget.of(Settings(), "paths")
    given = np.array([budget.probability(margin_db) for margin_db in margins_db])
    shares = []
    for each in measured():
        held = (margins_db[:, None] + each.errors_db(propagation="paths") >= 0).mean(axis=1)
        shares.append([held[(low <= given) & (given < high)].mean() for low, high in bands])
        yield each.label, *(f"{share:.1%}" for share in shares[-1])
    yield "Mean", *(f"{share:.1%}" for share in np.mean(shares, axis=0))


def floor_shortfall(result: Plan) -> tuple[float, float]:
    """The share within budget and the largest pocket, on a grid that lies otherwise than the planner's."""
    radio, mounts = Propagation(result.site, result.settings), [each.mount for each in result.stations]
    cells, short, pocket_m2 = 0, 0, 0.0
    for host in result.site.rooms:
        left, bottom, right, top = np.floor(host.room.footprint.bounds)
        xy = np.mgrid[left + 0.13 : right + 1 : 0.5, bottom + 0.37 : top + 1 : 0.5].reshape(2, -1).T
        xy = xy[shapely.contains_xy(host.room.footprint.buffer(-INSET_M), *xy.T)]
        targets = radio.point_targets(sensor_points(host, xy, result.settings), np.full(len(xy), host.level))
        lost = xy[np.isinf(radio.least_losses(targets, mounts, result.budget.max_loss_db))] if len(xy) else xy
        cells, short = cells + len(xy), short + len(lost)
        pocket_m2 = max([pocket_m2, *(len(members) / 4 for members in huddles(lost, 0.75))])
    return 1 - short / cells, pocket_m2


def coverage() -> Rows:
    found, uncovered = [], []
    for path in sorted([*DATA.glob("corpus/*.ifc"), *DATA.glob("cases/models/*.ifc")]):
        try:
            result = plan(read_ifc(path))
        except InputError:
            continue
        if result.covered:
            found.append(floor_shortfall(result))
        else:
            uncovered.append(f"`{path.stem}`")
    yield "Default plans that cover", "Least floor within the budget", "Largest pocket", "Plans that say they do not"
    shares, pockets_m2 = zip(*found, strict=True)
    yield len(found), f"{min(shares):.2%}", f"{max(pockets_m2):.2f} m²", ", ".join(uncovered) or "none"


def rows_of(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def at_frequency(frequency_mhz: float) -> Settings:
    return Settings(radio=replace(Settings().profile, frequency_mhz=frequency_mhz))


def indoor35(path: Path) -> Calibration:
    """This set has wall counts but no plan, so it tests the fit and the class losses, not the tracer."""
    rows = rows_of(path)
    walls = [column for column in INDOOR35 if column in rows[0]]
    columns = ["Distance (m)", "PL (dB)", *walls]
    table = np.array([[float(row[each]) for each in columns] for row in rows if all(row[each] for each in columns)])
    distance_m, loss_db, *counts = table[table[:, 1] > 0].T
    present_db = {each: MATERIAL_CLASSES[INDOOR35[each][0]].loss_db(3500, INDOOR35[each][1]) for each in walls}
    model = floor_model(at_frequency(3500), "walls")
    return fit(
        distance_m, dict(zip(walls, counts, strict=True)), loss_db, model.reference_loss_db, model.exponent, present_db
    )


def calibration() -> Rows:
    yield "RMS error, dB, cross-validated", "Links", "Scatter before", "Distance alone", "Calibrated", "Left unchanged"
    fits = {each.label: calibrate(each.site, each.measurements, each.settings) for each in measured()}
    fits |= {f"`{path.stem}`": indoor35(path) for path in sorted((DATA / "measured" / "indoor35").glob("*.csv"))}
    for name, each in fits.items():
        errors_db = (each.scatter_before_db, each.error_distance_only_db, each.error_after_db)
        yield name, each.links, *(f"{error_db:.2f}" for error_db in errors_db), ", ".join(each.unchanged)


if __name__ == "__main__":
    run(
        {
            "accuracy": accuracy,
            "probability": probability,
            "coverage": coverage,
            "calibration": calibration,
            "fit": constants,
        }
    )
