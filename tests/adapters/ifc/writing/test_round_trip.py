import json
import re
from functools import partial
from pathlib import Path

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.guid
import ifcopenshell.util.element as element
import ifcopenshell.util.placement
import numpy as np
import pytest
from shapely import box
from support import ROOT, building_of, positions, save, schema_errors, small_office

from bim_bspo import InputError, Settings, plan
from bim_bspo.adapters import write_ifc

PLANNED = Path("model.bspo.ifc")


@pytest.fixture
def first(cli, schema, once):
    """A two-station plan of a turned, distant, millimetre model."""
    model = partial(small_office, schema, "mm", site_origin_m=(3000.0, -500.0, 40.0), site_direction=(0.8, 0.6))
    return once((__name__, schema), lambda: cli("plan", save(model()), "--stations", 2, "--json", "-").json)


def renumbered(file, name="resaved.ifc"):
    """As another tool would save it: no comments, other numbers, another order."""
    head, data, tail = re.split(r"(?<=DATA;\n)|(?=ENDSEC;\nEND)", file.to_string())
    lines = re.sub(r"#(\d+)", lambda found: f"#{70_000 - int(found[1])}", data).splitlines(keepends=True)
    return save((head + "".join(reversed(lines)) + tail).encode(), name)


def entities(path):
    return sorted(re.sub(r"#\d+", "#", str(each)) for each in ifcopenshell.open(path))


def test_the_output_is_the_input_plus_one_block_of_proper_devices(first):
    before, after = Path("model.ifc").read_bytes(), PLANNED.read_bytes()
    cut = before.rindex(b"ENDSEC")
    assert after.startswith(before[:cut])
    assert after.endswith(before[cut:])
    file = ifcopenshell.open(PLANNED)
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    for station in first["stations"]:
        device, point = file.by_guid(station["global_id"]), [station[axis] for axis in "xyz"]
        assert device.is_a() == ("IfcFlowTerminal" if file.schema == "IFC2X3" else "IfcCommunicationsAppliance")
        assert element.get_type(device).Name == "Wireless base station"
        assert element.get_container(device).Name == station["storey"]
        assert device.HasAssignments[0].RelatingGroup == file.by_type("IfcSystem")[0]
        assert ifcopenshell.util.placement.get_local_placement(device.ObjectPlacement)[:3, 3] / 1000 == pytest.approx(
            point, abs=1e-5
        )
        shape = ifcopenshell.geom.create_shape(settings, device)
        assert np.reshape(shape.geometry.verts, (-1, 3))[:, 2].max() == pytest.approx(station["z"])
        values = element.get_pset(device, "BimBspo_Station")
        assert (values["MountingHeight"], values["HostRoom"], values["FormatVersion"]) == (2700, station["room"], 1)
        served = {file.by_guid(each["space"]).Name for each in first["areas"] if each["station"] == station["id"]}
        assert values["RoomsServed"].split(", ") == sorted(served)
    area = first["areas"][0]
    values = element.get_pset(file.by_guid(area["space"]), "BimBspo_Room")
    assert (values["Station"], values["TransmitLevel_dBm"]) == (area["station"], area["transmit_dbm"])
    assert (values["PathLoss_dB"], values["RequiredPower_W"]) == pytest.approx(
        (area["path_loss_db"], area["required_power_w"]), rel=1e-3
    )


def test_planning_again_changes_no_byte_and_removal_restores_the_original(cli, first):
    again = cli("plan", PLANNED, "--stations", 2, "-o", "again.ifc", "--json", "-").json
    assert Path("again.ifc").read_bytes() == PLANNED.read_bytes()
    assert [station["change"] for station in again["stations"]] == ["kept", "kept"]
    cli("remove", "again.ifc", "-o", "back.ifc")
    assert Path("back.ifc").read_bytes() == Path("model.ifc").read_bytes()


