import re
from pathlib import Path

import ifcopenshell
import numpy as np
import pytest
import shapely
from builder import CONCRETE, Builder
from shapely import box
from support import building_of, messages, one_storey, opened, save, site_of, small_office

from bim_bspo import InputError, Settings, plan
from bim_bspo.adapters import read_ifc
from bim_bspo.adapters.ifc.writing.block import Enum


@pytest.mark.parametrize("unit", ["m", "mm", "ft"])
def test_a_room_keeps_its_true_shape(schema, unit):
    outline = (box(0, 0, 9, 4) | box(0, 0, 3, 8) | box(12, 0, 14, 2)) - box(5, 1, 6, 2)
    model = Builder("Test", schema, unit)
    model.room(model.add_storey("Upper", 4.5), "1.01", "Studio", outline)
    (room,) = building_of(model).rooms
    assert (room.number, room.name, room.storey.name) == ("1.01", "Studio", "Upper")
    assert room.footprint.symmetric_difference(outline).area < 1e-4
    assert (room.floor_m, room.top_m) == pytest.approx((4.5, 6.94))


def test_the_placement_outranks_a_stale_elevation():
    text = small_office().text().replace(b".ELEMENT.,3.5)", b".ELEMENT.,99.)")
    assert [storey.elevation_m for storey in building_of(text).storeys] == [0, 3.5, 7]


def test_a_space_with_only_a_footprint_is_planned(schema):
    file = opened(small_office(schema)).file
    for space in file.by_type("IfcSpace"):
        shape = space.Representation.Representations[0]
        shape.Items = [file.create_entity("IfcGeometricCurveSet", [shape.Items[0].SweptArea.OuterCurve])]
        shape.RepresentationIdentifier, shape.RepresentationType = "FootPrint", "GeometricCurveSet"
    result = plan(read_ifc(file), Settings(stations=2))
    assert result.total_power_w == pytest.approx(plan(building_of(small_office()), Settings(stations=2)).total_power_w)


def test_spaces_that_share_a_global_id_are_both_served(cli):
    text = small_office().text()
    first, second = re.findall(rb"IFCSPACE\('(.{22})'", text)[:2]
    result = cli("plan", save(text.replace(second, first)), "--json", "-").json
    assert len({area["id"] for area in result["areas"]}) == len(result["areas"]) == 8
    assert [area["space"] for area in result["areas"][:2]] == [first.decode()] * 2


def test_an_opening_in_a_slab_is_cut():
    model, storey = one_storey()
    slab = model.slab(storey, box(0, 0, 10, 10))
    void = model.element("IfcOpeningElement", storey, "Void", box(2, 2, 5, 5), -1, 2)
    model.root("IfcRelVoidsElement", RelatingBuildingElement=slab, RelatedOpeningElement=void)
    (read,) = building_of(model).slabs
    assert (read.top.footprint.area, read.thickness_m) == pytest.approx((91, 0.25))


@pytest.mark.parametrize(("bounded", "area_m2"), [(False, 40 - 10), (True, 40 - 7.5)])
def test_a_wall_trimmed_under_a_roof(bounded, area_m2):
    model, storey = one_storey()
    model.wall(storey, (0, 0), (10, 0), CONCRETE, 4)
    file = opened(model).file
    make = file.create_entity
    at = make("IfcAxis2Placement3D", make("IfcCartesianPoint", (0.0, 0.0, 4.0)), make("IfcDirection", (0.2, 0.0, 1.0)))
    half_space = make("IfcHalfSpaceSolid", make("IfcPlane", at), False)
    if bounded:
        corners = [make("IfcCartesianPoint", each) for each in shapely.get_coordinates(box(5, -1, 11, 1)).tolist()]
        frame = make("IfcAxis2Placement3D", make("IfcCartesianPoint", (0.0, 0.0, 0.0)))
        half_space = make(
            "IfcPolygonalBoundedHalfSpace", make("IfcPlane", at), False, frame, make("IfcPolyline", corners)
        )
    shape = file.by_type("IfcWall")[0].Representation.Representations[0]
    shape.Items = [make("IfcBooleanClippingResult", "DIFFERENCE", shape.Items[0], half_space)]
    (wall,) = read_ifc(file).walls
    assert (wall.outline.area, wall.thickness_m) == pytest.approx((area_m2, 0.2), abs=0.01)


def test_a_wall_exported_in_parts_is_one_wall():
    model, storey = one_storey()
    wall = model.element("IfcWall", storey, "Layered", shapely.Polygon(), 0, 3)
    for low in (0, 0.1):
        part = model.element("IfcBuildingElementPart", storey, "Layer", box(0, low, 5, low + 0.1), 0, 3)
        model.relate("IfcRelAggregates", ("RelatingObject", wall), ("RelatedObjects", part))
    (read,) = building_of(model).walls
    assert (read.length_m, read.thickness_m, read.outline.area) == pytest.approx((5, 0.2, 15), abs=0.01)


