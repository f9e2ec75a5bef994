"""After installation: readings overrule the prediction, and a plan mends what they show."""

import codecs
import json
from pathlib import Path

import pypdf
import pytest
from support import positions, save, small_office

from bim_bspo.adapters.inputs.readings import read_readings

PLANNED = "model.bspo.ifc"


@pytest.fixture
def first(cli):
    return cli("plan", save(small_office()), "--json", "-").json


def with_readings(cli, command, text, *more):
    Path("r.csv").write_text(text, "utf-8")
    return cli(command, PLANNED, "--readings", "r.csv", "-o", "out.ifc", *more)


def area(result, number):
    return next(each for each in result["areas"] if f" {number}" in each["name"])


def test_a_reading_overrules_the_prediction_and_its_parts_still_add_up(cli, first):
    result = with_readings(cli, "evaluate", "room,rssi_dbm,tx_dbm\n001,-85,\n102,-70,-4", "--json", "-").json
    assert [area(result, number)["path_loss_db"] for number in ("001", "102")] == pytest.approx([79, 56])
    assert [each["name"] for each in result["areas"] if each["measured"]] == ["Office 001", "Office 102"]
    assert area(result, "002")["path_loss_db"] > area(first, "002")["path_loss_db"]
    weak = result["readings"][0]
    assert (weak["measured_dbm"], weak["is_surprise"], weak["suspects"][0]["kind"]) == (-85, True, "wall")
    assert area(result, "001")["crossings"][-1]["kind"] == "reading"


def test_silence_lowers_the_score_and_a_plan_mends_it_from_inside_the_room(cli, first):
    text = "room,rssi_dbm\n001,\n"
    run = with_readings(cli, "evaluate", text, "--json", "-")
    assert (run.status, area(run.json, "001")["covered"]) == (3, False)
    assert area(run.json, "001")["connect_probability"] < 0.1
    assert run.json["connected_share"] < first["connected_share"] - 0.1
    assert run.json["covered_floor_share"] < 0.9
    run = with_readings(cli, "plan", text, "--json", "-")
    assert (run.status, positions(run.json)[:-3]) == (0, positions(first))
    assert [(each["change"], each["room"]) for each in run.json["stations"][-1:]] == [("added", "Office 001")]
    again = cli("plan", "out.ifc", "-o", "again.ifc", "--json", "-").json
    assert (positions(again), "readings" in again["settings"]) == (positions(run.json), False)


def test_a_good_reading_spares_the_station_that_the_prediction_would_add(cli, first):
    Path("s.toml").write_text('[[zones]]\nrooms = ["001"]\nfade_margin_db = 32')
    assert len(cli("plan", PLANNED, "--pin", "*", "--config", "s.toml", "--json", "-").json["stations"]) == 3
    run = with_readings(cli, "plan", "room,rssi_dbm,station\n001,-50,bs-01", "--config", "s.toml", "--json", "-")
    assert (run.status, positions(run.json)) == (0, positions(first))


