"""OpenStreetMap's indoor tags, and IMDF."""

import json
import shutil
from pathlib import Path

import pytest
import shapely
from support import schema_errors

from bim_bspo.adapters.gis.features import SkipError, levels_in


def feature(column=0, width=1, key=None, **properties):
    """About 7 by 6 m for each unit of width, in a row."""
    outline = shapely.box(11.5 + column * 1e-4, 48.1, 11.5 + (column + width) * 1e-4, 48.10005)
    return {"type": "Feature", "id": key, "geometry": shapely.geometry.mapping(outline), "properties": properties}


def write(name, *features, encoding="utf-8"):
    content = {"type": "FeatureCollection", "features": features}
    Path(name).write_text(json.dumps(content, ensure_ascii=False), encoding)
    return name


def rooms(result):
    return {(each["storey"], each["name"]): each for each in result["rooms"]}


def skipped(result):
    return {each["space"]: each["reason"] for each in result["skipped_spaces"]}


@pytest.mark.parametrize(
    ("value", "levels"),
    [("0;1", (0, 1)), ("-1-2", (-1, 0, 1, 2)), ("-3--2", (-3, -2)), ("L2", (2,)), (0.5, (0.5,)), ("0-1; 4", (0, 1, 4))],
)
def test_levels(value, levels):
    assert levels_in(value) == levels


@pytest.mark.parametrize("value", ["0,1", "EG", True, "0-9999", [], float("nan"), {"a": 1}])
def test_unclear_levels_are_not_guessed(value):
    with pytest.raises(SkipError):
        levels_in(value)


def test_openstreetmap(cli):
    door = {"geometry": {"type": "Point", "coordinates": [11.5, 48.1]}, "properties": {"door": "yes", "level": "0"}}
    ring = feature(4, indoor="room", level="0", repeat_on="1", name="Ring", height="3 m")
    ring["geometry"] = {"type": "LineString", "coordinates": ring["geometry"]["coordinates"][0]}
    source = write(
        "mall.geojson",
        feature(0, 9, "way/1", building="retail"),
        feature(0, indoor="room", room="shop", level="-1-1", toilets="yes"),
        feature(1, indoor="corridor", stairs="yes", level="0", name="North"),
        feature(2, indoor="room", amenity="toilets", level="0", name="Damen"),
        feature(3, 1, "way/5", indoor="room", highway="elevator", level="0;1"),
        ring,
        door,
    )
    result = cli("inspect", source, "--json", "-").json
    assert set(rooms(result)) == {
        *((f"Level {level}", "Shop") for level in (-1, 0, 1)),
        *(("Level 0", name) for name in ("North (stairs)", "Damen (toilet)", "Ring")),
        ("Level 1", "Ring"),
    }
    assert rooms(result)["Level 0", "North (stairs)"]["no_mount_reason"] == "stair"
    assert rooms(result)["Level 1", "Ring"]["ceilings"][0]["highest_m"] == 3
    assert skipped(result) == {"way/1": "not a room", "way/5": "shaft or lift"}


def test_stray_and_broken_features_are_named_and_the_rest_planned(cli):
    torn = feature(key="torn", level=0) | {"geometry": {"type": "Polygon", "coordinates": [[[1, 2], "x"]]}}
    good = [feature(column, level=0) for column in range(3)]
    run = cli("plan", write("a.geojson", feature(9000, key="far", level=0), torn, 7, *good), "--json", "-")
    assert (run.status, len(run.json["areas"])) == (0, 3)
    assert skipped(run.json) == {"far": "stray feature", "torn": "broken feature", "3": "broken feature"}
    named = {each["code"]: each["elements"] for each in run.json["checks"]}
    assert (named["stray-features"], named["spaces-unread"]) == (["far"], ["torn", "3"])
    for features, cause in (([torn], "feature 1 (torn)"), ([good[0], feature(9000, level=0)], "separate sites")):
        run = cli("plan", write("b.geojson", *features))
        assert (run.status, cause in run.err) == (2, True)


@pytest.fixture
def venue(cli):
    Path("maps/venue").mkdir(parents=True)
    levels = [feature(0, 4, key, ordinal=place, name={"de": key}) for place, key in enumerate(["EG", "OG"])]
    write("maps/venue/level.geojson", *levels)
    write(
        "maps/venue/unit.geojson",
        feature(0, 2, level_id="EG", category="room", name={"en": "Forum"}),
        feature(2, level_id="EG", category="restroom.female"),
        feature(0, 1, "well", level_id="OG", category="opentobelow"),
        feature(1, level_id="OG", category="office", name={"en": "2.01"}),
        feature(2, level_id="OG", category="escalator"),
        feature(3, 1, "lift", level_id="OG", category="elevator"),
        feature(4, 1, "lost", level_id="DG", category="room"),
    )
    shutil.make_archive("maps/packed", "zip", "maps", "venue")


