import io
import math
import re
import zipfile
from pathlib import Path

import pytest
from bcf.bcfxml import load
from PIL import Image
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
    for title, view in views.items():
        hints = view.components.view_setup_hints
        assert bool(hints and hints.spaces_visible) == title.startswith("Not covered")
    camera = views["Install BS-01"].perspective_camera
    to_station = [result["stations"][0][axis] - getattr(camera.camera_view_point, axis) for axis in "xyz"]
    assert [getattr(camera.camera_direction, axis) * math.hypot(*to_station) for axis in "xyz"] == pytest.approx(
        to_station, abs=1e-3
    )


def test_each_topic_has_the_required_viewpoint_a_snapshot_and_a_time_zone(cli):
    cli("plan", save(small_office()), "--stations", 2, "--bcf", "t.bcf")
    with zipfile.ZipFile("t.bcf") as archive:
        topics = [each for each in zipfile.Path(archive).iterdir() if each.is_dir()]
        assert len(topics) == 2
        for topic in topics:
            assert {each.name for each in topic.iterdir()} == {"markup.bcf", "viewpoint.bcfv", "snapshot.png"}
            markup = (topic / "markup.bcf").read_text("utf-8")
            assert "<Viewpoint>viewpoint.bcfv<" in markup
            assert "<Snapshot>snapshot.png<" in markup
            assert re.search(r"<CreationDate>[-\dT:]+(Z|\+00:00)<", markup)
            picture = Image.open(io.BytesIO((topic / "snapshot.png").read_bytes())).convert("RGB")
            station, room = (picture.getpixel((320 + right, 240)) for right in (0, 11))
            assert (station, room) == ((0xD5, 0x5E, 0), (0xFF, 0xE9, 0xB3))
