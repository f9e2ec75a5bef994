import csv
import json
import os
import subprocess
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest
from make_samples import scenario
from support import building_of, link, save, small_office

from bim_bspo import Settings
from bim_bspo.adapters import read_settings
from bim_bspo.adapters.files import writing as files
from bim_bspo.adapters.inputs.settings import toml_text
from bim_bspo.site.build import site_in_own_frame

ENCODINGS = ["utf-8-sig", "utf-16", "cp1252"]


@pytest.fixture
def model(cli):
    return save(small_office(first_name="Küche [bold]\x1b[2J"))


def test_plan_prints_a_summary_and_writes_beside_the_input(cli, model):
    run = cli("plan", model)
    assert run.status == 0
    assert "Every room covered" in run.out
    assert "Wrote model.bspo.ifc" in run.out
    assert sorted(path.name for path in Path().iterdir()) == ["model.bspo.ifc", "model.ifc"]


def test_the_json_keeps_its_contract(cli, model):
    result = cli("plan", model, "--stations", 2, "--json", "-").json
    assert (result["format_version"], result["method"], result["bound_scope"]) == (1, "refined", "candidates")
    assert result["lower_bound_w"] <= result["total_power_w"] <= result["ecpc_power_w"]
    assert result["total_power_w"] == pytest.approx(sum(area["required_power_w"] for area in result["areas"]))
    assert {"id", "global_id", "x", "y", "z", "storey", "space"} <= result["stations"][0].keys()
    assert {"id", "space", "name", "station", "path_loss_db", "covered", "second_margin_db"} <= result["areas"][
        0
    ].keys()
    assert result["skipped_spaces"] == result["warnings"] == []


def test_an_uncovered_room_gives_status_3_and_still_a_plan(cli, model):
    Path("s.toml").write_text("fade_margin_db = 40")
    run = cli("plan", model, "--stations", 1, "--config", "s.toml")
    assert run.status == 3
    assert "not covered" in run.out
    assert Path("model.bspo.ifc").exists()


def test_inspect_shows_what_was_read_as_plain_text(cli, model):
    out = cli("inspect", model).out
    for expected in ("Küche [bold]", "suspended ceiling 2.70 m", "Core wall 200", "14.8 dB", "3.50 m"):
        assert expected in out
    assert "\x1b" not in out
    result = cli("inspect", model, "--json", "-").json
    assert [each["is_floor"] for each in result["storeys"]] == [True, True, False]
    assert {each["class"] for each in result["wall_types"]} == {"concrete", "partition", "wood", "concrete_floor"}


def test_sweep(cli, model):
    rows = cli("sweep", model, "--stations", "1-2,4", "--json", "-", "--report", "r.html").json["sweep"]
    assert [row["stations"] for row in rows] == [1, 2, 4]
    assert rows[0]["total_power_w"] > rows[1]["total_power_w"] > rows[2]["total_power_w"]
    assert 'class="chart"' in Path("r.html").read_text("utf-8")
    assert "Areas covered" in cli("sweep", model).out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.ifc"], "does not exist"),
        (["."], "is a folder"),
        (["model.ifc", "--json", "model.ifc"], "is an input"),
        (["model.ifc", "--json", "a", "--report", "a"], "two outputs"),
        (["model.ifc", "-o", "no/such/out.ifc"], "does not exist"),
        (["model.ifc", "--report", "a.pdf"], "not be what its name says"),
        (["model.ifc", "--stations", "0"], "at least 1"),
        (["model.ifc", "--time-limit", "nan"], "time_limit_s"),
        (["model.ifc", "--radio", "zigby"], "is not built in"),
        (["model.ifc", "--geojson", "a.geojson"], "cannot be put on a map"),
    ],
)
def test_bad_usage_writes_nothing(cli, model, arguments, message):
    before = model.read_bytes()
    run = cli("plan", *arguments)
    assert run.status == 2
    assert message in run.err
    assert (list(Path().iterdir()), model.read_bytes()) == ([model], before)


