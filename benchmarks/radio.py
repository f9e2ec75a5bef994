"""How well the radio model holds: python benchmarks/radio.py [TABLE...]

The tables are accuracy, fit, levels, probability, connected, readings, coverage and calibration.
"""

import csv
import itertools
from collections.abc import Iterator
from dataclasses import astuple, replace
from pathlib import Path

import numpy as np
import shapely
from common import DATA, Rows, run
from radio_chances import connected, probability, readings
from radio_sets import FIRST_SITES, KNOWN_POWER, LATER_SITES, measured, traced

from bim_bspo import InputError, Plan, Settings, plan
from bim_bspo.adapters import read_ifc
from bim_bspo.model.geometry import huddles
from bim_bspo.radio.calibration import Calibration, calibrate, fit
from bim_bspo.radio.law import floor_model
from bim_bspo.radio.propagation import Propagation
from bim_bspo.site.areas import INSET_M, sensor_points
from bim_bspo.tables.material_classes import MATERIAL_CLASSES
from bim_bspo.tables.path_constants import PathConstants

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


def with_mean(figures: dict[str, list[float]]) -> Iterator[tuple[str, ...]]:
    """A row for each link set, and the measured sites' mean after them."""
    for place, (label, row) in enumerate(figures.items(), 1):
        yield label, *(f"{figure:.2f}" for figure in row)
        if place == len(FIRST_SITES):
            yield "Mean of the first five", *(f"{each:.2f}" for each in np.mean([*figures.values()][:place], axis=0))


def accuracy() -> Rows:
    kinds, sets = ("paths", "walls", "floors"), measured(FIRST_SITES + LATER_SITES) + traced()
    yield "Uncalibrated RMS error, dB", *(f"`{kind}`" for kind in kinds)
    yield from with_mean({each.label: [each.error_db(propagation=kind) for kind in kinds] for each in sets})


def levels() -> Rows:
    """Measured less predicted loss, with no offset removed. The last two columns are for `walls` and `floors`."""
    yield "Known power", "MHz", "Heard", "Not heard", "Bias, dB", "Scatter, dB", "Bias of `walls`", "Bias of `floors`"
    for each in measured(KNOWN_POWER):
        heard = each.survey.is_heard
        excess_db = [
            (each.survey.measured_db - each.survey.predicted_db(replace(each.settings, propagation=kind)))[heard]
            for kind in ("paths", "walls", "floors")
        ]
        bias, *others = (f"{errors_db.mean():+.1f}" for errors_db in excess_db)
        frequency = f"{each.settings.profile.frequency_mhz:g}"
        yield each.label, frequency, heard.sum(), (~heard).sum(), bias, f"{excess_db[0].std():.1f}", *others


def constants() -> Rows:
    """A grid search. Each building counts once, and is then scored with the best constants for the other six."""
    sets = measured(FIRST_SITES) + traced()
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


def floor_shortfall(result: Plan) -> tuple[float, float]:
    """The share within budget and the largest pocket, on a grid that lies otherwise than the planner's."""
    radio, mounts = Propagation(result.site, result.settings), [each.mount for each in result.stations]
    cells, short, pocket_m2 = 0, 0, 0.0
    for host in result.site.rooms:
        left, bottom, right, top = np.floor(host.room.footprint.bounds)
        xy = np.mgrid[left + 0.13 : right + 1 : 0.5, bottom + 0.37 : top + 1 : 0.5].reshape(2, -1).T
        xy = xy[shapely.contains_xy(host.room.footprint.buffer(-INSET_M), *xy.T)]
        targets = radio.point_targets(sensor_points(host, xy, result.settings), np.full(len(xy), host.level))
        lost = xy[np.isinf(radio.best_links(targets, mounts, result.budget.max_loss_db)[0])] if len(xy) else xy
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
    errors = ("Scatter before", "Distance alone", "Calibrated", "With those not heard")
    yield "RMS error, dB, cross-validated", "Heard", "Not heard", *errors
    sites = measured(FIRST_SITES + LATER_SITES)
    fits = {each.label: calibrate(each.site, each.measurements, each.settings) for each in sites}
    fits |= {f"`{path.stem}`": indoor35(path) for path in sorted((DATA / "measured" / "indoor35").glob("*.csv"))}
    for name, each in fits.items():
        errors_db = (
            each.scatter_before_db,
            each.error_distance_only_db,
            each.error_after_db,
            each.error_with_unheard_db,
        )
        yield name, each.links, each.links_not_heard, *(f"{error_db:.2f}" for error_db in errors_db)


if __name__ == "__main__":
    run(
        {
            "accuracy": accuracy,
            "fit": constants,
            "levels": levels,
            "probability": probability,
            "connected": connected,
            "readings": readings,
            "coverage": coverage,
            "calibration": calibration,
        }
    )
