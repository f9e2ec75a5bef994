import os
import subprocess
import sys

import numba
import pytest

from bim_bspo.support.quick_load import KNOWN_NUMBAS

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


TWO_LOOPS = """
import sys
import numpy as np
from bim_bspo.support.compiled import compiled

@compiled
def doubled(values):
    return np.zeros(len(values)) + 2 * values

@compiled
def padded(values):
    return np.zeros(len(values) + 1)

print(doubled(np.ones(2)).sum(), "numba.np.arrayobj" in sys.modules)
if len(sys.argv) > 1:
    print(len(padded(np.ones(2))))
"""


@pytest.mark.skipif(numba.version_info.short not in KNOWN_NUMBAS, reason="this Numba loads the slow way")
def test_cached_code_loads_without_the_compiler_which_can_still_be_used_afterwards(tmp_path):
    (tmp_path / "loops.py").write_text(TWO_LOOPS)
    command, environment = [sys.executable, tmp_path / "loops.py"], os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    outputs = [subprocess.check_output(command + more, env=environment).split() for more in ([], ["both"])]
    assert outputs == [[b"4.0", b"True"], [b"4.0", b"False", b"3"]]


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
