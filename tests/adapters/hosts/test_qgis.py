"""The plugin in real QGIS. in_qgis.py uses it once, and these tests judge what it saw."""

import json
import math
import os
import shutil
import subprocess
from functools import partial
from pathlib import Path

import pytest
import shapely
from PIL import Image
from support import save, small_office

from bim_bspo.adapters.cli import main
from bim_bspo.tables.meshes import PROTOCOLS
from bim_bspo.tables.radios import PROFILES

QGIS_PYTHON = "/usr/bin/python3"
SYSTEM = "EPSG:2263"  # New York's, in feet
STATION_COLOUR, ROUTE_COLOUR = (200, 16, 46), (11, 79, 156)
STAIR, NO_LEVEL = 5_000_000_000, 99
# By key: its levels, its name, and where it starts and ends along the building, in feet.
ROOMS = {
    0: ("-1", "Server room", 0, 30),
    11: ("0", "Café <b>", 0, 30),
    12: ("0", "Office", 30, 60),
    13: ("0", "Workshop", 60, 200),
    21: ("1", "Studio", 0, 60),
    STAIR: ("-1;0;1", "Stair", -12, 0),
    NO_LEVEL: (None, "Shed", 210, 220),
}


def outline(key):
    return shapely.box(990_000 + ROOMS[key][2], 200_000, 990_000 + ROOMS[key][3], 200_025)


def write_inputs(folder):
    features = [
        {
            "type": "Feature",
            "geometry": shapely.geometry.mapping(outline(key)),
            # Neither of the last two may stand in for the fields that are chosen.
            "properties": {"Key": key, "Étage": level, "Nom": name, "floor": 7, "name": "wrong"},
        }
        for key, (level, name, _, _) in ROOMS.items()
    ]
    layer = {"type": "FeatureCollection", "crs": {"type": "name", "properties": {"name": SYSTEM}}, "features": features}
    (folder / "rooms.geojson").write_text(json.dumps(layer))
    model = small_office(first_name="Server room")
    model.georeference("EPSG:32632", (500_000.0, 5_400_000.0), (math.cos(0.5), math.sin(0.5)))
    save(model, folder / "office.ifc")
    (folder / "settings.toml").write_text("stations = 3\ngateways = 1\n")
    (folder / "wrong.toml").write_text("statoins = 3\n")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    probe = [QGIS_PYTHON, "-c", "import qgis.core"]
    if not shutil.which(QGIS_PYTHON) or subprocess.run(probe, env=environment, capture_output=True).returncode:
        stop = pytest.fail if os.environ.get("BIM_BSPO_NEEDS_QGIS") else pytest.skip
        stop(f"{QGIS_PYTHON} has no QGIS: install qgis and python3-qgis")
    folder = tmp_path_factory.mktemp("qgis")
    write_inputs(folder)
    assert main(["plugin", "qgis", "--to", str(folder / "plugins")]) == 0
    environment |= {"QT_QPA_PLATFORM": "offscreen", "QGIS_CUSTOM_CONFIG_PATH": str(folder / "profile")}
    command = [QGIS_PYTHON, Path(__file__).with_name("in_qgis.py")]
    run = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=900)
    assert run.returncode == 0, run.stderr
    return folder


@pytest.fixture(scope="module")
def seen(folder):
    return json.loads((folder / "seen.json").read_text())


def test_rooms_join_back_by_id_with_their_own_levels_and_outlines(seen):
    joined = [row for row in seen["from_rooms"]["joined"] if row["plan_station"]]
    planned = {key: room for key, room in ROOMS.items() if key != NO_LEVEL}
    expected = [(key, int(level), name) for key, (levels, name, _, _) in planned.items() for level in levels.split(";")]
    assert sorted((row["Key"], row["plan_level"], row["plan_name"]) for row in joined) == sorted(expected)
    for row in seen["from_rooms"]["tables"]["Rooms"]:
        assert shapely.from_wkt(row["wkt"]).hausdorff_distance(outline(row["source_id"])) < 0.01


