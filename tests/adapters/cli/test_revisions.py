"""What one plan hands on to the next: settings, ids, channels and ceilings."""

import json
from pathlib import Path

import ifcopenshell
import ifcopenshell.guid
import ifcopenshell.util.element as element
import pytest
from shapely import box
from support import ROOT, positions, save, small_office

PLANNED = "model.bspo.ifc"
AGAIN = {
    "ifc": ["plan", PLANNED],
    "evaluate": ["evaluate", PLANNED],
    "pins": ["plan", "model.ifc", "--pins", "plan.json"],
    "link": ["plan", "model.ifc", "--with", "stations.ifc"],
}


def config(text):
    Path("s.toml").write_text(text)
    return "--config", "s.toml"


@pytest.fixture
def first(cli, once):
    options = ["--stations", 3, "--json", "plan.json", "--devices-only", "stations.ifc"]
    assert (
        once(__name__, lambda: cli("plan", save(small_office()), *config("fade_margin_db = 20"), *options)).status == 0
    )
    return json.loads(Path("plan.json").read_text())


def set_property(file, holder, set_name, name, value):
    properties = file.by_id(element.get_pset(holder, set_name)["id"]).HasProperties
    next(each for each in properties if each.Name == name).NominalValue = value


def store(text):
    file = ifcopenshell.open(PLANNED)
    set_property(file, file.by_type("IfcSystem")[0], "BimBspo_Plan", "Settings", file.create_entity("IfcText", text))
    file.write(PLANNED)


@pytest.mark.parametrize("how", AGAIN)
def test_stored_settings_hold_until_they_are_overridden(cli, first, how):
    again = [*AGAIN[how], "-o", "out.ifc", "--json", "-"]
    run = cli(*again)
    assert run.json["max_path_loss_db"] == first["max_path_loss_db"]
    assert run.json["settings"] == {"fade_margin_db": 20}
    assert "fade_margin_db = 20" in run.err
    for override in (["--fresh"], config("fade_margin_db = 10")):  # 10 is the default
        run = cli(*again, *override)
        assert run.json["max_path_loss_db"] == first["max_path_loss_db"] + 10
        assert (run.json["settings"], "stored in" in run.err) == ({}, False)


def test_an_option_overrides_one_setting_and_tables_come_back(cli):
    tables = 'exclude_rooms = ["001"]\nproduct_size_m = [0.3, 0.2, 0.1]\n[materials]\n"Béton" = 9\n'
    first = cli("plan", save(small_office()), *config(tables), "--radio", "ble", "--json", "-").json
    assert cli("plan", PLANNED, "--json", "-").json["settings"] == first["settings"]
    again = cli("plan", PLANNED, "--radio", "802.15.4", "--json", "-").json
    assert again["settings"] == {key: value for key, value in first["settings"].items() if key != "radio"}


def test_a_stored_count_or_input_limit_is_never_taken(cli, first):
    limits = {"max_areas": 1, "max_mount_points": 1, "max_file_mb": 1e-5, "max_unzipped_mb": 1e-5}
    stored = {"stations": 7, "seed": 4, **limits}
    store(json.dumps(stored))
    Path("plan.json").write_text(json.dumps(first | {"settings": stored}))
    for how in ("ifc", "pins"):
        result = cli(*AGAIN[how], "--json", "-").json
        assert (len(result["stations"]) <= 3, result["settings"]) == (True, {"seed": 4})


@pytest.mark.parametrize("text", ["{", "[1]", '{"fade_margin_db": "much"}'])
def test_damaged_settings_name_the_cure(cli, first, text):
    store(text)
    run = cli("plan", PLANNED)
    assert (run.status, "--fresh" in run.err) == (2, True)
    assert cli("plan", PLANNED, "--fresh").status == 0


def test_settings_are_stored_where_every_station_is_the_users_own(cli):
    model = small_office()
    for storey in model.storeys:
        model.element("IfcBuildingElementProxy", storey, "AP", box(9, 3, 9.2, 3.2), 2.6, 0.1)
    first = cli("evaluate", save(model), "--select", "AP", "-o", PLANNED, "--json", "-").json
    assert positions(cli("evaluate", PLANNED, "--json", "-").json) == positions(first)
    cli("remove", PLANNED, "-o", "back.ifc")
    assert Path("back.ifc").read_bytes() == Path("model.ifc").read_bytes()


def test_files_of_release_1_plan_with_the_defaults(cli):
    stored = ROOT / "tests" / "data"
    cli("remove", stored / "format1.ifc", "-o", "bare.ifc")
    for source in ([stored / "format1.ifc"], ["bare.ifc", "--pins", stored / "format1.json"]):
        run, fresh = (cli("plan", *source, "-o", "out.ifc", "--json", "-", *more) for more in ([], ["--fresh"]))
        assert (run.json["settings"], run.json) == ({}, fresh.json)
        cli("remove", "out.ifc", "-o", "back.ifc")
        assert Path("back.ifc").read_bytes() == Path("bare.ifc").read_bytes()


def test_a_batch_starts_from_each_models_settings(cli, first):
    Path(PLANNED).rename("kept.ifc")
    for more, settings in (([], {"fade_margin_db": 20}), (["--fresh"], {}), (config("fade_margin_db = 10"), {})):
        assert cli("batch", "kept.ifc", "-o", "out", *more).status == 0
        assert json.loads(Path("out/kept.bspo.json").read_text())["settings"] == settings


