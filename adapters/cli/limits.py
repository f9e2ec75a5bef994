"""Running a process within limits of time and memory, on any system."""

import os
import subprocess
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Literal, NamedTuple

import psutil

LOOK_EVERY_S = 0.05


class Limits(NamedTuple):
    time_s: float
    memory_mb: float


class Ended(NamedTuple):
    status: int
    errors: str
    """Its standard error."""
    exceeded: Literal["time", "memory"] | None
    time_s: float
    peak_mb: float


def run_within(command: Sequence[str], limits: Limits) -> Ended:
    started_s, peak_mb = time.monotonic(), 0.0
    exceeded: Literal["time", "memory"] | None = None
    with tempfile.TemporaryFile() as errors:
        environment = os.environ | {"PYTHONUTF8": "1"}
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors, env=environment)
        try:
            while not exceeded and not _has_ended(process):
                peak_mb = max(peak_mb, _memory_mb(process.pid))
                if peak_mb > limits.memory_mb or time.monotonic() - started_s > limits.time_s:
                    exceeded = "memory" if peak_mb > limits.memory_mb else "time"
        finally:
            for member in _family(process.pid) if process.poll() is None else ():
                with suppress(psutil.Error):
                    member.kill()
        status, time_s = process.wait(), time.monotonic() - started_s
        errors.seek(0)
        return Ended(status, errors.read().decode("utf-8", "replace"), exceeded, time_s, peak_mb)


def _has_ended(process: "subprocess.Popen[bytes]") -> bool:
    with suppress(subprocess.TimeoutExpired):
        process.wait(LOOK_EVERY_S)
    return process.poll() is not None


def _family(pid: int) -> list[psutil.Process]:
    """On Windows, a virtual environment's Python is a launcher, and its child does the work."""
    with suppress(psutil.Error):
        return [*psutil.Process(pid).children(recursive=True), psutil.Process(pid)]
    return []


def _memory_mb(pid: int) -> float:
    with suppress(psutil.Error):
        return float(sum(member.memory_info().rss for member in _family(pid)) / 1e6)
    return 0.0
