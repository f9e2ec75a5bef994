"""Stations that land in place in Revit, as a link or as native families."""

import csv
from pathlib import Path

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.element as element
import ifcopenshell.util.placement
import numpy as np
import pytest
from shapely import box
from support import building_of, messages, opened, positions, save, schema_errors, small_office

from bim_bspo.adapters.ifc.writing.block import Enum, Typed

PLANNED = "model.bspo.ifc"


def test_a_script_gets_the_point_in_the_sites_frame_with_its_ceiling_and_storey(cli, schema):
    model = small_office(schema, "mm", site_origin_m=(3000.0, -500.0, 40.0), site_direction=(0.8, 0.6))
    result = cli("plan", save(model), "--csv", "s.csv", "--json", "-").json
    file = ifcopenshell.open("model.ifc")
    site = ifcopenshell.util.placement.get_local_placement(file.by_type("IfcSite")[0].ObjectPlacement)
    rows = list(csv.DictReader(Path("s.csv").read_text("utf-8-sig").splitlines()))
    for station, row in zip(result["stations"], rows, strict=True):
        local_m = np.linalg.solve(site, [*(station[axis] * 1000 for axis in "xyz"), 1])[:3] / 1000
        assert station["site_xyz"] == pytest.approx(local_m, abs=1e-5)
        assert [float(row[f"site_{axis}_m"]) for axis in "xyz"] == pytest.approx(local_m, abs=1e-3)
        host = file.by_guid(station["host_element"])
        corners = np.array(
            [
                each.Coordinates
                for each in file.traverse(host.Representation)
                if each.is_a("IfcCartesianPoint") and len(each.Coordinates) == 2
            ]
        )
        assert (host.is_a(), corners[:, 0].min() < local_m[0] * 1000 < corners[:, 0].max()) == ("IfcCovering", True)
        assert element.get_container(host).GlobalId == station["storey_global_id"] == row["storey_global_id"]
        assert (row["host_element"], row["sensors"]) == (host.GlobalId, str(station["sensors"]))


@pytest.mark.parametrize(
    ("application", "origin_m", "direction", "north", "correction"),
    [
        ("Autodesk Revit 2024", (0, 0, 0), (0.8, 0.6), None, None),
        ("Autodesk Revit 2024", (155_000, 463_000, 3), (0.8, 0.6), None, None),
        ("ARCHICAD", (0, 0, 35), (1, 0), None, None),
        ("Autodesk Revit 2024", (0, 0, 35), (1, 0), None, "link, move it by (0.000, 0.000, -35.000) m"),
        ("Autodesk Revit 2024", (10, 0, 0), (0.8, 0.6), None, "link, move it by (-8.000, 6.000, 0.000) m"),
        ("Autodesk Revit 2024", (0, 0, 0), (1, 0), (-1.0, 1.0), "turn it 45.000° clockwise about the internal origin."),
    ],
)
def test_a_revit_export_whose_link_would_land_off_gets_the_correction(
    application, origin_m, direction, north, correction
):
    file = opened(small_office(site_origin_m=origin_m, site_direction=tuple(map(float, direction)))).file
    file.by_type("IfcApplication")[0].ApplicationFullName = application
    if north:
        file.by_type("IfcProject")[0].RepresentationContexts[0].TrueNorth = file.create_entity("IfcDirection", north)
    message = messages(building_of(file.to_string().encode())).get("revit-link-offset")
    assert correction in message if correction else message is None


def with_native(set_name, **values):
    model = small_office()
    device = model.element("IfcCommunicationsAppliance", model.storeys[0], "Hub", box(8, 3, 8.2, 3.2), 2.65, 0.05)
    own_type = model.root("IfcCommunicationsApplianceType", "Hub 2", PredefinedType=Enum("GATEWAY"))
    model.relate("IfcRelDefinesByType", ("RelatingType", own_type), ("RelatedObjects", device))
    members = [model.block.add("IfcPropertySingleValue", Name=key, NominalValue=value) for key, value in values.items()]
    properties = model.root("IfcPropertySet", set_name, HasProperties=members)
    model.relate("IfcRelDefinesByProperties", ("RelatingPropertyDefinition", properties), ("RelatedObjects", device))
    return model


