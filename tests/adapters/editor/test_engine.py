"""The editor's answers, without its server or its page."""

import json
import unicodedata
from pathlib import Path

import ifcopenshell
import pytest
from builder import CONCRETE, Builder
from shapely import box
from support import one_storey, positions, save, small_office

from bim_bspo import InputError, Settings
from bim_bspo.adapters.editor.controls import for_this_page
from bim_bspo.adapters.editor.engine import Engine
from bim_bspo.adapters.editor.form import FIELDS, FIRST, form_fields, with_typed
from bim_bspo.adapters.editor.scratch import PREFIX, scratch_folder
from bim_bspo.adapters.editor.uploads import Uploads
from bim_bspo.adapters.inputs.settings import read_given
from bim_bspo.adapters.outputs.labels import LABELS, PRICE_LABELS
from bim_bspo.settings import GROUPS
from bim_bspo.settings.files import PRICED_ITEMS


@pytest.fixture
def editor(cli):
    return Engine(lambda stage: None)


def finding(edited, topic="Stations"):
    return next(each["detail"] for each in edited.view["findings"] if each["topic"] == topic)


def nudged(editor, edited, station, by=8):
    return editor.move(edited.document, station["id"], station["level"], [station["at"][0] + by, station["at"][1]])


def test_a_station_that_had_to_go_in_a_plant_room_can_be_nudged_there(editor, cli):
    model, storey = one_storey()
    for place, name in enumerate(["Office", "Plant room", "Study"]):
        model.room(storey, str(place), name, box(4 * place + 0.1, 0, 4 * place + 3.9, 4), height_m=2.6)
        model.wall(storey, (4 * place, -30), (4 * place, 34), CONCRETE, 3)
    Path("s.toml").write_text("[class_loss_db]\nconcrete = 60")
    cli("plan", save(model), "--config", "s.toml", "-o", "planned.ifc")
    opened = editor.open(Path("planned.ifc"), (), {})
    station = next(each for each in opened.view["stations"] if each["room"].startswith("Plant room"))
    after = next(each for each in nudged(editor, opened, station).view["stations"] if each["id"] == station["id"])
    assert after["room"].startswith("Plant room")
    assert after["at"][0] == pytest.approx(station["at"][0] + 8, abs=0.2)


def test_a_proof_survives_what_cannot_change_it_and_nothing_else(editor):
    opened = editor.open(save(small_office()), (), {})
    assert finding(opened) == "This is the fewest that can cover the building."
    priced = editor.setting(opened.document, "product_price", "450")
    dragged = nudged(editor, priced, priced.view["stations"][0])
    for edited in (priced, dragged):
        assert finding(edited) == finding(opened)
        assert json.loads(editor.download(edited.document, "json").content)["gap"] < 0.05
    added = editor.move(dragged.document, None, 0, [200, 100])
    assert finding(added) == "2 would be enough to cover the building."
    assert json.loads(editor.download(added.document, "json").content)["gap"] is None
    stricter = editor.setting(dragged.document, "fade_margin_db", "11")
    assert finding(stricter).startswith("This is the layout as it stands. It is only scored")
    assert finding(editor.setting(stricter.document, "fade_margin_db", "")) == finding(opened)
    around_a_pin = editor.plan(dragged.document)
    assert "given the pinned ones" in finding(around_a_pin)
    assert "only scored" in finding(editor.pin(around_a_pin.document, "BS-01", False))


def test_a_station_is_never_moved_to_another_storey(editor):
    opened = editor.open(save(small_office()), (), {})
    station = opened.view["stations"][0]
    with pytest.raises(InputError, match="hangs on another storey"):
        editor.move(opened.document, station["id"], 1 - station["level"], station["at"])


def test_the_downloaded_settings_name_the_linked_models(editor, cli):
    services = Builder("Services")
    services.element("IfcSensor", services.add_storey("Level 0", 0.0), "Sensor", box(8, 3, 8.2, 3.2), 1.5, 0.1)
    Path("mep").mkdir()
    link = save(services, "mep/services.ifc")
    document = editor.open(save(small_office()), (link,), {}).document
    Path("s.toml").write_bytes(editor.download(document, "settings").content)
    repeated = cli("plan", "model.ifc", "--config", "s.toml", "--json", "-").json
    shown = json.loads(editor.download(document, "json").content)
    assert [each["kind"] for each in repeated["areas"]].count("sensor") == 1
    assert (positions(repeated), repeated["total_power_w"]) == (positions(shown), shown["total_power_w"])
    link.unlink()
    run = cli("plan", "model.ifc", "--config", "s.toml")
    assert (run.status, "services.ifc does not exist" in run.err) == (2, True)


