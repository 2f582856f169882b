"""Serves the portfolio, the reports and their workbooks, and no other file."""

import base64
import hmac
import re
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import quote

import uvicorn
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from resguardo.findings import N_, InputError, Phrase, error
from resguardo.flows.web.addresses import PAGES, PORTFOLIO
from resguardo.flows.web.guard import guarded
from resguardo.report.language import Display, current_display, displayed, say
from resguardo.sources import cause_of

_DOCUMENT = re.compile(r"portfolio\.html|(?:runs/(?P<dam>[^./][^/]*)/[0-9-]+|latest/[^./][^/]*)/report\.(?:html|xlsx)")
_WORKBOOK_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_HEADERS = {
    # The sandbox gives a page an origin of its own and no scripts, so even an altered report cannot use the API.
    "Content-Security-Policy": "sandbox allow-downloads allow-modals; default-src 'none'; img-src data:; "
    "style-src 'unsafe-inline'; form-action 'none'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",  # An old verdict must not come back from a cache.
}
_SPARE_PORTS = 10


def with_pages(others: ASGIApp | None, results: Path, password: str | None, display: Display) -> ASGIApp:
    """Return an application that serves the documents, and leaves every other address to `others`."""

    def answer(scope: Scope) -> Response:
        with displayed(display):
            if password and not _has_password(Headers(scope=scope), password):
                asking = {"WWW-Authenticate": 'Basic realm="resguardo", charset="UTF-8"'}
                return PlainTextResponse(say("Give the user and the password of the Prefect server."), 401, asking)
            if scope["method"] not in ("GET", "HEAD"):
                return Response(status_code=405, headers={"Allow": "GET, HEAD"})
            return _document(results, scope["path"].removeprefix(PAGES) or PORTFOLIO)

    async def app(scope: Scope, receive: Receive, send: Send) -> None:
        # A browser sends a password again to every address in the folder that asked for it. So only addresses that
        # it sees under PAGES may ask. Otherwise, it would lend the password to another site's calls to the API.
        if scope["type"] == "http" and scope["raw_path"].startswith(PAGES.encode()):
            await (await run_in_threadpool(answer, scope))(scope, receive, send)
        elif others and scope.get("path") != PAGES.rstrip("/"):
            await others(scope, receive, send)
        elif scope["type"] == "http":
            is_entrance = scope["path"] in ("/", PAGES.rstrip("/"))
            response = RedirectResponse(f".{PAGES}{PORTFOLIO}") if is_entrance else Response(status_code=404)
            await response(scope, receive, send)

    return app


def _has_password(headers: Headers, password: str) -> bool:
    expected = b"Basic " + base64.b64encode(password.encode())
    return hmac.compare_digest(headers.get("authorization", "").encode("latin-1"), expected)


def _document(results: Path, name: str) -> Response:
    if named := _DOCUMENT.fullmatch(name):
        with suppress(OSError, ValueError, RuntimeError):
            path = results.resolve() / name
            if path.resolve() == path and path.is_file():  # A link could lead to any file.
                # It is read whole, because Windows cannot replace a file while a slow download holds it open.
                if path.suffix == ".html":
                    return Response(path.read_bytes(), headers=_HEADERS, media_type="text/html")
                saved_as = "-".join(filter(None, (named["dam"], path.parent.name)))
                download = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(saved_as)}.xlsx"}
                return Response(path.read_bytes(), headers=_HEADERS | download, media_type=_WORKBOOK_TYPE)
    if name == PORTFOLIO:
        text = say("No dam has been evaluated yet. The portfolio will appear here after the first run.")
        return PlainTextResponse(text, 404, _HEADERS | {"Refresh": "5"})
    text = say("There is no such report. Its run may have been deleted. The portfolio links to the present ones.")
    return PlainTextResponse(text, 404, _HEADERS)


@contextmanager
def pages_alone(results: Path, host: str, port: int, password: str | None) -> Iterator[int]:
    """Serve the documents from this process, for a `serve` that has joined another server. Yield the port."""
    app = guarded(with_pages(None, results, password, current_display()), password, current_display())
    config = uvicorn.Config(app, log_config=None, lifespan="off", ws="none", timeout_graceful_shutdown=3)
    server = uvicorn.Server(config)
    with _listener(host, port) as listener:
        port = listener.getsockname()[1]
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        try:
            yield port
        finally:
            server.should_exit = True
            thread.join(10)


def _listener(host: str, port: int) -> socket.socket:
    """Open the port or the next free one, because the server that was joined often has the usual port."""
    cause: Phrase | str = ""
    for number in range(port, min(port + _SPARE_PORTS, 65535) + 1):
        try:
            return socket.create_server((host, number), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
        except OSError as problem:
            cause = cause_of(problem)
    text = N_("Port {port} on {host} cannot be opened: {cause}. Choose another with --port.")
    raise InputError(error("serve.port_busy", text, port=port, host=host, cause=cause))
