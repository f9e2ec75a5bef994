import json
import math
from pathlib import Path

import ifcopenshell
import pyproj
import pytest
import shapely
from support import opened, save, schema_errors, small_office


def features(kind):
    collection = json.loads(Path("out.geojson").read_text())
    return [each for each in collection["features"] if each["properties"]["kind"] == kind]


@pytest.mark.parametrize("unit", ["mm", "ft"])
def test_geojson_of_a_turned_model_is_within_a_centimetre(cli, unit):
    model = small_office(unit=unit, site_origin_m=(40.0, -10.0, 0.0), site_direction=(0.6, 0.8))
    model.georeference("EPSG:28992", (155_000.0, 463_000.0), (math.cos(1), math.sin(1)))
    station = cli("plan", save(model), "--geojson", "out.geojson", "--json", "-").json["stations"][0]
    mapped = complex(155_000, 463_000) + complex(station["x"], station["y"]) * complex(math.cos(1), math.sin(1))
    latitude, longitude = pyproj.Transformer.from_crs(28992, 4326).transform(mapped.real, mapped.imag)
    earth = pyproj.Geod(ellps="WGS84")
    assert earth.inv(*features("station")[0]["geometry"]["coordinates"], longitude, latitude)[2] < 0.01
    area_m2, _ = earth.geometry_area_perimeter(shapely.geometry.shape(features("room")[0]["geometry"]))
    assert area_m2 == pytest.approx(4.8 * 5.8, rel=1e-3)  # positive, so wound as RFC 7946 asks
    assert len(features("link")) == 8


def located(latitude, longitude, north=(0.0, 1.0)):
    file = opened(small_office()).file
    file.by_type("IfcSite")[0].RefLatitude, file.by_type("IfcSite")[0].RefLongitude = latitude, longitude
    file.by_type("IfcProject")[0].RepresentationContexts[0].TrueNorth = file.create_entity("IfcDirection", north)
    return save(file.to_string().encode())


def test_the_site_and_true_north_give_an_approximate_place(cli):
    result = cli(
        "plan", located((-33, -30, 0), (151, 15, 0), north=(1.0, 0.0)), "--geojson", "out.geojson", "--json", "-"
    ).json
    station = result["stations"][0]
    bearing, _, distance_m = pyproj.Geod(ellps="WGS84").inv(
        151.25, -33.5, *features("station")[0]["geometry"]["coordinates"]
    )
    assert (bearing, distance_m) == pytest.approx(
        (-math.degrees(math.atan2(station["y"], station["x"])), math.hypot(station["x"], station["y"])), abs=0.01
    )
    assert "approximate" in result["warnings"][0]


def test_placeholders_are_called_out(cli):
    assert (
        "placeholder"
        in cli("plan", located((42, 21, 31, 181945), (-71, -3, -24, -263305)), "--geojson", "a.geojson").err
    )
    zero = small_office()
    zero.georeference("EPSG:32631", (0.0, 0.0))
    for source in (save(zero, "zero.ifc"), located((0, 0, 0), (0, 0, 0))):
        run = cli("plan", source, "--geojson", "b.geojson")
        assert (run.status, "placeholder" in run.err, Path("b.geojson").exists()) == (2, True, False)


def gis_rooms(*properties):
    geometry = shapely.geometry.mapping(shapely.box(11.5, 48.1, 11.5001, 48.10005))
    rooms = [{"type": "Feature", "geometry": geometry, "properties": each} for each in properties]
    Path("rooms.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": rooms}))
    return "rooms.geojson"


def test_gis_rooms_are_planned_with_every_output(cli):
    source = gis_rooms({"level": 0, "name": "Küche", "height": 3.2}, {"Level": "2"})
    outputs = [
        "--geojson",
        "out.geojson",
        "--report",
        "r.html",
        "--csv",
        "s.csv",
        "--bcf",
        "t.bcf",
        "--devices-only",
        "d.ifc",
    ]
    result = cli("plan", source, "--stations", 2, *outputs, "--json", "-").json
    assert [(each["z"], each["room"]) for each in result["stations"]] == [(3.2, "Küche 1"), (8.7, "Room 2")]
    assert features("station")[0]["geometry"]["coordinates"] == pytest.approx([11.50005, 48.100025], abs=2e-6)
    assert len(ifcopenshell.open("rooms.bspo.ifc").by_type("IfcCommunicationsAppliance")) == 2
    assert schema_errors("rooms.bspo.ifc") == schema_errors("d.ifc") == []


@pytest.mark.parametrize(
    ("properties", "message"),
    [({}, "no `level`"), ({"level": "1,2"}, "write a number"), ({"level": 1, "height": 2700}, "in metres")],
)
def test_bad_gis_rooms_name_the_feature(cli, properties, message):
    error = cli("plan", gis_rooms({"level": 0}, properties)).err
    assert "feature 2" in error
    assert message in error
