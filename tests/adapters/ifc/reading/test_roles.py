"""Elements whose class, body, status or spelling would mislead."""

import re

import numpy as np
import pytest
from builder import CONCRETE, Opening
from shapely import box
from support import building_of, hall, messages, one_storey, opened, small_office, with_mesh

from bim_bspo import Settings
from bim_bspo.adapters import read_ifc
from bim_bspo.adapters.ifc.catalogue.constructions import fire_minutes
from bim_bspo.adapters.ifc.step.strings import unquote
from bim_bspo.radio.materials import Classifier


def as_read(building):
    rated = Classifier(Settings()).attenuation
    return (
        sorted((each.id, round(each.outline.area, 3), rated(each)[:2]) for each in building.walls),
        sorted((each.id, rated(each)[:2]) for each in building.slabs),
        sorted((each.element_id, each.kind) for each in building.overhead),
        building.obstacles,
    )


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *(("WALL", each) for each in ("SLAB", "COVERING", "COLUMN", "MEMBER", "PLATE", "CURTAINWALL")),
        *(("SLAB", each) for each in ("WALL", "COVERING", "BEAM", "PLATE", "FOOTING")),
        *(("COVERING", each) for each in ("SLAB", "PLATE", "ROOF")),
    ],
)
def test_shape_names_and_layers_overrule_a_wrong_class(old, new):
    clean = small_office().text()
    damaged, count = re.subn(rf"IFC{old}(\(.*),[^,]*\);".encode(), rf"IFC{new}\1,$);".encode(), clean)
    assert count
    assert as_read(building_of(damaged)) == as_read(building_of(clean))


def test_a_door_that_is_a_proxy_still_fills_its_opening():
    clean = small_office().text()
    damaged = re.sub(rb"IFCDOOR(\(.*)(?:,[^,]*){5}\);", rb"IFCBUILDINGELEMENTPROXY\1,$);", clean)
    assert b"IFCDOOR(" not in damaged
    assert as_read(building_of(damaged)) == as_read(building_of(clean))


def test_a_wall_that_is_one_face_has_the_thickness_of_its_layers():
    model, storey = one_storey()
    face = np.array([[(0, 0, 0), (5, 0, 0), (5, 0, 3)], [(0, 0, 0), (5, 0, 3), (0, 0, 3)]], dtype=float)
    model._made_of(CONCRETE, with_mesh(model, "IfcWall", storey, "W", face))
    (wall,) = building_of(model).walls
    assert (wall.thickness_m, Classifier(Settings()).attenuation(wall).material_class) == (0.2, "concrete")


def test_the_elements_own_name_speaks_where_its_type_does_not():
    model, storey = one_storey()
    model.element("IfcWall", storey, "Concrete wall 17", box(0, 0, 5, 0.1), 0, 3, ObjectType="W1")
    assert Classifier(Settings()).attenuation(building_of(model).walls[0])[:3:2] == ("concrete", "type name")


@pytest.mark.parametrize(
    ("name", "material", "expected"),
    [
        ("Panel", "Mineral fibre", "suspended ceiling"),
        ("Ceiling tile", "Aluminium", "suspended ceiling"),
        ("Ceiling tile", "Glass", "glazing"),
        ("Panel", "Default", "glazing"),
    ],
)
def test_a_lying_curtain_system_is_glazing_unless_it_says_otherwise(name, material, expected):
    model, storey = one_storey()
    system, plate = (
        model.root("IfcCurtainWall", "Grid"),
        model.element("IfcPlate", storey, name, box(0, 0, 1, 1), 3, 0.03),
    )
    model.relate("IfcRelAggregates", ("RelatingObject", system), ("RelatedObjects", plate))
    made_of = model.block.add("IfcMaterial", Name=material)
    model.relate("IfcRelAssociatesMaterial", ("RelatingMaterial", made_of), ("RelatedObjects", plate))
    assert [each.kind for each in building_of(model).overhead] == [expected]