def test_a_kept_station_keeps_its_channel(cli, first):
    channels = [each["channel"] for each in first["stations"]][::-1]
    assert channels != channels[::-1]
    file = ifcopenshell.open(PLANNED)
    for station, channel in zip(first["stations"], channels, strict=True):
        station["channel"] = channel
        value = file.create_entity("IfcInteger", channel)
        set_property(file, file.by_guid(station["global_id"]), "BimBspo_Station", "Channel", value)
    file.write(PLANNED)
    Path("plan.json").write_text(json.dumps(first))
    for how in ("ifc", "pins"):
        result = cli(*AGAIN[how], "--stations", 4, "--json", "-").json
        assert [each["channel"] for each in result["stations"][:3]] == channels


@pytest.mark.parametrize(("x_m", "count"), [(2.0, 3), (19.0, 4)])
@pytest.mark.parametrize("is_moved", [True, False])
@pytest.mark.parametrize("deleted", ["BS-03", "BS-01"])
def test_a_copy_never_takes_the_id_of_a_deleted_station(cli, first, deleted, is_moved, x_m, count):
    file = ifcopenshell.open(PLANNED)
    devices = {each["id"]: file.by_guid(each["global_id"]) for each in first["stations"]}
    copy = element.copy(file, devices["BS-01"])
    copy.ObjectPlacement = element.copy_deep(file, copy.ObjectPlacement, exclude=["IfcLocalPlacement"])
    if is_moved:
        copy.ObjectPlacement.RelativePlacement.Location.Coordinates = (x_m, 2.0, 2.7)
    for relation in file.get_inverse(devices["BS-01"]):
        name = "RelatedObjects" if hasattr(relation, "RelatedObjects") else "RelatedElements"
        setattr(relation, name, (*getattr(relation, name), copy))
    file.remove(devices[deleted])
    file.write(PLANNED)
    # In the very place of its deleted original, it is that station, to which a tool has given a new GlobalId.
    expected = "BS-01" if deleted == "BS-01" and not is_moved else "BS-04"
    again = ["plan", PLANNED, "-o", PLANNED, "--stations", count]
    for command in (["evaluate", PLANNED], again, again):
        result = cli(*command, "--json", "-").json
        assert {each["global_id"]: each["id"] for each in result["stations"]}[copy.GlobalId] == expected


def test_the_id_of_a_station_that_a_plan_removed_is_not_used_again(cli, first):
    cli("plan", PLANNED, "-o", PLANNED, "--stations", 1, "--json", "plan.json")
    for how in ("ifc", "pins"):
        result = cli(*AGAIN[how], "--stations", 2, "-o", "out.ifc", "--json", "-").json
        assert [each["id"] for each in result["stations"] if each["change"] == "added"] == ["BS-04"]


def revised(ifc_class, by_m, lowest=0):
    """A new export, with these elements higher and, as after redrawing them, new GlobalIds on its rooms."""
    file = ifcopenshell.open("model.ifc")
    for each in file.by_type(ifc_class)[lowest:]:
        axes = each.ObjectPlacement.RelativePlacement
        x, y, z = axes.Location.Coordinates
        axes.Location = file.create_entity("IfcCartesianPoint", (x, y, z + by_m))
    file.by_type("IfcSpace")[-1].GlobalId = ifcopenshell.guid.new()
    file.write("model.ifc")


@pytest.mark.parametrize("source", [["--pins", "plan.json"], ["--with", "stations.ifc", "--pin", "*"]])
@pytest.mark.parametrize("change", [("IfcBuildingStorey", 1.0, 1), ("IfcCovering", -0.3, 3)])
def test_pinned_stations_follow_their_ceiling(cli, first, source, change):
    revised(*change)
    run = cli("plan", "model.ifc", *source, "--json", "-")
    expected = [each["z"] + change[1] * (each["storey"] == "Level 1") for each in first["stations"]]
    assert [each["z"] for each in run.json["stations"]] == pytest.approx(expected)
    assert f"({change[1]:+.2f} m)" in run.err
    assert "not on a permitted part" not in run.err


def test_a_warning_names_the_station_and_the_rule(cli):
    pins = '[[pins]]\nid = "A"\nx = 0.3\ny = 3\nz = 2.7\n[[pins]]\nid = "B"\nx = 9\ny = 3\nz = 2.0'
    cli("plan", save(small_office()), *config(pins))
    warnings = "\n".join(cli("plan", PLANNED, "--json", "-").json["warnings"])
    assert "A is not on a permitted part of a ceiling, but is left in place: it is 0.20 m from a wall" in warnings
    assert "B is not on a permitted part of a ceiling, but is left in place: it is 0.70 m below" in warnings


def test_the_linked_stations_are_read_and_replaced(cli, first):
    before = Path("stations.ifc").read_bytes()
    assert cli(*AGAIN["link"], "--devices-only", "stations.ifc", "--stations", 3).status == 0
    assert Path("stations.ifc").read_bytes() == before
    save(small_office(), "structure.ifc")
    run = cli("plan", "model.ifc", "--with", "structure.ifc", "--devices-only", "structure.ifc")
    assert (run.status, "more than stations" in run.err) == (2, True)


def test_keeping_a_whole_plan_marks_no_station_that_the_user_did_not(cli, first):
    """The commands of "Plan again after a change" in docs/design.md."""
    link = ["--devices-only", "stations.ifc", "--json", "-"]
    assert all(each["pinned"] for each in cli(*AGAIN["pins"], *link).json["stations"])
    assert not any(each["pinned"] for each in cli(*AGAIN["link"], *link).json["stations"])
    cli(*AGAIN["pins"], "--pin", "BS-02", "--stations", 3, "--json", "plan.json")
    cli(*AGAIN["pins"], *link)
    assert [each["id"] for each in cli(*AGAIN["link"], *link).json["stations"] if each["pinned"]] == ["BS-02"]
