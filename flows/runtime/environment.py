"""Prefect's settings. They must be in place before it is first imported, when its analytics would start."""

import os
from pathlib import Path

_PRIVATE = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
    "GX_ANALYTICS_ENABLED": "false",
}
_DEFAULTS = {
    "PREFECT_SERVER_API_HOST": "127.0.0.1",
    # Recorded one by one, task runs queue up in the server and are lost when it stops.
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_BATCH_SIZE": "200",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_READ_BATCH_SIZE": "200",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "1",
    # Logs go to the Prefect UI; the terminal is for the verdict.
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
}


def prefect_home(results: Path) -> Path:
    return results / "prefect"


def prepare_environment(results: Path | None = None) -> None:
    os.environ.update(_PRIVATE)
    for name, value in _DEFAULTS.items():
        os.environ.setdefault(name, value)
    if results is not None:
        os.environ["PREFECT_HOME"] = str(prefect_home(results))
    # An office proxy cannot reach a server on this machine.
    exempt = os.environ.get("no_proxy") or os.environ.get("NO_PROXY") or ""
    if "127.0.0.1" not in exempt:
        os.environ["NO_PROXY"] = os.environ["no_proxy"] = f"{exempt},127.0.0.1".strip(",")