def test_a_resaved_plan_is_replaced_and_leaves_nothing_behind(cli, first):
    resaved = renumbered(ifcopenshell.open(PLANNED))
    again = cli("plan", resaved, "--stations", 2, "-o", "again.ifc", "--json", "-").json
    assert [each["global_id"] for each in again["stations"]] == [each["global_id"] for each in first["stations"]]
    assert entities("again.ifc") == entities(PLANNED)
    cli("remove", resaved, "-o", "back.ifc")
    assert entities("back.ifc") == entities("model.ifc")


def test_what_others_attached_survives_and_only_references_to_us_go(cli, first):
    file = ifcopenshell.open(PLANNED)
    device, wall = file.by_guid(first["stations"][0]["global_id"]), file.by_type("IfcWall")[0]
    # Another tool moves a wall into our containment, groups it with our station, and labels the station.
    old = wall.ContainedInStructure[0]
    old.RelatedElements = [each for each in old.RelatedElements if each != wall]
    device.ContainedInStructure[0].RelatedElements += (wall,)

    def root(ifc_class, **values):
        return file.create_entity(ifc_class, ifcopenshell.guid.new(), wall.OwnerHistory, **values)

    root("IfcRelAssignsToGroup", RelatedObjects=[device, wall], RelatingGroup=root("IfcGroup", Name="Phase 2"))
    label = file.create_entity("IfcPropertySingleValue", "Serial", None, file.create_entity("IfcLabel", "A-17"))
    root(
        "IfcRelDefinesByProperties",
        RelatedObjects=[device],
        RelatingPropertyDefinition=root("IfcPropertySet", Name="Asset", HasProperties=[label]),
    )
    file.create_entity(
        "IfcPresentationLayerAssignment",
        "All",
        None,
        [each.Representation.Representations[0] for each in (device, wall)],
    )
    cli("plan", renumbered(file), "--stations", 2, "-o", "again.ifc")
    cli("remove", "again.ifc", "-o", "back.ifc")
    again, back = ifcopenshell.open("again.ifc"), ifcopenshell.open("back.ifc")
    kept = again.by_guid(device.GlobalId)
    assert element.get_pset(kept, "Asset", "Serial") == "A-17"
    assert sorted(each.RelatingGroup.Name for each in kept.HasAssignments) == ["Phase 2", "Wireless sensor network"]
    assert len(kept.ContainedInStructure) == len(back.by_guid(wall.GlobalId).ContainedInStructure) == 1
    assert back.by_type("IfcRelAssignsToGroup")[0].RelatedObjects == (back.by_guid(wall.GlobalId),)
    assert not back.by_type("IfcPropertySingleValue")
    assert schema_errors("again.ifc") == schema_errors("back.ifc") == []


@pytest.mark.parametrize("how", ["moved", "marked"])
def test_a_station_that_the_user_moved_or_marked_stays(cli, first, how):
    file = ifcopenshell.open(PLANNED)
    device = file.by_guid(first["stations"][0]["global_id"])
    if how == "moved":
        device.ObjectPlacement.RelativePlacement.Location.Coordinates = (2000.0, 2000.0, 2700.0)
    else:
        properties = file.by_id(element.get_pset(device, "BimBspo_Station")["id"]).HasProperties
        next(each for each in properties if each.Name == "Pinned").NominalValue = file.create_entity("IfcBoolean", True)
    point = ifcopenshell.util.placement.get_local_placement(device.ObjectPlacement)[:3, 3] / 1000
    source = renumbered(file)
    for _ in range(2):  # it is still pinned the time after
        result = cli("plan", source, "--stations", 4, "-o", source, "--json", "-").json
        station = result["stations"][0]
        assert (station["id"], station["global_id"], station["pinned"]) == ("BS-01", device.GlobalId, True)
        assert positions(result)[:3] == pytest.approx(point, abs=1e-3)
        assert sum(each["pinned"] for each in result["stations"]) == 1


