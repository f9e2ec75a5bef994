"""The engine, in a process of its own. A plan can then be stopped at once, and a crash costs only that process."""

import multiprocessing
import signal
import tempfile
import threading
import warnings
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any

from bim_bspo.errors import InputError


class Worker:
    def __init__(self, folder: Path) -> None:
        self.stage = ""
        self._folder = folder
        self._turn = threading.Lock()
        self._process: BaseProcess | None = None
        self._pipe: Any = None
        self._was_stopped = self._has_answered = False

    def call(self, method: str, *arguments: Any, **named: Any) -> Any:
        """A method of `Engine`. Any failure is an `InputError`, worded for the page."""
        with self._turn:
            self.start()
            if not self._has_answered:
                self.stage = "Starting the planner"
            try:
                self._pipe.send((method, arguments, named))
                while (answer := self._pipe.recv())[0] == "stage":
                    self.stage = answer[1]
            except (EOFError, OSError):
                message = "Cancelled." if self._was_stopped else "The planner crashed, perhaps for want of memory."
                self.stop()
                raise InputError(f"{message} Nothing was changed.") from None
            finally:
                self.stage = ""
            self._has_answered = True
        if answer[0] == "error":
            raise InputError(answer[1])
        return answer[1]

    def start(self) -> None:
        if self._process is None or not self._process.is_alive():
            context = multiprocessing.get_context("spawn")
            self._pipe, theirs = context.Pipe()
            self._process = context.Process(target=_serve, args=(theirs, self._folder), daemon=True)
            self._was_stopped = self._has_answered = False
            self._process.start()
            theirs.close()

    def stop(self) -> None:
        if process := self._process:
            self._was_stopped = True
            process.kill()
            process.join()


def _serve(pipe: Any, folder: Path) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then stops this process
    warnings.simplefilter("ignore")
    tempfile.tempdir = str(folder)  # so that what a stopped job leaves is removed with the rest
    from .controls import for_this_page
    from .engine import Engine

    engine = Engine(lambda stage: pipe.send(("stage", stage)))
    while True:
        try:
            method, arguments, named = pipe.recv()
        except EOFError:
            return
        try:
            pipe.send(("done", getattr(engine, method)(*arguments, **named)))
        except InputError as error:
            pipe.send(("error", for_this_page(error.message)))
        except Exception as error:  # a fault of ours must not cost the user's edits
            pipe.send(("error", f"That failed unexpectedly ({type(error).__name__}: {error}). Nothing was changed."))