def test_a_map_download_warns_as_the_command_line_does_and_names_this_pages_cure(editor, cli):
    path = save(small_office())
    with pytest.raises(InputError) as refusal:
        editor.download(editor.open(path, (), {}).document, "geojson")
    assert "--geojson" in str(refusal.value)
    assert for_this_page(refusal.value.message).endswith("do without this download.")
    file = ifcopenshell.open(path)
    site = file.by_type("IfcSite")[0]
    site.RefLatitude, site.RefLongitude = (42, 21, 31, 181945), (-71, -3, -24, -263305)
    file.write("boston.ifc")
    warnings = editor.download(editor.open(Path("boston.ifc"), (), {}).document, "geojson").warnings
    assert any("template" in each for each in warnings)
    assert set(warnings) <= set(cli("plan", "boston.ifc", "--geojson", "a.geojson", "--json", "-").json["warnings"])


def test_a_cure_names_the_pages_control_and_a_rooms_name_stays_as_it_is(editor):
    name = "use --derive-rooms {area_size_m}"
    opened = editor.open(save(small_office(first_name=name)), (), {"max_range_m": 1})
    assert name in finding(opened, "Rules")
    assert 'Raise "Longest link, m", lower "Longest sensing area, m"' in finding(opened, "Rules")


@pytest.mark.parametrize(
    ("sent", "kept"),
    [
        (unicodedata.normalize("NFD", "R&D Büro, Süd.ifc"), "R&D Büro, Süd.ifc"),
        ("อาคารที่หนึ่ง.ifc", "อาคารที่หนึ่ง.ifc"),
        ('C:\\models\\a<b>:"c".ifc', "a_b___c_.ifc"),
        ("ก" * 300 + ".ifc", "ก" * 65 + ".ifc"),
    ],
    ids=["accents", "thai", "forbidden", "long"],
)
def test_an_upload_keeps_its_name(tmp_path, sent, kept):
    async def chunks():
        yield b"content"

    uploads = Uploads(tmp_path, 1.0)
    with pytest.raises(StopIteration) as done:  # it waits for nothing, so one step ends it
        uploads.store(sent, chunks()).send(None)
    assert uploads.paths([done.value.value])[0].name == kept


def test_what_a_killed_editor_left_is_removed_by_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    (left := tmp_path / f"{PREFIX}999999999-abc" / "key").mkdir(parents=True)
    with scratch_folder() as first, scratch_folder():
        assert (first.exists(), left.exists()) == (True, False)
    assert list(tmp_path.iterdir()) == []


def test_the_form_is_made_from_the_settings():
    fields = {each["name"]: each for each in form_fields(Settings(max_range_m=20))}
    assert (fields["max_range_m"]["label"], fields["max_range_m"]["value"], fields["redundancy"]["default"]) == (
        "Longest link, m",
        "20",
        "1",
    )
    assert {each["group"] for each in fields.values()} == {*FIRST, *GROUPS} - {"After installation"}
    assert ("ble", "Bluetooth LE") in fields["radio"]["choices"]
    assert with_typed({"redundancy": 2}, "mount_rooms", "Hall; Corridor*") == {
        "redundancy": 2,
        "mount_rooms": ("Hall", "Corridor*"),
    }
    assert with_typed({"redundancy": 2}, "redundancy", " ") == {}
    assert with_typed({}, "area_size_m", "7,5") == {"area_size_m": 7.5}
    assert with_typed({"mesh": "thread"}, "radio", "ble") == {"radio": "ble"}
    assert with_typed({"radio": "ble"}, "mesh", "thread") == {"mesh": "thread"}
    assert with_typed({}, "antenna", "ceiling") == {"antenna": "ceiling"}
    assert with_typed({}, "mesh_channels", "15; 20") == {"mesh_channels": (15, 20)}
    assert with_typed({"product_price": 1}, "prices.station", "450") == {"prices": {"station": 450}}
    with pytest.raises(InputError, match='"Stations in reach of every room" must be a whole number'):
        with_typed({}, "redundancy", "two")
    for field in fields.values():
        assert with_typed({}, field["name"], field["default"]) == {}


def test_the_share_that_must_connect_is_a_percentage():
    for text in ("99.5", "99,5 %", "0.995"):
        assert with_typed({}, "reliability", text) == {"reliability": 0.995}
    assert next(each["value"] for each in form_fields(Settings(reliability=0.993)) if "%" in each["label"]) == "99.3"
    for text in ("100", "0.5%", "most", "nan"):
        with pytest.raises(InputError, match=r'connect, %" must be from 1 to 99\.99'):
            with_typed({}, "reliability", text)


def test_every_setting_has_a_label_of_its_own():
    assert (set(LABELS), set(PRICE_LABELS)) == (set(FIELDS), set(PRICED_ITEMS))
    assert len(set(LABELS.values())) == len(LABELS)


