"""The server: its guards, and each request handed to its handler.

Every address begins with a token that only the terminal has seen, so no other page or user can ask anything.
"""

import asyncio
import gc
import json
import os
import secrets
import shutil
import socket
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from importlib import resources
from pathlib import Path, PurePosixPath

import uvicorn
from starlette.applications import Starlette
from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, JSONResponse, PlainTextResponse, Response, StreamingResponse
from starlette.routing import Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ..articles.text import MAX_ARTICLE_BYTES
from ..diagnostics import Code, WellcitedError, refusal
from ..inputs import MAX_FILE_BYTES
from ..storage import cannot_write
from .desk import OWN, Desk
from .handlers import HANDLERS, Ask, Cancelled, Reply, problem, reply_to
from .lanes import Job, Lane, telling

HOST = "127.0.0.1"
UPLOAD_LIMITS = {"table": MAX_FILE_BYTES, "article": MAX_ARTICLE_BYTES}
MAX_REQUEST_BYTES = 20_000_000
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; "
    "img-src data:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
# A report is a file in the folder, and so may have come from anyone. It is shown as a stranger's page.
_SANDBOX = {
    "Content-Security-Policy": "sandbox allow-scripts; default-src 'none'; style-src 'unsafe-inline'; "
    "script-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
}
_REPORTS = ("report.html", "impact.html", "report.xlsx", "impact.xlsx")
_ASSETS = {".css": "text/css", ".js": "text/javascript"}


def serve(folder: Path, port: int, announce: Callable[[str], None]) -> None:
    """Runs until it is interrupted. With port 0, any free one is taken."""
    root = Path(os.path.realpath(folder))
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        cure = "leave out --port, and a free one is taken"
        raise refusal(
            Code.USAGE, f"cannot listen on port {port}: {os.strerror(error.errno or 0)}", cure=cure
        ) from None
    site, token, port = _Site(root), secrets.token_urlsafe(18), listener.getsockname()[1]
    gc.set_threshold(100_000)
    with listener, Desk(root).confining():
        config = uvicorn.Config(
            _Guard(site.app(f"/{token}/"), token, port),
            log_level="critical",
            lifespan="off",
            ws="none",
            server_header=False,
            proxy_headers=False,
            timeout_graceful_shutdown=1,
        )
        try:
            announce(f"http://{HOST}:{port}/{token}/")
            uvicorn.Server(config).run([listener])
        finally:
            site.close()


class _Guard:
    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self.app, self.token, self.host = app, token, HOST if port == 80 else f"{HOST}:{port}"

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                for name, value in _HEADERS.items():
                    MutableHeaders(scope=message).setdefault(name, value)
            await send(message)

        headers, given = Headers(scope=scope), [*scope["path"].split("/"), ""][1]
        is_ours = (
            headers.getlist("host") == [self.host]
            and headers.getlist("origin") in ([], [f"http://{self.host}"])
            and secrets.compare_digest(given.encode(errors="replace"), self.token.encode())
        )
        refused = PlainTextResponse("Open the whole address that `wellcited workbench` printed.", 403)
        await (self.app if is_ours else refused)(scope, receive, with_headers)


