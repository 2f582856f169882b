"""The child process that holds a workspace's Prefect server.

It prints its port, or why it cannot start, and ends when its standard input closes. So it cannot outlive its
parent, even one that is killed outright, on any operating system.
"""

import os
import socket
import sys
import threading
from pathlib import Path
from typing import TYPE_CHECKING

from filelock import FileLock, Timeout

if TYPE_CHECKING:
    from starlette.types import ASGIApp

BUSY = "busy"
NO_PORT = "no port: "
# Written once the database is set up. Without it, a database is the remains of an interrupted first start.
READY_MARK = "database.ready"
# Holds the API's address while `serve` is up, for `run` to join.
ADDRESS_FILE = "address"


def main(home: Path, host: str, port: int, is_embedded: bool, results: Path | None) -> None:
    lock = FileLock(home / "server.lock")  # two servers must not share one SQLite file
    try:
        lock.acquire(blocking=False)
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except Timeout:
        print(BUSY, flush=True)
        return
    except OSError as problem:
        cause = ascii(problem.strerror or problem).strip("'").partition(" (")[0]
        print(f"{NO_PORT}{problem.errno or 0} {cause}", flush=True)
        return
    (home / ADDRESS_FILE).unlink(missing_ok=True)
    if not (home / READY_MARK).exists():
        for remains in home.glob("prefect.db*"):
            remains.unlink()
    port = listener.getsockname()[1]
    os.environ |= {
        "PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS": f"http://{host}:{port}",
        "PREFECT_SERVER_UI_API_URL": "/api",
        "PREFECT_SERVER_UI_STATIC_DIRECTORY": str(home / "ui"),  # the installed package may be read-only
        "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",  # seconds of start-up; a block registers itself when saved
    }
    if is_embedded:  # as Prefect's own launcher does; by argument, its services would build a second app
        os.environ |= {"PREFECT__SERVER_EPHEMERAL": "1", "PREFECT_SERVER_UI_ENABLED": "false"}
    print(port, flush=True)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # nobody reads the pipe from here on
    parent = _pipe_from_parent()

    import uvicorn
    from prefect.server.api.server import create_app

    app = _at_the_door(create_app(final=True), results)
    server = uvicorn.Server(uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=3))

    def stop_with_parent() -> None:
        while os.read(parent, 1024):
            pass
        (home / ADDRESS_FILE).unlink(missing_ok=True)
        server.should_exit = True

    threading.Thread(target=stop_with_parent, daemon=True).start()
    server.run([listener])
    os._exit(0)  # the database is closed; unloading Prefect's modules would take another second


def _pipe_from_parent() -> int:
    """Move the pipe off the standard input.

    On Windows, a library such as NumPy looks at that input as it loads, and hangs while another thread is reading it.
    """
    pipe, nothing = os.dup(0), os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    return pipe


def _at_the_door(app: "ASGIApp", results: Path | None) -> "ASGIApp":
    """Put the guard, and for `serve` the reports, in front of Prefect's application."""
    from prefect.settings import PREFECT_SERVER_API_AUTH_STRING

    from resguardo.flows.display import display_of
    from resguardo.flows.web.guard import guarded
    from resguardo.flows.web.pages import with_pages
    from resguardo.report.language import Display
    from resguardo.workspace import Workspace

    password = PREFECT_SERVER_API_AUTH_STRING.value()
    if results is None:
        return guarded(app, password, Display())
    display = display_of(Workspace(results.parent))
    return guarded(with_pages(app, results, password, display), password, display)


if __name__ == "__main__":
    main(
        Path(sys.argv[1]),
        sys.argv[2],
        int(sys.argv[3]),
        sys.argv[4] == "embedded",
        Path(sys.argv[5]) if sys.argv[5] else None,
    )