@pytest.mark.parametrize(
    ("failure", "status"), [(OSError(28, "No space left on device"), 2), (KeyboardInterrupt(), 130)]
)
def test_a_failure_in_the_last_file_leaves_all_earlier_files_whole(cli, model, monkeypatch, failure, status):
    for name in ("model.bspo.ifc", "result.json"):
        Path(name).write_text("earlier")
    outcomes = iter([None, failure])

    def fsync(_):
        if outcome := next(outcomes):
            raise outcome

    monkeypatch.setattr(files.os, "fsync", fsync)
    assert cli("plan", model, "--json", "result.json").status == status
    assert {path.name: path.read_text()[:7] for path in Path().iterdir() if path != model} == {
        "model.bspo.ifc": "earlier",
        "result.json": "earlier",
    }


def test_a_kill_in_mid_write_leaves_the_earlier_file_whole(tmp_path):
    target = tmp_path / "out.ifc"
    target.write_text("earlier")
    script = "import os, sys, pathlib, bim_bspo.adapters.files.writing as f; os.fsync = lambda _: os._exit(9); "
    script += "f.write_all({pathlib.Path(sys.argv[1]): b'new'})"
    assert subprocess.run([sys.executable, "-c", script, target]).returncode == 9
    assert target.read_text() == "earlier"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("statons = 3", "unknown key 'statons'. Did you mean 'stations'?"),
        ('stations = "three"', "stations must be a whole number"),
        ("stations = true", "stations must be a whole number"),
        ("area_size_m = nan", "area_size_m must be a number"),
        ('exclude_rooms = "101"', "exclude_rooms must be a list"),
        ('[materials]\nOak = "timber"', "materials.Oak must be one of"),
        ("[[pins]]\nx = 1\ny = 2", "pins[1]: a pin needs one height"),
        ('[radio]\nname = "mine"', "radio: the key 'frequency_mhz' is missing"),
        ('encoding = "klingon"', "is not a code page"),
        ("[materials]\nfade_margin_db = 20", "Move it above"),
        ("format_version = 3", "Upgrade bim-bspo"),
        ("area_size_m = 7,5", "not valid TOML"),
    ],
)
def test_a_bad_setting_names_itself(cli, model, text, message):
    Path("s.toml").write_text(text)
    run = cli("plan", model, "--config", "s.toml")
    assert (run.status, run.err.startswith("error: s.toml: ")) == (2, True)
    assert message in run.err


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_settings_and_scenarios_from_windows_editors_load(cli, encoding):
    Path("s.toml").write_bytes('exclude_rooms = ["Küche"]\r\nstations = 2\r\n'.encode(encoding))
    assert read_settings("s.toml") == Settings(exclude_rooms=["Küche"], stations=2)
    content = scenario(4, 3, floors=2)
    content["areas"][0]["name"] = "Küche"
    Path("s.json").write_bytes(json.dumps(content, ensure_ascii=False, indent=1).replace("\n", "\r\n").encode(encoding))
    result = cli("solve", "s.json", "--config", "s.toml", "--json", "-").json
    assert (result["areas"][0]["name"], len(result["stations"]), result["bound_scope"]) == ("Küche", 2, "continuous")
    assert {"id", "x", "y", "floor"} <= result["stations"][0].keys() and "space" not in result["stations"][0]


def test_any_settings_survive_being_written(tmp_path):
    settings = Settings(
        radio=Settings(radio="lorawan").profile, materials={'12" \\ 😀': 3}, pins=[{"x": 1, "y": 2, "z": 3}]
    )
    (tmp_path / "s.toml").write_text(toml_text(settings.changes()), "utf-8")
    assert read_settings(tmp_path / "s.toml") == settings


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda content: content["areas"][1].update(floor=9), "areas[2] is on floor 9"),
        (lambda content: content["areas"][0].update(x=500), "outside the building"),
        (lambda content: content["radio"].pop("min_received_dbm"), "'min_received_dbm' is missing"),
        (lambda content: content.update(areas=[]), "not empty"),
    ],
)
def test_a_bad_scenario_names_the_place(cli, change, message):
    content = scenario(4, 2, floors=2)
    change(content)
    Path("s.json").write_text(json.dumps(content))
    assert message in cli("solve", "s.json").err


