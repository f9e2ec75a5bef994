import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from support import positions, save, small_office


def test_only_our_own_page_is_answered(serve):
    server = serve()
    origin, token = server.address.rstrip("/").rsplit("/", 1)
    assert (origin.startswith("http://127.0.0.1:"), len(token) >= 32) == (True, True)
    assert server.request(server.address)[0] == server.request(server.address, Origin=origin)[0] == 200
    for path in ("/", "/main.js", "/api/state", f"/{token[:-1]}/", f"/{token}x/"):
        assert server.request(origin + path)[0] == 403
    assert server.request(server.address, Host="example.invalid")[0] == 403
    assert server.request(f"{server.address}api/state", b"{}", Origin="http://example.invalid")[0] == 403
    assert server.request(f"{server.address}../server.py")[0] == 404


def test_bad_uploads_are_refused_and_leave_the_editor_usable(serve, tmp_path):
    (tmp_path / "s.toml").write_text("max_file_mb = 0.05")
    server = serve("--config", tmp_path / "s.toml")
    assert "over the limit of 0.05 MB" in server.upload("big.ifc", b" " * 60_000)["error"]
    whole = small_office().text()
    error = server.edit("open", keys=[server.upload("../../cut.ifc", whole[:5000])["key"]])["error"]
    assert error.startswith("cut.ifc")
    assert [path.name for path in tmp_path.rglob("*.ifc") if server.temporary not in path.parents] == []
    assert "not arrived" in server.edit("open", keys=[str(tmp_path / "s.toml")])["error"]
    keys, settings = ([server.upload(*each)["key"]] for each in (("whole.ifc", whole), ("s.toml", b"stations = 3")))
    view = server.edit("open", keys=keys, settings=settings)["view"]
    assert (view["title"], len(view["stations"])) == ("whole.ifc", 3)
    assert "Traceback" not in server.stop()
    assert (server.process.returncode, list(server.temporary.iterdir())) == (0, [])


def opened(serve, path):
    return (server := serve(path)), server.opened()


def test_tabs_cannot_overwrite_each_other_and_a_cancelled_job_loses_nothing(serve, cli):
    model = save(small_office()).resolve()
    before = model.read_bytes()
    server, first = opened(serve, model)
    edited = server.edit("move", station=None, level=0, at=[200, 100])
    assert (len(edited["view"]["stations"]), edited["has_unsaved"]) == (3, True)
    assert "another tab" in server.ask("delete", version=first["version"], station="BS-01")["error"]
    with ThreadPoolExecutor() as pool:
        slow = pool.submit(server.edit, "setting", name="area_size_m", text="1")
        while not server.ask("progress")["is_busy"]:
            assert not slow.done()
        assert "still being worked out" in server.ask("point", level=0, at=[200, 100])["error"]
        server.ask("cancel")
        assert slow.result()["error"].startswith("Cancelled")
    assert server.ask("state")["view"] == edited["view"]
    assert [each["id"] for each in server.edit("delete", station="BS-03")["view"]["stations"]] == ["BS-01", "BS-02"]
    assert server.edit("move", station=None, level=0, at=[200, 100])["view"]["stations"][-1]["id"] == "BS-04"
    assert model.read_bytes() == before


def test_every_download_works_and_the_settings_repeat_the_plan(serve, cli):
    model = small_office()
    model.georeference("EPSG:28992", (155_000.0, 463_000.0))
    server, state = opened(serve, save(model).resolve())
    room = server.ask("point", level=0, at=[200, 150])
    server.edit("serve", rooms=[room["id"]], is_served=False)
    assert server.ask("point", level=0, at=[200, 150])["heading"].startswith("This room is not served")
    server.edit("wall_type", name=state["view"]["wall_types"][0]["type"], material_class="metal")
    server.edit("move", station="BS-01", level=0, at=[700, 150])
    for kind, _ in state["view"]["downloads"]:
        assert not server.download(kind).startswith(b'{"error"'), kind
    assert not server.ask("state")["has_unsaved"]
    Path("s.toml").write_bytes(server.download("settings"))
    Path("out.ifc").write_bytes(server.download("ifc"))
    repeated, scored = (
        cli("plan", "model.ifc", "--config", "s.toml", "--json", "-"),
        cli("evaluate", "out.ifc", "--json", "-"),
    )
    assert positions(repeated.json) == positions(scored.json)
    assert repeated.json["settings"].keys() == scored.json["settings"].keys() == {"exclude_rooms", "wall_types"}


@pytest.mark.skipif(sys.platform == "win32", reason="a test cannot close a Windows console")
def test_closing_the_terminal_removes_what_was_dropped(serve):
    server = serve()
    server.upload("model.ifc", small_office().text())
    server.process.send_signal(signal.SIGHUP)
    server.process.communicate(timeout=20)
    assert list(server.temporary.iterdir()) == []