def result_of(editor, edited):
    return json.loads(editor.download(edited.document, "json").content)


def ids_of(edited, *labels):
    return [key for key, room in edited.view["rooms"].items() if room["label"] in labels]


def test_rooms_are_kept_by_name_unless_another_answers_to_it(editor):
    model, storey = one_storey()
    for place, (number, name) in enumerate([("1", "Lab"), ("", "Store"), ("", "store"), ("4", "Hall")]):
        model.room(storey, number, name, box(4 * place, 0, 4 * place + 4, 4))
    opened = editor.open(save(model), (), {})
    lab, store = ids_of(opened, "Lab 1", "Store")
    zoned = editor.zone(opened.document, [lab, store], {"redundancy": "2", "fade_margin_db": " "})
    assert zoned.document.settings["zones"][0]["rooms"] == ("Lab 1", store)
    assert (set(zoned.view["zones"][0]["rooms"]), zoned.view["fault"]) == ({lab, store}, "1 rule not met")
    assert editor.unzone(zoned.document, 0).view == opened.view
    left_out = editor.serve(opened.document, [lab, store], False)
    assert [room["is_served"] for room in left_out.view["rooms"].values()] == [False, False, True, True]
    assert editor.serve(left_out.document, [lab, store], True).document.settings == {}
    with pytest.raises(InputError, match="Fill in at least one"):
        editor.zone(opened.document, [lab], {})


def test_its_own_settings_file_brings_a_plan_back_and_any_other_is_laid_over_it(editor):
    opened = editor.open(save(small_office()), (), {})
    edited = editor.setting(editor.move(opened.document, None, 0, [200, 100]).document, "radio", "ble")
    edited = editor.delete(edited.document, "BS-01")
    Path("own.toml").write_bytes(editor.download(edited.document, "settings").content)
    loaded = editor.load(editor.setting(opened.document, "redundancy", "2").document, Path("own.toml"))
    assert (loaded.view["stations"], loaded.document.settings) == (edited.view["stations"], {"radio": "ble"})
    assert result_of(editor, loaded)["stations"] == result_of(editor, edited)["stations"]
    reopened = editor.open(Path("model.ifc"), (), read_given(Path("own.toml")))
    assert reopened.view["stations"] == edited.view["stations"]

    Path("prices.toml").write_text("[prices]\nstation = 100")
    priced = editor.load(edited.document, Path("prices.toml"))
    assert (priced.view["stations"], priced.view["verdict"][3]["text"]) == (edited.view["stations"], "At least 200.00")
    Path("bad.toml").write_text("redundancie = 2")
    with pytest.raises(InputError, match=r"bad\.toml: unknown key 'redundancie'"):
        editor.load(edited.document, Path("bad.toml"))


def test_readings_speak_of_the_installed_stations_and_mending_is_the_command_lines(editor, cli):
    opened = editor.open(save(small_office()), (), {})
    Path("installed.ifc").write_bytes(editor.download(opened.document, "ifc").content)
    Path("r.csv").write_text("room,rssi_dbm\n001,not heard\n103,-70")
    read = editor.readings(opened.document, Path("r.csv"))
    assert (read.view["fault"] is None, [each["is_heard"] for each in read.view["readings"]]) == (False, [False, True])
    with pytest.raises(InputError, match="BS-01 is installed"):
        nudged(editor, read, read.view["stations"][0])
    mended = editor.plan(read.document)
    shown = result_of(editor, mended)
    assert (mended.view["fault"], len(shown["stations"]) > 2) == (None, True)
    Path("s.toml").write_bytes(editor.download(mended.document, "settings").content)
    for arguments in (("installed.ifc", "--readings", "r.csv"), ("model.ifc", "--config", "s.toml")):
        repeated = cli("plan", *arguments, "--json", "-").json
        assert positions(repeated) == positions(shown)
        assert repeated["connected_share"] == pytest.approx(shown["connected_share"], abs=1e-9)
    assert editor.load(opened.document, Path("s.toml")).view["verdict"] == mended.view["verdict"]
    assert Engine(lambda stage: None).view(mended.document) == mended.view
    assert editor.readings(mended.document).document.settings == {}
    assert editor.silence(opened.document, ids_of(opened, "Office 001")).view["readings"] == read.view["readings"][:1]


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("001,not heard\n103,not heard", "2 silent sensors"),
        ("001,-5", "1 surprise on site"),
        ("001,-5\n103,not heard", "1 silent, 1 surprise"),
    ],
)
def test_the_verdict_tells_of_silent_sensors_and_surprises(editor, rows, said):
    Path("r.csv").write_text(f"room,rssi_dbm\n{rows}")
    verdict = editor.readings(editor.open(save(small_office()), (), {}).document, Path("r.csv")).view["verdict"]
    assert {"text": said, "place": "readings", "is_problem": True} in verdict
    assert "No doubts" not in [each["text"] for each in verdict]


