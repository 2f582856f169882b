"""Repeats a dam's last run without loading the dam, if the disk shows that nothing can have changed.

An evaluation leaves a memo of all that it depended on. Any doubt about that memo sends the dam through its stages
again. That costs time only, because an evaluation with the same outcome is stored as a repeat too.
"""

import json
import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path
from typing import Any

from resguardo.disk import IS_WINDOWS, reachable
from resguardo.findings import InputError
from resguardo.flows.recording import Recorded
from resguardo.flows.tracked_sources import TrackedSources
from resguardo.report.language import current_display
from resguardo.sources import Sources
from resguardo.store.files import file_sha256, sha256, write_atomically
from resguardo.store.provenance import versions
from resguardo.store.runs import MANIFEST, Results, new_run
from resguardo.store.status import Status, write_status
from resguardo.workspace import SETTINGS, Workspace

# A file that rots on the disk keeps its size and its times. The stages read every file, and make a damaged one again.
_LONGEST_TRUST = timedelta(days=30)


@dataclass(frozen=True)
class _Memo:
    conditions: str
    dam_file: str
    since: str
    until: str
    matches: dict[str, list[str]]
    inputs: dict[str, str]  # the digest of each file that was read
    outputs: list[str]  # every file of the run under `results`, in the store and in `latest` too
    stamps: str  # a digest of their sizes and times
    entry: dict[str, Any]
    status: dict[str, Any]


def conditions_of(workspace: Workspace, report: bool) -> str:
    """Return a digest of all that a dam's entry depends on, apart from its own files and the date."""
    settings = file_sha256(workspace.root / SETTINGS)  # Its units decide whether a bare number is refused.
    parts = [versions(), asdict(current_display()), report, settings, str(workspace.root), str(workspace.results)]
    return sha256(json.dumps(parts).encode())


def remember(results: Results, conditions: str, recorded: Recorded, sources: TrackedSources, status: Status) -> None:
    """Leave the memo of an evaluation. The conditions must be those from before it started."""
    manifest, store = recorded.manifest, results.store
    if (inputs := sources.digests_if_all_read()) is None:
        return
    folder, latest = results.run_folder(manifest.dam, manifest.original), results.latest_folder(manifest.dam)
    paths = [place / name for place in (folder, latest) for name in (MANIFEST, *manifest.files)]
    paths += [*map(store.table_path, set(manifest.tables.values())), *map(store.input_path, manifest.inputs.values())]
    outputs = [str(path).removeprefix(str(results.root)) for path in paths]
    stamps = _stamps(results, outputs, _stamp)
    # A reader on Windows can keep an old file in `latest`. The next run must then try to replace it again.
    if any(file_sha256(latest / name) != file_sha256(folder / name) for name in (MANIFEST, *manifest.files)):
        return
    until = min(recorded.holds_until, datetime.fromisoformat(manifest.time) + _LONGEST_TRUST)
    stages = [stage | {"cached": True} for stage in recorded.entry["stages"]]
    memo = _Memo(
        conditions=conditions,
        dam_file=manifest.dam_file,
        since=manifest.run,
        until=until.isoformat(timespec="seconds"),
        matches=sources.matches,
        inputs=inputs,
        outputs=outputs,
        stamps=stamps,
        entry=recorded.entry | {"stages": stages, "same_as": manifest.original},
        status=asdict(status),
    )
    content = json.dumps(vars(memo)).encode()
    with suppress(InputError):  # This file only saves time, so it may be lost.
        write_atomically(results.memo_path(manifest.dam), sha256(content).encode() + b"\n" + content, durable=False)


class Repeater:
    """One pass over the dams of a workspace. A file that several of them share is looked at once."""

    def __init__(self, workspace: Workspace, report: bool) -> None:
        self._results, self._conditions = Results(workspace.results), conditions_of(workspace, report)
        self._matching = cache(Sources(workspace.root).matching)
        # An input is always read whole: an edit can keep its size and its times, and would then give a wrong verdict.
        self._digest = cache(lambda path: file_sha256(workspace.root / path))
        self._stamp = cache(_stamp)

    def repeat(self, dam: str, dam_file: str) -> dict[str, Any] | None:
        """Store a repeat of the dam's last run and return its entry, or return None if the dam must be evaluated."""
        if not self._results.memo_path(dam).exists():
            return None
        # If the repeat cannot be stored, the evaluation finds the same fault and reports it.
        with suppress(InputError), self._results.lock_if_free(dam) as is_held:
            memo, (run, time) = _read_memo(self._results.memo_path(dam)) if is_held else None, new_run()
            if memo and memo.since < run and time < memo.until and self._still_holds(memo, dam, dam_file):
                self._results.save_repeat(dam, run, time, memo.entry["same_as"])
                status, now = Status(**memo.status), {"run": run, "time": time}
                assert status.last_run is not None
                status = replace(status, time=time, last_run=status.last_run | now)
                write_status(self._results.status_path(dam), status, durable=False)  # The memo can give it again.
                return memo.entry | now | {"last_good_run": run}
        return None

    def _still_holds(self, memo: _Memo, dam: str, dam_file: str) -> bool:
        return (
            (memo.conditions, memo.entry["dam"], memo.dam_file) == (self._conditions, dam, dam_file)
            and all(self._matching(pattern) == paths for pattern, paths in memo.matches.items())
            and all(self._digest(path) == digest for path, digest in memo.inputs.items())
            and _stamps(self._results, memo.outputs, self._stamp) == memo.stamps
        )


def _read_memo(path: Path) -> _Memo | None:
    with suppress(OSError, ValueError, TypeError):
        checksum, _, content = path.read_bytes().partition(b"\n")
        if checksum.decode() == sha256(content):
            return _Memo(**json.loads(content))
    return None


def _stamp(path: str) -> str:
    try:
        facts = os.stat(reachable(Path(path)) if IS_WINDOWS else path)  # noqa: PTH116 (A Path is slow to make.)
    except OSError:
        return ""
    return f"{facts.st_size} {facts.st_mtime_ns} {facts.st_ctime_ns}"


def _stamps(results: Results, outputs: Iterable[str], stamp: Callable[[str], str]) -> str:
    root = str(results.root)
    return sha256("\n".join(stamp(root + output) for output in outputs).encode())
