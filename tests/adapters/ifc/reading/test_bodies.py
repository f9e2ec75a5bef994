"""Walls and floors, however they were exported."""

import re

import pytest
import shapely
from builder import Buildup
from shapely import box
from support import building_of, one_storey, opened, site_of, small_office

from bim_bspo import Settings, plan
from bim_bspo.adapters import read_ifc
from bim_bspo.radio.materials import Classifier


def rated(element):
    return Classifier(Settings()).attenuation(element)


def test_walls_slabs_and_ceilings_as_proxies_give_the_clean_plan():
    clean = small_office().text()
    proxies = re.sub(rb"IFC(?:WALL|SLAB|COVERING)(\(.*),[^,]*\);", rb"IFCBUILDINGELEMENTPROXY\1,$);", clean)
    assert b"IFCWALL" not in proxies
    plans = [plan(building_of(text), Settings(stations=2)) for text in (clean, proxies)]
    assert [(each.position, each.ceiling) for each in plans[1].stations] == [
        (each.position, each.ceiling) for each in plans[0].stations
    ]
    assert (plans[1].total_power_w, plans[1].checks) == (pytest.approx(plans[0].total_power_w), ())


@pytest.mark.parametrize(
    ("name", "outline", "height_m"),
    [
        ("Wall cabinet", box(0, 0, 3, 0.4), 2.4),
        ("Wall hydrant", box(0, 0, 0.3, 0.2), 0.3),
        ("Concrete tank", box(0, 0, 3, 3), 2.5),
        ("Steel post", box(0, 0, 0.2, 0.2), 3),
        ("Floor drain", box(0, 0, 0.3, 0.3), 0.1),
        ("Family1", box(0, 0, 5, 0.1), 3),
    ],
)
def test_a_proxy_needs_both_the_name_and_the_shape(name, outline, height_m):
    model, storey = one_storey()
    model.element("IfcBuildingElementProxy", storey, name, outline, 0, height_m)
    building = building_of(model)
    assert (building.walls, building.slabs, building.overhead) == ((), (), ())


def test_materials_on_a_walls_parts_count_at_each_parts_thickness():
    model, storey = one_storey()
    wall = model.element("IfcWall", storey, "Type 7", shapely.Polygon(), 0, 3)
    for material, low, high in (("Brick", 0, 0.12), ("Mineral wool", 0.12, 0.3)):
        part = model.element("IfcBuildingElementPart", storey, "Part", box(0, low, 5, high), 0, 3)
        model.relate("IfcRelAggregates", ("RelatingObject", wall), ("RelatedObjects", part))
        made_of = model.block.add("IfcMaterial", Name=material)
        model.relate("IfcRelAssociatesMaterial", ("RelatingMaterial", made_of), ("RelatedObjects", part))
    assert rated(building_of(model).walls[0])[:2] == ("masonry", pytest.approx(6.68, abs=0.01))


@pytest.mark.parametrize("widths", ["quantities", "fractions", "absent"])
def test_a_screeded_timber_floor_in_reference_view_stays_a_timber_floor(widths):
    model, storey = one_storey()
    model.slab(storey, box(0, 0, 9, 9), Buildup("Floor 300", (("Concrete screed", 0.03), ("Timber joists", 0.27))))
    file = opened(model).file
    make, (association,) = file.create_entity, file.by_type("IfcRelAssociatesMaterial")
    by_layers = rated(read_ifc(file).slabs[0])
    constituents, quantities = [], []
    for number, layer in enumerate(association.RelatingMaterial.MaterialLayers):
        fraction = layer.LayerThickness / 0.3 if widths == "fractions" else None
        constituents.append(make("IfcMaterialConstituent", f"Layer {number}", None, layer.Material, fraction))
        width = make("IfcQuantityLength", "Width", LengthValue=layer.LayerThickness)
        quantities.append(make("IfcPhysicalComplexQuantity", f"Layer {number}", None, [width], "Layer"))
        layer.Material.Name = layer.Material.Name if widths == "absent" else layer.Material.Name.removesuffix(" screed")
    association.RelatingMaterial = make("IfcMaterialConstituentSet", MaterialConstituents=constituents)
    if widths == "quantities":
        definition = make("IfcElementQuantity", "1" * 22, Quantities=quantities)
        make("IfcRelDefinesByProperties", "2" * 22, None, None, None, association.RelatedObjects, definition)
    assert rated(read_ifc(file).slabs[0]) == by_layers
    assert by_layers[:3] == ("timber_floor", pytest.approx(4.46, abs=0.01), "material")


def test_the_materials_category_speaks_where_its_name_does_not():
    model, storey = one_storey()
    model.wall(storey, (0, 0), (5, 0), Buildup("W1", (("C30/37", 0.2),)), 3)
    file = opened(model).file
    assert rated(read_ifc(file).walls[0]).basis == "guess"
    file.by_type("IfcMaterial")[0].Category = "Hormigón"
    assert rated(read_ifc(file).walls[0])[:3:2] == ("concrete", "material")


@pytest.mark.parametrize("ifc_class", ["IfcBeam", "IfcDuctSegment", "IfcPipeSegment", "IfcCableCarrierSegment"])
def test_a_station_keeps_clear_of_what_hangs_below_its_ceiling_only(ifc_class):
    model, storey = one_storey()
    model.room(storey, "1", "Hall", box(0, 0, 10, 6))
    model.ceiling(storey, box(0, 0, 10, 6), 3.0)
    below, above = box(3, 0, 3.3, 6), box(7, 0, 7.3, 6)
    model.element(ifc_class, storey, "Below", below, 2.7, 0.3)
    model.element(ifc_class, storey, "Above", above, 3.2, 0.3)
    (patch,) = site_of(model).rooms[0].permitted
    assert [patch.footprint.distance(each) for each in (below, above)] == pytest.approx([0.3, 0], abs=0.005)


def test_between_close_joists_the_device_only_has_to_fit():
    model, storey = one_storey()
    model.room(storey, "1", "Hall", box(0, 0, 6, 4))
    model.slab(model.add_storey("Roof", 3.0), box(0, 0, 6, 4))
    joists = [box(x / 2, 0, x / 2 + 0.06, 4) for x in range(12)]
    for joist in joists:
        model.element("IfcBeam", storey, "Joist", joist, 2.55, 0.2)
    (station,) = plan(building_of(model)).stations
    assert shapely.distance(joists, shapely.Point(station.x, station.y)).min() >= 0.1