def names_of(edited):
    return [each["id"] for each in edited.view["stations"]]


def test_another_radio_numbers_a_draft_afresh_and_its_settings_repeat_the_ids(editor, cli):
    opened = editor.open(save(small_office()), (), {"stations": 5})
    picked = editor.pick(opened.document, "lorawan")
    typed = editor.plan(editor.setting(opened.document, "radio", "lorawan").document)
    assert (names_of(picked), names_of(typed), picked.view["verdict"][0]["text"]) == (
        ["BS-01"],
        ["BS-01"],
        "LoRaWAN, Europe",
    )
    added = editor.move(picked.document, None, 0, [200, 100])
    assert names_of(added) == ["BS-01", "BS-02"]
    Path("s.toml").write_bytes(editor.download(added.document, "settings").content)
    repeated = cli("plan", "model.ifc", "--config", "s.toml", "--json", "-").json
    for key in ("id", "global_id", "x"):
        assert [each[key] for each in repeated["stations"]] == [
            each[key] for each in result_of(editor, added)["stations"]
        ]


def test_another_radio_keeps_the_ids_that_are_stored_pinned_or_installed(editor, cli):
    opened = editor.open(save(small_office()), (), {"stations": 5})
    assert names_of(editor.pick(editor.pin(opened.document, "BS-04", True).document, "lorawan")) == ["BS-04"]
    silent = editor.silence(opened.document, ids_of(opened, "Office 001"))
    assert editor.pick(silent.document, "lorawan").view["stations"][3]["at"] == opened.view["stations"][3]["at"]
    Path("stored.ifc").write_bytes(editor.download(opened.document, "ifc").content)
    picked = editor.pick(editor.open(Path("stored.ifc"), (), {}).document, "lorawan")
    planned = cli("plan", "stored.ifc", "--radio", "lorawan", "--json", "-").json
    assert names_of(picked) == [each["id"] for each in planned["stations"]]
    assert names_of(editor.move(picked.document, None, 0, [200, 100]))[-1] == "BS-06"


def test_each_map_gives_the_plans_own_figures(editor):
    opened = editor.open(save(small_office()), (), {})
    area = next(each for each in result_of(editor, opened)["areas"] if each["name"] == "Office 001")
    notes = {
        name: next(each["note"] for each in editor.storey(opened.document, 0, name)["rooms"] if each["number"] == "001")
        for name, _ in opened.view["maps"]
    }
    assert (notes["station"], notes["reach"]) == (area["station"], f"{area['stations_in_reach']} in reach")
    assert float(notes["chance"].strip(">%")) == pytest.approx(100 * area["connect_probability"], abs=0.011)
    assert notes["signal"] == f"\u2265 \u2212{area['path_loss_db'] + 10 - Settings().profile.max_transmit_dbm:.0f} dBm"


def test_a_quick_drag_shows_the_place_and_the_signal_of_a_full_one(editor):
    document = editor.open(save(small_office()), (), {}).document
    full, quick = (editor.drag(document, "BS-01", 0, [200, 100], "signal", is_quick) for is_quick in (False, True))
    assert quick == {"at": full["at"], "heat": full["heat"]}
    assert quick["heat"] != editor.storey(document, 0)["heat"]


def test_a_station_snaps_to_a_wall_where_that_is_allowed(editor):
    opened = editor.open(save(small_office()), (), {})
    left, top, right, _ = editor.storey(opened.document, 0)["rooms"][0]["bounds"]
    for mounting, is_on_wall in (("ceiling", False), ("either", True)):
        document = editor.setting(opened.document, "mounting", mounting).document
        moved = editor.move(document, "BS-01", 0, [(left + right) / 2, top + 2]).view["stations"][0]
        assert (moved["is_on_wall"], moved["at"][1] < top + 2) == (is_on_wall, is_on_wall)
        assert bool(editor.storey(document, 0)["wall_strips"]) == is_on_wall


def test_a_link_is_listed_and_can_be_removed(editor):
    services = Builder("Services")
    services.element("IfcSensor", services.add_storey("Level 0", 0.0), "Sensor", box(8, 3, 8.2, 3.2), 1.5, 0.1)
    linked = editor.link(editor.open(save(small_office()), (), {}).document, (save(services, "mep.ifc"),))
    assert (linked.view["linked"], "1 sensor" in finding(linked, "Coverage")) == (["mep.ifc"], True)
    alone = editor.unlink(linked.document, 0)
    assert (alone.view["linked"], "1 sensor" in finding(alone, "Coverage")) == ([], False)
