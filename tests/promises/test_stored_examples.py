"""The example dams, as release 0.1.0 stored them, still open. The archive is never made anew or edited.

It holds one run of each dam, with that release's hard links. To keep it small, the index of stages and the reports of
the two larger dams are left out.
"""

import tarfile
from pathlib import Path

import pandas as pd
import pytest

import resguardo
from resguardo.flows.ranking import rank_dams
from resguardo.store.runs import Results
from resguardo.workspace import Workspace

DAMS = ("bachoco", "cachi", "moose")


@pytest.fixture
def results(tmp_path, monkeypatch):
    with tarfile.open(Path(__file__).with_name("examples-0.1.0.tar.xz")) as archive:
        archive.extractall(tmp_path, filter="data")
    monkeypatch.chdir(tmp_path)
    return Results(tmp_path / "results")


def only_run(results, dam):
    [run] = results.run_names(dam)
    return results.manifest(dam, run)


def test_every_run_opens_whole(results):
    for dam in DAMS:
        manifest = only_run(results, dam)
        assert results.damaged_files(manifest) == []
        for name in manifest.tables:
            as_written = pd.read_parquet(results.copies_of(manifest, name)[0])
            pd.testing.assert_frame_equal(results.tables(manifest)[name], as_written)
        [run] = resguardo.history(dam)["runs"]
        assert (run["status"], resguardo.diff(dam, run["run"])["margins"]) == ("fail", [])
    assert manifest.run in Path(run["report"]).read_text(encoding="utf-8")


def test_the_hard_links_are_undone_after_any_run(results):
    def files():
        paths = (path for folder in ("runs", "latest", "store") for path in (results.root / folder).rglob("*"))
        return {path: path.read_bytes() for path in paths if path.is_file()}

    before = files()
    assert (results.root / "latest/moose/checks.parquet").stat().st_nlink == 3
    rank_dams(Workspace(results.root.parent), "Examples")
    assert (files(), {path.stat().st_nlink for path in before}) == (before, {1})


def test_a_table_that_was_saved_over_through_its_links_is_damage_and_no_correction(results):
    path = results.root / "latest/moose/storage.curve.parquet"
    pd.read_parquet(path).iloc[:2].to_parquet(path)
    again = resguardo.reproduce("moose")
    assert (again["reproduced"], again["corrected"], again["tables"]["storage.curve"]) == (False, False, "different")
    assert len(again["damaged"]) == 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("dam", "same", "corrected"),
    [  # as docs/guide/upgrading.md lists them: the basin's types, the ogee's approach, and the erosion of the shell
        ("bachoco", "routings", "chutes.spillway.basins"),
        ("cachi", "floods.regional.quantiles", "routings"),
        ("moose", "routings", "overflow.floods"),
    ],
)
def test_only_what_was_corrected_differs(results, dam, same, corrected):
    again = resguardo.reproduce(dam)
    assert (again["status"], again["corrected"], again["damaged"]) == ("fail", True, [])
    assert (again["tables"][same] != "different", again["tables"][corrected]) == (True, "different")