@pytest.mark.parametrize("set_name", ["Identity Data", "BimBspo_Station"])
@pytest.mark.parametrize("earlier", [[], ["--pins", "plan.json"], ["--with", "stations.ifc"]])
def test_a_native_device_with_our_id_stays_and_is_not_doubled(cli, set_name, earlier):
    outputs = ["--stations", 2, "--devices-only", "stations.ifc", "--json"]
    cli("plan", save(small_office()), *outputs, "plan.json")
    save(with_native(set_name, StationId=Typed("IfcText", "BS-01"), FormatVersion=Typed("IfcInteger", 1)))
    result = cli("plan", "model.ifc", *earlier, "--select", "Hub", *outputs, "-").json
    assert [(each["id"], each["existing"]) for each in result["stations"]] == [("BS-01", True), ("BS-02", False)]
    assert positions(result)[:3] == [8.1, 3.1, 2.7]
    assert [each.Name for each in ifcopenshell.open("stations.ifc").by_type("IfcElement")] == ["BS-02"]
    assert [each.Name for each in ifcopenshell.open(PLANNED).by_type("IfcFlowTerminal")] == ["Hub", "BS-02"]
    cli("remove", PLANNED, "-o", "back.ifc")
    assert Path("back.ifc").read_bytes() == Path("model.ifc").read_bytes()


def test_a_native_device_in_a_link_replaces_ours_and_inherits_its_channel(cli):
    first = cli("plan", save(small_office()), "--stations", 2, "--json", "-").json
    file = opened(with_native("Data", StationId=Typed("IfcText", "BS-01"))).file
    result = cli("plan", PLANNED, "--with", save(file.to_string().encode(), "mep.ifc"), "--json", "-").json
    assert (result["stations"][0]["existing"], len(result["stations"])) == (True, 2)
    assert result["stations"][0]["channel"] == first["stations"][0]["channel"]


def test_another_trades_station_id_is_no_station():
    assert building_of(with_native("Data", StationId=Typed("IfcText", "Desk 4"))).devices == ()


def test_the_product_is_described_within_the_model_view(cli, schema):
    Path("s.toml").write_text(
        'product_manufacturer = "O\'Neil"\nproduct_model = "GW-2"\nproduct_size_m = [0.3, 0.2, 0.04]\n'
        'product_price = 249.5\ncurrency = "EUR"'
    )
    cli("plan", save(small_office(schema, "mm")), "--config", "s.toml", "--devices-only", "link.ifc")
    for name in (PLANNED, "link.ifc"):
        file = ifcopenshell.open(name)
        assert not {each.is_a() for each in file} & {
            *("IfcDistributionSystem", "IfcRelReferencedInSpatialStructure", "IfcCircleProfileDef")
        }
        device = file.by_type("IfcFlowTerminal")[0]
        sets = element.get_psets(device)
        maker, product = sets["Pset_ManufacturerTypeInformation"], sets["BimBspo_Product"]
        assert (maker["Manufacturer"], maker["ModelLabel"]) == ("O'Neil", "GW-2")
        assert (product["NominalWidth"], product["Price"], product["Currency"]) == (300, 249.5, "EUR")
        assert ("Pset_CommunicationsApplianceTypeCommon" in sets) == (schema == "IFC4")
        shape = ifcopenshell.geom.create_shape(ifcopenshell.geom.settings(), device)
        assert np.ptp(np.reshape(shape.geometry.verts, (-1, 3)), axis=0) == pytest.approx((0.3, 0.2, 0.04))
        assert schema_errors(name) == []
    cli("plan", PLANNED, "-o", "again.ifc")
    assert Path("again.ifc").read_bytes() == Path(PLANNED).read_bytes()
    cli("remove", PLANNED, "-o", "back.ifc")
    assert Path("back.ifc").read_bytes() == Path("model.ifc").read_bytes()
