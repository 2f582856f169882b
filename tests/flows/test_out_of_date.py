"""A verdict whose files have changed since its run is shown as out of date."""

import json
import os

import pandas as pd
import pytest

import resguardo
from resguardo.flows import out_of_date
from resguardo.flows.ranking import rank_dams
from resguardo.flows.serving.watcher import Watcher
from resguardo.workspace import Workspace, shipped_rules
from support import FILES, command, command_json
from support.made_up_basins import RAIN, rain_site


@pytest.fixture
def site(own_site, monkeypatch):
    monkeypatch.chdir(own_site.root)
    return own_site


def changes(site):
    return {row["dam"]: row["changes"] for row in rank_dams(Workspace(site.root), "Mine") if row["out_of_date"]}


def test_changed_deleted_and_new_files_and_rule_sets_count_until_they_are_put_back(site):
    site.run()
    edits = {
        "data/storage.csv": (FILES["storage.csv"].replace("40", "30"), "has changed"),
        "data/shape.csv": (None, "is no longer there"),
        "data/peaks.csv": (None, "is no longer there"),
        "data/peaks_2.csv": ("year,peak_m3s\n2021,400\n", "is new"),
        "config/rules/nts2.yaml": (shipped_rules()["nts2"], "is new"),
        "config/expectations/flow.json": ("{}", "is new"),
    }
    for path, (content, words) in edits.items():
        file = site.root / path
        before = file.read_bytes() if file.exists() else None
        file.unlink() if content is None else site.write(path, content)
        history = resguardo.history("dam")
        assert changes(site) == {"dam": f"'{path}' {words}."}
        assert (history["out_of_date"], history["changes"]) == (True, [f"'{path}' {words}."])
        file.unlink() if before is None else site.write(path, before)
        assert changes(site) == {}
    site.write("data/unrelated.csv", "1")
    site.write("data/peaks_3.csv.part", "1")
    assert not resguardo.history("dam")["out_of_date"]

    site.write("config/rules/nts2.yaml", shipped_rules()["nts2"])
    site.run()
    site.write("config/rules/nts2.yaml", shipped_rules()["nts2"] + b"# edited\n")
    assert changes(site) == {"dam": "'config/rules/nts2.yaml' has changed."}
    assert "resguardo run dam\n" in command("history", "dam").stdout


def test_out_of_date_verdicts_rank_after_failures_and_keep_their_order(site):
    dams = {"dam": {"waves": None}, "low": {"levels.crest": 102}, "a_safe": {}, "b_open": {"waves": None}}
    for name, keys in dams.items():
        site.run(keys, name=name)
    for name in ("a_safe", "b_open"):
        site.dam({"height": 31}, name)
    rank_dams(Workspace(site.root), "Mine")
    table = pd.read_parquet("results/portfolio.parquet")
    assert list(table["dam"]) == ["low", "b_open", "a_safe", "dam"]
    assert list(table["out_of_date"]) == [False, True, True, False]
    page = (site.results.root / "portfolio.html").read_text(encoding="utf-8")
    assert "Of these, out of date: 2" in page
    assert ("config/dams/a_safe.yaml" in page, "Refused input" in page) == (True, False)


def test_a_file_is_read_again_only_if_it_may_have_changed(site, monkeypatch):
    read, digest_of = [], out_of_date.file_sha256
    monkeypatch.setattr(out_of_date, "file_sha256", lambda path: read.append(path.name) or digest_of(path))
    site.run()
    monkeypatch.setattr(out_of_date, "_TICK_NS", 10**15)  # all are too young for their stamps to be trusted
    assert changes(site) == changes(site) == {}
    assert read.count("storage.csv") == 2
    monkeypatch.setattr(out_of_date, "_TICK_NS", 0)
    changes(site)
    read.clear()
    assert (changes(site), read) == ({}, [])

    before = (site.root / "data/storage.csv").stat()
    file = site.write("data/storage.csv", FILES["storage.csv"].replace("40", "30"))
    if os.name == "posix":  # Windows keeps no other time of change
        os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert file.stat().st_size == before.st_size
    assert (list(changes(site)), read) == (["dam"], ["storage.csv"])
    site.results.digests_path.write_text("[damaged")
    assert list(changes(site)) == ["dam"]


def test_a_verdict_of_another_version_is_out_of_date_and_due(site):
    site.run()
    path = site.results.status_path("dam")
    path.write_text(json.dumps(json.loads(path.read_bytes()) | {"source": "older"}))
    assert changes(site) == {"dam": "This dam was evaluated by another version of resguardo."}
    assert Watcher(Workspace(site.root)).look(0) == {"dam": True}
    site.run()
    assert changes(site) == {}
    path.unlink()
    assert resguardo.history("dam")["out_of_date"]


def test_running_the_upper_dam_names_the_lower_one(site, api_url):
    upper = {"floods": {"rain": RAIN}, "floods.rain.storm.duration": 24}
    site.dam(upper, "upper")
    network = {"upper": {"kind": "dam", "dam": "upper"}}
    lower = rain_site(site)({"floods.rain.basin": {"area": 20}, "floods.rain.network": network})
    site.dam(upper | {"outlets.spillway.length": 60}, "upper")
    text = command("run", "upper", "--no-report").stdout
    assert "'config/dams/upper.yaml' has changed." in text
    assert text.endswith("resguardo run dam\n")
    [row] = command_json("run", "upper", "--no-report")["out_of_date"]
    assert (row["dam"], row["run"]) == ("dam", lower["run"])
    assert command_json("run", "dam", "--no-report")["out_of_date"] == []
