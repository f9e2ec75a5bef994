import pickle
from dataclasses import fields, is_dataclass

import numpy as np
import pytest
import shapely
from support import building_of, small_office

from bim_bspo import Settings, plan
from bim_bspo.adapters.outputs.report.page import report_bytes
from bim_bspo.adapters.outputs.result_json import plan_json
from bim_bspo.results.heatmap import heatmaps


@pytest.fixture(scope="module")
def result():
    return plan(building_of(small_office(site_direction=(0.8, 0.6))), Settings(stations=2, propagation="walls"))


def leaves(value):
    if is_dataclass(value):
        assert value.__dataclass_params__.frozen
        value = tuple(getattr(value, each.name) for each in fields(value))
    if isinstance(value, tuple):
        return {kind for each in value for kind in leaves(each)}
    return {type(value)}


def test_a_plan_is_plain_frozen_data_from_which_everything_can_be_written(result):
    plain = (str, int, float, type(None), dict, np.ndarray, np.generic, shapely.Geometry)
    assert [kind for kind in leaves(result) if not issubclass(kind, plain)] == []
    copy = pickle.loads(pickle.dumps(result))
    assert (plan_json(copy), report_bytes(copy)) == (plan_json(result), report_bytes(result))


def test_a_heatmap_fills_the_rooms_and_is_strongest_under_a_station(result):
    station = result.stations[0]
    corner_m, cell_m, loss_db = heatmaps(result, 0.1)[station.mount.level]
    assert np.isfinite(loss_db).sum() * cell_m**2 == pytest.approx((21 - 3 * 0.4) * 5.6, rel=0.01)
    column, row = (np.subtract(station.mount.position[:2], corner_m) // cell_m).astype(int)
    assert loss_db[row, column] == np.nanmin(loss_db) == pytest.approx(40.2 + 20 * np.log10(1.5), abs=0.05)
