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