def test_silence_at_one_station_leaves_the_others(cli, first):
    text = f"room,rssi_dbm,station\n002,not heard,{area(first, '002')['station']}"
    assert (
        area(with_readings(cli, "evaluate", text, "--json", "-").json, "002")["station"]
        != area(first, "002")["station"]
    )


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("001,-70,\nCellar,-70,", "line 3 of the readings: no room has the number, name or GlobalId 'Cellar'"),
        ("Office,-70,", "'Office' may be any of 6 rooms"),
        ("001,-70,BS-09", "no station is called 'BS-09'"),
        ("001,70,", "A received level is negative"),
        ("001,0,", "Leave it empty if the sensor was not heard"),
        ("001,n/a,", "delete the row if it was not tried"),
        (",-70,", "line 2 names no room"),
        ("", "no readings under its header"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_written(cli, first, rows, words):
    run = with_readings(cli, "evaluate", f"room,rssi_dbm,station\n{rows}")
    assert (run.status, words in run.err, Path("out.ifc").exists()) == (2, True, False)


def test_readings_need_installed_stations(cli):
    Path("r.csv").write_text("room,rssi_dbm\n001,")
    run = cli("plan", save(small_office()), "--readings", "r.csv")
    assert (run.status, "the model holds none" in run.err) == (2, True)


@pytest.mark.parametrize(
    "content",
    [
        codecs.BOM_UTF8 + "Site visit;\r\n\r\nRoom;RSSI (dBm)\r\nBüro 1;\u221270,5\r\n'007;\r\n;\r\n".encode(),
        "Room\tSignal\tNotes\nBüro 1\t-70.5 dBm\tby the door\n007\tNot heard\n".encode("utf-16"),
        'sep=,\n"room","rssi_dbm"\n"Büro 1","-70,5"\n007\n'.encode("cp1252"),
    ],
    ids=["semicolons", "tabs", "quoted"],
)
def test_the_file_reads_as_spreadsheets_save_it(tmp_path, content):
    (tmp_path / "r.csv").write_bytes(content)
    assert [(each.room, each.rssi_dbm) for each in read_readings(tmp_path / "r.csv")] == [
        ("Büro 1", -70.5),
        ("007", None),
    ]


def test_a_room_number_survives_the_loss_of_its_zeros_and_a_position_picks_the_part(cli, first):
    result = with_readings(cli, "evaluate", "room,rssi_dbm,x,y\n3,-70,20,3", "--json", "-").json
    assert [each["name"] for each in result["areas"] if each["measured"]] == ["Office 003 (part 2 of 2)"]
    assert "m outside Office 003" in with_readings(cli, "evaluate", "room,rssi_dbm,x,y\n003,-70,20000,3000").err


def test_a_plan_stored_before_radios_had_their_own_cells_keeps_its_cell(cli):
    now = cli("plan", save(small_office()), "--radio", "lorawan", "--json", "-").json
    Path("then.json").write_text(json.dumps({key: value for key, value in now.items() if key != "release"}))
    Path("now.json").write_text(json.dumps(now))

    def cell(*arguments):
        result = cli("evaluate", *arguments, "--json", "-").json
        return result["report_interval_s"], result["battery_capacity_mah"]

    own = (now["report_interval_s"], now["battery_capacity_mah"])
    assert cell(PLANNED) == cell("model.ifc", "--pins", "now.json") == own != (60, 225)
    assert cell("model.ifc", "--pins", "then.json") == (60, 225)
    assert cell("model.ifc", "--pins", "then.json", "--radio", "lorawan") == own
    Path(PLANNED).write_bytes(Path(PLANNED).read_bytes().replace(b"'Release'", b"'Other'"))
    assert cell(PLANNED) == (60, 225)


def test_a_form_that_was_not_filled_in_gets_a_warning(cli, first):
    text = "room,rssi_dbm\n" + "".join(f"{level}0{number},\n" for level in (0, 1) for number in (1, 2, 3))
    assert "None of the 6 readings has a signal" in with_readings(cli, "evaluate", text).err


def test_silence_that_walls_cannot_explain_blames_the_sensor_and_the_mend_is_priced_apart(cli, first):
    Path("s.toml").write_text("[prices]\nstation = 450\nsensor = 60")
    run = with_readings(
        cli, "plan", "room,rssi_dbm\n002,not heard", "--config", "s.toml", "--json", "-", "--pdf", "p.pdf"
    )
    details = {each["topic"]: each["detail"] for each in run.json["findings"]}
    assert "Walls hardly explain the silence in Office 002" in details["Readings"]
    assert "Still to install: 1 station, for at least 450.00." in details["Cost"]
    text = " ".join(page.extract_text() for page in pypdf.PdfReader("p.pdf").pages)
    assert all(words in text for words in ("BS-01 (installed)", "NEW"))
