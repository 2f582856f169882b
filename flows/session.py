"""A Prefect server for the length of a command: the one in PREFECT_API_URL, or else Prefect's embedded one."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from contextvars import copy_context
from pathlib import Path
from uuid import UUID

from filelock import FileLock, Timeout

from resguardo.findings import InputError, error
from resguardo.flows.environment import prefect_home, prepare_environment
from resguardo.store.files import unwritable

_RECORDING_LIMIT_S = 30


@contextmanager
def prefect_session(
    results: Path, meanwhile: Callable[[], object], progress: Callable[[str], None]
) -> Iterator[None]:
    """`meanwhile` runs while the embedded server starts, which takes several seconds of another core."""
    home = prefect_home(results)
    try:
        home.mkdir(parents=True, exist_ok=True)
    except OSError as problem:
        raise unwritable(home, problem) from None
    prepare_environment(results)
    progress("Starting Prefect")
    from prefect.settings import get_current_settings

    if address := get_current_settings().api.url:
        _require_answer(address)
        yield
    else:
        with _exclusive(home, progress), _embedded_server(home, meanwhile):
            yield


def _require_answer(address: str) -> None:
    from prefect.client.orchestration import get_client

    with get_client(sync_client=True) as client:
        problem = client.api_healthcheck()
    if problem is not None:
        text = (
            "The Prefect server at {address} does not answer ({cause}). Start it, or unset PREFECT_API_URL."
        )
        raise InputError(error("prefect.unreachable", text, address=address, cause=str(problem)))


@contextmanager
def _exclusive(home: Path, progress: Callable[[str], None]) -> Iterator[None]:
    """Two embedded servers must not share one SQLite file."""
    lock = FileLock(home / "embedded.lock")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        progress("Waiting for another run in this workspace")
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


@contextmanager
def _embedded_server(home: Path, meanwhile: Callable[[], object]) -> Iterator[None]:
    from prefect.server.api.server import SubprocessASGIServer
    from prefect.settings import (
        PREFECT_API_URL,
        PREFECT_HOME,
        PREFECT_SERVER_DATABASE_CONNECTION_URL,
        temporary_settings,
    )

    # Stated outright, since Prefect read its home at import and this may be another workspace.
    database = f"sqlite+aiosqlite:///{home / 'prefect.db'}"
    with ExitStack() as stack:
        stack.enter_context(
            temporary_settings({PREFECT_HOME: home, PREFECT_SERVER_DATABASE_CONNECTION_URL: database})
        )
        server = SubprocessASGIServer()
        stack.callback(server.stop)
        with ThreadPoolExecutor(1) as pool:
            starting = pool.submit(copy_context().run, server.start)
            meanwhile()
            starting.result()
        stack.enter_context(temporary_settings({PREFECT_API_URL: server.api_url}))
        stack.callback(_close_connections)
        yield


def _close_connections() -> None:
    """Prefect sends logs and events from threads that would otherwise outlive the server."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    APILogWorker.drain_all(timeout=_RECORDING_LIMIT_S)
    EventsWorker.drain_all(timeout=_RECORDING_LIMIT_S)


def wait_until_recorded(task_runs: dict[UUID, int]) -> bool:
    """Wait for the server to hold so many finished task runs of each flow run. It records them in batches."""
    from prefect.client.orchestration import get_client

    query = {
        "flow_runs": {"id": {"any_": [str(flow_run) for flow_run in task_runs]}},
        "task_runs": {"state": {"type": {"any_": ["COMPLETED", "FAILED", "CRASHED", "CANCELLED"]}}},
    }
    deadline = time.monotonic() + _RECORDING_LIMIT_S
    with get_client(sync_client=True) as client:
        while client.request("POST", "/task_runs/count", json=query).json() < sum(task_runs.values()):
            if time.monotonic() > deadline:
                return False
            time.sleep(0.1)
    return True
