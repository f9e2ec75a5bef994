import numpy as np
import pytest

from bim_bspo import InputError, Settings
from bim_bspo.radio.battery import LinkBudget
from bim_bspo.radio.calibration import fit
from bim_bspo.radio.channels import assign_channels
from bim_bspo.tables.radios import lora_airtime_ms


def mode_for(loss_db, **options):
    budget = LinkBudget.of(Settings(**options))
    return budget.modes[budget.mode_index(loss_db)]


@pytest.mark.parametrize(("loss_db", "level_dbm"), [(45, -40), (70, -20), (70.1, -16), (94, 4), (120, 4)])
def test_the_lowest_level_that_keeps_the_margin_is_chosen(loss_db, level_dbm):
    assert mode_for(loss_db).transmit_dbm == level_dbm


def test_battery_life_by_hand():
    current_ua = 1.5 + (4.8 * 2.24 + 4.6 * 3) / 60
    assert mode_for(90).current_ua == pytest.approx(current_ua)
    assert LinkBudget.of(Settings()).battery_years(current_ua) == pytest.approx(225 / (current_ua * 8.766 + 2.25))


def test_lorawan_raises_the_level_before_the_spreading_factor():
    assert mode_for(130, radio="lorawan")[:2] == (10, "SF7")
    assert mode_for(146, radio="lorawan")[:2] == (14, "SF12")
    assert (lora_airtime_ms(7), lora_airtime_ms(12)) == pytest.approx((71.936, 1810.432))


def test_conflicts_remain_only_when_channels_run_out_and_then_the_weakest():
    heard_db = np.array([[40.0, 20, 3, -1], [20, 40, 15, -1], [3, 15, 40, -1], [-1, -1, -1, 40]])
    channels, conflicts = assign_channels(heard_db, np.arange(4), (1, 6, 11))
    assert sorted(channels[:3]) == [1, 6, 11]
    assert conflicts == []
    assert assign_channels(heard_db, np.arange(4), (1, 6))[1] == [(0, 2)]
    assert assign_channels(heard_db, np.arange(4), (5, 6, 7, 8, 9)) == ([5, 6, 7, 8], [])


def test_calibration_recovers_the_truth_but_no_negative_loss():
    random = np.random.default_rng(0)
    distance_m, brick, glass = random.uniform(1, 30, 400), random.integers(0, 4, 400), random.integers(0, 2, 400)
    loss_db = 45 + 24 * np.log10(distance_m) + 6 * brick - 2 * glass + random.normal(0, 1, 400)
    fitted = fit(distance_m, {"masonry": brick, "glass": glass}, loss_db, 40, 2, {"masonry": 9, "glass": 2})
    assert fitted.loss_db == pytest.approx({"masonry": 6, "glass": 0}, abs=0.2)
    assert fitted.exponent == pytest.approx(2.4, abs=0.06)
    assert fitted.error_after_db < 1.6 < 6 < fitted.error_distance_only_db


def test_too_few_links_are_refused():
    with pytest.raises(InputError, match="at least 10"):
        fit(np.ones(3), {}, np.ones(3), 40, 2, {})
