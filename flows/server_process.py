"""The child process that holds a workspace's Prefect server.

It prints its port, or BUSY, and ends when its standard input closes. So it cannot outlive its parent,
even one that is killed outright, on any operating system.
"""

import os
import socket
import sys
import threading
from pathlib import Path

from filelock import FileLock, Timeout

BUSY = "busy"
# Written once the database has been set up. Without it, a database is the remains of an interrupted first start.
READY_MARK = "database.ready"


def main(home: Path) -> None:
    lock = FileLock(home / "server.lock")  # two servers must not share one SQLite file
    try:
        lock.acquire(blocking=False)
    except Timeout:
        print(BUSY, flush=True)
        return
    if not (home / READY_MARK).exists():
        for remains in home.glob("prefect.db*"):
            remains.unlink()
    listener = socket.create_server(("127.0.0.1", 0))
    port = listener.getsockname()[1]
    os.environ["PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS"] = f"http://127.0.0.1:{port}"
    os.environ["PREFECT_SERVER_REGISTER_BLOCKS_ON_START"] = "false"  # seconds of start-up; a run uses no block
    print(port, flush=True)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # nobody reads the pipe from here on

    import uvicorn
    from prefect.server.api.server import create_app

    server = uvicorn.Server(
        uvicorn.Config(create_app(ephemeral=True, final=True), log_level="warning", timeout_graceful_shutdown=3)
    )

    def stop_with_parent() -> None:
        while os.read(sys.stdin.fileno(), 1024):
            pass
        server.should_exit = True

    threading.Thread(target=stop_with_parent, daemon=True).start()
    server.run([listener])
    os._exit(0)  # the database is closed; unloading Prefect's modules would take another second


if __name__ == "__main__":
    main(Path(sys.argv[1]))
