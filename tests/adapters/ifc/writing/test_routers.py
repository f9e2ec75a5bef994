from dataclasses import replace
from pathlib import Path

import ifcopenshell
import ifcopenshell.util.element as element
import pytest
from support import building_of, save, schema_errors, small_office

from bim_bspo import InputError, Settings, plan
from bim_bspo.adapters import write_ifc


@pytest.fixture
def written(cli, schema):
    """A gateway and a chain of two routers, as meshed.ifc."""
    model = small_office(schema)
    star = plan(building_of(model), Settings(stations=3, product_model="Hub 2", prices={"station": 450, "router": 60}))
    gateway, *others = star.stations
    routers = [
        replace(each, role="router", parent=f"BS-0{hops}", hops=hops, network=1, cable=None)
        for hops, each in enumerate(others, 1)
    ]
    write_ifc(star, save(model), "star.ifc")
    write_ifc(replace(star, stations=(replace(gateway, network=1), *routers)), "model.ifc", "meshed.ifc")
    return ifcopenshell.open("meshed.ifc")


def devices(source):
    data = Path(source).read_bytes() if isinstance(source, str) else source.to_string().encode()
    return [(each.id, each.role, each.is_pinned) for each in building_of(data).devices]


def versions(path):
    values = ifcopenshell.open(path).by_type("IfcPropertySingleValue")
    return {each.NominalValue.wrappedValue for each in values if each.Name == "FormatVersion"}


def set_role(file, name, role):
    device = next(each for each in file.by_type("IfcFlowTerminal") if each.Name == name)
    properties = file.by_id(element.get_pset(device, "BimBspo_Station")["id"]).HasProperties
    next(each for each in properties if each.Name == "Role").NominalValue = file.create_entity("IfcLabel", role)


def test_a_router_has_a_type_of_its_own_and_its_place_in_the_mesh(written):
    gateway, first, second = written.by_type("IfcFlowTerminal")
    kinds = [element.get_predefined_type(each) for each in (gateway, first)]
    is_2x3 = written.schema == "IFC2X3"
    assert kinds == (["Wireless base station", "Wireless mesh router"] if is_2x3 else ["GATEWAY", "ROUTER"])
    assert element.get_type(first) == element.get_type(second)
    values = element.get_pset(second, "BimBspo_Station")
    assert [values[key] for key in ("Role", "Parent", "Hops", "Network")] == ["router", "BS-02", 2, 1]
    assert [element.get_pset(each, "BimBspo_Product", "Price") for each in (gateway, first)] == [450, 60]
    models = [element.get_pset(each, "Pset_ManufacturerTypeInformation", "ModelLabel") for each in (gateway, first)]
    assert models == ["Hub 2", None]
    assert schema_errors("meshed.ifc") == []


def test_only_a_file_with_routers_has_version_2_and_roles(written):
    assert (versions("star.ifc"), versions("meshed.ifc")) == ({1}, {2})
    assert [role for _, role, _ in devices("star.ifc")] == [None] * 3
    assert devices("meshed.ifc") == [
        ("BS-01", "gateway", False),
        ("BS-02", "router", False),
        ("BS-03", "router", False),
    ]


def test_the_network_is_read_back(written):
    assert [each.network for each in building_of(Path("meshed.ifc").read_bytes()).devices[1:]] == [1, 1]


def test_a_station_that_the_user_gave_another_role_keeps_it_and_stays(written):
    set_role(written, "BS-03", " Gateway")
    set_role(written, "BS-02", "")
    assert devices(written)[1:] == [("BS-02", "router", False), ("BS-03", "gateway", True)]
    set_role(written, "BS-03", "hub")
    with pytest.raises(InputError, match=r"BS-03 has the Role 'hub'.*gateway or router"):
        devices(written)


def test_routers_leave_nothing_behind(cli, written):
    cli("remove", "meshed.ifc", "-o", "back.ifc")
    assert Path("back.ifc").read_bytes() == Path("model.ifc").read_bytes()
    cli("plan", "meshed.ifc", "--stations", 3, "-o", "again.ifc")
    assert b"mesh router" not in Path("again.ifc").read_bytes()
    assert versions("again.ifc") == {1}
