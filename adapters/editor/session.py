"""The history of edits. It lives in the server, so a reload loses nothing, and every tab sees the same."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from bim_bspo.errors import InputError

from .document import Document, Edited, Json
from .worker import Worker

if TYPE_CHECKING:
    from .downloads import Download

_BUSY = "Something else is still being worked out. Wait for it, or cancel it."


class ConflictError(InputError):
    """The request was made for another state than the present one."""


class Session:
    def __init__(self, worker: Worker) -> None:
        self.worker = worker
        self._history: list[Edited] = []
        self._place = -1
        self._version = 0
        self._kept: list[Document] = []
        """The documents that closing the page would not lose: those just opened, and those downloaded."""
        self._job = threading.Lock()
        self.refusal: str | None = None
        """Of the model that the command line named, for the page to show."""

    @property
    def document(self) -> Document:
        if self._place < 0:
            raise InputError("No model is open. Drop one on the page.")
        return self._history[self._place].document

    def state(self) -> Json:
        return {
            "version": self._version,
            "view": self._history[self._place].view if self._history else None,
            "notices": self._history[self._place].notices if self._history else (),
            "can_undo": self._place > 0,
            "can_redo": self._place < len(self._history) - 1,
            "has_unsaved": bool(self._history) and self.document not in self._kept,
            "refusal": self.refusal,
            **self.progress(),
        }

    def progress(self) -> Json:
        return {"version": self._version, "is_busy": self._job.locked(), "stage": self.worker.stage}

    def edit(self, version: int, method: str, *arguments: Any, **named: Any) -> None:
        """Opening a model is an edit too, and so can be undone."""
        with self.job(version):
            document = () if method == "open" else (self.document,)
            edited: Edited = self.worker.call(method, *document, *arguments, **named)
            self._history[self._place + 1 :] = [edited]
            if method == "open":
                self._kept.append(edited.document)
            self._go_to(self._place + 1)

    def question(self, method: str, **named: Any) -> Any:
        """It never waits for a job. A browser has only a few connections, and needs one to cancel."""
        if self._job.locked():
            raise ConflictError(_BUSY)
        return self.worker.call(method, self.document, **named)

    def step(self, version: int, by: int) -> None:
        with self.job(version):
            if 0 <= self._place + by < len(self._history):
                self._go_to(self._place + by)

    def download(self, version: int, kind: str) -> "Download":
        with self.job(version):
            file: Download = self.worker.call("download", self.document, kind)
            self._kept.append(self.document)
            return file

    @contextmanager
    def job(self, version: int) -> Iterator[None]:
        if not self._job.acquire(blocking=False):
            raise ConflictError(_BUSY)
        try:
            if version != self._version:
                raise ConflictError(
                    "The plan was changed in another tab. This page now shows it, without your last step."
                )
            yield
        finally:
            self._job.release()

    def _go_to(self, place: int) -> None:
        self._place, self._version, self.refusal = place, self._version + 1, None
