from dataclasses import replace

import numpy as np
import pytest

from bim_bspo import InputError, Settings
from bim_bspo.radio.battery import LinkBudget
from bim_bspo.radio.channels import assign_channels
from bim_bspo.tables.radios import lora_airtime_ms


def mode_for(loss_db, **options):
    budget = LinkBudget.of(Settings(**options), "walls")
    return budget.modes[budget.mode_index(loss_db)]


@pytest.mark.parametrize(("loss_db", "level_dbm"), [(45, -40), (70, -20), (70.1, -16), (94, 4), (120, 4)])
def test_the_lowest_level_that_keeps_the_margin_is_chosen(loss_db, level_dbm):
    assert mode_for(loss_db).transmit_dbm == level_dbm


def test_battery_life_by_hand():
    current_ua = 1.5 + (4.8 * 2.24 + 4.6 * 3) / 60
    assert mode_for(90).current_ua == pytest.approx(current_ua)
    assert LinkBudget.of(Settings(), "walls").battery_years(current_ua) == pytest.approx(
        225 / (current_ua * 8.766 + 2.25)
    )


def test_lorawan_raises_the_level_before_the_spreading_factor():
    assert mode_for(130, radio="lorawan-us915")[:2] == (10, "SF7")
    assert mode_for(146, radio="lorawan-us915")[:2] == (14, "SF9")
    assert (lora_airtime_ms(7), lora_airtime_ms(12)) == pytest.approx((71.936, 1810.432))


def test_lorawan_in_europe_keeps_its_duty_cycle_and_its_downlink():
    assert mode_for(200, radio="lorawan")[:3] == (8, "SF10", 14 - 6 + 137.5)
    assert mode_for(200, radio="lorawan", report_interval_s=200).rate == "SF12"
    with pytest.raises(InputError, match=r"duty cycle of 1%.*report_interval_s to 8 "):
        mode_for(100, radio="lorawan", report_interval_s=5)


@pytest.mark.parametrize(
    ("propagation", "options", "budget_db"),
    [
        ("paths", {}, 84),
        ("walls", {}, 94),
        ("floors", {}, 94),
        ("paths", {"calibrated_mhz": 2440, "calibrated_propagation": "paths"}, 94),
        ("walls", {"installation_loss_db": 3}, 91),
        ("paths", {"radio": replace(Settings().profile, sensor_gain_dbi=-2, station_gain_dbi=5)}, 87),
        ("paths", {"radio": "wifi"}, 16 + 67 - 10),
        ("paths", {"radio": "enocean"}, 3 - 5 + 96 - 20),
    ],
)
def test_the_budget_by_hand(propagation, options, budget_db):
    budget = LinkBudget.of(Settings(**options), propagation)
    assert budget.max_loss_db == budget_db
    assert 10 * np.log10(budget.required_power_w(budget_db)) + 30 == pytest.approx(budget.modes[-1].transmit_dbm)


def test_a_margin_of_one_scatter_holds_five_times_in_six():
    assert LinkBudget.of(Settings(), "paths").probability(7) == pytest.approx(0.8413, abs=1e-4)
    assert LinkBudget.of(Settings(scatter_db=3.5), "paths").probability(7) == pytest.approx(0.9772, abs=1e-4)


def test_conflicts_remain_only_when_channels_run_out_and_then_the_weakest():
    heard_db = np.array([[40.0, 20, 3, -1], [20, 40, 15, -1], [3, 15, 40, -1], [-1, -1, -1, 40]])
    channels, conflicts = assign_channels(heard_db, np.arange(4), (1, 6, 11), [None] * 4)
    assert sorted(channels[:3]) == [1, 6, 11]
    assert conflicts == []
    assert assign_channels(heard_db, np.arange(4), (1, 6), [None] * 4)[1] == [(0, 2)]
    assert assign_channels(heard_db, np.arange(4), (5, 6, 7, 8, 9), [None, 5, 99, None]) == ([6, 5, 7, 8], [])