def test_a_copied_station_becomes_a_pinned_one_of_its_own(cli, first):
    file = ifcopenshell.open(PLANNED)
    device = file.by_guid(first["stations"][0]["global_id"])
    copy = element.copy(file, device)
    copy.ObjectPlacement = element.copy_deep(file, device.ObjectPlacement, exclude=["IfcLocalPlacement"])
    copy.ObjectPlacement.RelativePlacement.Location.Coordinates = (2000.0, 2000.0, 2700.0)
    for relation in file.get_inverse(device):
        name = "RelatedObjects" if hasattr(relation, "RelatedObjects") else "RelatedElements"
        setattr(relation, name, (*getattr(relation, name), copy))
    result = cli("plan", renumbered(file), "--stations", 3, "--json", "-").json
    assert [(each["id"], each["pinned"]) for each in result["stations"]] == [
        ("BS-01", False),
        ("BS-02", False),
        ("BS-03", True),
    ]
    assert result["stations"][2]["global_id"] == copy.GlobalId


def test_pins_from_an_earlier_json_carry_over_to_a_fresh_export(cli, first):
    Path("earlier.json").write_text(json.dumps(first))
    every = cli("plan", "model.ifc", "--pins", "earlier.json", "--stations", 3, "--json", "-").json
    assert positions(every)[:6] == positions(first)
    assert [each["global_id"] for each in every["stations"][:2]] == [each["global_id"] for each in first["stations"]]
    assert [each["change"] for each in every["stations"]] == ["kept", "kept", "added"]
    one = cli("plan", "model.ifc", "--pins", "earlier.json", "--pin", "BS-02", "--stations", 1)
    assert "1 kept (BS-02); 0 moved; 0 added; 1 removed (BS-01)" in one.out


def test_a_pin_in_the_settings_does_not_double_when_planned_again(cli):
    Path("s.toml").write_text("stations = 2\n[[pins]]\nx = 2\ny = 2\nz = 2.7")
    cli("plan", save(small_office()), "--config", "s.toml")
    cli("plan", PLANNED, "--config", "s.toml", "-o", "again.ifc")
    assert Path("again.ifc").read_bytes() == PLANNED.read_bytes()


def test_evaluate_scores_the_stations_where_they_are(cli, first):
    result = cli("evaluate", PLANNED, "--json", "-").json
    assert positions(result) == positions(first)
    assert (result["method"], result["total_power_w"]) == ("evaluate", pytest.approx(first["total_power_w"], rel=1e-5))
    assert "--select" in cli("evaluate", "model.ifc").err


def test_the_users_access_points_are_scored_and_never_rewritten(cli, schema):
    model = small_office(schema)
    for x in (3, 16):
        model.element("IfcBuildingElementProxy", model.storeys[0], "AP 6E", box(x, 3, x + 0.2, 3.2), 2.6, 0.1)
    result = cli("evaluate", save(model), "--select", "ap *", "--json", "-").json
    assert sorted(each["x"] for each in result["stations"]) == [3.1, 16.1]
    planned = cli("plan", "model.ifc", "--select", "AP*", "--stations", 3, "--json", "-").json
    assert [each["existing"] for each in planned["stations"]] == [True, True, False]
    assert PLANNED.read_bytes().count(b"BimBspo_Station") == 1
    assert "No device matches 'wifi'" in cli("evaluate", "model.ifc", "--select", "wifi").err


def test_devices_only_holds_the_frame_and_the_stations(cli, schema):
    model = small_office(schema, "ft", site_origin_m=(30.0, 5.0, 0.0))
    if schema != "IFC2X3":
        model.georeference("EPSG:28992", (150_000.0, 450_000.0))
    cli("plan", save(model))
    result = cli("plan", PLANNED, "--devices-only", "link.ifc", "--json", "-").json
    source, link = ifcopenshell.open("model.ifc"), ifcopenshell.open("link.ifc")
    assert link.schema_identifier == schema
    assert [each.GlobalId for each in link.by_type("IfcElement")] == [each["global_id"] for each in result["stations"]]
    assert not link.by_type("IfcSpace")
    for name in (
        "IfcBuildingStorey",
        "IfcConversionBasedUnit",
        "IfcSite",
        *(["IfcMapConversion"] * (schema != "IFC2X3")),
    ):
        assert sorted(map(str, link.by_type(name))) == sorted(map(str, source.by_type(name)))
    devices = building_of(Path("link.ifc").read_bytes()).devices
    assert [value for each in devices for value in each.position] == pytest.approx(positions(result), abs=1e-3)
    assert schema_errors("link.ifc") == []