@pytest.mark.parametrize("source", ["maps/venue", "maps/packed.zip", "maps/venue/unit.geojson"])
def test_imdf(cli, venue, source):
    result = cli("inspect", source, "--json", "-").json
    assert set(rooms(result)) == {("EG", "Forum"), ("EG", "Toilet"), ("OG", "Office"), ("OG", "Stairs")}
    assert skipped(result) == {"well": "void", "lift": "shaft or lift", "lost": "broken feature"}
    ceilings = rooms(result)["EG", "Forum"]["ceilings"]
    assert (min(each["lowest_m"] for each in ceilings), max(each["highest_m"] for each in ceilings)) == (2.7, 5.7)
    run = cli("plan", source)
    written = run.out.rpartition("Wrote ")[2].strip()
    again = cli("plan", written, "-o", "again.ifc")
    for each in (run, again):
        assert (each.status, "no-walls" in each.err, "floor-assumed" in each.err) == (0, True, True)
        assert not any(word in each.err for word in ("--with", "slab", "Export"))
    assert schema_errors("again.ifc") == []


def test_a_damaged_or_oversized_archive_names_the_cause(cli, venue):
    Path("s.toml").write_text("max_unzipped_mb = 0.0001")
    assert "max_unzipped_mb" in cli("plan", "maps/packed.zip", "--config", "s.toml").err
    assert "is an input" in cli("plan", "maps/venue", "--geojson", "maps/venue/unit.geojson").err
    Path("maps/venue/level.geojson").unlink()
    assert "no level.geojson" in cli("plan", shutil.make_archive("half", "zip", "maps/venue")).err


def test_a_batch_takes_a_folder_or_a_zip_as_one_model(cli, venue):
    assert cli("batch", "maps", "-o", "out", "-j", 1).status == 0
    assert sorted(each.name for each in Path("out").glob("*.ifc")) == ["packed.bspo.ifc", "venue.bspo.ifc"]
    write("maps/venue/unit.geojson", feature(level_id="EG"))
    progress = cli("batch", "maps", "-o", "out", "-j", 1).err
    assert ("packed: covered, unchanged" in progress, "venue: covered\n" in progress) == (True, True)


@pytest.mark.parametrize(("name", "encoding"), [("Кухня", "cp1251"), ("会議室", "shift_jis"), ("Küche", "cp1252")])
def test_an_unknown_code_page_is_warned_of_and_can_be_named(cli, name, encoding):
    source = write("a.geojson", feature(level=0, name=name), encoding=encoding)
    assert "code page is unknown" in cli("inspect", source).err
    Path("s.toml").write_text(f'encoding = "{encoding}"')
    run = cli("inspect", source, "--config", "s.toml", "--json", "-")
    assert (run.json["rooms"][0]["name"], "code page" in run.err) == (name, False)


@pytest.mark.parametrize(
    ("tags", "heights_m", "is_warned"),
    [
        ({"name": "Room", "height": "7"}, [7], False),
        ({"name": "Sports hall"}, [6.7], False),
        ({"name": "Room", "height": "3"}, [3, 3], False),
        ({"name": "Stair", "height": "7"}, [2.7, 2.7], False),
        ({"name": "Room"}, [2.7, 2.7], True),
    ],
)
def test_a_room_over_two_levels_is_one_if_its_height_or_name_says_so(cli, tags, heights_m, is_warned):
    source = write("a.geojson", feature(indoor="room", level="0;1", **tags))
    Path("a.toml").write_text("storey_height_m = 4\nroom_height_m = 2.7")
    result = cli("inspect", source, "--config", "a.toml", "--json", "-").json
    assert [each["ceilings"][0]["highest_m"] for each in result["rooms"]] == heights_m
    assert any("a floor on each" in each for each in result["warnings"]) == is_warned


def test_repeat_on_needs_no_level(cli):
    source = write("a.geojson", feature(indoor="room", repeat_on="0-2", name="Store"))
    assert set(rooms(cli("inspect", source, "--json", "-").json)) == {(f"Level {each}", "Store") for each in range(3)}
