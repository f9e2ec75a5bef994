"""The editor's routes. Slow work runs in threads that wait for the worker, so the server always answers."""

import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from urllib.parse import quote

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.types import ASGIApp

from bim_bspo.errors import InputError

from ..drawing.svg import pens_css
from ..inputs.settings import read_given
from .guard import Guard
from .session import ConflictError, Session
from .uploads import TooLargeError, Uploads

_HERE = Path(__file__).parent
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_EDITS = (
    *("plan", "pick", "move", "delete", "pin", "role"),
    *("setting", "names", "list_rooms", "serve", "zone", "unzone", "wall_type", "rely", "silence", "unlink"),
)
_QUESTIONS = ("storey", "stack", "marks", "drag", "point")
_COMPARISONS = ("curve", "radios")


def sample_path() -> Path:
    """Inside an installed package, or else in the checkout."""
    packed = _HERE / "sample" / "office.ifc"
    return packed if packed.exists() else _HERE.parent.parent / "sample_ifc" / "office.ifc"


class Editor:
    def __init__(self, session: Session, uploads: Uploads, given: Mapping[str, Any]) -> None:
        self._session, self._uploads = session, uploads
        self._given = given
        self.last_asked_s = time.monotonic()
        files = (_HERE / "static").iterdir()
        self._files = {path.name: path.read_bytes() for path in files} | {"pens.css": pens_css().encode()}

    def app(self, token: str, port: int) -> ASGIApp:
        routes = [
            Route("/upload", self._upload, methods=["PUT"]),
            Route("/api/{action}", self._api, methods=["POST"]),
            Route("/{name:path}", self._file),
        ]
        app = Starlette(routes=[Mount(f"/{token}", routes=routes)], exception_handlers={InputError: self._refused})
        return Guard(app, token, port)

    def open_at_start(self, model: Path, linked: tuple[Path, ...]) -> None:
        try:
            self._session.open(0, model, linked, self._given)
        except InputError as error:
            self._session.refusal = str(error)

    async def _file(self, request: Request) -> Response:
        name = request.path_params["name"] or "index.html"
        if name not in self._files:
            return Response(status_code=404)
        return Response(self._files[name], media_type=_TYPES[Path(name).suffix])

    async def _upload(self, request: Request) -> Response:
        try:
            return JSONResponse(
                {"key": await self._uploads.store(request.query_params.get("name", ""), request.stream())}
            )
        except (ClientDisconnect, OSError) as error:
            raise InputError(
                f"The file did not arrive whole ({str(error) or 'it was cut off'}). Drop it again."
            ) from None

    async def _api(self, request: Request) -> Response:
        self.last_asked_s = time.monotonic()
        try:
            asked = dict(await request.json())
            version = int(asked.pop("version", -1))
        except (ValueError, TypeError):
            raise InputError("The request is not a JSON object. Reload the page.") from None
        return await run_in_threadpool(self._answer, request.path_params["action"], version, asked)

    def _answer(self, action: str, version: int, asked: dict[str, Any]) -> Response:
        session = self._session
        if action in _QUESTIONS:
            return JSONResponse(session.question(action, **asked))
        if action == "progress":
            return JSONResponse(session.progress())
        if action in _COMPARISONS:
            with session.job(version):
                return JSONResponse(session.worker.call(action, session.document))
        if action == "download":
            file = session.download(version, str(asked.get("kind")))
            headers = {"X-Name": quote(file.name), "X-Warnings": quote(" ".join(file.warnings))}
            return Response(file.content, media_type="application/octet-stream", headers=headers)
        if action in _EDITS:
            session.edit(version, action, **asked)
        elif action in ("undo", "redo"):
            session.step(version, 1 if action == "redo" else -1)
        elif action == "sample":
            session.open(version, sample_path(), (), self._given)
        elif action == "open":
            files = self._uploads.paths(asked["settings"]) if asked.get("settings") else []
            given = {key: value for values in (self._given, *map(read_given, files)) for key, value in values.items()}
            session.open(version, *self._uploads.model_and_links(asked.get("keys", ())), given)
        elif action == "link":
            session.edit(version, "link", tuple(self._uploads.paths(asked.get("keys", ()))))
        elif action in ("load", "readings"):
            session.edit(version, action, self._uploads.paths(asked.get("keys", ()))[0])
        elif action == "forget_readings":
            session.edit(version, "readings")
        elif action == "cancel":
            session.worker.stop()
        elif action != "state":
            return Response(status_code=404)
        return JSONResponse(session.state())

    async def _refused(self, _: Request, error: Exception) -> Response:
        """A refusal is an answer like any other. Only the two that a program must notice have a status."""
        status = 409 if isinstance(error, ConflictError) else 413 if isinstance(error, TooLargeError) else 200
        return JSONResponse({"error": self._uploads.without_folders(str(error))}, status)
