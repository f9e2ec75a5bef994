from dataclasses import replace

import numpy as np
import pytest

from bim_bspo import InputError, Settings
from bim_bspo.radio.channels import assign_channels
from bim_bspo.radio.link_budget import NO_CELL_YEARS, LinkBudget
from bim_bspo.tables.radios import PROFILES, lora_airtime_ms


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
    assert mode_for(200, radio="lorawan", report_interval_s=60)[:3] == (8, "SF10", 14 - 6 + 137.5)
    assert mode_for(200, radio="lorawan").rate == "SF12"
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


def budget_of(**options):
    return LinkBudget.of(Settings(**options), "paths")


OWN = {
    "name": "Mine",
    "frequency_mhz": 868,
    "sleep_ua": 2,
    "levels": [{"dbm": 10, "current_ma": 28}],
    "rates": [{"sensitivity_dbm": -105, "airtime_ms": 10}],
}


@pytest.mark.parametrize(
    ("options", "interval_s", "capacity_mah"),
    [
        ({}, 60, 225),
        ({"radio": "lorawan"}, 600, 2400),
        ({"radio": "lorawan", "report_interval_s": 60, "battery_capacity_mah": 225}, 60, 225),
        ({"radio": "enocean"}, 900, None),
        ({"radio": "enocean", "battery_capacity_mah": 1000}, 900, 1000),
        ({"radio": OWN}, 60, 225),
        ({"radio": OWN | {"report_interval_s": 30, "battery_capacity_mah": 800}}, 30, 800),
    ],
)
def test_a_setting_wins_over_the_radios_own_cell_and_interval_even_once_stored(options, interval_s, capacity_mah):
    budget = budget_of(**Settings(**options).changes())
    assert (budget.report_interval_s, budget.battery_capacity_mah) == (interval_s, capacity_mah)


def test_the_radios_own_cell_and_interval_decide_its_life_and_the_settings_read_back_as_ever():
    budget = budget_of(radio="wifi")
    current_ua = 20 + (135 * 0.2 + 60 * 300) / 600
    assert budget.battery_years(budget.modes[0].current_ua) == pytest.approx(1500 / (current_ua * 8.766 + 15))
    assert (budget.settings.report_interval_s, budget.settings.battery_capacity_mah) == (60, 225)


def test_a_sensor_that_harvests_has_a_finite_life():
    budget = budget_of(radio="enocean")
    assert (budget.harvests_energy, budget.battery_years(5)) == (True, NO_CELL_YEARS)


@pytest.mark.parametrize("radio", PROFILES)
def test_each_radio_has_a_cell_that_drives_it_and_says_how_well_it_is_known(radio):
    assert budget_of(radio=radio).warnings == ()
    assert PROFILES[radio].validation


def test_a_cell_that_cannot_drive_the_radio_is_named():
    (warning,) = budget_of(radio="wifi", battery_capacity_mah=225).warnings
    assert "draws 145 mA, but a coin cell of 225 mAh supplies about 20 mA (a recalled figure)" in warning
    assert "draws 28 mA" in budget_of(radio=OWN).warnings[0]
    assert budget_of(radio=OWN, battery_peak_ma=30).warnings == ()
    assert "supplies 100 mA" in budget_of(radio="wifi", battery_peak_ma=100).warnings[0]


def test_a_signal_stands_for_a_loss():
    budget = budget_of(radio="enocean")
    assert budget.path_loss_db(-80) == 3 - 5 - 10 + 80
    assert budget.path_loss_db(-80, transmit_dbm=0) == 0 - 5 - 10 + 80
    assert budget.path_loss_db(budget.sensitivity_dbm) == budget.reach_db


def test_conflicts_remain_only_when_channels_run_out_and_then_the_weakest():
    heard_db = np.array([[40.0, 20, 3, -1], [20, 40, 15, -1], [3, 15, 40, -1], [-1, -1, -1, 40]])
    channels, conflicts = assign_channels(heard_db, np.arange(4), (1, 6, 11), [None] * 4)
    assert sorted(channels[:3]) == [1, 6, 11]
    assert conflicts == []
    assert assign_channels(heard_db, np.arange(4), (1, 6), [None] * 4)[1] == [(0, 2)]
    assert assign_channels(heard_db, np.arange(4), (5, 6, 7, 8, 9), [None, 5, 99, None]) == ([6, 5, 7, 8], [])