def services(schema, unit="ft", **placement):
    """A sensor in room 002, and a light where that room's station would otherwise go."""
    model = Builder("Services", schema, unit, **placement)
    storey = model.add_storey("Other name", 0.0)
    for kind, outline, old_class, predefined in (
        ("IfcSensor", box(5.95, 4.95, 6.05, 5.05), "IfcDistributionControlElement", "MOVEMENTSENSOR"),
        ("IfcLightFixture", box(7.5, 2, 9.5, 4), "IfcFlowTerminal", "POINTSOURCE"),
    ):
        element = model.element(old_class if schema == "IFC2X3" else kind, storey, kind[3:], outline, 2.6, 0.1)
        element_type = model.root(f"{kind}Type", kind, PredefinedType=Enum(predefined))
        model.relate("IfcRelDefinesByType", ("RelatingType", element_type), ("RelatedObjects", element))
    return model


def test_a_linked_model_in_another_unit_adds_sensors_and_fixtures(cli, schema):
    Path("s.toml").write_text('exclude_rooms = ["1*", "001", "003"]')
    arguments = ("plan", save(small_office("IFC4", "mm")), "--config", "s.toml", "--json", "-")
    alone, linked = cli(*arguments).json, cli(*arguments, "--with", save(services(schema), "mep.ifc")).json
    clearances_m = [
        box(7.5, 2, 9.5, 4).distance(shapely.Point(each["stations"][0]["x"], each["stations"][0]["y"]))
        for each in (alone, linked)
    ]
    assert clearances_m[0] == 0
    assert clearances_m[1] >= 0.3
    room, sensor = linked["areas"]
    assert (sensor["kind"], sensor["space"], sensor["worst_point"]) == ("sensor", room["space"], [6, 5, 2.65])


def test_serve_chooses_rooms_sensors_or_both():
    building = read_ifc(opened(small_office()), linked=[opened(services("IFC4"))])
    plans = {serve: plan(building, Settings(serve=serve)) for serve in ("rooms", "sensors", "both")}
    assert [len(each.areas) for each in plans.values()] == [8, 1, 9]
    assert [each.reason for each in plans["sensors"].skipped_spaces] == ["holds no sensor"] * 5
    with pytest.raises(InputError, match="--with"):
        plan(building_of(small_office()), Settings(serve="sensors"))


def test_a_structural_model_adds_walls_and_slabs():
    structure, storey = one_storey("IFC2X3")
    structure.wall(storey, (3, 0), (3, 6), CONCRETE, 3)
    structure.slab(structure.add_storey("Roof", 3.0), box(0, 0, 6, 6))
    rooms, storey = one_storey()
    rooms.room(storey, "1", "Hall", box(0, 0, 6, 6))
    result = plan(read_ifc(opened(rooms), linked=[opened(structure)]))
    assert (result.stations[0].z, result.stations[0].ceiling) == (pytest.approx(2.75), "soffit")
    assert result.areas[0].path.crossings[0].material_class == "concrete"
    assert site_of(rooms).rooms[0].ceiling[0].kind == "space top"


def test_models_that_do_not_overlap_are_reported():
    far = opened(services("IFC4", site_origin_m=(500.0, 0.0, 0.0)))
    assert "does not overlap" in messages(read_ifc(opened(small_office()), linked=[far]))["link-misaligned"]


def test_an_open_file_reads_as_its_path_does(tmp_path):
    path = save(small_office(), tmp_path / "m.ifc")
    areas_m2 = [
        [room.footprint.area for room in read_ifc(source).rooms]
        for source in (path, str(path), ifcopenshell.open(path))
    ]
    assert np.ptp(areas_m2, axis=0).max() == 0


def test_a_pier_does_not_thicken_the_whole_wall():
    model, storey = one_storey()
    model.element("IfcWall", storey, "Wall", box(0, 0, 10, 0.2) | box(0, 0, 0.3, 0.55), 0, 3)
    (wall,) = building_of(model).walls
    assert (wall.thickness_m, wall.start[1]) == pytest.approx((0.21, 0.1), abs=0.01)


def test_a_door_in_no_opening_counts_and_a_rooflight_does_not():
    model, storey = one_storey()
    model.element(
        "IfcDoor", storey, "Glass door", shapely.LineString([(0, 0), (0.6, 0.8)]).buffer(0.02, cap_style="flat"), 0, 2.1
    )
    model.element("IfcWindow", storey, "Rooflight", box(3, 3, 4, 4), 3, 0.2)
    (door,) = building_of(model).walls
    assert (door.length_m, door.thickness_m, door.outline.area) == pytest.approx((1, 0.04, 2.1))
