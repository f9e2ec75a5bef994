"""The history of edits. It lives in the server, so a reload loses nothing, and every tab sees the same."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bim_bspo.errors import InputError

from .document import Document, Edited, Json
from .saving import SaveFolder
from .worker import Worker

if TYPE_CHECKING:
    from .downloads import Download

_BUSY = "Something else is still being worked out. Wait for it, or cancel it."


class ConflictError(InputError):
    """The request was made for another state than the present one."""


class Session:
    def __init__(self, worker: Worker, folder: SaveFolder | None = None) -> None:
        self.worker, self._folder = worker, folder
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
            "has_unsaved": bool(self._history) and not self._folder and self.document not in self._kept,
            "saved_in": self._folder and str(self._folder.path),
            "refusal": self.refusal,
            **self.progress(),
        }

    def progress(self) -> Json:
        return {"version": self._version, "is_busy": self._job.locked(), "stage": self.worker.stage}

    def open(self, version: int, model: Path | None, linked: tuple[Path, ...], given: Mapping[str, Any]) -> None:
        """It can be undone like an edit. With a saved plan, the model must be an export of the same project."""
        with self.job(version):
            if self._folder and (saved := self._folder.read()):
                self._add(self.worker.call("resume", saved, model, linked, given))
            else:
                self._add(self.worker.call("open", model, linked, given))
            self._kept.append(self.document)

    def edit(self, version: int, method: str, *arguments: Any, **named: Any) -> None:
        with self.job(version):
            self._add(self.worker.call(method, self.document, *arguments, **named))

    def question(self, method: str, **named: Any) -> Any:
        """It never waits for a job. A browser has only a few connections, and needs one to cancel."""
        if self._job.locked():
            raise ConflictError(_BUSY)
        return self.worker.call(method, self.document, **named)

    def step(self, version: int, by: int) -> None:
        with self.job(version):
            if 0 <= self._place + by < len(self._history):
                self._save(self._history[self._place + by].document)
                self._go_to(self._place + by)

    def download(self, version: int, kind: str) -> "Download":
        with self.job(version):
            file: Download = self.worker.call("download", self.document, kind)
            self._kept.append(self.document)
            return file

    def close(self) -> None:
        """Nothing is saved after this, so another editor may have the folder."""
        while not self._job.acquire(timeout=0.1):
            self.worker.stop()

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

    def _add(self, edited: Edited) -> None:
        self._save(edited.document)
        self._history[self._place + 1 :] = [edited]
        self._go_to(self._place + 1)

    def _save(self, document: Document) -> None:
        """Before the edit is answered. One that cannot be saved is refused."""
        if self._folder:
            self._folder.write(document, self.worker.call("snapshot", document))

    def _go_to(self, place: int) -> None:
        self._place, self._version, self.refusal = place, self._version + 1, None
