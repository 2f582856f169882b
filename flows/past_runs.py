"""A dam's history, the difference between two of its runs, and the reproduction of one. None needs a server."""

import tempfile
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from resguardo.findings import N_, InputError, error, errors_among, unknown_name
from resguardo.flows.out_of_date import InputFiles
from resguardo.report import words
from resguardo.report.language import say
from resguardo.store.artefacts import Store, Tables
from resguardo.store.comparison import compare_runs, version_changes
from resguardo.store.files import file_sha256
from resguardo.store.likeness import is_equal
from resguardo.store.provenance import versions
from resguardo.store.runs import MANIFEST, REPORT, Manifest, Results
from resguardo.store.status import read_status
from resguardo.verdict import dam_status, governing_check
from resguardo.workspace import Workspace

_NOT_COMPARED = ("figures", "findings")  # some findings depend on the date and on earlier runs


def _runs(results: Results, dam: str) -> list[str]:
    """Look the dam up among the stored runs, because its history remains after its dam file is deleted."""
    # On Windows a dam keeps its folder when the capitals of its name change, and a folder's name loses a final dot.
    is_stored = dam.rstrip(".").upper() in {name.rstrip(".").upper() for name in results.dams()}
    if is_stored and (runs := results.standing_runs(dam)):
        return runs
    if results.dams():
        raise InputError(unknown_name("history.no_runs", dam, results.dams()))
    text = N_("There is no run in {folder}. Go to your workspace, or evaluate the dam with `resguardo run`.")
    raise InputError(error("history.no_runs", text, folder=str(results.root)))


def _run_named(results: Results, dam: str, start: str) -> str:
    """The run whose name is, or starts with, `start`."""
    matches = [run for run in _runs(results, dam) if run.startswith(start)]
    if len(matches) != 1:
        text = N_("'{run}' names {count} runs of this dam. `resguardo history` lists them.")
        raise InputError(error("history.unknown_run", text, run=start, count=len(matches)))
    return matches[0]


def _manifest(results: Results, dam: str, start: str) -> Manifest:
    return results.manifest(dam, _run_named(results, dam, start))


def _governing(check: Mapping[str, Any] | None) -> dict[str, Any]:
    return {"governed_by": check and words.governed_by(check)} | {
        key: check and check[key] for key in ("check", "margin", "unit")
    }


def history(workspace: Workspace, dam: str) -> dict[str, Any]:
    results, runs = Results(workspace.results), []
    digest_of, damaged = cache(file_sha256), dict[str, None]()
    for manifest in (results.manifest(dam, run) for run in _runs(results, dam)):
        folder = results.run_folder(dam, manifest.original)
        altered = [name for name, digest in manifest.documents.items() if digest_of(folder / name) != digest]
        damaged |= dict.fromkeys(str(folder / name) for name in altered)
        report = folder / REPORT
        runs.append(
            {
                "run": manifest.run,
                "time": manifest.time,
                "status": manifest.status,
                **_governing(manifest.governing),
                "report": str(report) if report.exists() and REPORT not in altered else None,
                "same_as": manifest.same_as,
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
        "damaged": list(damaged),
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

    manifest, is_intact = results.unverified_manifest(dam, _run_named(results, dam, run or _runs(results, dam)[-1]))
    sources, stored = StoredSources(manifest, results.store), results.tables(manifest)
    damaged = ([] if is_intact else [results.run_folder(dam, manifest.run) / MANIFEST]) + results.damaged_files(
        manifest
    )
    is_of_another_version = manifest.versions.get("source") != versions()["source"]
    compared = [name for name in manifest.tables if name.rpartition(".")[2] not in _NOT_COMPARED]
    with tempfile.TemporaryDirectory() as folder:
        store = Store(Path(folder))
        chain = Chain(load_dam(sources, manifest.dam_file), StageResults(sources, store, lambda job: job.run(store)))
        chain.evaluate(report=False, with_remedies="remedies" in manifest.tables)
        # Today's checks may refuse what an earlier version took. That is an outcome, and the stored run still stands.
        refusals = errors_among(chain.findings)
        again = Tables(store, {}) if refusals else chain.results.stored_tables()
        checks = [] if refusals else again.rows("checks")
        tables = {
            name: _likeness(name, stored, again, is_of_another_version)
            if {*results.copies_of(manifest, name)}.isdisjoint(damaged)
            else "different"
            for name in compared
        }
    status = "error" if refusals else dam_status(checks)
    reproduced = status == manifest.status and "different" not in tables.values() and not damaged
    return {
        "dam": dam,
        "run": manifest.run,
        "reproduced": reproduced,
        # An upgrade explains a difference, but it must not hide damage.
        "corrected": not reproduced and not damaged and is_of_another_version,
        "stored_status": manifest.status,
        "status": status,
        **_governing(governing_check(checks)),
        "tables": tables,
        "damaged": [str(path) for path in damaged],
        "findings": [words.told(finding) for finding in refusals],
        "not_stored": sources.not_stored,
        "versions": version_changes(manifest.versions, versions()),
    }


def _likeness(name: str, stored: Tables, again: Tables, is_of_another_version: bool) -> str:
    if name not in again:
        return "different"
    if stored.digests[name] == again.digests[name]:
        return "identical"
    # Refits are parameters, so they are judged by the confidence limits that they give.
    quantiles = name.removesuffix("refits") + "quantiles"
    judged = quantiles if name.endswith(".refits") and quantiles in stored and quantiles in again else name
    with suppress(InputError):  # The damage is listed apart.
        if is_equal(stored[judged], again[judged], may_have_grown=is_of_another_version):
            return "equal"
    return "different"
