import errno
import os
import signal
import sqlite3
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import psutil
import pytest

import resguardo
from resguardo.findings import BUG
from resguardo.flows.one_dam import evaluate_one
from resguardo.store.files import sha256
from resguardo.tasks.waves import rise
from resguardo.workspace import Workspace
from support import codes, start, wait_for

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")


@pytest.fixture
def site(own_site):
    return own_site


def assert_runs_are_whole(site):
    results = site.results
    manifests = [results.manifest(dam, run) for dam in results.dams() for run in results.run_names(dam)]
    assert manifests
    for manifest in manifests:
        assert all(
            sha256(results.store.table_path(digest).read_bytes()) == digest for digest in manifest.tables.values()
        )
        assert all(results.store.input_path(digest).exists() for digest in manifest.inputs.values())


def failing_from(count, function, failure):
    calls = iter(range(count))

    def maybe(*arguments):
        if next(calls, None) is None:
            raise failure
        return function(*arguments)

    return maybe


def test_a_disk_that_fills_at_any_write_gives_a_clear_error_and_leaves_no_partial_file(site, monkeypatch):
    site.run()
    full, fsync = OSError(errno.ENOSPC, "No space left on device"), os.fsync
    for writes in range(50):
        monkeypatch.setattr(os, "fsync", failing_from(writes, fsync, full))
        result = site.run({"outlets.spillway.length": 21 + writes})
        if result["status"] != "error":
            break
        assert "the disk is full. Free some disk space" in result["findings"][0]["message"]
        assert list(site.root.rglob("*.partial")) == []
        assert_runs_are_whole(site)
    assert (writes > 5, result["status"]) == (True, "pass")


def test_two_runs_of_one_dam_at_once_take_turns(site):
    with ThreadPoolExecutor(2) as pool:
        runs = list(pool.map(lambda _: site.run(), range(2)))
    assert sorted(sum(stage["cached"] for stage in run["stages"]) for run in runs) == [0, len(runs[0]["stages"])]
    assert runs[0]["checks"] == runs[1]["checks"]
    assert_runs_are_whole(site)


def test_a_bug_is_told_apart_from_bad_input(site, monkeypatch):
    monkeypatch.setattr(rise, "_compute", lambda *_: 1 / 0)
    result = evaluate_one(Workspace(site.root), "dam", "config/dams/dam.yaml", report=False)
    assert (result["status"], codes(result)) == ("error", {BUG})
    assert "ZeroDivisionError" in result["findings"][0]["message"]


def run_states(site):
    with closing(sqlite3.connect(site.root / "results/prefect/prefect.db")) as database:
        return [
            state
            for (state,) in database.execute("select state_type from flow_run union select state_type from task_run")
        ]


@posix_only
def test_a_run_that_is_killed_or_interrupted_leaves_nothing_in_the_way(site, tmp_path):
    def strike(number, *dams):
        """Returns once the command and all its children are gone."""
        for dam in range(12):
            site.dam({"outlets.spillway.length": 10 + dam + number / 100}, name=f"d{dam}")
        stages, log = site.root / "results/store/stages", tmp_path / "log"
        done = len(list(stages.rglob("*.json")))
        process = start("run", *dams, "--workspace", site.root, "--no-report", log=log)
        wait_for(lambda: len(list(stages.rglob("*.json"))) > done + 2)
        children = process.children(recursive=True)
        process.send_signal(number)
        process.wait(120)
        wait_for(lambda: not any(child.is_running() and child.status() != psutil.STATUS_ZOMBIE for child in children))
        assert "Traceback" not in log.read_text()

    site.run()
    strike(signal.SIGKILL)
    assert "RUNNING" in run_states(site)
    for number, dams in ((signal.SIGINT, ()), (signal.SIGTERM, ("d0", "d1", "d2", "d3", "d4"))):
        strike(number, *dams)
        assert {"PENDING", "RUNNING"}.isdisjoint(run_states(site))
    assert_runs_are_whole(site)
    assert site.run(name="d0")["run"]
    resguardo.prune(workspace=site.root)
    assert list(Path(site.root, "results/store").rglob("*.partial")) == []
