import csv
import json
import sys
from pathlib import Path

import pytest
from builder import Builder
from shapely import box
from support import save, small_office

from bim_bspo.adapters.cli import jobs as batch


@pytest.fixture
def models(cli):
    Path("models/b").mkdir(parents=True)
    save(small_office(), "models/office.ifc")
    save(small_office("IFC2X3"), "models/b/office.ifc")
    save(b"not a model", "models/broken.ifc")
    return "models"


def summary():
    with Path("out/summary.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_bad_model_fails_alone_and_a_second_run_skips_what_is_unchanged(cli, models):
    assert cli("batch", models, "-o", "out", "--stations", 2).status == 2
    rows = summary()
    assert [(row["status"], row["stations"]) for row in rows] == [("covered", "2"), ("failed", ""), ("covered", "2")]
    assert "not an IFC file" in rows[1]["message"]
    assert rows[0]["output"] != rows[2]["output"]
    save(small_office(first_name="Changed"), "models/b/office.ifc")
    Path("models/broken.ifc").unlink()
    run = cli("batch", models, "-o", "out", "--stations", 2)
    assert (run.status, run.err.count("unchanged"), "[2/2]" in run.err) == (0, 1, True)
    assert b"Changed" in Path("out", rows[0]["output"]).read_bytes()
    assert "unchanged" not in cli("batch", models, "-o", "out", "--stations", 3).err


def test_wildcards_are_expanded_as_a_unix_shell_would(cli, models, monkeypatch):
    monkeypatch.setattr(batch, "plan_command", lambda job, config: [sys.executable, "-c", "raise SystemExit(2)"])
    for name in ("models/a [1].ifc", "models/office.bspo.ifc", "models/notes.txt"):
        save(b"", name)
    for pattern, names in (
        ("models/*.ifc", ["a [1]", "broken", "office"]),
        ("models/a [1].if?", ["a [1]"]),
        (Path("models/**/o*").absolute(), ["office", "office"]),
    ):
        cli("batch", pattern, "-o", "out")
        assert [Path(row["model"]).stem for row in summary()] == names
    assert "No model matches" in cli("batch", "models/*.ifczip").err


def test_a_model_that_kills_its_process_fails_alone(cli, models, monkeypatch):
    command = batch.plan_command
    dying = [sys.executable, "-c", "import os; os._exit(139)"]
    monkeypatch.setattr(
        batch, "plan_command", lambda job, config: dying if job.name == "broken" else command(job, config)
    )
    cli("batch", "models/broken.ifc", "models/office.ifc", "-o", "out", "-j", 1)
    assert [row["status"] for row in summary()] == ["failed", "covered"]
    assert "died with status 139" in summary()[0]["message"]


def test_the_same_jobs_run_on_a_scheduler_with_two_workers(cli, models):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as cluster:
        cli("batch", models, "-o", "out", "--scheduler", cluster.scheduler_address)
        assert cluster.scheduler.n_tasks == 3
    assert [row["status"] for row in summary()] == ["covered", "failed", "covered"]


@pytest.mark.parametrize(
    ("script", "limit", "message"),
    [
        ("import time; time.sleep(60)", ["--timeout", 1], "stopped after 1 s"),
        ("import time; held = b'x' * 200_000_000; time.sleep(60)", ["--max-memory", 100], "stopped at 100 MB"),
    ],
)
def test_a_model_that_runs_away_is_stopped(cli, models, monkeypatch, script, limit, message):
    monkeypatch.setattr(batch, "plan_command", lambda job, config: [sys.executable, "-c", script])
    assert cli("batch", "models/office.ifc", "-o", "out", *limit).status == 2
    assert message in summary()[0]["message"]


def test_each_model_gets_its_own_links_and_a_link_is_not_planned(cli):
    Path("models").mkdir()
    services = Builder("Services")
    services.element("IfcSensor", services.add_storey("Level 0", 0.0), "Sensor", box(8, 3, 8.2, 3.2), 1.5, 0.1)
    for name, model in (("a", small_office()), ("b", small_office()), ("a-mep", services)):
        save(model, f"models/{name}.ifc")
    Path("s.toml").write_text('[links]\n"a.ifc" = ["a-mep.ifc"]')
    assert cli("batch", "models", "-o", "out", "--config", "s.toml").status == 0
    results = {path.name: json.loads(path.read_text()) for path in Path("out").glob("*.json")}
    sensors = {name: [each["kind"] for each in result["areas"]].count("sensor") for name, result in results.items()}
    assert sensors == {"a.bspo.json": 1, "b.bspo.json": 0}
    Path("s.toml").write_text('[links]\n"c.ifc" = ["a-mep.ifc"]')
    assert "'c.ifc' under [links] is none of the models" in cli("batch", "models", "--config", "s.toml").err