def test_the_layers_come_in_order_and_in_a_projected_system(seen):
    plan = seen["from_rooms"]
    assert (plan["group"], list(plan["tables"])) == ("bim-bspo: Zoë's rooms", ["Stations", "Links", "Cables", "Rooms"])
    assert (plan["systems"], plan["project_system"]) == ([SYSTEM], SYSTEM)
    assert all(plan["tables"].values())
    assert not plan["covered"]  # the shed is left out
    for station in plan["tables"]["Stations"]:
        assert outline(station["source_id"]).contains(shapely.from_wkt(station["wkt"]))
        assert station["channel"] in PROFILES["wifi"].channels


def test_doubts_are_shown_and_the_report_is_written(seen, folder):
    doubts = [each for each in seen["from_rooms"]["warnings"] if each.startswith("Doubt: ")]
    assert any(f"(Shed, {NO_LEVEL})" in each and "no `level`" in each for each in doubts)
    assert "<svg" in (folder / "report.html").read_text("utf-8")


def colour_at(picture, bounds, x, y):
    west, south, east, north = bounds
    across, down = (x - west) / (east - west), (north - y) / (north - south)
    return picture.getpixel((int(across * picture.width), int(down * picture.height)))


def test_each_picture_shows_the_rooms_and_stations_of_one_level(seen, folder):
    plan = seen["from_rooms"]
    assert (list(plan["pictures"]), plan["first_level"]) == (["Level 1", "Level 0", "Level -1"], "Level 0")
    for storey, bounds in plan["pictures"].items():
        colour = partial(colour_at, Image.open(folder / f"rooms {storey}.png").convert("RGB"), bounds)
        filled = [colour(990_000 + x, 200_023) != (255, 255, 255) for x in (10, 50, 190)]
        assert filled == [True, storey != "Level -1", storey == "Level 0"]
        stations = plan["tables"]["Stations"]
        red = {each["wkt"] for each in stations if colour(*shapely.from_wkt(each["wkt"]).coords[0]) == STATION_COLOUR}
        assert {each["wkt"] for each in stations if each["storey"] == storey} <= red
        assert bool(red) == any(each["storey"] == storey for each in stations)


def test_a_model_is_planned_with_its_settings_and_put_on_the_map(seen, folder):
    plan = seen["from_model"]
    assert (len(plan["tables"]["Stations"]), plan["systems"], plan["covered"]) == (3, ["EPSG:32632"], True)
    first = next(row for row in plan["tables"]["Rooms"] if row["name"] == "Server room")
    middle = complex(500_000, 5_400_000) + complex(2.5, 3) * complex(math.cos(0.5), math.sin(0.5))
    assert shapely.from_wkt(first["wkt"]).centroid.distance(shapely.Point(middle.real, middle.imag)) < 0.01
    assert list(plan["pictures"]) == ["Level 1", "Level 0"]
    assert list(plan["tables"]) == ["Stations", "Links", "Cables", "Rooms"]
    assert [path.name for path in folder.glob("*.ifc")] == ["office.ifc"]


def test_a_mesh_shows_its_routers_and_their_routes(seen, folder):
    tables = seen["from_model"]["tables"]
    parents = {each["id"]: each["parent"] for each in tables["Stations"] if each["role"] == "router"}
    assert len(parents) == 2
    storeys = {each["id"]: each["storey"] for each in tables["Stations"]}
    assert all(each["parent_storey"] == storeys.get(each["parent"]) for each in tables["Stations"])
    assert {each["from"]: each["to"] for each in tables["Links"] if each["is_route"]} == parents
    for storey in {each["storey"] for each in tables["Stations"] if each["id"] in parents}:
        colours = Image.open(folder / f"model {storey}.png").convert("RGB").getcolors(1_000_000)
        assert any(colour == ROUTE_COLOUR and count > 20 for count, colour in colours)


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("settings", "statoins"),
        ("field", "no field 'Ebene'. Choose one of: Key"),
        ("system", "Set CRS of Layer"),
        ("command", "Run `bim-bspo plugin qgis` again"),
    ],
)
def test_a_failure_is_said_plainly(seen, fault, words):
    assert words in seen["failures"][fault]
    assert "Traceback" not in seen["failures"][fault]


def test_cancelling_ends_the_command(seen):
    assert seen["cancelled"] == {"results": [], "statuses": [-9]}


def test_the_choices_are_the_commands(seen):
    assert seen["choices"] == {"RADIO": ["default", *PROFILES], "MESH": ["default", "none", *PROTOCOLS]}


def test_the_plugin_unloads(seen):
    assert seen["unloaded"]
