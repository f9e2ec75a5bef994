import ifcopenshell
import pytest
from shapely import box
from support import building_of, opened, small_office

from bim_bspo import Settings, evaluate
from bim_bspo.adapters import read_ifc
from bim_bspo.adapters.ifc.writing.block import Enum
from bim_bspo.placement.pins import pinned_devices
from bim_bspo.site.build import build_site


def lit_office(schema="IFC4", **placement):
    """Three downlights of one name and one type, an access point, and a skylight."""
    model = small_office(schema, **placement)
    kind = model.root("IfcLightFixtureType", "Lumen 900", PredefinedType=Enum("POINTSOURCE"))
    ifc_class = "IfcFlowTerminal" if schema == "IFC2X3" else "IfcLightFixture"
    for x in (3, 8, 16):
        light = model.element(ifc_class, model.storeys[0], "Downlight", box(x, 3, x + 0.2, 3.2), 2.6, 0.1)
        model.relate("IfcRelDefinesByType", ("RelatingType", kind), ("RelatedObjects", light))
    model.element("IfcBuildingElementProxy", model.storeys[0], "AP", box(9, 1, 9.2, 1.2), 2.6, 0.1)
    model.element("IfcWindow", model.storeys[1], "Skylight", box(2, 2, 3, 3), 3.4, 0.1)
    return model


@pytest.mark.parametrize("pattern", ["*light", "lumen*", "IfcLightFixture"])
def test_routers_are_selected_by_name_type_or_class_and_are_no_stations(schema, pattern):
    building = building_of(lit_office(schema), routers=[pattern])
    assert building.devices == building.warnings == ()
    lights = building.mains_devices
    assert [each.position for each in lights] == [pytest.approx((x, 3.1, 2.65)) for x in (3.1, 8.1, 16.1)]
    assert {(each.role, each.is_ours, each.is_pinned) for each in lights} == {("router", False, True)}
    assert [each.id for each in lights] == [f"Downlight ({each.global_id})" for each in lights]


def test_a_global_id_selects_any_element_and_an_access_point_is_no_router():
    model = lit_office().text()
    skylight = ifcopenshell.file.from_string(model.decode()).by_type("IfcWindow")[0].GlobalId
    building = building_of(model, routers=[skylight, "AP"], access_points=["AP"])
    assert [each.id for each in building.mains_devices] == ["Skylight"]
    assert [(each.id, each.role) for each in building.devices] == [("AP", None)]


def test_routers_come_from_linked_models_and_a_pattern_that_matches_nothing_is_said():
    settings = Settings(routers=["Downlight", "Socket*"])
    building = read_ifc(opened(small_office()), linked=[opened(lit_office())], settings=settings)
    assert len(building.mains_devices) == 3
    assert [each[:52] for each in building.warnings] == ["'Socket*' in routers matches no device of the model."]


def test_they_move_into_the_sites_frame_and_change_no_star():
    settings = Settings(routers=["Downlight"], pins=[{"x": 108, "y": 2, "z": 2.7, "role": "router", "network": 2}])
    building = building_of(lit_office(site_origin_m=(100.0, 0.0, 0.0)), routers=["Downlight"])
    site = build_site(building, settings)
    assert site.building.mains_devices[0].position == pytest.approx((3, 3, 2.65))
    assert [(each.role, each.network) for each in pinned_devices(site, settings)] == [("router", 2)]
    assert len(evaluate(building, settings).stations) == 1
