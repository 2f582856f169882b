"""Stored runs are safe from an edit of one of their files, and an unchanged run is only a note."""

import os
import shutil
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pandas as pd
import pytest

import resguardo
from resguardo.findings import InputError
from resguardo.flows import recording, unchanged
from resguardo.flows.ranking import rank_dams
from resguardo.report.language import Display, displayed
from resguardo.store import provenance
from resguardo.workspace import Workspace, shipped_rules
from support import FILES, Site, codes, command
from support.made_up_basins import RAIN, rain_site


@pytest.fixture(scope="module")
def warm_store(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("warm"))
    site.run()
    return site.results.store.root


@pytest.fixture
def site(own_site, warm_store, monkeypatch):
    shutil.copytree(warm_store, own_site.results.store.root)
    monkeypatch.chdir(own_site.root)
    return own_site


def repeat(site, report=False, path="config/dams/dam.yaml", **display):
    with displayed(Display(**display)):
        return unchanged.Repeater(Workspace(site.root), report).repeat("dam", path)


def stored_files(site, *folders):
    paths = (path for folder in folders for path in (site.results.root / folder).rglob("*"))
    return {path: path.read_bytes() for path in paths if path.is_file()}


def save_over(path):
    """As an editor does, in place. The file is still a sound table."""
    table = pd.read_parquet(path)
    with Path(path).open("wb") as file:
        table.iloc[:1].to_parquet(file)


def set_clock(monkeypatch, *date):
    now = datetime(*date, tzinfo=UTC)
    for module in (recording, unchanged):
        ticks = (now + timedelta(microseconds=2 * n + (module is unchanged)) for n in range(99))
        names = ((f"{tick:%Y%m%d-%H%M%S-%f}", now.isoformat(timespec="seconds")) for tick in ticks)
        monkeypatch.setattr(module, "new_run", names.__next__)


def test_saving_over_a_table_changes_no_other_file_and_is_noticed(site):
    first, second = site.run(), site.run({"name": "Renamed"})
    before = stored_files(site, "runs", "store")
    in_latest = site.results.root / "latest/dam/storage.curve.parquet"
    in_run = site.results.run_folder("dam", first["run"]) / "storage.curve.parquet"
    save_over(in_latest)
    save_over(in_run)
    assert [path for path, content in stored_files(site, "runs", "store").items() if content != before[path]] == [
        in_run
    ]
    again = resguardo.reproduce("dam", first["run"])
    assert (again["reproduced"], again["corrected"], again["damaged"]) == (False, False, [str(in_run)])
    assert again["tables"]["storage.curve"] == "different"
    assert site.run()["same_as"] == second["run"]
    assert in_latest.read_bytes() == before[in_run]


def test_a_table_of_the_store_is_verified_when_read_and_made_again(site):
    first = site.run()
    site.run({"levels.crest": 104})
    save_over(first["tables"]["checks"])
    with pytest.raises(InputError, match="missing or damaged"):
        resguardo.diff("dam")
    assert resguardo.reproduce("dam", first["run"])["tables"]["checks"] == "different"
    site.run({})
    assert resguardo.diff("dam", first["run"])["margins"] == []


def test_an_edited_manifest_or_note_is_refused(site):
    first, second = site.run({"levels.crest": 102}), site.run()
    note = site.results.repeat_path("dam", second["run"])
    for path in (site.results.run_folder("dam", first["run"]) / "manifest.json", note):
        text = path.read_text(encoding="utf-8")
        path.write_text(text.replace('"time": "2', '"time": "1'), encoding="utf-8")
        for call in (lambda: resguardo.history("dam"), lambda: resguardo.diff("dam")):
            with pytest.raises(InputError, match="damaged"):
                call()
        if path != note:
            assert resguardo.reproduce("dam")["damaged"] == [str(path)]
        path.write_text(text, encoding="utf-8")


def test_a_report_is_repeated_only_in_its_own_language_and_while_it_is_whole(site):
    first = site.run(report=True)
    assert [repeat(site, True, **other) for other in ({"language": "es"}, {"units": "us"})] == [None, None]
    assert (repeat(site, report=False), repeat(site, report=True)["report"]) == (None, first["report"])
    Path(first["report"]).write_text("PASS")
    history = resguardo.history("dam")
    assert ([run["report"] for run in history["runs"]], history["damaged"]) == ([None, None], [first["report"]])
    assert "Restore them from a backup" in " ".join(command("history", "dam").stdout.split())
    assert repeat(site, report=True) is None
    assert site.run(report=True)["same_as"] is None
    spanish = site.run(report=True, language="es")
    assert (spanish["same_as"], 'lang="es"' in Path(spanish["report"]).read_text(encoding="utf-8")) == (None, True)


