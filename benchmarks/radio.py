"""How well the radio model holds: python benchmarks/radio.py [coverage|floors|calibration]"""

import csv
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely
from common import DATA, Rows, corpus_model, run

from bim_bspo import Building, Plan, Settings, evaluate, plan
from bim_bspo.adapters import read_ifc
from bim_bspo.adapters.outputs.units import power_text
from bim_bspo.model.building import Construction, Device, Layer, Room, Storey, Surface, Wall
from bim_bspo.radio.calibration import Calibration, Measurement, calibrate, fit
from bim_bspo.radio.propagation import Propagation, floor_model, point_targets
from bim_bspo.site.areas import sensor_points
from bim_bspo.site.build import build_site
from bim_bspo.tables.material_classes import MATERIAL_CLASSES

BUILDINGS = ("office_a", "digitalhub", "institute")
POINTS = 10_000

# The class and thickness that the product would assume for each of the data set's columns.
INDOOR35 = {
    "Num_brick_wall": ("masonry", 0.18),
    "Num_wood_wall": ("wood", 0.04),
    "Num_glass_wall": ("glass", 0.01),
    "Num_drywall": ("partition", 0.1),
    "Num_column": ("open", 0.0),
    "Elevator": ("metal", 0.0),
}


def random_point_losses(result: Plan) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For points drawn evenly from the covered areas: the loss to the best station, to the area's, and the plan's."""
    random = np.random.default_rng(0)
    links = [link for link in result.areas if link.covered and link.area.shape]
    areas_m2 = np.array([link.area.shape.area for link in links])
    mounts, names = [each.mount for each in result.stations], [each.id for each in result.stations]
    propagation = Propagation(result.site, result.settings)
    best, own, planned = [], [], []
    for link, count in zip(links, random.multinomial(POINTS, areas_m2 / areas_m2.sum()), strict=True):
        shape, xy = link.area.shape, np.zeros((0, 2))
        while len(xy) < count:
            tried = random.uniform(shape.bounds[:2], shape.bounds[2:], (200, 2))
            xy = np.vstack([xy, tried[shapely.contains_xy(shape, *tried.T)]])
        targets = point_targets(
            sensor_points(link.area.host, xy[:count], result.settings), np.full(count, link.area.level)
        )
        loss_db = propagation.loss_matrix(targets, mounts, 1000.0)
        best += list(loss_db.min(axis=1))
        own += list(loss_db[:, names.index(link.station)])
        planned += [link.path_loss_db] * count
    return np.array(best), np.array(own), np.array(planned)


def coverage() -> Rows:
    yield (
        f"{POINTS:,} random points",
        "Stations",
        "Within budget",
        "To the area's own station",
        "Within 1 dB of its stated loss",
    )
    for name in BUILDINGS:
        result = plan(read_ifc(corpus_model(name)))
        best_db, own_db, planned_db = random_point_losses(result)
        budget_db = result.budget.max_loss_db
        shares = (best_db <= budget_db, own_db <= budget_db, own_db <= planned_db + 1)
        yield f"`{name}`", len(result.stations), *(f"{each.mean():.2%}" for each in shares)


def floors() -> Rows:
    yield "Judged with walls", "Planned with", "Stations", "Areas covered", "Power"
    for name in BUILDINGS:
        building = read_ifc(corpus_model(name))
        with_walls = plan(building)
        by_floors = [
            plan(building, Settings(propagation="floors", stations=count)) for count in (None, len(with_walls.stations))
        ]
        for label, result in (
            ("`floors`, its own count", by_floors[0]),
            ("`floors`", by_floors[1]),
            ("`walls`", with_walls),
        ):
            devices = tuple(Device(each.id, None, each.position) for each in result.stations)
            judged = evaluate(replace(building, devices=devices))
            covered = f"{sum(area.covered for area in judged.areas)} of {len(judged.areas)}"
            yield f"`{name}`", label, len(devices), covered, power_text(judged.total_power_w)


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


def auckland() -> Calibration:
    """Level 8, traced through its plan. The levels have an unknown offset, which counts as error before the fit."""
    materials = {"gib": ("plasterboard", 0.1), "concrete": ("concrete", 0.2), "glass": ("glass", 0.01)}
    walls = []
    for place, row in enumerate(rows_of(DATA / "measured" / "auckland" / "walls_level8.csv")):
        start, end = ((float(row[f"x{end}_m"]), float(row[f"y{end}_m"])) for end in (1, 2))
        material, thickness_m = materials[row["material"]]
        outline = shapely.box(0, 0, np.hypot(*np.subtract(end, start)), 100)
        walls.append(
            Wall(str(place), start, end, thickness_m, outline, Construction("wall", material, (Layer(material),)))
        )
    storey, plate = Storey("8", "Level 8", 0.0), shapely.box(0, 0, 18.5, 18.5)
    room = Room("8", "8", "Level 8", storey, plate, 0.0, (Surface(plate, (0.0, 0.0, 100.0), kind="space top"),))
    measurements = [
        Measurement(
            *(tuple(float(row[f"{end}_{axis}_m"]) for axis in "xyz") for end in ("tx", "rx")),
            -float(row["mean_level_db"]),
        )
        for row in rows_of(DATA / "measured" / "auckland" / "links.csv")
        if row["tx_level"] == row["rx_level"] == "8"
    ]
    building = Building("auckland", "Auckland", (storey,), (room,), walls=tuple(walls))
    return calibrate(build_site(building, Settings()), measurements, at_frequency(1880))


def calibration() -> Rows:
    yield ("RMS error, dB", "Links", "Uncalibrated", "Distance only, cross-validated", "With walls, cross-validated")
    fits = {f"`{path.stem}`": indoor35(path) for path in sorted((DATA / "measured" / "indoor35").glob("*.csv"))}
    for name, each in (fits | {"Auckland, level 8": auckland()}).items():
        errors_db = (each.error_before_db, each.error_distance_only_db, each.error_after_db)
        yield name, each.links, *(f"{error_db:.2f}" for error_db in errors_db)


if __name__ == "__main__":
    run({"coverage": coverage, "floors": floors, "calibration": calibration})
