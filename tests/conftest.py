import json
import os
import shutil
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from bim_bspo.adapters.cli import main, tune_interpreter

tune_interpreter()
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as `main` does, but before any test loads NumPy

settings.register_profile("quick", derandomize=True, max_examples=120, deadline=None, database=None)
settings.register_profile("fuzz", max_examples=8_000, deadline=None, database=None)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status in (0, 3), self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        try:
            status = main([str(each) for each in arguments])
        except SystemExit as stop:
            status = stop.code
        return Run(status, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def once():
    """Takes a step that many tests start from. The others get a copy of its result, and of its folder's files."""
    taken = {}

    def take(key, step):
        if key not in taken:
            taken[key] = step(), {path.name: path.read_bytes() for path in Path().iterdir()}
        result, files = taken[key]
        for name, content in files.items():
            Path(name).write_bytes(content)
        return deepcopy(result)

    return take


@pytest.fixture(params=["IFC2X3", "IFC4", "IFC4X3_ADD2"])
def schema(request):
    return request.param


@pytest.fixture(scope="session")
def shared():
    folder = Path(os.environ.get("BIM_BSPO_DATA", Path(__file__).parents[2] / "shared")).resolve()
    if not (folder / "corpus").is_dir():
        pytest.skip("the shared models are absent: set BIM_BSPO_DATA")
    return folder


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        pytest.skip("no Chromium on the PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path, args=QUIET)