def test_a_radio_of_ones_own(cli, model):
    Path("mine.toml").write_text(
        'name = "Mine"\nfrequency_mhz = 868\nsleep_ua = 2\nchannels = [7]\n'
        "levels = [{ dbm = 5, current_ma = 12 }]\nrates = [{ sensitivity_dbm = -105, airtime_ms = 10 }]"
    )
    result = cli("plan", model, "--radio", "mine.toml", "--stations", 2, "--json", "-").json
    assert (result["radio"], result["max_path_loss_db"], result["areas"][0]["current_ua"]) == ("Mine", 90, 4)
    assert result["channel_conflicts"] == [["BS-01", "BS-02"]]


@pytest.fixture
def links(model):
    """Exact losses in a world where partitions lose 7 dB, and the exponent is 2.3."""
    truth = {"path_loss_exponent": 2.3, "reference_loss_db": 43, "class_loss_db": {"partition": 7}}
    site, random = site_in_own_frame(building_of(model.read_bytes()), Settings()), np.random.default_rng(0)
    ends = random.uniform((0.5, 2, 1), (20.5, 5.5, 2.5), (120, 2, 3)).round(2)
    rows = [[*start, *end, round(link(site, start, end, **truth).loss_db, 2)] for start, end in ends]
    return [[str(float(value)) for value in row] for row in rows]


HEADER = ["tx_x", "tx_y", "tx_z", "rx_x", "rx_y", "rx_z", "loss_db"]


@pytest.mark.parametrize("from_spreadsheet", [False, True])
def test_calibrate_recovers_the_losses_and_writes_settings_that_load(cli, model, links, from_spreadsheet):
    text = "\n".join(map(",".join, [HEADER, *links]))
    if from_spreadsheet:
        text = (
            "\ufeffSurvey, level 0;;\r\n;;;\r\n"
            + text.upper().replace(",", ";").replace(".", ",").replace("\n", "\r\n")
            + "\r\n;;;;;;\r\n1;2;1;3;4;1;"
        )
    Path("survey.csv").write_bytes(text.encode())
    result = cli("calibrate", model, "survey.csv", "--json", "-").json
    assert (result["links"], len(result["warnings"])) == (120, int(from_spreadsheet))
    assert result["error_after_db"] < 0.2 < 5 < result["error_before_db"]
    written = tomllib.loads(Path("survey.bspo.toml").read_text())
    assert (written["class_loss_db"]["partition"], written["path_loss_exponent"]) == pytest.approx((7, 2.3), abs=0.15)
    assert cli("plan", model, "--config", "survey.bspo.toml", "--json", "-").json["warnings"] == []
    assert "at 868 MHz" in cli("plan", model, "--config", "survey.bspo.toml", "--radio", "lorawan").err
    Path("mine.toml").write_text("stations = 3")
    assert "not an earlier calibration" in cli("calibrate", model, "survey.csv", "-o", "mine.toml").err


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["a", "b"]], "no row names the columns"),
        ([HEADER[:-1]], "lacks loss_db"),
        ([HEADER, *[["90", "90", "1", "95", "90", "1", "60"]] * 12], "lie in no room"),
        ([HEADER, [*"123456", "-60"]], "line 2 gives a loss of -60"),
        ([HEADER, [*"123456", "60 dB"]], "line 2: loss_db is '60 dB'"),
        ([HEADER, [*"1234567", "60"]], "more fields than the header"),
    ],
)
def test_a_bad_survey_names_the_line(cli, model, rows, message):
    with Path("survey.csv").open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    assert message in cli("calibrate", model, "survey.csv").err


def test_the_program_itself_exits_with_its_status_on_an_ascii_console(model):
    command = [sys.executable, "-m", "bim_bspo.adapters.cli"]
    run = subprocess.run(
        [*command, "plan", model, "--stations", "6"],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert (run.returncode, "Küche".encode() in run.stdout) == (0, True)
    run = subprocess.run([*command, "plan", "missing.ifc"], capture_output=True)
    assert (run.returncode, run.stderr.count(b"\n")) == (2, 1)
