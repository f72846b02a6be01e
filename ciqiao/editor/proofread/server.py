"""The page's server. It listens on loopback, and answers only its own page."""

import json
import os
import socket
from collections.abc import Awaitable, Callable
from threading import Lock
from typing import Any

import uvicorn
from pydantic import ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers
from starlette.middleware import Middleware
from starlette.requests import Request as Call
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from ciqiao.editor.proofread.desk import Desk, Request
from ciqiao.editor.proofread.records import Task
from ciqiao.errors import CiqiaoError, InputError
from ciqiao.report.frame import framed

ADDRESS = "127.0.0.1"
# The same at each start, so that an open page outlives a restart.
USUAL_PORT = 4230
LARGEST_UPLOAD = 200_000_000
SCRIPTS = ("sheet", "text", "panel", "terms", "documents", "main")
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class _OwnPageOnly:
    """Other sites can make a browser call loopback, or point a name of their own at it."""

    def __init__(self, app: ASGIApp, port: int) -> None:
        self._app = app
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in (ADDRESS, "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        headers = Headers(scope=scope)
        host = headers.get("host", "").lower()
        is_own = (
            host in self._hosts
            and headers.get("origin", f"http://{host}") == f"http://{host}"
            and headers.get("sec-fetch-site", "none") in ("none", "same-origin")
            # No form can send this header, and no other site's script without leave.
            and (scope["method"] in ("GET", "HEAD") or "x-ciqiao" in headers)
        )
        refusal = PlainTextResponse("Open the address that `ciqiao proofread` printed.", 403)
        await (self._app if is_own else refusal)(scope, receive, send)


def application(desk: Desk, port: int) -> Starlette:
    lock = Lock()

    def endpoint(work: Callable[[Call, bytes], Any]) -> Callable[[Call], Awaitable[Response]]:
        def alone(call: Call, body: bytes) -> Response:
            with lock:
                return _response(work(call, body))

        async def answer(call: Call) -> Response:
            try:
                return await run_in_threadpool(alone, call, await _body(call))
            except CiqiaoError as error:
                return _response({"error": str(error)}, 400)
            except ValidationError:
                return _response({"error": "error.request"}, 400)

        return answer

    def page(call: Call, body: bytes) -> str:
        data = {"name": "", "documents": desk.documents(), "targets": desk.live.targets}
        own = {"task": desk.task.model_dump()}
        return framed("ciqiao.editor.proofread", "proofread", SCRIPTS, data | own, asks=True)

    def add(call: Call, body: bytes) -> Any:
        query = call.query_params
        return desk.add(query.get("name", ""), body, Task.model_validate(dict(query)))

    def key(call: Call) -> str:
        return str(call.path_params["key"])

    def ask(call: Call, body: bytes) -> Any:
        return desk.ask(key(call), Request.model_validate_json(body))

    def result(call: Call, body: bytes) -> bytes:
        return desk.result(key(call), call.query_params.get("version", ""))

    calls: list[tuple[str, str, Callable[[Call, bytes], Any]]] = [
        ("GET", "/", page),
        ("POST", "/documents", add),
        ("POST", "/documents/{key}", ask),
        ("DELETE", "/documents/{key}", lambda call, _: desk.remove(key(call))),
        ("GET", "/documents/{key}/names", lambda call, _: desk.names(key(call))),
        ("GET", "/documents/{key}/result", result),
    ]
    routes = [Route(path, endpoint(work), methods=[method]) for method, path, work in calls]
    return Starlette(routes=routes, middleware=[Middleware(_OwnPageOnly, port=port)])


async def _body(call: Call) -> bytes:
    body = bytearray()
    async for chunk in call.stream():
        body += chunk
        if len(body) > LARGEST_UPLOAD:
            raise InputError("error.large")
    return bytes(body)


def _response(content: Any, status: int = 200) -> Response:
    if isinstance(content, bytes):
        return Response(content, status, _HEADERS, "application/octet-stream")
    is_page = isinstance(content, str)
    text = content if is_page else json.dumps(content, ensure_ascii=False, separators=(",", ":"))
    # Half of a surrogate pair becomes the escape by which JSON writes it.
    data = text.encode(errors="backslashreplace")
    return Response(data, status, _HEADERS, "text/html" if is_page else "application/json")


def listening(port: int | None) -> socket.socket:
    """With no port given: the usual one or, if that is taken, any."""
    try:
        return socket.create_server((ADDRESS, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return listening(0)
        raise InputError(f"--port {port}: {os.strerror(error.errno or 0)}") from None


def server_of(desk: Desk, listener: socket.socket) -> uvicorn.Server:
    """Start it with `run([listener])`."""
    app = application(desk, listener.getsockname()[1])
    quiet: dict[str, Any] = {"log_config": None, "access_log": False, "server_header": False}
    return uvicorn.Server(
        uvicorn.Config(app, lifespan="off", ws="none", proxy_headers=False, **quiet)
    )
