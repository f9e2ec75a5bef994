import errno
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from bim_bspo.adapters.hosts import install
from bim_bspo.version import VERSION

PLUGIN = Path("Zoë's plugins", "bim_bspo_qgis")


@pytest.fixture
def source(tmp_path, monkeypatch):
    """A small plugin, for either host, on a machine that has neither."""
    for host in install.HOSTS:
        folder = tmp_path / "sources" / host
        (folder / "__pycache__").mkdir(parents=True)
        (folder / "lib").mkdir()
        for name in ("__init__.py", "lib/old.py", "__pycache__/stale.pyc"):
            (folder / name).write_text("first")
        (folder / "metadata.txt").write_text("[general]\nversion=0\nqgisMinimumVersion=3.22\n")
    monkeypatch.setattr(install, "SOURCES", tmp_path / "sources")
    for variable in ("APPDATA", "XDG_DATA_HOME", "HOME"):
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    return folder


def installed(cli):
    return cli("plugin", "qgis", "--to", PLUGIN.parent)


def contents(folder=PLUGIN.parent):
    return {each.relative_to(folder).as_posix(): each.read_text() for each in folder.rglob("*") if each.is_file()}


def test_the_plugin_gets_a_command_that_runs_this_install_from_anywhere(cli, source):
    assert "Processing > Toolbox" in installed(cli).out
    files = contents(PLUGIN)
    assert set(files) == {"__init__.py", "lib/old.py", "metadata.txt", "install.json"}
    assert files["metadata.txt"] == f"[general]\nversion={VERSION}\nqgisMinimumVersion=3.22\n"
    manifest = json.loads(files["install.json"])
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"} | manifest["environment"]
    Path("bim_bspo.py").write_text("raise SystemExit('a file in the working folder was imported')")
    ran = subprocess.run([*manifest["command"], "--version"], env=environment, capture_output=True, text=True)
    assert ran.stdout == f"bim-bspo {VERSION}\n"


def test_an_upgrade_drops_our_stale_files_and_keeps_the_users(cli, source):
    installed(cli)
    (PLUGIN / "lib" / "mine.txt").write_text("mine")
    (source / "lib" / "old.py").rename(source / "new.py")
    (source / "__init__.py").write_text("second")
    for _ in range(2):
        assert f"in place of release {VERSION}" in installed(cli).out
        files = contents(PLUGIN)
        assert set(files) == {"__init__.py", "new.py", "lib/mine.txt", "metadata.txt", "install.json"}
        assert (files["__init__.py"], files["lib/mine.txt"]) == ("second", "mine")
    assert list(PLUGIN.parent.iterdir()) == [PLUGIN]


@pytest.mark.parametrize(
    ("name", "text"), [("", "a file"), ("notes.txt", "mine"), ("install.json", "{}"), ("install.json", "[1")]
)
def test_what_is_not_ours_is_left_alone(cli, source, name, text):
    (PLUGIN / name).parent.mkdir(parents=True)
    (PLUGIN / name).write_text(text)
    before, run = contents(), installed(cli)
    assert (run.status, contents()) == (2, before)
    assert "was not installed by this command" in run.err


@pytest.mark.parametrize(
    ("step", "name"), [("write_bytes", "install.json"), ("rename", PLUGIN.name), ("rename", "new")]
)
def test_a_failure_leaves_the_earlier_plugin_whole(cli, source, monkeypatch, step, name):
    installed(cli)
    before, real = contents(), getattr(Path, step)
    (source / "__init__.py").write_text("second")

    def failing(path, argument):
        if path.name == name:
            raise OSError(errno.EACCES, "Access is denied")
        return real(path, argument)

    monkeypatch.setattr(Path, step, failing)
    run = installed(cli)
    assert (run.status, contents()) == (2, before)
    assert "Access is denied. Nothing was changed." in run.err


def test_an_install_that_was_killed_in_mid_swap_loses_no_file_of_the_users(cli, source):
    installed(cli)
    (PLUGIN / "mine.txt").write_text("mine")
    before, workshop = contents(), PLUGIN.with_name(f".{PLUGIN.name}.bspo-draft")
    (workshop / "new").mkdir(parents=True)
    (workshop / "new" / "half.py").write_text("")
    PLUGIN.rename(workshop / "earlier")
    assert (installed(cli).status, contents()) == (0, before)


def test_a_file_in_place_of_the_folder_is_refused(cli, source):
    PLUGIN.parent.write_text("mine")
    assert (installed(cli).status, PLUGIN.parent.read_text()) == (2, "mine")


@pytest.mark.parametrize(
    ("host", "platform", "made", "expected"),
    [
        ("revit", "win32", "pyRevit-Master", "pyRevit/Extensions/bim-bspo.extension"),
        ("qgis", "win32", "QGIS/QGIS4/profiles/default", "QGIS/QGIS4/profiles/default/python/plugins/bim_bspo_qgis"),
        ("qgis", "linux", "QGIS/QGIS3/profiles/default", "QGIS/QGIS3/profiles/default/python/plugins/bim_bspo_qgis"),
    ],
)
def test_the_hosts_own_folder_is_found_or_its_absence_explained(
    cli, source, monkeypatch, host, platform, made, expected
):
    run = cli("plugin", host)
    assert (run.status, Path("home").exists()) == (2, False)
    assert "was not found" in run.err and "--to" in run.err
    Path("home", made).mkdir(parents=True)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        assert install.install(host, None) == [(Path("home", expected).resolve(), None)]
    assert Path("home", expected, "install.json").is_file()
