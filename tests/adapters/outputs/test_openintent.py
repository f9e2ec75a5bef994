import cmath
import io
import json
import math
import zipfile
from collections import Counter
from dataclasses import replace
from pathlib import Path

import jsonschema
import numpy as np
import pytest
import shapely
from builder import CONCRETE, PARTITION
from PIL import Image
from support import SAMPLE, building_of, hall, one_storey, save, small_office

from bim_bspo import Settings, plan
from bim_bspo.adapters.outputs.openintent.archive import openintent_bytes

HAMINAS_NAMES = {
    *("Concrete", "Brick", "Drywall", "Drywall (Heavy)", "Glass", "Glass (Thin)", "Metal", "Wood", "Window"),
    *("Door (Wooden)", "Door (Metal)", "Door (Glass)"),
}


def unpacked(content):
    """The design, and each floor's picture by its name."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        (name,) = (each for each in archive.namelist() if not each.startswith("images/"))
        design = json.loads(archive.read(name))
        members = {each["name"]: each["map_uri"].removeprefix("file://") for each in design["floorplans"]}
        return design, {name: Image.open(io.BytesIO(archive.read(member))) for name, member in members.items()}


def exported(cli, model, *options):
    result = cli("plan", model, *options, "-o", "out.ifc", "--openintent", "out.zip", "--json", "-").json
    return result, *unpacked(Path("out.zip").read_bytes())


def design_of(model, **options):
    return unpacked(openintent_bytes(plan(building_of(model, **options), Settings(**options))))[0]


def ends(segment):
    return np.array([(segment[end]["x"], segment[end]["y"]) for end in ("start_point", "end_point")])


def pixels_per_m(floor):
    return floor["dimensions"][0]["width"] / floor["dimensions"][1]["width"]


def losses(design):
    return {each["name"]: each["rf_properties"]["attenuation_flat"] for each in design["wall_materials"]}


def assert_in_place(design, pictures):
    """The middle of each line is on what the picture shows of a wall or an opening, and each station is indoors."""
    for floor in design["floorplans"]:
        picture, size = pictures[floor["name"]], floor["dimensions"][0]
        assert picture.size == (size["width"], size["length"])
        darkness = 255 - np.asarray(picture).min(axis=2)[::-1]
        lines = shapely.linestrings([ends(each) for each in floor["wall_segments"]])
        is_door = np.array([each["bimbspo_kind"] == "door" for each in floor["wall_segments"]])
        middles = shapely.centroid(lines[is_door])
        assert is_door.any()
        assert not shapely.dwithin(middles, shapely.union_all(lines[~is_door]), 1).any(), "a wall crosses a doorway"
        for segment in floor["wall_segments"]:
            x, y = ends(segment).mean(axis=0).astype(int)
            assert darkness[y - 1 : y + 2, x - 1 : x + 2].max() > 30, segment
            assert segment["wall_type"] in losses(design).keys() & HAMINAS_NAMES
        for point in (each for each in design["accesspoints"] if each["floorplan_name"] == floor["name"]):
            at = point["coordinates"][0]["coordinate_xyz"]
            assert darkness[int(at["y"]), int(at["x"])] > 0


@pytest.mark.parametrize("name", ["sample", "digitalhub_revit2019_de_ifc4.ifc"])
def test_real_models_are_valid_by_the_schema_and_in_place(cli, shared, name):
    result, design, pictures = exported(
        cli, SAMPLE if name == "sample" else shared / "corpus" / name, "--radio", "wifi"
    )
    jsonschema.validate(design, json.loads((shared / "reference" / "openintent.schema.json").read_text("utf-8")))
    assert_in_place(design, pictures)
    radios = [(each["name"], each["dot11_radios"][0]["channel"]) for each in design["accesspoints"]]
    assert radios == [(each["id"], each["channel"]) for each in result["stations"]]


def test_a_turned_and_shifted_model_in_feet_comes_out_square_and_to_scale(cli):
    model = small_office(unit="ft", site_origin_m=(4000.0, -900.0, 50.0), site_direction=(0.6, 0.8))
    result, design, pictures = exported(cli, save(model), "--stations", 3)
    assert_in_place(design, pictures)
    lower, upper = design["floorplans"]
    assert lower["dimensions"] == upper["dimensions"]
    pixels, metres, feet = lower["dimensions"]
    assert [each["unit"] for each in (pixels, metres, feet)] == ["pixels", "meters", "feet"]
    assert (metres["height"], feet["width"] * 0.3048) == pytest.approx((2.7, metres["width"]), abs=0.001)
    corners = np.vstack([ends(each) for each in lower["wall_segments"]]) / pixels_per_m(lower)
    assert np.ptp(corners, axis=0) == pytest.approx((21, 6), abs=0.01)
    assert Counter(each["wall_type"] for each in lower["wall_segments"]) == {
        "Concrete": 4,
        "Drywall": 4,
        "Door (Wooden)": 2,
    }
    turn = math.radians(lower["bimbspo_x_axis_deg"])
    for point, station in zip(design["accesspoints"], result["stations"], strict=True):
        at = point["coordinates"][1]["coordinate_xyz"]
        world = complex(*lower["bimbspo_origin_m"]) + complex(at["x"], at["y"]) * cmath.rect(1, turn)
        assert (world.real, world.imag, at["z"]) == pytest.approx((station["x"], station["y"], 2.7), abs=0.001)
        assert point["floorplan_name"] == station["storey"]


def test_another_radio_gives_no_wifi_but_the_walls_have_wifis_losses():
    wifi, lora = (design_of(small_office(), radio=radio) for radio in ("wifi", "lorawan"))
    assert losses(lora) == losses(wifi)
    assert losses(wifi)["Drywall"] == 3.4
    assert wifi["accesspoints"][0]["dot11_radios"][0]["band"] == "FREQ_2.4GHZ"
    assert "dot11_radios" not in lora["accesspoints"][0]


@pytest.mark.parametrize(
    ("setting", "expected"),
    [(22.0, {"Metal": 22.0}), ("coated_glass", {"Metal": 23.7}), ("glass", {"Glass": 2.5}), ("open", {})],
)
def test_a_walls_setting_decides_its_name_and_loss(setting, expected):
    assert losses(design_of(hall(((5, 0), (5, 10), PARTITION, 3)), wall_types={"*": setting})) == expected


def test_walls_that_butt_are_joined_and_a_gap_stays_open():
    walls = [((0, 5), (10, 5), CONCRETE, 3), ((3, 0), (3, 4.9), PARTITION, 3), ((7, 0), (7, 4.5), PARTITION, 3)]
    (floor,) = design_of(hall(*walls))["floorplans"]
    lines = sorted(
        (shapely.LineString(ends(each) / pixels_per_m(floor)) for each in floor["wall_segments"]), key=shapely.length
    )
    assert shapely.length(lines) == pytest.approx([4.5, 5, 10], abs=0.001)


def test_a_wall_goes_on_through_a_column():
    model, storey = one_storey()
    model.room(storey, "1", "Hall", shapely.box(0, 0, 10, 10))
    model.element("IfcColumn", storey, "Column", shapely.box(4.8, 4.8, 5.2, 5.2), 0, 3)
    for start, end in ((0, 4.8), (5.2, 10)):
        model.wall(storey, (start, 5), (end, 5), PARTITION, 3)
    (floor,) = design_of(model)["floorplans"]
    lengths_px = [shapely.LineString(ends(each)).length for each in floor["wall_segments"]]
    assert np.divide(lengths_px, pixels_per_m(floor)) == pytest.approx([5, 5], abs=0.001)


def test_a_station_on_a_wall_faces_its_room():
    star = plan(building_of(hall()), Settings(stations=1))
    for facing_deg, rotation_deg in ((90, 0), (0, 90), (180, 270)):
        station = replace(star.stations[0], mount=star.stations[0].mount._replace(facing_rad=math.radians(facing_deg)))
        design, _ = unpacked(openintent_bytes(replace(star, stations=(station,))))
        assert design["accesspoints"][0]["orientation"] == {"rotation": rotation_deg}


def test_a_long_building_without_walls_keeps_its_picture_small_and_says_what_it_lacks(cli):
    model, storey = one_storey()
    for number, name in enumerate(["会議室", "Küche Ω"]):
        model.room(storey, str(number), name, shapely.box(400 * number, 0, 400 * number + 20, 12))
    result, design, pictures = exported(cli, save(model))
    assert max(pictures["Ground"].size) <= 8000
    assert "wall_segments" not in design["floorplans"][0]
    assert any("OpenIntent file has no walls" in each for each in result["warnings"])
    first = Path("out.zip").read_bytes()
    exported(cli, "model.ifc")
    assert Path("out.zip").read_bytes() == first
