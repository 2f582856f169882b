"""A Prefect server for the length of a command: the one in PREFECT_API_URL, or else Prefect's embedded one."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from uuid import UUID

from resguardo.findings import InputError, error
from resguardo.flows.environment import prefect_home, prepare_environment
from resguardo.flows.server import embedded_server
from resguardo.store.files import unwritable

_RECORDING_LIMIT_S = 30


@contextmanager
def prefect_session(results: Path, meanwhile: Callable[[], object], progress: Callable[[str], None]) -> Iterator[None]:
    """`meanwhile` runs while the embedded server starts, which takes several seconds of another core."""
    home = prefect_home(results)
    try:
        home.mkdir(parents=True, exist_ok=True)
    except OSError as problem:
        raise unwritable(home, problem) from None
    prepare_environment(results)
    progress("Starting Prefect")
    if address := os.environ.get("PREFECT_API_URL"):
        with _connected_to(address):
            yield
        return
    with embedded_server(home, progress) as server:
        meanwhile()
        server.wait_until_ready()
        with _connected_to(server.api_url):
            try:
                yield
            finally:
                _close_connections()


@contextmanager
def _connected_to(address: str) -> Iterator[None]:
    from prefect.client.orchestration import get_client
    from prefect.settings import PREFECT_API_URL, temporary_settings

    with temporary_settings({PREFECT_API_URL: address}):
        with get_client(sync_client=True) as client:
            problem = client.api_healthcheck()
        if problem is not None:
            text = "The Prefect server at {address} does not answer ({cause}). Start it, or unset PREFECT_API_URL."
            raise InputError(error("prefect.unreachable", text, address=address, cause=str(problem)))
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