def marked(file, name, value, is_enumerated=False):
    make = file.create_entity
    label = make("IfcBoolean" if isinstance(value, bool) else "IfcLabel", value)
    if is_enumerated:
        member = make("IfcPropertyEnumeratedValue", name, None, [label])
    else:
        member = make("IfcPropertySingleValue", name, None, label)
    return make("IfcPropertySet", "1" * 22, None, "Phasing", None, [member])


def give(file, element, properties):
    file.create_entity("IfcRelDefinesByProperties", "2" * 22, None, None, None, [element], properties)


def two_walls():
    return opened(hall(((0, 0), (10, 0), CONCRETE, 3, Opening((5, 0))), ((0, 10), (10, 10), CONCRETE, 3))).file


@pytest.mark.parametrize(
    ("name", "value", "is_gone"),
    [
        ("Status", "DEMOLISH", True),
        ("Status", "TEMPORARY", True),
        ("Comments", "Temporary", False),
        ("Renovation Status", "To Be Demolished", True),
        ("Umbau-Status", "Abbruch", True),
        ("Phase Demolished", "New Construction", True),
        ("Phase de démolition", "Phase 2", True),
        ("Стадия сноса", "2", True),
        ("Demolished", True, True),
        ("Demolished", False, False),
        ("Phase Demolished", "None", False),
        ("Phase Demolished", "", False),
        ("Phase Created", "Demolition", False),
        ("Status", "EXISTING", False),
        ("Status", "Not to be demolished", False),
        ("Demolition method", "By hand", False),
    ],
)
@pytest.mark.parametrize("is_enumerated", [False, True])
def test_what_is_demolished_is_left_out_with_its_door(name, value, is_gone, is_enumerated):
    file = two_walls()
    give(file, file.by_type("IfcWall")[0], marked(file, name, value, is_enumerated))
    building = read_ifc(file)
    assert len(building.walls) == (1 if is_gone else 3)
    assert ("1 of 2 walls" in messages(building).get("demolished-left-out", "")) == is_gone


def test_a_types_status_holds_for_its_elements_unless_they_have_their_own():
    file = two_walls()
    walls = file.by_type("IfcWall")
    old = file.create_entity("IfcWallType", "3" * 22, HasPropertySets=[marked(file, "Status", "DEMOLISH")])
    file.create_entity("IfcRelDefinesByType", "4" * 22, None, None, None, walls, old)
    assert [(each.code, each.severity) for each in read_ifc(file).checks] == [("demolished-left-out", "doubt")]
    give(file, walls[1], marked(file, "Status", "EXISTING"))
    assert [each.id for each in read_ifc(file).walls] == [walls[1].GlobalId]


def test_a_name_may_say_that_an_element_is_demolished():
    file = two_walls()
    file.by_type("IfcDoor")[0].Name = "Door (to be demolished)"
    assert [each.construction.kind for each in read_ifc(file).walls] == ["wall", "wall"]


def test_fire_ratings():
    ratings = {"EI2 60-C5": 60, "F90-A": 90, "2 HR": 120, "1.5-hr": 90, "n/a": 0, 30: 30}
    assert {each: fire_minutes(each) for each in ratings} == ratings


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Büro, Geräte, Café, Straße", "mac_roman"),
        ("Baño", "mac_roman"),
        ("Salle d\u2019eau \u2013 étage", "cp1252"),
        ("BÜRO Süd", "utf-8"),
        ("トイレ", "cp932"),
    ],
)
@pytest.mark.parametrize("is_escaped", [True, False])
def test_the_code_page_is_told_from_the_names(name, page, is_escaped):
    spelled = name.encode(page)
    if is_escaped:
        spelled = re.sub(rb"[\x80-\xff]", lambda found: b"\\X\\%02X" % found[0][0], spelled)
    building = building_of(hall().text().replace(b"'Hall'", b"'" + spelled + b"'"))
    assert building.rooms[0].name == name
    assert any("encoding" in each for each in building.warnings) == (page != "utf-8")


def test_characters_that_are_wrapped_in_a_mark_and_a_zero():
    assert unquote(r"'\X2\FEFF30C900\X0\\X2\FEFF30A200\X0\'") == "ドア"
