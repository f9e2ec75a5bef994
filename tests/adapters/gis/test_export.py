import json
from pathlib import Path

import pytest
import shapely
from support import building_of, schema_errors, small_office

from bim_bspo import Settings, plan
from bim_bspo.adapters.gis.export import geojson_bytes
from bim_bspo.adapters.gis.locator import find_locator


def room(place, level, name="Office", properties=(), **members):
    outline = shapely.box(11.5 + place / 10_000, 48.1, 11.5 + (place + 1) / 10_000, 48.10005)
    given = {"level": level, "name": name, **dict(properties)}
    return {"type": "Feature", "geometry": shapely.geometry.mapping(outline), "properties": given, **members}


def planned(cli, *rooms, options=()):
    Path("map.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": rooms}))
    return replanned(cli, "map.geojson", *options)


def replanned(cli, source, *options):
    result = cli("plan", source, *options, "--geojson", "out.geojson", "--json", "-").json
    return result, json.loads(Path("out.geojson").read_text())


def of_kind(collection, kind):
    return [each["properties"] for each in collection["features"] if each["properties"]["kind"] == kind]


def test_results_keep_each_features_id_as_it_was_given(cli):
    given = [
        ({"id": "way/1 'é'"}, "way/1 'é'"),
        ({"id": 0}, 0),
        ({"id": "007"}, "007"),
        ({"id": -12_345_678_901}, -12_345_678_901),
        ({"id": 3, "properties": {"id": 4}}, 3),
        ({"properties": {"OBJECTID": 12.0}}, 12),
        ({"properties": {"@id": "node/5", "fid": 6}}, "node/5"),
        ({}, None),
    ]
    rooms = [room(place, 0, f"Room {place}", **members) for place, (members, _) in enumerate(given)]
    first = planned(cli, *rooms)
    assert schema_errors("map.bspo.ifc") == []
    for result, collection in (first, replanned(cli, "map.bspo.ifc")):
        by_name = {each["name"]: each for each in of_kind(collection, "room")}
        found = [by_name[f"Room {place}"]["source_id"] for place in range(len(given))]
        assert json.dumps(found) == json.dumps([expected for _, expected in given])
        assert {each["source_id"] for each in result["areas"]} == set(found)
        assert {each["source_id"] for each in of_kind(collection, "link")} == set(found)


def test_features_have_the_maps_own_level_beside_the_released_one(cli):
    rooms = [room(0, -1, id="cellar"), room(0, 0, id="shop"), room(2, 0.5, id="landing"), room(0, 2, id="attic")]
    _, collection = planned(cli, *rooms, room(1, "-1;0", "Stair", id="stair"), options=["--max-floors-crossed", 0])
    levels = sorted((each["source_id"], each["map_level"]) for each in of_kind(collection, "room"))
    assert levels == [("attic", 2), ("cellar", -1), ("landing", 0.5), ("shop", 0), ("stair", -1), ("stair", 0)]
    assert {each["level"] for each in of_kind(collection, "room")} == {0, 1, 2}
    for each in (each["properties"] for each in collection["features"]):
        assert each["storey"] == f"Level {each['map_level']}"
    assert all((each["source_id"], each["map_level"]) in levels for each in of_kind(collection, "station"))


@pytest.fixture(scope="module")
def office():
    model = small_office(first_name="Server room")
    model.georeference("EPSG:32632", (500_000.0, 5_400_000.0))
    building = building_of(model)
    return plan(building, Settings(stations=4)), find_locator(building)


def test_no_two_features_share_an_id_and_the_released_ids_stay(office):
    collection = json.loads(geojson_bytes(*office))
    ids = [each["id"] for each in collection["features"]]
    assert len(set(ids)) == len(ids)
    assert ids == [each["properties"]["uid"] for each in collection["features"]]
    assert [each["id"] for each in of_kind(collection, "link")] == [each.id for each in office[0].areas]
    assert (collection["format_version"], of_kind(collection, "room")[0]["map_level"]) == (1, None)


def test_a_cable_runs_unbroken_from_its_station_to_the_comms_room(office):
    features = json.loads(geojson_bytes(*office))["features"]
    comms = next(each for each in features if each["properties"].get("name") == "Server room")
    stations = [each for each in features if each["properties"]["kind"] == "station"]
    assert {each["properties"]["level"] for each in stations} == {0, 1}
    for station in stations:
        at, level = station["geometry"]["coordinates"], station["properties"]["level"]
        for part in (each for each in features if each["id"].startswith(f"cable/{station['properties']['id']}/")):
            assert part["geometry"]["coordinates"][0] == pytest.approx(at, abs=1e-8)
            assert part["properties"]["level"] == level
            at, level = part["geometry"]["coordinates"][-1], part["properties"]["to_level"]
        assert level == 0
        assert shapely.geometry.shape(comms["geometry"]).contains(shapely.Point(at))


def test_a_router_is_a_router_with_its_route_and_no_cable(cli):
    rooms = [room(place, 0, "Office" if place else "Server room") for place in range(14)]
    result, collection = planned(cli, *rooms, options=["--mesh", "thread", "--gateways", 1])
    by_id = {each["id"]: each for each in collection["features"]}
    routers = [each for each in result["stations"] if each["role"] == "router"]
    assert routers
    for router in routers:
        found, parent = (by_id[f"station/{router[key]}"] for key in ("id", "parent"))
        link = by_id[f"mesh_link/{router['id']}/{router['parent']}"]
        assert all(found["properties"][key] == router[key] for key in ("role", "parent", "hops", "mount", "network"))
        assert link["geometry"]["coordinates"] == [each["geometry"]["coordinates"] for each in (found, parent)]
        assert link["properties"]["is_route"]
        assert link["properties"]["to_map_level"] == parent["properties"]["map_level"]
    assert len(of_kind(collection, "mesh_link")) == len(result["mesh_links"])
    gateways = {each["id"] for each in result["stations"] if each not in routers}
    assert {each["station"] for each in of_kind(collection, "cable")} == gateways
    assert collection["format_version"] == 2
