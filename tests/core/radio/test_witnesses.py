"""How layers, names, thickness and properties are weighed, and how sure the answer is."""

import pytest
from builder import CONCRETE, Buildup
from shapely import box
from support import hall, site_of

from bim_bspo import Settings
from bim_bspo.model.building import Construction, Layer, Wall
from bim_bspo.model.material_names import class_of_name
from bim_bspo.radio.guesses import all_checks
from bim_bspo.radio.materials import Classifier
from bim_bspo.support.naming import has_word
from bim_bspo.tables.room_uses import CIRCULATION_WORDS, COMMS_WORDS, PLANT_WORDS


def rated(name, thickness_m, layers=(), kind="wall", settings=None, **properties):
    layers = tuple(Layer(each) if isinstance(each, str) else Layer(*each) for each in layers)
    element = Wall("id", (0, 0), (1, 0), thickness_m, box(0, 0, 1, 1), Construction(kind, name, layers, **properties))
    return Classifier(Settings(**settings or {})).attenuation(element)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Mauerwerk - ohne Dämmeigenschaften", "masonry"),
        ("Concrete without thermal insulation", "concrete"),
        ("Brick w/o plasterboard", "masonry"),
        ("Béton sans isolant", "concrete"),
        ("Non-insulated blockwork", "masonry"),
        ("No-fines concrete", "concrete"),
        ("Brick No. 3", "masonry"),
        ("Insulated concrete", "concrete"),
        ("Air-entrained concrete", "concrete"),
        ("Concrete with mineral wool", "concrete"),
        ("Insulation for concrete", "insulation"),
        ("Brick partition", "masonry"),
        ("Glazed brick", "masonry"),
        ("Glass fibre reinforced concrete", "concrete"),
        ("Wärmedämmziegel", "masonry"),
        ("Concrete look laminate", None),
        ("Paint - steel blue", None),
        ("Ж/Б", "concrete"),
    ],
)
def test_what_a_name_denies_or_only_mentions_does_not_count(name, expected):
    assert class_of_name(name) == expected


@pytest.mark.parametrize(
    ("name", "thickness_m", "layers", "expected"),
    [
        ("Precast concrete panel", 0.2, ["Rigid insulation"], ("concrete", "type name", "conflict")),
        ("Blockwork 140", 0.14, ["Plasterboard"], ("masonry", "type name", "conflict")),
        ("Core wall", 0.2, ["Glass"], ("concrete", "guess", "conflict")),
        ("Type 7", 0.25, ["Mineral wool"], ("masonry", "guess", "conflict")),
        ("Stud partition", 0.1, ["Steel"], ("partition", "type name", "conflict")),
        ("Stud partition", 0.1, ["Concrete"], ("concrete", "material", "conflict")),
        ("Concrete 200", 0.2, [("Plasterboard", 0.0125)], ("concrete", "type name", "likely")),
        ("Type 7", 0.2, [("Plasterboard", 0.0125)], ("masonry", "guess", "guess")),
        ("Type 7", 0.1, [("Gypsum", 0.0125), ("Steel", 0.075), ("Gypsum", 0.0125)], ("partition", "material", "sure")),
        ("Type 7", 0.1, ["Steel frame"], ("partition", "material", "sure")),
        ("Wall with steel frame", 0.1, [], ("partition", "guess", "guess")),
        ("Brick on metal stud", 0.3, [], ("masonry", "type name", "likely")),
        ("Plasterboard with brick slips", 0.1, [], ("partition", "type name", "sure")),
        ("Plasterboard", 0.2, [], ("partition", "type name", "likely")),
        ("Insulation 160", 0.16, ["Mineral wool"], ("insulation", "material", "sure")),
        ("Interior partition", 0.14, ["Brick"], ("masonry", "material", "sure")),
        ("Sandwich panel", 0.12, ["Steel"], ("metal", "material", "likely")),
        ("Blockwork 140", 0.0, [], ("masonry", "type name", "likely")),
        ("Type A", 0.0, [], ("masonry", "guess", "guess")),
    ],
)
def test_walls(name, thickness_m, layers, expected):
    found = rated(name, thickness_m, layers)
    assert (found.material_class, found.basis, found.certainty) == expected
    assert bool(found.alternatives) == (found.certainty != "sure")
    for other in found.alternatives:
        assert rated(name, thickness_m, layers, settings={"elements": {"id": other.material_class}})[:2] == other


