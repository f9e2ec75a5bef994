from dataclasses import replace

import numpy as np
import pytest
from layouts import office
from support import site_of

from bim_bspo import InputError, Settings
from bim_bspo.radio.calibration import Measurement, Survey, calibrate, calibrated_settings, fit
from bim_bspo.radio.doubts import doubts
from bim_bspo.radio.law import floor_model

PRESENT_DB = {"masonry": 9, "glass": 2}


def survey(glass_db, masonry_follows_distance=False):
    random = np.random.default_rng(0)
    distance_m, brick, glass = random.uniform(1, 30, 400), random.integers(0, 4, 400), random.integers(0, 2, 400)
    brick = np.log10(distance_m) if masonry_follows_distance else brick
    loss_db = 45 + 24 * np.log10(distance_m) + 6 * brick + glass_db * glass + random.normal(0, 1, 400)
    return fit(distance_m, {"masonry": brick, "glass": glass}, loss_db, 40, 2, PRESENT_DB)


def test_a_fit_recovers_the_truth():
    fitted = survey(glass_db=4)
    assert fitted.loss_db == pytest.approx({"masonry": 6, "glass": 4}, abs=0.2)
    assert fitted.exponent == pytest.approx(2.4, abs=0.06)
    assert fitted.error_after_db < 1.1 < 6 < fitted.error_distance_only_db
    assert np.hypot(fitted.bias_before_db, fitted.scatter_before_db) == pytest.approx(fitted.error_before_db)
    assert fitted.bias_before_db < -5


def test_a_class_that_cannot_be_told_apart_is_left_alone():
    assert survey(glass_db=-2).loss_db["glass"] == pytest.approx(0.4)  # told apart, but never erased
    fitted = survey(glass_db=4, masonry_follows_distance=True)
    assert (fitted.unchanged, list(fitted.loss_db)) == (("masonry",), ["glass"])


def by_distance(reference_db=40, exponent=3, noise_db=6, links=600):
    random = np.random.default_rng(0)
    distance_m = random.uniform(1, 60, links)
    return distance_m, reference_db + 10 * exponent * np.log10(distance_m) + random.normal(0, noise_db, links)


def test_links_that_were_not_heard_keep_a_fit_from_flattering():
    distance_m, loss_db = by_distance()
    is_heard = loss_db < 82
    dropped = fit(distance_m[is_heard], {}, loss_db[is_heard], 40, 2, {})
    counted = fit(distance_m, {}, np.minimum(loss_db, 82), 40, 2, {}, is_heard)
    assert dropped.exponent < 2.5
    assert counted.exponent == pytest.approx(3, abs=0.15)
    assert counted.error_with_unheard_db == pytest.approx(6, abs=0.4)
    assert (counted.links, counted.links_not_heard, counted.outliers) == (is_heard.sum(), (~is_heard).sum(), ())


def test_a_scan_that_misses_links_at_random_does_not_bend_the_fit():
    distance_m, loss_db = by_distance()
    is_heard = (loss_db < 95) & (np.arange(600) % 4 > 0)
    fitted = fit(distance_m, {}, np.where(is_heard, loss_db, 95), 40, 2, {}, is_heard)
    assert fitted.reference_loss_db + 15 * fitted.exponent == pytest.approx(40 + 15 * 3, abs=1)  # at 32 m
    assert fitted.exponent == pytest.approx(3, abs=0.2)


def test_a_dead_sensor_is_named_and_widens_the_error_but_does_not_bend_the_fit():
    distance_m, loss_db = by_distance(noise_db=2, links=100)
    clean, is_dead = fit(distance_m, {}, loss_db, 40, 2, {}), distance_m == distance_m.min()
    fitted = fit(distance_m, {}, np.where(is_dead, 95, loss_db), 40, 2, {}, ~is_dead)
    assert [(each.row, each.is_heard) for each in fitted.outliers] == [(is_dead.argmax() + 1, False)]
    assert fitted.exponent == pytest.approx(clean.exponent, abs=0.2)
    assert calibrated_settings(Settings(), replace(fitted, propagation="paths")).scatter_db > 2 * clean.error_after_db


@pytest.mark.parametrize(
    ("reference_db", "exponent", "doubt"),
    [(40, 3, None), (25, 3, "15 dB less than free space"), (60, 1.1, "exponent of 1.1"), (40, 7, "exponent of 7.0")],
)
def test_a_fit_that_physics_forbids_is_doubted(reference_db, exponent, doubt):
    distance_m, loss_db = by_distance(reference_db, exponent, noise_db=0.5)
    no_walls, *others = doubts(fit(distance_m, {}, loss_db, 40, 2, {}), 2440)
    assert "crosses a wall" in no_walls
    assert [doubt in each for each in others] == ([True] if doubt else [])


@pytest.mark.parametrize(
    ("kind", "options", "exponent"),
    [
        ("paths", {}, 2),
        ("paths", {"radio": "lorawan"}, 2.8),
        ("paths", {"radio": "enocean-902"}, 2.8),
        ("paths", {"radio": "lorawan", "path_loss_exponent": 2.2}, 2.2),
        ("walls", {"radio": "lorawan"}, 2),
    ],
)
def test_paths_alone_loses_more_with_range_below_1_ghz(kind, options, exponent):
    assert floor_model(Settings(**options), kind).exponent == exponent


def test_too_few_links_are_refused():
    with pytest.raises(InputError, match="at least 10"):
        fit(np.ones(3), {}, np.ones(3), 40, 2, {})


def test_the_paths_model_is_fitted_although_its_routes_move():
    site = site_of(office())
    ends = np.random.default_rng(0).uniform((0, 0, 1), (54, 16, 2.5), (300, 2, 3))
    unmeasured = Survey(site, [Measurement(tuple(start), tuple(end), 0.0) for start, end in ends])
    truth = Settings(reference_loss_db=48, class_loss_db={"partition": 6, "concrete": 22, "masonry": 11})
    measured_db = unmeasured.predicted_db(truth)
    links = [Measurement(tuple(start), tuple(end), each) for (start, end), each in zip(ends, measured_db, strict=True)]
    fitted = calibrate(site, links, Settings())
    assert fitted.loss_db["partition"] == pytest.approx(6, abs=0.3)
    settings = calibrated_settings(Settings(), fitted)
    assert np.abs(unmeasured.predicted_db(settings) - measured_db).mean() < 0.3
    assert replace(settings, propagation=None).fitted_propagation == "paths"
