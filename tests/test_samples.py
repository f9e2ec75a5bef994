"""The samples, as independent tools see them once they are planned."""

import json
import os
import shutil
import subprocess

import layouts
import pytest
from make_samples import samples
from support import ROOT, SAMPLE, building_of, save, schema_errors, small_office

from bim_bspo import Settings, plan
from bim_bspo.adapters import read_ifc


def test_the_committed_samples_are_what_the_script_makes():
    made = samples()
    assert json.loads(made.pop("paper_example.json")) == json.loads(SAMPLE.with_name("paper_example.json").read_bytes())
    for name, content in made.items():
        fresh, committed = building_of(content), read_ifc(SAMPLE.with_name(name))
        assert [(room.label, round(room.footprint.area, 3)) for room in fresh.rooms] == [
            (room.label, round(room.footprint.area, 3)) for room in committed.rooms
        ]
        assert len(fresh.walls) == len(committed.walls)


def test_the_sample_plans_alike_in_millimetres_in_feet_and_far_away():
    far = SAMPLE.read_bytes().replace(b"IFCLOCALPLACEMENT($,", b"IFCLOCALPLACEMENT(#900003,", 1)
    moved = b"#900001=IFCCARTESIANPOINT((2600000123.4,1200000567.8,431000.));#900002=IFCAXIS2PLACEMENT3D(#900001,$,$);"
    far = far.replace(b"DATA;", b"DATA;" + moved + b"#900003=IFCLOCALPLACEMENT($,#900002);")
    buildings = read_ifc(SAMPLE), read_ifc(SAMPLE.with_name("office_ifc2x3_feet.ifc")), building_of(far)
    metric, imperial, distant = (plan(building, Settings(stations=8)) for building in buildings)
    assert [imperial.total_power_w, distant.total_power_w] == pytest.approx([metric.total_power_w] * 2, rel=1e-6)
    assert distant.stations[0].x - metric.stations[0].x == pytest.approx(2600000.1234, abs=1e-5)


def test_a_tower_has_floors_that_differ():
    rooms = building_of(layouts.tower(90)).rooms
    floors = {
        tuple(round(room.footprint.area) for room in rooms if room.storey == storey)
        for storey in {room.storey for room in rooms}
    }
    assert 90 <= len(rooms) < 125
    assert len(floors) >= 3


def test_a_written_plan_breaks_no_express_rule(cli, schema):
    cli("plan", save(small_office(schema, "ft")), "--stations", 3)
    assert schema_errors("model.bspo.ifc", express_rules=True) == []


def test_web_ifc_finds_the_devices_where_the_json_says(cli, schema):
    if not shutil.which("node") or not os.environ.get("NODE_PATH"):
        pytest.skip("needs Node.js, and NODE_PATH set to a folder that holds web-ifc")
    result = cli("plan", save(layouts.office(schema, "ft" if schema == "IFC2X3" else "mm")), "--json", "-").json
    found = json.loads(subprocess.check_output(["node", ROOT / "tests" / "web_ifc_devices.js", "model.bspo.ifc"]))
    assert found == {
        each["global_id"]: pytest.approx([each[axis] for axis in "xyz"], abs=0.005) for each in result["stations"]
    }
