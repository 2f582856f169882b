"""Prefect's settings. They must be in place before it is first imported, when its analytics would start."""

import hashlib
import os
import re
import sys
from pathlib import Path

from resguardo.disk import ordinary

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
    # Runs leave the UI after Prefect's 90 days, with their logs and artifacts. The record is in `results`.
    "PREFECT_SERVER_SERVICES_DB_VACUUM_ENABLED": "events,flow_runs",
    # Logs go to the Prefect UI; the terminal is for the verdict.
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
    # Otherwise it prints every event that it could not send, in full. `serve` reports an outage in one line.
    "PREFECT_INTERNAL_LOGGING_LEVEL": "CRITICAL",
}
_MOUNTS = Path("/proc/mounts")
_NETWORK_SYSTEMS = re.compile(r"nfs4?|cifs|smb.*|9p|afs|ceph|lustre|vboxsf|davfs|fuse\.(sshfs|glusterfs|rclone|s3fs)")
_DRIVE_REMOTE = 4


def prefect_home(results: Path) -> Path:
    """Return the folder of Prefect's database. SQLite needs shared memory, which a network drive cannot give."""
    results = ordinary(results)  # The address of a database cannot hold the extended form of a path.
    if not is_on_network(results):
        return results / "prefect"
    local = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state"
    return Path(local, "resguardo", hashlib.sha256(os.fsencode(results.resolve())).hexdigest()[:12])


def is_on_network(folder: Path) -> bool:
    """Return whether the folder is on a network drive. Only Linux and Windows are asked."""
    folder = folder.resolve()
    if sys.platform == "win32":
        import ctypes

        return bool(ctypes.windll.kernel32.GetDriveTypeW(folder.anchor) == _DRIVE_REMOTE)
    try:
        mounts = [line.split()[1:3] for line in os.fsdecode(_MOUNTS.read_bytes()).splitlines()]
    except OSError:
        return False
    systems = {Path(place.replace("\\040", " ")): system for place, system in mounts}
    nearest = next((systems[place] for place in (folder, *folder.parents) if place in systems), "")
    return bool(_NETWORK_SYSTEMS.fullmatch(nearest))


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
