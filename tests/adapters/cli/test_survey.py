import tomllib

import numpy as np
import pytest
from support import link, save, site_of, small_office

from bim_bspo import InputError
from bim_bspo.adapters.inputs.survey import read_survey

HEADER = "tx_x,tx_y,tx_z,rx_x,rx_y,rx_z,rssi_dbm,tx_dbm\n"


def read(tmp_path, rows):
    (tmp_path / "survey.csv").write_text(HEADER + rows, encoding="utf-8")
    return read_survey(tmp_path / "survey.csv")


@pytest.mark.parametrize("silence", ["", "-", "Not heard"])
def test_a_link_that_was_not_heard_is_weaker_than_the_weakest_that_was(tmp_path, silence):
    links, warnings = read(tmp_path, f"0,0,1,5,0,1,-60,0\n\n0,0,1,9,0,1,{silence},8\n0,0,1,7,0,1,-90,4\n0,,1,7,0,1,,4")
    assert [each[2:] for each in links] == [(60, True, 2), (98, False, 4), (94, True, 5)]
    assert warnings == ["survey.csv: left out 1 row with an empty value, on line 6."]


def test_a_survey_that_heard_nothing_is_refused(tmp_path):
    with pytest.raises(InputError, match="every row has an empty value"):
        read(tmp_path, "0,0,1,5,0,1,,0\n")


def test_calibrate_names_its_outliers_by_row_and_a_silence_widens_the_error(tmp_path, cli):
    model = small_office()
    site, ends = site_of(model), np.random.default_rng(0).uniform((0.5, 2, 1), (20.5, 5.5, 2.5), (40, 2, 3)).round(2)
    ends[30] = [(1, 3, 1), (2, 3, 2)]
    levels = [-link(site, start, end).loss_db for start, end in ends]
    levels[10], levels[30] = levels[10] + 15, ""
    rows = [",".join(map(str, [*pair.ravel(), level, 0])) for pair, level in zip(ends, levels, strict=True)]
    (tmp_path / "survey.csv").write_text("Level 0\n\n" + HEADER + "\n".join(rows))
    result = cli("calibrate", save(model), "survey.csv", "--json", "-").json
    assert (result["links"], result["links_not_heard"]) == (39, 1)
    assert [(each["row"], each["is_heard"]) for each in result["outliers"]] == [(34, False), (14, True)]
    assert "row 34 (not heard" in result["warnings"][-1]
    assert "row 14 (15 dB stronger" in result["warnings"][-1]
    assert tomllib.loads((tmp_path / "survey.bspo.toml").read_text())["scatter_db"] > result["error_after_db"] + 2
