"""A dam's history, the difference between two of its runs, and the reproduction of one. None needs a server."""

import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from resguardo.findings import N_, InputError, error, unknown_name
from resguardo.flows.out_of_date import InputFiles
from resguardo.report import words
from resguardo.report.language import say
from resguardo.store.artefacts import Store, Tables
from resguardo.store.comparison import compare_runs
from resguardo.store.files import file_sha256
from resguardo.store.provenance import versions
from resguardo.store.runs import REPORT, Manifest, Results
from resguardo.store.status import read_status
from resguardo.verdict import dam_status, governing_check
from resguardo.workspace import Workspace

_RELATIVE_TOLERANCE = 1e-9
_WORDING = ["note", "basis", "wording"]
_NOT_COMPARED = ("figures", "findings")  # some findings depend on the date and on earlier runs


def _runs(results: Results, dam: str) -> list[str]:
    """Look the dam up among the stored runs, because its history remains after its dam file is deleted."""
    if dam in results.dams() and (runs := results.standing_runs(dam)):
        return runs
    if results.dams():
        raise InputError(unknown_name("history.no_runs", dam, results.dams()))
    text = N_("There is no run in {folder}. Go to your workspace, or evaluate the dam with `resguardo run`.")
    raise InputError(error("history.no_runs", text, folder=str(results.root)))


def _manifest(results: Results, dam: str, start: str) -> Manifest:
    """The run whose name is, or starts with, `start`."""
    matches = [run for run in _runs(results, dam) if run.startswith(start)]
    if len(matches) != 1:
        text = N_("'{run}' names {count} runs of this dam. `resguardo history` lists them.")
        raise InputError(error("history.unknown_run", text, run=start, count=len(matches)))
    return results.manifest(dam, matches[0])


def _governing(check: Mapping[str, Any] | None) -> dict[str, Any]:
    return {"governed_by": check and words.governed_by(check)} | {
        key: check and check[key] for key in ("check", "margin", "unit")
    }


def history(workspace: Workspace, dam: str) -> dict[str, Any]:
    results, runs = Results(workspace.results), []
    for manifest in (results.manifest(dam, run) for run in _runs(results, dam)):
        report = results.run_folder(dam, manifest.run) / REPORT
        runs.append(
            {
                "run": manifest.run,
                "time": manifest.time,
                "status": manifest.status,
                **_governing(manifest.governing),
                "report": str(report) if report.exists() else None,
            }
        )
    problems, changes = [], [say("The list of the files that this dam depends on is missing or damaged.")]
    if status := read_status(results.status_path(dam)):
        problems = [say(reason) for reason in status.reasons]
        changes = [say(change) for change in InputFiles(workspace.root, results.digests_path).changes_since(status)]
    return {
        "dam": dam,
        "runs": runs,
        "out_of_date": bool(problems or changes),
        "problems": problems,
        "changes": changes,
    }


def diff(results: Results, dam: str, runs: list[str]) -> dict[str, Any]:
    """Compare two runs. With one, compare it with the latest.

    With none, compare the latest with the last that differs.
    """
    names = _runs(results, dam)
    if len(runs) > 2 or (not runs and len(names) < 2):
        raise InputError(error("history.two_runs", "A comparison needs two runs. `resguardo history` lists them."))
    after = _manifest(results, dam, runs[1] if len(runs) == 2 else names[-1])
    if runs:
        return compare_runs(results, _manifest(results, dam, runs[0]), after)
    earlier = (results.manifest(dam, run) for run in reversed(names[:-1]))
    differing = (run for run in earlier if (run.inputs, run.versions) != (after.inputs, after.versions))
    return compare_runs(results, next(differing, None) or results.manifest(dam, names[-2]), after)


def reproduce(results: Results, dam: str, run: str | None) -> dict[str, Any]:
    """Recompute every stage in an empty store, from the run's stored input bytes alone."""
    from resguardo.dam.reading.loading import load_dam
    from resguardo.flows.chain import Chain
    from resguardo.flows.tracked_sources import StoredSources
    from resguardo.tasks.results import StageResults

    manifest = _manifest(results, dam, run or _runs(results, dam)[-1])
    sources, stored = StoredSources(manifest, results.store), results.tables(manifest)
    with tempfile.TemporaryDirectory() as folder:
        store = Store(Path(folder))
        chain = Chain(load_dam(sources, manifest.dam_file), StageResults(sources, store, lambda job: job.run(store)))
        chain.evaluate(report=False, with_remedies="remedies" in manifest.tables)
        if chain.refused:
            raise InputError(*chain.findings)
        again = chain.results.stored_tables()
        checks = again.rows("checks")
        compared = (name for name in manifest.tables if name.rpartition(".")[2] not in _NOT_COMPARED)
        tables = {name: _likeness(name, stored, again) for name in compared}
    status = dam_status(checks)
    different = [manifest.tables[name] for name, likeness in tables.items() if likeness == "different"]
    reproduced = status == manifest.status and not different
    # An upgrade explains a difference, but it must not hide damage.
    is_intact = all(file_sha256(results.store.table_path(digest)) == digest for digest in different)
    return {
        "dam": dam,
        "run": manifest.run,
        "reproduced": reproduced,
        "corrected": not reproduced and is_intact and manifest.versions.get("source") != versions()["source"],
        "stored_status": manifest.status,
        "status": status,
        **_governing(governing_check(checks)),
        "tables": tables,
        "not_stored": sources.not_stored,
        "versions": [
            {"name": name, "before": version, "after": versions().get(name)}
            for name, version in manifest.versions.items()
            if version != versions().get(name)
        ],
    }


def _likeness(name: str, stored: Tables, again: Tables) -> str:
    """Compare two tables. `equal` means within rounding. Added columns and reworded texts are not differences."""
    if name not in again:
        return "different"
    if stored.digests[name] == again.digests[name]:
        return "identical"
    try:
        old = stored[name].drop(columns=_WORDING, errors="ignore")
        new = again[name].reindex(columns=old.columns)
        pd.testing.assert_frame_equal(old, new, check_dtype=False, rtol=_RELATIVE_TOLERANCE, atol=1e-9)
    except (AssertionError, InputError):
        return "different"
    return "equal"
