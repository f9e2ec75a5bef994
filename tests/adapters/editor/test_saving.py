"""`open --save`: every finished edit is in the folder, and is resumed."""

import json
import os
import random
import shutil
import threading
import time
from http.client import HTTPException
from pathlib import Path
from types import SimpleNamespace

import pytest
from builder import Builder
from shapely import box
from support import hall, positions, save, small_office

from bim_bspo import InputError
from bim_bspo.adapters.editor.engine import Engine
from bim_bspo.adapters.editor.saving import save_folder
from bim_bspo.adapters.editor.scratch import scratch_folder
from bim_bspo.adapters.editor.session import Session
from bim_bspo.adapters.inputs.settings import plain_values

FOLDER = Path("saved")


def run(model, *edits, linked=(), **given):
    """One run of the editor, with its engine in this process. Returns its last state, and the saved plan."""
    engine, given = Engine(lambda stage: None), plain_values(given)
    worker = SimpleNamespace(stage="", call=lambda method, *values, **named: getattr(engine, method)(*values, **named))
    with save_folder(FOLDER, given, linked) as folder:
        session = Session(worker, folder)
        session.open(0, model and Path(model), linked, given)
        for method, *values in edits:
            version = session.state()["version"]
            session.step(version, -1) if method == "undo" else session.edit(version, method, *values)
    return session.state(), json.loads((FOLDER / "plan.json").read_bytes())


def contents():
    return {path.name: path.read_bytes() for path in FOLDER.iterdir()}


def test_every_edit_and_every_undo_is_resumed_and_the_settings_repeat_the_plan(cli):
    edits = [("move", None, 0, [200, 100]), ("setting", "radio", "ble"), ("delete", "BS-01"), ("delete", "BS-03")]
    state, saved = run(save(small_office()), *edits, ("undo",))
    assert ([each["id"] for each in saved["stations"]], state["has_unsaved"]) == (["BS-02", "BS-03"], False)
    for model in ("model.ifc", None):
        resumed, again = run(model)
        assert (resumed["view"]["stations"], resumed["notices"]) == (state["view"]["stations"], ())
        assert (again["stations"], again["settings"]) == (saved["stations"], {"radio": "ble"})
    repeated = cli("plan", "model.ifc", "--config", FOLDER / "settings.toml", "--json", "-").json
    assert (positions(repeated), repeated["total_power_w"]) == (positions(saved), saved["total_power_w"])


def test_a_pin_of_the_command_line_moves_its_station_once(cli):
    _, first = run(save(small_office()), fade_margin_db=11)
    given = {"pins": [{"id": "BS-01", "x": 2, "y": 2, "z": 2.7}], "fade_margin_db": 11}
    _, pinned = run("model.ifc", **given)
    moved, other = pinned["stations"]
    assert (moved["x"], moved["pinned"], moved["global_id"]) == (2, True, first["stations"][0]["global_id"])
    assert other == first["stations"][1]
    _, edited = run("model.ifc", ("move", "BS-01", 0, [800, 100]), ("setting", "fade_margin_db", "9"), **given)
    _, again = run("model.ifc", **given)
    assert (again["stations"], again["settings"]) == (edited["stations"], {"fade_margin_db": 9})


def office(ceiling_m=2.7, wall_at=6, **placement):
    model = Builder("Office", **placement)
    storey = model.add_storey("Ground", 0.0)
    for number, outline in enumerate((box(0, 0, wall_at, 6), box(wall_at, 0, 12, 6))):
        model.room(storey, str(number), "Office", outline)
        model.ceiling(storey, outline, ceiling_m)
    return save(model)


def test_stations_follow_a_model_that_was_exported_again(cli):
    _, first = run(office(), pins=[{"x": 4, "y": 3, "storey": "Ground"}])
    state, lowered = run(office(2.5))
    assert (positions(first), positions(lowered)) == ([4, 3, 2.7], [4, 3, 2.5])
    assert "BS-01 (-0.20 m)" in state["notices"][0]
    state, shifted = run(office(2.5, site_origin_m=(100, 5, 0)))
    assert (positions(shifted), "site has been moved" in state["notices"][0]) == ([104, 8, 2.5], True)
    state, _ = run(office(2.5, wall_at=3, site_origin_m=(100, 5, 0)))
    assert state["notices"] == ("The rooms have changed round BS-01. Check where they hang.",)


def test_dropped_models_outlive_the_editor(cli):
    services = Builder("Services")
    services.element("IfcSensor", services.add_storey("Level 0", 0.0), "Sensor", box(8, 3, 8.2, 3.2), 1.5, 0.1)
    with scratch_folder() as scratch:
        (scratch / "key").mkdir()
        _, saved = run(save(small_office(), scratch / "key/a.ifc"), ("link", (save(services, scratch / "key/b.ifc"),)))
    assert run(None)[1]["areas"] == saved["areas"]
    assert [each["kind"] for each in saved["areas"]].count("sensor") == 1