@pytest.mark.parametrize("scale", [0, 0.001, 1000])
def test_layer_widths_in_the_wrong_unit_are_fitted_to_the_body(scale):
    found = rated("A", 0.3, [("Brick", 0.15 * scale), ("Mineral wool", 0.15 * scale)])
    assert found.loss_db == pytest.approx(rated("A", 0.15, ["Brick"]).loss_db)


def test_a_material_that_is_listed_often_does_not_crowd_out_the_core():
    assert rated("A", 0.25, ["Concrete", *["XPS"] * 15], "slab")[::3] == ("concrete_floor", "sure")


def test_properties_steer_a_guess():
    assert [rated("A", 0.12, fire_minutes=each).material_class for each in (30, 120)] == ["partition", "masonry"]
    assert rated("A", 0.12, ["Glass"], is_load_bearing=True)[::3] == ("masonry", "conflict")
    doors = [rated("A", 0.1, kind="door", **each) for each in ({}, {"fire_minutes": 90}, {"is_external": True})]
    assert ["metal" in dict(each.alternatives) for each in doors] == [False, True, True]


@pytest.mark.parametrize(
    ("name", "layers", "expected"),
    [
        ("Innentür 1-flg - Stahlzarge:885 x 2010", [], "wood"),
        ("Single flush, steel frame", [], "wood"),
        ("Porte avec huisserie en acier", [], "wood"),
        ("Door with stainless steel handle", ["Steel"], "wood"),
        ("Door without glazing", [], "wood"),
        ("Steel door, timber frame", [], "metal"),
        ("Porte acier, cadre bois", [], "metal"),
        ("Stahltür mit Stahlzarge", ["Holzgriff"], "metal"),
        ("D1", ["Metal door"], "metal"),
        ("D1", ["Steel", "Rigid insulation"], "wood"),
        ("D1", ["Metal door frame"], "wood"),
        ("D1", ["Oak frame", "Glass"], "glass"),
    ],
)
def test_a_frame_or_a_handle_does_not_make_the_leaf(name, layers, expected):
    assert rated(name, 0.2, layers, "door").material_class == expected


@pytest.mark.parametrize(("kind", "guess"), [("wall", "masonry"), ("door", "wood"), ("slab", "concrete_floor")])
@pytest.mark.parametrize(("table", "key"), [("wall_types", "A"), ("materials", "X"), ("elements", "id")])
def test_confirming_a_guess_makes_it_sure_and_keeps_its_loss(kind, guess, table, key):
    before, after = (rated("A", 0.2, ["X"], kind, settings) for settings in ({}, {table: {key: guess}}))
    assert (before.certainty, after) == ("guess", (guess, before.loss_db, "settings", "sure", ()))


def conflicts(model, **options):
    checks = all_checks(site_of(model), Settings(**options))
    return [each for each in checks if each.code == "materials-conflict"]


def test_a_conflict_is_a_doubt_until_the_user_settles_it():
    model = hall(((0, 0), (10, 0), Buildup("Precast concrete", (("Rigid insulation", 0.2),)), 3))
    (check,) = conflicts(model)
    assert (check.severity, len(check.elements)) == ("doubt", 1)
    assert "'Precast concrete' (200 mm of Rigid insulation, read as concrete)" in check.message
    assert conflicts(model, wall_types={"Precast*": "concrete"}) == []
    assert conflicts(model, materials={"Rigid*": "insulation"}) == []


@pytest.mark.parametrize(("y", "count"), [(-0.175, 0), (10, 1)])
def test_insulation_against_a_wall_is_no_conflict(y, count):
    coat = Buildup("F2", (("Mineral wool", 0.15),))
    assert len(conflicts(hall(((0, 0), (10, 0), CONCRETE, 3), ((0, y), (10, y), coat, 3)))) == count


@pytest.mark.parametrize(
    ("words", "names", "others"),
    [
        (COMMS_WORDS, "Server room|Servers|Serverraum|Rack room|Sala de rack", "Servery|Bike rack store|Comms office"),
        (CIRCULATION_WORDS, "Hall|Entrance hall|Hissiaula", "Aula|Aula 3|Sports hall|Dining Hall"),
        (PLANT_WORDS, "Plant|Electrical room", "Electrical lab|Plant manager's office"),
    ],
)
def test_a_word_in_a_rooms_name_is_not_always_its_use(words, names, others):
    assert [name for name in f"{names}|{others}".split("|") if has_word(words, name)] == names.split("|")
