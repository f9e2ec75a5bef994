import pytest
from shapely import box

from bim_bspo import Settings
from bim_bspo.model.building import Construction, Layer, Wall
from bim_bspo.radio.materials import Classifier


def rated(*layers, kind="wall", thickness_m=0.2, bearing=None, type_name="Type A", **options):
    construction = Construction(kind, type_name, tuple(Layer(*each) for each in layers), bearing)
    return Classifier(Settings(**options)).attenuation(
        Wall("id", (0, 0), (1, 0), thickness_m, box(0, 0, 1, 1), construction)
    )


def test_the_heaviest_layer_decides_at_its_own_thickness():
    layers = [("Plasterboard", 0.01), ("Mineral wool", 0.14), ("Concrete", 0.05)]
    assert rated(*layers)[:3] == ("concrete", pytest.approx(14.76 * (0.1 + 0.9 / 4)), "material")


def test_loss_rises_with_frequency():
    assert rated(("Concrete", 0.2), radio="lorawan").loss_db == pytest.approx(5 + 4 * 0.868)


@pytest.mark.parametrize(
    ("thickness_m", "bearing", "expected"),
    [(0.1, None, "partition"), (0.25, False, "masonry"), (0.25, True, "concrete")],
)
def test_an_unknown_core_is_guessed_whatever_its_skin(thickness_m, bearing, expected):
    found = rated(("Gypsum", 0.01), ("Core", thickness_m - 0.01), thickness_m=thickness_m, bearing=bearing)
    assert (found.material_class, found.basis) == (expected, "guess")


def test_a_steel_frame_does_not_make_a_steel_door():
    assert rated(("Holz",), ("Edelstahl",), kind="door", type_name="Stahl-Eckzarge").material_class == "wood"
    assert rated(kind="door", type_name="Steel fire door").material_class == "metal"


def test_overrides_go_from_element_to_type_to_material_to_class():
    options = {
        "class_loss_db": {"concrete": 9},
        "materials": {"conc*": 8},
        "wall_types": {"type a": 7},
        "elements": {"id": 6},
    }
    for count, loss_db in enumerate((9, 8, 7, 6), 1):
        assert rated(("Concrete", 0.2), **dict(list(options.items())[:count])).loss_db == loss_db


def test_an_override_that_matches_nothing_is_reported():
    assert "'Oak' under [materials]" in Classifier(Settings(materials={"Oak": "wood"})).unused_overrides([])[0]


@pytest.mark.parametrize("key", ["Generic - 200mm", "Basic Wall:Generic - 200mm", "basic wall:generic - 200mm:4711"])
def test_a_type_is_named_with_or_without_its_family_and_id(key):
    assert rated(type_name="Basic Wall:Generic - 200mm:4711", wall_types={key: 9}).loss_db == 9