def test_settings_that_a_kill_left_behind_are_told_from_those_changed_by_hand(cli):
    run(save(small_office()), ("setting", "redundancy", "2"))
    earlier = contents()["settings.toml"]
    _, saved = run("model.ifc")
    (FOLDER / "settings.toml").write_bytes(earlier.replace(b"redundancy = 2", b"redundancy = 3"))
    state, by_hand = run("model.ifc")
    assert (by_hand["settings"], positions(by_hand)) == ({"redundancy": 3}, positions(saved))
    assert state["notices"] == ("settings.toml was changed by hand, and the plan takes its redundancy.",)

    earlier = contents()["settings.toml"]
    _, saved = run("model.ifc", ("setting", "redundancy", ""))
    (FOLDER / "settings.toml").write_bytes(earlier)
    assert run("model.ifc")[1]["settings"] == saved["settings"] == {}


def test_an_edit_that_cannot_be_saved_is_refused(cli, monkeypatch):
    run(save(small_office()))
    replace, calls = os.replace, []

    def failing(*paths):
        calls.append(paths)
        if len(calls) == 4:  # the edit's second file
            raise PermissionError(13, "Permission denied")
        return replace(*paths)

    monkeypatch.setattr(Path, "replace", failing)
    with pytest.raises(InputError, match=r"settings\.toml cannot be written"):
        run("model.ifc", ("setting", "redundancy", "2"))
    assert run("model.ifc")[1]["settings"] == {}


def test_a_damaged_folder_and_another_project_are_refused_and_left_as_they_are(cli):
    run(save(small_office()))
    whole = contents()
    plan = json.loads(whole["plan.json"])
    for name, content, words in [
        ("plan.json", whole["plan.json"][:900], "not valid JSON"),
        ("plan.json", b"", "is empty"),
        ("plan.json", json.dumps(plan | {"editor": None}).encode(), "the editor did not save it"),
        ("plan.json", json.dumps(plan | {"stations": []}).encode(), "are missing"),
        ("plan.json", json.dumps(plan | {"format_version": 99}).encode(), "newer bim-bspo"),
        ("plan.json", None, "but no plan.json"),
        ("settings.toml", b"", "is empty"),
        ("settings.toml", b"redundancy = ", "not valid TOML"),
    ]:
        (FOLDER / name).unlink() if content is None else (FOLDER / name).write_bytes(content)
        damaged = contents()
        with pytest.raises(InputError, match=words):
            run("model.ifc")
        assert contents() == damaged
        (FOLDER / name).write_bytes(whole[name])
    with pytest.raises(InputError, match=r"another project \(model.ifc\) than hall.ifc"):
        run(save(hall(), "hall.ifc"))
    assert contents() == whole
    (FOLDER / "settings.toml").unlink()
    assert run("model.ifc")[1]["stations"] == plan["stations"]


def test_a_kill_at_any_moment_loses_no_finished_edit(serve, cli):
    """Each edit raises the price by one. The one that was under way may or may not have been kept."""
    model, chance, answered = save(small_office()).resolve(), random.Random(0), 0
    for _ in range(int(os.environ.get("BIM_BSPO_KILLS", 2))):
        server = serve(model, "--save", FOLDER.resolve())
        server.opened()
        price = int(json.loads(server.download("json"))["settings"].get("product_price", 0))
        assert price in (answered, answered + 1)
        server.edit("setting", name="product_price", text=str(answered := price + 1))
        threading.Timer(chance.uniform(0, 0.4), server.process.kill).start()
        with pytest.raises((OSError, HTTPException)):
            while "view" in server.edit("setting", name="product_price", text=str(answered + 1)):
                answered += 1
        server.process.communicate()
    assert run(model)[1]["settings"]["product_price"] in (answered, answered + 1)
    assert sorted(contents()) == ["editor.lock", "plan.json", "settings.toml"]

    server = serve(model, "--save", FOLDER.resolve())
    second = serve(model, "--save", FOLDER.resolve())
    assert (second.address, second.process.wait()) == ("", 2)
    assert "Another editor is saving" in second.stop()
    (FOLDER / "editor.stop").touch()
    while (FOLDER / "editor.stop").exists():
        time.sleep(0.05)
    run(model)
    assert server.process.wait(20) == 0


def test_a_mesh_keeps_its_roles_in_the_folder_and_in_its_settings(cli):
    model = small_office()
    model.element("IfcLightFixture", model.storeys[1], "Downlight", box(8, 3, 8.2, 3.2), 2.6, 0.1)
    state, first = run(save(model), mesh="thread", routers=["Downlight"], max_children=2)
    assert any(each["existing"] for each in first["stations"])
    router = next(each["id"] for each in state["view"]["stations"] if each["role"] == "router" and each["is_ours"])
    state, saved = run("model.ifc", ("role", router, "gateway"), ("move", None, 1, [900, 100]))
    assert [(each["role"], each["pinned"]) for each in saved["stations"] if each["id"] == router] == [("gateway", True)]
    resumed, again = run("model.ifc")
    assert (again["stations"], resumed["view"]["stations"]) == (saved["stations"], state["view"]["stations"])
    repeated = cli("plan", "model.ifc", "--config", FOLDER / "settings.toml", "--json", "-").json
    for key in ("id", "global_id", "channel", "role", "network", "parent"):
        assert [each[key] for each in repeated["stations"]] == [each[key] for each in saved["stations"]]
    loaded, _ = run(
        "model.ifc", ("setting", "mesh", ""), ("load", Path(shutil.copy(FOLDER / "settings.toml", "s.toml")))
    )
    assert loaded["view"]["stations"] == state["view"]["stations"]
