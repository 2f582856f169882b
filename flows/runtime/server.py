"""Starting and stopping a workspace's Prefect server. Importing this does not import Prefect."""

import os
import shutil
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

import httpx

from resguardo.findings import N_, InputError, error
from resguardo.flows.runtime import server_process
from resguardo.flows.runtime.children import start_child
from resguardo.report.language import say
from resguardo.sources import cause_of
from resguardo.store.files import unwritable, write_atomically

_START_LIMIT_S = 300
_STOP_LIMIT_S = 20
_LARGEST_LOG_BYTES = 5_000_000


@dataclass(frozen=True)
class Address:
    host: str = "127.0.0.1"
    port: int = 0  # any free port
    results: Path | None = None  # the folder whose portfolio and reports are served there

    def api_url(self, port: str) -> str:
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(self.host, self.host)
        return f"http://{f'[{host}]' if ':' in host else host}:{port}/api"


@dataclass(frozen=True)
class Server:
    home: Path
    api_url: str
    process: "subprocess.Popen[str] | None"  # This is None when another command joins the server of `serve`.

    def wait_until_ready(self) -> None:
        try:
            # The port is open from the start, so this one request waits for the server.
            httpx.get(f"{self.api_url}/health", timeout=_START_LIMIT_S, trust_env=False).raise_for_status()
        except httpx.HTTPError:
            raise _failed(self.home) from None
        write_atomically(self.home / server_process.READY_MARK, b"")

    def advertise(self) -> None:
        write_atomically(self.home / server_process.ADDRESS_FILE, self.api_url.encode())


class KeptServer(ExitStack):
    """The server of `serve`, which is started again at the same address if it dies or hangs."""

    def __init__(self, home: Path, progress: Callable[[str], None], address: Address) -> None:
        super().__init__()
        self._home, self._progress = home, progress
        self.server = self.enter_context(own_server(home, progress, address))
        self._address = replace(address, port=httpx.URL(self.server.api_url).port or address.port)
        self._started_at = time.monotonic()

    def keep_up(self, hung_after_s: float, silent_s: float) -> bool:
        """Return whether it had to be started again. It has not answered for `silent_s`."""
        _trim_log(self._home)
        assert self.server.process is not None
        if self.server.process.poll() is None and min(silent_s, time.monotonic() - self._started_at) < hung_after_s:
            return False
        self.close()
        self.server = self.enter_context(own_server(self._home, self._progress, self._address))
        self._started_at = time.monotonic()
        self.server.wait_until_ready()
        self.server.advertise()
        return True


def _trim_log(home: Path) -> None:
    """Move a long log to server.log.1. It is copied and emptied, because the server keeps it open."""
    with suppress(OSError):
        if (home / "server.log").stat().st_size > _LARGEST_LOG_BYTES:
            shutil.copyfile(home / "server.log", home / "server.log.1")
            os.truncate(home / "server.log", 0)


def _failed(home: Path) -> InputError:
    text = N_(
        "The Prefect server is not running; {log} says why. Check that the disk is not full. If its database is "
        "damaged, delete the folder {home}: it holds only what the Prefect UI shows, and no result."
    )
    return InputError(error("prefect.not_started", text, log=str(home / "server.log"), home=str(home)))


@contextmanager
def own_server(home: Path, progress: Callable[[str], None], address: Address | None = None) -> Iterator[Server]:
    """The workspace's server, launched before Prefect is imported here so that both load at once.

    With an address, it is a full server with its UI. Without, it is that of `serve` if it is up, and otherwise
    Prefect's embedded one.
    """
    is_waiting = False
    while True:
        with _process(home, address) as process:
            assert process.stdout is not None
            answer = process.stdout.readline().strip()
            if answer.isdecimal():
                yield Server(home, (address or Address()).api_url(answer), process)
                return
        if address and answer.startswith(server_process.NO_PORT):
            text = N_("Port {port} on {host} cannot be opened: {cause}. Choose another with --port.")
            number, _, reason = answer.removeprefix(server_process.NO_PORT).partition(" ")
            cause = cause_of(OSError(int(number), reason))
            raise InputError(error("serve.port_busy", text, port=address.port, host=address.host, cause=cause))
        if answer != server_process.BUSY:
            raise _failed(home)
        if address is None and (served := _served_at(home)):
            yield Server(home, served, None)
            return
        if not is_waiting:
            is_waiting = True
            progress(say("Waiting for another run in this workspace"))
        time.sleep(1)


def _served_at(home: Path) -> str | None:
    with suppress(OSError):
        return (home / server_process.ADDRESS_FILE).read_text(encoding="utf-8")
    return None


@contextmanager
def _process(home: Path, address: Address | None) -> Iterator["subprocess.Popen[str]"]:
    place = address or Address()
    arguments = str(home), place.host, str(place.port), "full" if address else "embedded", str(place.results or "")
    environment = {"PREFECT_HOME": str(home), "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "WARNING"}
    environment["PREFECT_INTERNAL_LOGGING_LEVEL"] = "ERROR"
    _trim_log(home)
    try:
        with (home / "server.log").open("ab") as log:
            process = start_child(server_process.__name__, *arguments, environment=environment, stderr=log, cwd=home)
    except OSError as problem:
        raise unwritable(home / "server.log", problem) from None
    try:
        yield process
    finally:
        try:
            process.communicate(timeout=_STOP_LIMIT_S)
        except subprocess.TimeoutExpired:
            process.kill()
            process.communicate()