def test_a_hostile_name_stays_text(cli, schema):
    name = "O'Neil \\X2\\ ');\nENDSEC; /* 😀"
    cli("plan", save(small_office(schema, first_name=name)), "--stations", 8)
    file = ifcopenshell.open(PLANNED)
    hosts = [element.get_pset(each, "BimBspo_Station", "HostRoom") for each in file.by_type("IfcFlowTerminal")]
    assert f"{name} 001" in hosts
    cli("remove", PLANNED, "-o", "back.ifc")
    assert Path("back.ifc").read_bytes() == Path("model.ifc").read_bytes()


def test_a_plan_is_not_written_into_another_model(tmp_path):
    other = save(small_office().text().replace(b"IFCSPACE('", b"IFCSPACE('x"), tmp_path / "other.ifc")
    with pytest.raises(InputError, match="not the model that was planned"):
        write_ifc(plan(building_of(small_office()), Settings(stations=1)), other, tmp_path / "out.ifc")


def test_a_plan_from_a_newer_release_is_refused(cli, first):
    newer = PLANNED.read_bytes().replace(b"'FormatVersion',$,IFCINTEGER(1)", b"'FormatVersion',$,IFCINTEGER(3)")
    assert "Upgrade bim-bspo" in cli("plan", save(newer)).err


def test_files_of_format_1_still_open(cli):
    """tests/data holds what the first release wrote. Never regenerate it."""
    stored = ROOT / "tests" / "data"
    result = cli("evaluate", stored / "format1.ifc", "--config", stored / "format1.toml", "--json", "-").json
    assert [(each["id"], each["pinned"]) for each in result["stations"]] == [("BS-01", True), ("BS-02", False)]
    cli("remove", stored / "format1.ifc", "-o", "bare.ifc")
    assert b"BimBspo" not in Path("bare.ifc").read_bytes()
    assert positions(cli("evaluate", "bare.ifc", "--pins", stored / "format1.json", "--json", "-").json) == positions(
        result
    )


def test_pins_can_be_released(cli):
    cli("plan", save(small_office()), "--stations", 2, "--json", "first.json")
    cli("plan", "model.ifc", "--pins", "first.json", "--pin", "BS-0?", "--json", "second.json")
    for arguments in (["model.ifc", "--pins", "second.json", "--pin", "BS-01"], [PLANNED, "--unpin", "BS-02"]):
        result = cli("plan", *arguments, "--stations", 2, "-o", "out.ifc", "--json", "-").json
        assert [each["pinned"] for each in result["stations"]] == [True, False]


def test_a_station_keeps_what_the_user_wrote_on_it(cli, first):
    file = ifcopenshell.open(PLANNED)
    device = file.by_guid(first["stations"][0]["global_id"])
    device.Name, device.Description, device.Tag = "Lobby hub", "Mine", "ASSET-77"
    cli("plan", renumbered(file), "--stations", 2, "-o", "again.ifc")
    again = ifcopenshell.open("again.ifc")
    kept = again.by_guid(device.GlobalId)
    assert (kept.Name, kept.Description, kept.Tag) == ("Lobby hub", "Mine", "ASSET-77")


def test_stations_are_read_back_from_the_linked_file_with_their_radio(cli):
    planned = cli("plan", save(small_office()), "--radio", "ble", "--devices-only", "link.ifc", "--json", "-").json
    result = cli("evaluate", "model.ifc", "--with", "link.ifc", "--fresh", "--json", "-").json
    assert positions(result) == positions(planned)
    assert result["warnings"] == ["The stations were planned for ble, but this is for 802.15.4. Choose with radio."]


def test_pins_of_another_project_are_called_out(cli, first):
    Path("other.json").write_text(json.dumps(first | {"project": "other"}))
    assert "another project" in cli("evaluate", "model.ifc", "--pins", "other.json").err
