"""The temporary folder that holds what users drop. It must not outlive the editor, however that ends."""

import os
import shutil
import signal
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil

PREFIX = "bim-bspo-editor-"


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A process that is killed cannot tidy up, so the next editor removes what it left."""
    for folder in Path(tempfile.gettempdir()).glob(f"{PREFIX}*"):
        owner = folder.name.removeprefix(PREFIX).partition("-")[0]
        if owner.isdecimal() and not psutil.pid_exists(int(owner)):
            shutil.rmtree(folder, ignore_errors=True)
    with tempfile.TemporaryDirectory(prefix=f"{PREFIX}{os.getpid()}-", ignore_cleanup_errors=True) as name:
        yield Path(name)


def is_upload(path: Path) -> bool:
    return any(folder.name.startswith(PREFIX) for folder in path.parents)


@contextmanager
def ending_tidily(tidy: Callable[[], None]) -> Iterator[None]:
    """Every request to end becomes a `KeyboardInterrupt`, and `tidy` runs at the end.

    Windows ends a process as soon as it has been told that its console is closed, so there `tidy` runs at once.
    """
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.default_int_handler)
    if sys.platform == "win32":
        import ctypes

        def on_console_event(event: int) -> bool:
            if event > signal.CTRL_BREAK_EVENT:  # closing, logging off or shutting down
                tidy()
            return False

        handler = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(on_console_event)
        ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)
    try:
        yield
    except KeyboardInterrupt:
        pass
    finally:
        tidy()
        if sys.platform == "win32":
            ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, False)
