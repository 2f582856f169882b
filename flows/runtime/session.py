"""A Prefect server for the length of a command: that of PREFECT_API_URL or of `serve`, or else the embedded one."""

import os
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any
from uuid import UUID

import httpx

from resguardo.findings import N_, InputError, error
from resguardo.flows.runtime.environment import prefect_home, prepare_environment
from resguardo.flows.runtime.server import own_server
from resguardo.report.language import say
from resguardo.store.files import require_writable

_RECORDING_LIMIT_S = 30
_DROPPED_AT_A_TIME = 20  # It is more than one command adds, and few enough not to delay it.
_ENDED = {"state": {"type": {"any_": ["COMPLETED", "FAILED", "CRASHED", "CANCELLED"]}}}


def prepare_home(results: Path) -> Path:
    home = prefect_home(results)
    for folder in {results / "prefect", home}:
        require_writable(folder)
    prepare_environment(results)
    return home


@contextmanager
def prefect_session(results: Path, meanwhile: Callable[[], object], progress: Callable[[str], None]) -> Iterator[bool]:
    """Yields whether the server is the embedded one. `meanwhile` runs while that starts, on another core."""
    home = prepare_home(results)
    progress(say("Starting Prefect"))
    with ExitStack() as stack:
        address, is_embedded = os.environ.get("PREFECT_API_URL"), False
        if not address:
            server = stack.enter_context(own_server(home, progress))
            meanwhile()
            server.wait_until_ready()
            address, is_embedded = server.api_url, server.process is not None
        stack.enter_context(connected_to(address))
        if is_embedded:
            stack.callback(drop_old_runs)
            stack.callback(close_abandoned_runs)
        yield is_embedded


@contextmanager
def connected_to(address: str) -> Iterator[None]:
    from prefect.client.orchestration import get_client
    from prefect.settings import PREFECT_API_AUTH_STRING, PREFECT_API_URL, temporary_settings

    password = os.environ.get("PREFECT_API_AUTH_STRING") or os.environ.get("PREFECT_SERVER_API_AUTH_STRING")
    with temporary_settings({PREFECT_API_URL: address, **({PREFECT_API_AUTH_STRING: password} if password else {})}):
        try:
            with get_client(sync_client=True) as client:
                client.request("POST", "/flows/count", json={})  # the health check would not try the password
            try:
                yield
            finally:
                _close_connections()
        except httpx.HTTPError as problem:
            text = N_(
                "The Prefect server at {address} does not answer, or refuses: {cause}. Check that it is up and its "
                "disk is not full. If it has a password, set PREFECT_API_AUTH_STRING; to do without it, unset "
                "PREFECT_API_URL."
            )
            cause = str(problem).partition(" for url")[0] or type(problem).__name__
            raise InputError(error("prefect.unreachable", text, address=address, cause=cause)) from None


def _close_connections() -> None:
    """Prefect sends logs and events from threads that would otherwise outlive the server."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    APILogWorker.drain_all(timeout=_RECORDING_LIMIT_S)
    EventsWorker.drain_all(timeout=_RECORDING_LIMIT_S)


def close_abandoned_runs(
    workspace: str | None = None, only_served: bool = False, but: Collection[UUID] | None = None
) -> list[dict[str, Any]]:
    """Close the runs that a dead process left unfinished, and return the flow runs that crashed.

    On a server that others use too, `only_served` limits that to the runs of this workspace's deployments. While
    runs are being executed, `but` names them. Task runs are then left alone, because their states arrive late.
    """
    from prefect.client.orchestration import get_client
    from prefect.exceptions import ObjectNotFound
    from prefect.states import Cancelled, Crashed

    unfinished = {"state": {"type": {"any_": ["PENDING", "RUNNING", "CANCELLING"]}}}
    ours = {"deployments": {"name": {"any_": [workspace]}, "tags": {"all_": ["resguardo"]}}} if only_served else {}
    crashed: Any = Crashed(message=say("The process that was evaluating this dam was stopped."))
    cancelled: Any = Cancelled(message=say("Stopped before it finished."))
    closed, spared = [], {str(run) for run in but or ()}
    with suppress(httpx.HTTPError, ObjectNotFound), get_client(sync_client=True) as client:
        for run in _every(client, "flow_runs", {"flow_runs": unfinished, **ours}):
            if run["id"] not in spared:
                was_cancelled = run["state_type"] == "CANCELLING"
                client.set_flow_run_state(run["id"], cancelled if was_cancelled else crashed, force=True)
                closed += [] if was_cancelled else [run]
        for run in _every(client, "task_runs", {"task_runs": unfinished, **ours}) if but is None else ():
            client.set_task_run_state(run["id"], crashed, force=True)
    return closed


def drop_old_runs() -> None:
    """Remove the oldest runs and their artifacts. A full server does that itself, but the embedded one does not."""
    from prefect.client.orchestration import get_client
    from prefect.exceptions import ObjectNotFound
    from prefect.settings import get_current_settings

    vacuum = get_current_settings().server.services.db_vacuum
    if "flow_runs" not in vacuum.enabled_vacuum_types:
        return
    old = _ENDED | {"start_time": {"before_": (datetime.now(UTC) - vacuum.retention_period).isoformat()}}
    query = {"flow_runs": old, "sort": "START_TIME_ASC", "limit": _DROPPED_AT_A_TIME}
    with suppress(httpx.HTTPError, ObjectNotFound), get_client(sync_client=True) as client:
        for run in client.request("POST", "/flow_runs/filter", json=query).json():
            for artifact in _every(client, "artifacts", {"artifacts": {"flow_run_id": {"any_": [run["id"]]}}}):
                client.delete_artifact(artifact["id"])
            client.delete_flow_run(run["id"])


def _every(client: Any, kind: str, query: dict[str, Any]) -> list[dict[str, Any]]:
    """Return all that a query matches. A reply holds at most 200, or fewer if the server is set so."""
    found: list[dict[str, Any]] = []
    while page := client.request("POST", f"/{kind}/filter", json=query | {"offset": len(found)}).json():
        found += page
    return found


def wait_until_recorded(task_runs: dict[UUID, int], limit_s: float = _RECORDING_LIMIT_S) -> None:
    """Wait for the server to hold so many finished task runs of each flow run. It records them in batches."""
    from prefect.client.orchestration import get_client

    query = {
        "flow_runs": {"id": {"any_": [str(flow_run) for flow_run in task_runs]}},
        "task_runs": _ENDED,
    }
    recorded, deadline = 0, time.monotonic() + limit_s
    with get_client(sync_client=True) as client:
        while recorded < sum(task_runs.values()) and time.monotonic() < deadline:
            time.sleep(0.1)
            if (count := client.request("POST", "/task_runs/count", json=query).json()) > recorded:
                recorded, deadline = count, time.monotonic() + limit_s
