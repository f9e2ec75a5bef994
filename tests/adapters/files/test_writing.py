import errno
import sys
import time
from pathlib import Path

import pytest

from bim_bspo import InputError
from bim_bspo.adapters.files.writing import check_folder, check_targets, write_all

EARLIER = {"model.ifc": b"old model", "rooms.csv": b"old rooms"}
NAMES = ("model.ifc", "new.json", "cad/01.dxf", "cad/02.dxf", "rooms.csv")

on_windows = pytest.mark.skipif(sys.platform != "win32", reason="only Windows refuses to replace a file that is open")


@pytest.fixture
def outputs(tmp_path):
    for name, content in EARLIER.items():
        (tmp_path / name).write_bytes(content)
    return {tmp_path / name: b"new" for name in NAMES}


def found(folder):
    return {each.relative_to(folder).as_posix(): each.is_file() and each.read_bytes() for each in folder.rglob("*")}


def refuse_renames(monkeypatch, is_refused, error=None):
    rename = Path.replace

    def replace(source, target):
        if is_refused(source, target):
            raise error or PermissionError(errno.EACCES, "Access is denied")
        return rename(source, target)

    monkeypatch.setattr(Path, "replace", replace)


def test_all_are_written_and_a_last_folder_is_made(outputs, tmp_path):
    write_all(outputs)
    assert found(tmp_path) == dict.fromkeys(NAMES, b"new") | {"cad": False}


@pytest.mark.parametrize("held", NAMES)
def test_whichever_rename_fails_all_is_as_it_was(outputs, tmp_path, monkeypatch, held):
    changed_ns = (tmp_path / "model.ifc").stat().st_mtime_ns
    refuse_renames(monkeypatch, lambda _, target: target == (tmp_path / held).resolve())
    with pytest.raises(InputError, match=f"{Path(held).name} cannot be written: Access is denied"):
        write_all(outputs)
    assert found(tmp_path) == EARLIER
    assert (tmp_path / "model.ifc").stat().st_mtime_ns == pytest.approx(changed_ns, abs=1000)


def test_ctrl_c_between_two_renames_puts_all_back(outputs, tmp_path, monkeypatch):
    refuse_renames(monkeypatch, lambda _, target: target.name == "rooms.csv", KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt):
        write_all(outputs)
    assert found(tmp_path) == EARLIER


def test_an_earlier_file_that_cannot_be_put_back_is_kept_and_named(outputs, tmp_path, monkeypatch):
    refuse_renames(monkeypatch, lambda source, target: target.name == "rooms.csv" or source.read_bytes() != b"new")
    with pytest.raises(InputError, match=r"model\.ifc is already the new one") as refusal:
        write_all(outputs)
    (kept,) = (name for name, content in found(tmp_path).items() if content == b"old model")
    assert kept in str(refusal.value)


def test_a_folder_that_was_there_stays_and_only_one_is_made(tmp_path):
    (tmp_path / "cad").mkdir()
    with pytest.raises(InputError, match=r"a\.csv cannot be written"):
        write_all({tmp_path / "cad" / "01.dxf": b"new", tmp_path / "two" / "deep" / "a.csv": b"new"})
    assert found(tmp_path) == {"cad": False}


def test_a_name_that_the_system_refuses_is_bad_input(tmp_path, monkeypatch):
    def refusing(path):
        raise OSError(errno.ENAMETOOLONG, "File name too long", path.name)

    refused = "plan cannot be used: File name too long"
    with monkeypatch.context() as patch:
        for question in ("is_dir", "exists"):
            patch.setattr(Path, question, refusing)
        with pytest.raises(InputError, match=refused):
            check_targets([tmp_path / "plan"], [])
        with pytest.raises(InputError, match=refused):
            check_folder(tmp_path / "plan", [])


@on_windows
def test_a_file_that_is_held_open_stops_all(outputs, tmp_path):
    with (tmp_path / "rooms.csv").open("rb"), pytest.raises(InputError, match=r"rooms\.csv cannot be written"):
        write_all(outputs)
    assert found(tmp_path) == EARLIER


@on_windows
def test_a_file_that_is_only_being_read_is_waited_for(outputs, tmp_path, monkeypatch):
    """As when Place reads the editor's plan, or a virus scanner looks at it."""
    with (tmp_path / "rooms.csv").open("rb") as reader:
        monkeypatch.setattr(time, "sleep", lambda _: reader.close())
        write_all(outputs)
    assert found(tmp_path) == dict.fromkeys(NAMES, b"new") | {"cad": False}
