"""A workspace stored in each released format opens whole. An archive here is never made anew or edited.

format-1.zip holds a made-up dam and two runs: it passes, and then fails with its crest 2.5 m lower. Its
result-keys.json lists the keys that `run` returned for the dam.
"""

import hashlib
import json
import zipfile
from pathlib import Path

import pandas as pd
import pytest

import resguardo
from resguardo.flows.ranking import rank_dams
from resguardo.store import FORMAT_VERSION
from resguardo.workspace import Workspace

ARCHIVES = {int(path.stem.partition("-")[2]): path for path in Path(__file__).parent.glob("format-*.zip")}


@pytest.fixture(params=sorted(ARCHIVES))
def stored(request, own_site):
    with zipfile.ZipFile(ARCHIVES[request.param]) as archive:
        archive.extractall(own_site.root)
    return own_site


def manifests(site):
    return [json.loads(path.read_bytes()) for path in sorted(site.results.root.glob("runs/dam/*/manifest.json"))]


def test_every_format_has_its_archive():
    assert sorted(ARCHIVES) == list(range(1, FORMAT_VERSION + 1))


def test_every_table_and_input_of_every_run_opens(stored):
    assert len(manifests(stored)) == 2
    for written in manifests(stored):
        manifest = stored.results.manifest("dam", written["run"])
        tables = stored.results.tables(manifest)
        for name, digest in written["tables"].items():
            as_written = pd.read_parquet(stored.results.store.table_path(digest))
            pd.testing.assert_frame_equal(tables[name][as_written.columns], as_written)
        for digest in written["inputs"].values():
            assert hashlib.sha256(stored.results.store.input_path(digest).read_bytes()).hexdigest() == digest


def test_history_diff_and_the_portfolio_read_the_runs(stored):
    history = resguardo.history("dam", workspace=stored.root)
    assert [run["status"] for run in history["runs"]] == ["pass", "fail"]
    [key] = resguardo.diff("dam", workspace=stored.root)["keys"]
    assert (key["key"], key["after"] - key["before"]) == ("levels.crest", -2.5)
    [row] = rank_dams(Workspace(stored.root), "stored")
    assert (row["status"], row["out_of_date"]) == ("fail", True)
    assert history["changes"] == [row["changes"]] == ["This dam was evaluated by another version of resguardo."]


def test_each_run_is_reproduced_or_reported_as_corrected(stored):
    """The first dam states no seismic waves, which may take its clean pass away. Its margins are wide."""
    resguardo.prune(workspace=stored.root)
    for written, right in zip(manifests(stored), ({"pass", "warn"}, {"fail"}), strict=True):
        again = resguardo.reproduce("dam", written["run"], workspace=stored.root)
        differs = again["status"] != written["status"] or "different" in again["tables"].values()
        assert again["stored_status"] == written["status"]
        assert again["status"] in right
        assert (again["reproduced"], again["corrected"]) == (not differs, differs)
        # No correction touches its floods, its levels or its probabilities. New warnings and one remedy do differ.
        different = {name for name, likeness in again["tables"].items() if likeness == "different"}
        assert different <= {"checks", "criteria.checks", "criteria.freeboard", "remedies"}


def test_the_dam_file_still_gives_every_table_column_and_check(stored):
    last = manifests(stored)[-1]
    result = stored.run(report=True)
    assert result["status"] == "fail"
    assert "This is the first run." not in Path(result["report"]).read_text(encoding="utf-8")
    for name, digest in last["tables"].items():
        before, after = map(pd.read_parquet, (stored.results.store.table_path(digest), result["tables"][name]))
        assert set(before.columns) <= set(after.columns), name
    checks = pd.read_parquet(stored.results.store.table_path(last["tables"]["checks"]))
    assert set(checks["check"]) <= {check["check"] for check in result["checks"]}
    assert set(json.loads((stored.root / "result-keys.json").read_bytes())) <= set(result)
