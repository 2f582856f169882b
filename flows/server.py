"""Starting and stopping a workspace's Prefect server. Importing this does not import Prefect."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx

from resguardo.findings import InputError, error
from resguardo.flows import server_process

_START_LIMIT_S = 300
_STOP_LIMIT_S = 20


@dataclass(frozen=True)
class Server:
    home: Path
    api_url: str

    def wait_until_ready(self) -> None:
        try:
            # The port is open from the start, so this one request waits for the server.
            httpx.get(f"{self.api_url}/health", timeout=_START_LIMIT_S, trust_env=False).raise_for_status()
        except httpx.HTTPError:
            raise _failed(self.home) from None
        (self.home / server_process.READY_MARK).touch()


def _failed(home: Path) -> InputError:
    text = (
        "The Prefect server did not start; {log} says why. If its database is damaged, delete the folder {home}: "
        "it holds only what the Prefect UI shows, and no result."
    )
    return InputError(error("prefect.not_started", text, log=str(home / "server.log"), home=str(home)))


@contextmanager
def embedded_server(home: Path, progress: Callable[[str], None]) -> Iterator[Server]:
    """Prefect's embedded server, launched before Prefect is imported here so that both load at once."""
    while True:
        with _process(home) as process:
            assert process.stdout is not None
            answer = process.stdout.readline().strip()
            if answer.isdecimal():
                yield Server(home, f"http://127.0.0.1:{answer}/api")
                return
        if answer != server_process.BUSY:
            raise _failed(home)
        progress("Waiting for another run in this workspace")
        time.sleep(1)


@contextmanager
def _process(home: Path) -> Iterator["subprocess.Popen[str]"]:
    with (home / "server.log").open("ab") as log:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", server_process.__name__, str(home)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            text=True,
            cwd=home,
            env={
                **os.environ,
                "PREFECT_HOME": str(home),
                "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "WARNING",
            },
            # Out of reach of Ctrl-C: the server must stay up while the interrupted run is recorded.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
    try:
        yield process
    finally:
        try:
            process.communicate(timeout=_STOP_LIMIT_S)
        except subprocess.TimeoutExpired:
            process.kill()
            process.communicate()