def test_an_unchanged_run_is_one_small_file_and_works_like_any_other(site):
    first = site.run()
    before = set(site.results.root.rglob("*"))
    evaluated, repeated = site.run(), repeat(site)
    added = [path for path in site.results.root.rglob("*") if path not in before and path.is_file()]
    assert [path.stat().st_size < 1000 for path in added] == [True, True]
    differing = {key for key in evaluated | repeated if evaluated[key] != repeated[key]}
    assert differing - {"time"} == {"run", "last_good_run"}
    assert (list(repeated), repeated["same_as"], first["same_as"]) == (list(first), first["run"], None)
    assert all(Path(path).is_file() for path in repeated["tables"].values())

    history = resguardo.history("dam")
    runs = [first["run"], evaluated["run"], repeated["run"]]
    assert [(run["run"], run["status"]) for run in history["runs"]] == [(run, "pass") for run in runs]
    assert not history["out_of_date"]
    assert rank_dams(Workspace(site.root), "Mine")[0]["run"] == repeated["run"]
    assert resguardo.diff("dam")["after"]["run"] == repeated["run"]
    assert resguardo.prune(keep=1)["runs"] == [{"dam": "dam", "run": evaluated["run"]}]
    again = resguardo.reproduce("dam")
    assert (again["run"], again["reproduced"]) == (repeated["run"], True)
    site.run({"name": "Renamed"})
    assert [run["run"] for run in resguardo.prune(keep=1)["runs"]] == [first["run"], repeated["run"]]


def test_the_repeats_of_a_folder_that_was_deleted_go_with_it(site):
    first, second = site.run(), site.run()
    shutil.rmtree(site.results.run_folder("dam", first["run"]))
    assert repeat(site) is None
    third = site.run()
    assert [(run["run"], run["same_as"]) for run in resguardo.history("dam")["runs"]] == [(third["run"], None)]
    assert resguardo.prune()["runs"] == [{"dam": "dam", "run": second["run"]}]


def test_any_change_of_an_input_or_of_the_software_sends_the_dam_through_its_stages(site, monkeypatch):
    site.run()
    edits = {
        "data/storage.csv": FILES["storage.csv"].replace("40", "30"),
        "data/shape.csv": None,
        "data/peaks_2.csv": "year,peak_m3s\n2021,400\n",
        "config/dams/dam.yml": "name: twin",
        "config/rules/nts2.yaml": shipped_rules()["nts2"],
        "config/expectations/flow.json": "{}",
        "config/workspace.yaml": "units: us",
    }
    for path, content in edits.items():
        file = site.root / path
        before, facts = (file.read_bytes(), file.stat()) if file.exists() else (None, None)
        file.unlink() if content is None else site.write(path, content)
        if content and facts:
            os.utime(file, ns=(facts.st_atime_ns, facts.st_mtime_ns))
        assert repeat(site) is None, path
        file.unlink() if before is None else site.write(path, before)
        assert repeat(site), path
    assert repeat(site, path="config/dams/dam.YAML") is None
    monkeypatch.setitem(provenance.versions(), "llvmlite", "99")
    assert repeat(site) is None


def test_any_change_of_a_stored_file_sends_the_dam_through_its_stages(site):
    first, root = site.run(), site.results.root
    for path in (Path(first["tables"]["checks"]), root / "latest/dam/checks.parquet", site.results.memo_path("dam")):
        path.write_bytes(path.read_bytes().replace(b"pass", b"warn"))
        assert repeat(site) is None
        assert site.run()["same_as"] == repeat(site)["same_as"] == first["run"]
    site.run({"levels.crest": 102})
    site.dam()
    assert repeat(site) is None


def test_a_record_becomes_stale_on_its_day_and_is_then_repeated_with_its_warning(site, monkeypatch):
    set_clock(monkeypatch, 2021, 1, 10)
    first = site.run({"records.gauge.max_age": "10 d"})  # The last value is of 2020, so it is 9 days old.
    set_clock(monkeypatch, 2021, 1, 11, 23, 59)
    assert "record.stale" not in codes(repeat(site))
    set_clock(monkeypatch, 2021, 1, 12)
    assert repeat(site) is None
    stale = site.run()
    assert (stale["same_as"], codes(stale) - codes(first)) == (None, {"record.stale"})
    set_clock(monkeypatch, 2021, 1, 13)
    assert "record.stale" in codes(repeat(site))
    for date in ((2021, 1, 5), (2021, 2, 12)):  # The clock was put back; a month has passed.
        set_clock(monkeypatch, *date)
        assert repeat(site) is None
    assert site.run()["same_as"] == stale["run"]


def test_a_busy_dam_holds_up_no_other(site):
    site.run()
    with site.results.lock("dam"):
        assert repeat(site) is None
    assert repeat(site)


def test_a_warning_about_the_last_run_is_not_repeated(site):
    site.run()
    assert "frequency.law_changed" in codes(site.run({"floods.gauged.distribution": "gev"}))
    assert repeat(site) is None


def test_a_dam_upstream_counts_as_an_input(site):
    upper = {"floods": {"rain": RAIN}, "floods.rain.storm.duration": 24}
    site.dam(upper, "upper")
    network = {"upper": {"kind": "dam", "dam": "upper"}}
    lower = rain_site(site)({"floods.rain.basin": {"area": 20}, "floods.rain.network": network})
    assert repeat(site)["same_as"] == lower["run"]
    site.dam(upper | {"outlets.spillway.length": 60}, "upper")
    assert repeat(site) is None


def test_a_file_that_could_not_be_read_is_never_taken_as_unchanged(site):
    site.dam({"floods.rain": RAIN, "floods.rain.storm.duration": 24, "floods.gauged.shape": "missing.csv"}, "upper")
    network = {"upper": {"kind": "dam", "dam": "upper"}}
    lower = rain_site(site)({"floods.rain.basin": {"area": 20}, "floods.rain.network": network})
    assert ("upstream.not_evaluated" in codes(lower), repeat(site)) == (True, None)