class _Site:
    def __init__(self, root: Path) -> None:
        self.root = root
        self.lanes = {each.lane: Lane(each.lane, root) for each in HANDLERS.values() if each.lane}
        self.uploads: list[Path] = []

    def app(self, base: str) -> Starlette:
        return Starlette(
            routes=[
                Route(base + "assets/{name}", self.asset),
                Route(base + "report", self.report),
                Route(base + "upload", self.upload, methods=["POST"]),
                Route(base + "do/{name}", self.do, methods=["POST"]),
                Route(base + "{name}", self.page),
                Route(base, self.page),
            ]
        )

    def close(self) -> None:
        for lane in self.lanes.values():
            lane.close()
        for folder in self.uploads:
            shutil.rmtree(folder, ignore_errors=True)

    def asset(self, request: Request) -> Response:
        name, reports = request.path_params["name"], resources.files("wellcited.reports")
        found = (
            it for folder in (reports / "workbench", reports) for it in folder.iterdir() if it.name == name
        )
        file, kind = next(found, None), _ASSETS.get(PurePosixPath(name).suffix)
        return Response(file.read_bytes(), media_type=kind) if file and kind else _not_found()

    def report(self, request: Request) -> Response:
        with suppress(WellcitedError):
            path = Desk(self.root).path(request.query_params.get("file", ""))
            if path.name in _REPORTS and path.is_file():
                return FileResponse(
                    path, headers=_SANDBOX, filename=path.name if path.suffix == ".xlsx" else None
                )
        return _not_found()

    def page(self, request: Request) -> Response:
        name = request.path_params.get("name", "home")
        if name not in HANDLERS or not HANDLERS[name].is_page:
            return _not_found()
        page = reply_to(name, Ask(Desk(self.root), dict(request.query_params)))["html"]
        return Response(page.encode(errors="replace"), media_type="text/html")

    async def do(self, request: Request) -> Response:
        """The answer is a line of JSON for each thing told. Hanging up cancels the work."""
        name, length = request.path_params["name"], request.headers.get("content-length", "")
        if name not in HANDLERS or HANDLERS[name].is_page:
            return _not_found()
        if not length.isdecimal() or int(length) > MAX_REQUEST_BYTES:
            return PlainTextResponse(f"A request has at most {MAX_REQUEST_BYTES:,} bytes.", 413)
        values = None
        with suppress(ValueError, RecursionError, ClientDisconnect):
            values = await request.json()
        if not isinstance(values, dict):
            return PlainTextResponse("A request is an object in JSON.", 400)
        loop, replies = asyncio.get_running_loop(), asyncio.Queue[Reply | None]()

        def deliver(reply: Reply | None) -> None:
            with suppress(RuntimeError):  # The server has stopped.
                loop.call_soon_threadsafe(replies.put_nowait, reply)

        job = Job(name, values, deliver)

        async def watch() -> None:
            """Not every version of the server tells a stream that its reader has gone."""
            while (await request.receive())["type"] != "http.disconnect":
                pass
            job.cancelled.set()

        async def lines() -> AsyncIterator[str]:
            watching = asyncio.create_task(watch())
            try:
                while (reply := await replies.get()) is not None:
                    yield json.dumps(reply) + "\n"
            finally:
                watching.cancel()
                job.cancelled.set()

        if lane := HANDLERS[name].lane:
            self.lanes[lane].submit(job)
        else:
            loop.run_in_executor(None, self._answer, job)
        return StreamingResponse(lines(), media_type="application/x-ndjson")

    def _answer(self, job: Job) -> None:
        try:
            with suppress(Cancelled):
                ask = Ask(Desk(self.root), job.values, telling(job.deliver, job.cancelled))
                job.deliver(reply_to(job.name, ask))
        finally:
            job.deliver(None)

    async def upload(self, request: Request) -> Response:
        """It waits among our own files until a handler takes it. With `size`, it is only vetted."""
        desk, query = Desk(self.root), request.query_params
        name = PurePosixPath(query.get("name", "").replace("\\", "/")).name.strip(". ")
        size, limit = (
            query.get("size") or request.headers.get("content-length", ""),
            UPLOAD_LIMITS.get(query.get("kind", ""), 0),
        )
        try:
            if not name or not name.isprintable() or ":" in name:
                raise refusal(Code.INPUT_FILE, "this file's name cannot be used", cure="rename it")
            if not size.isdecimal() or int(size) > limit:
                message = f"{name} is larger than the limit of {limit:,} bytes"
                raise refusal(Code.INPUT_LIMIT, message, cure="split it")
            if "size" in query:
                return JSONResponse({})
            desk.own_folder()
            self.uploads.append(folder := desk.path(f"{OWN}/uploads/{secrets.token_hex(8)}"))
            folder.mkdir(parents=True)
            with (folder / name).open("xb") as file:
                async for chunk in request.stream():
                    file.write(chunk)
        except WellcitedError as error:
            return JSONResponse(problem(Ask(desk, {}), *error.diagnostics))
        except OSError as error:
            return JSONResponse(problem(Ask(desk, {}), cannot_write(name, error)))
        except ClientDisconnect:
            return Response(status_code=400)
        return JSONResponse({"upload": f"{folder.name}/{name}"})


def _not_found() -> Response:
    return PlainTextResponse("The workbench has no such page.", 404)
