from dataclasses import replace

import numpy as np
import pytest
from layouts import office
from support import site_of

from bim_bspo import InputError, Settings
from bim_bspo.radio.calibration import Measurement, Survey, calibrate, calibrated_settings, fit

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
