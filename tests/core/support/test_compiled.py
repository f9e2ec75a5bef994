import os
import subprocess
import sys

import pytest

LOOP = """
from bim_bspo.support.compiled import compiled
from constants import STEP

@compiled
def step(value):
    return value + STEP

print(step(1), sum(step.stats.cache_hits.values()))
"""


@pytest.fixture
def run(tmp_path):
    source = tmp_path / "install"
    source.mkdir()
    (source / "loop.py").write_text(LOOP)

    def run(step, cache):
        (source / "constants.py").write_text(f"STEP = {step}")
        environment = os.environ | {"XDG_CACHE_HOME": str(cache), "NUMBA_CACHE_DIR": ""}
        output = subprocess.check_output([sys.executable, "-B", source / "loop.py"], env=environment, text=True)
        assert sorted(path.name for path in source.iterdir()) == ["constants.py", "loop.py"]
        return output.split()

    return run


@pytest.mark.skipif(sys.platform != "linux", reason="moves the user's cache by XDG_CACHE_HOME")
def test_compiled_code_is_kept_in_the_users_cache_until_a_source_changes(run, tmp_path):
    assert [run(step, tmp_path / "cache") for step in (1, 1, 5)] == [["2", "0"], ["2", "1"], ["6", "0"]]
    assert list((tmp_path / "cache" / "bim-bspo").rglob("*.nbi"))
    (tmp_path / "no folder").touch()
    assert run(1, tmp_path / "no folder") == ["2", "0"]


HELPED = """
from bim_bspo.support.compiled import compiled, compiled_helper, interpreted

@compiled_helper
def double(value):
    return 2 * value

@compiled
def step(value):
    return double(value) + 1

print(step(1), interpreted(double)(4))
"""
WITHOUT_PRIVATE_PARTS = """
import numba.core.cpu
from numba.core import caching

del next(each for each in numba.core.cpu.CPUTargetOptions.__mro__ if "_nrt" in vars(each))._nrt
caching.Cache.load_overload = caching.Cache._load_overload
del caching.Cache._load_overload
"""


@pytest.mark.parametrize(("prelude", "disable_jit"), [("", "1"), (WITHOUT_PRIVATE_PARTS, "0")], ids=["off", "changed"])
def test_loops_run_with_numba_turned_off_or_its_private_parts_changed(tmp_path, prelude, disable_jit):
    (tmp_path / "loop.py").write_text(prelude + HELPED)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "NUMBA_DISABLE_JIT": disable_jit}
    assert subprocess.check_output([sys.executable, tmp_path / "loop.py"], env=environment).split() == [b"3", b"8"]
