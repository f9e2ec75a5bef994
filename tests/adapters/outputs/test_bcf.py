import math
from pathlib import Path

import pytest
from bcf.bcfxml import load
from support import save, small_office


def test_bcf_reads_back(cli):
    Path("s.toml").write_text("fade_margin_db = 60")
    result = cli(
        "plan",
        save(small_office(first_name="<b>&\x01")),
        "--stations",
        1,
        "--config",
        "s.toml",
        "--bcf",
        "t.bcf",
        "--json",
        "-",
    ).json
    lost = {area["space"] for area in result["areas"] if not area["covered"]}
    with load(Path("t.bcf")) as project:
        views = {
            each.topic.title: next(iter(each.viewpoints.values())).visualization_info
            for each in project.topics.values()
        }
    assert "Not covered: <b>&  001" in views
    assert {view.components.selection.component[0].ifc_guid for view in views.values()} == {
        *lost,
        result["stations"][0]["global_id"],
    }
    camera = views["Install BS-01"].perspective_camera
    to_station = [result["stations"][0][axis] - getattr(camera.camera_view_point, axis) for axis in "xyz"]
    assert [getattr(camera.camera_direction, axis) * math.hypot(*to_station) for axis in "xyz"] == pytest.approx(
        to_station, abs=1e-3
    )
