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
from bim_bspo.adapters.editor.form import form_fields, with_typed
from bim_bspo.adapters.editor.scratch import PREFIX, scratch_folder
from bim_bspo.adapters.editor.uploads import Uploads
from bim_bspo.settings import GROUPS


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
    station = next(each for each in opened.view["stations"] if each["about"].startswith("Plant room"))
    after = next(each for each in nudged(editor, opened, station).view["stations"] if each["id"] == station["id"])
    assert after["about"].startswith("Plant room")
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
    assert 'Raise "Max range, m", lower "Area size, m"' in finding(opened, "Rules")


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
        "Max range, m",
        "20",
        "1",
    )
    assert {each["group"] for each in fields.values()} == {None, *GROUPS} - {"After installation"}
    assert "ble" in fields["radio"]["choices"]
    assert with_typed({"redundancy": 2}, "mount_rooms", "Hall; Corridor*") == {
        "redundancy": 2,
        "mount_rooms": ("Hall", "Corridor*"),
    }
    assert with_typed({"redundancy": 2}, "redundancy", " ") == {}
    assert with_typed({}, "area_size_m", "7,5") == {"area_size_m": 7.5}
    with pytest.raises(InputError, match="redundancy must be a whole number"):
        with_typed({}, "redundancy", "two")
    for field in fields.values():
        assert with_typed({}, field["name"], field["default"]) == {}
