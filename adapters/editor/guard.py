"""Only our own page may use the server. Any site that the user visits can make the browser send it requests."""

import secrets

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class Guard:
    """The token is the first part of every path, so that the page's relative addresses carry it."""

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self._app, self._token = app, token
        self._hosts = (f"127.0.0.1:{port}", f"localhost:{port}")

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        headers = Headers(scope=scope)
        host, token = headers.get("host"), scope["path"].lstrip("/").partition("/")[0]
        is_ours = host in self._hosts and headers.get("origin", f"http://{host}") == f"http://{host}"
        if is_ours and secrets.compare_digest(token.encode(errors="replace"), self._token.encode()):
            await self._app(scope, receive, send_with_headers)
        else:
            await PlainTextResponse("Use the address that `bim-bspo open` printed.", 403)(
                scope, receive, send_with_headers
            )
