import json
import shutil
from dataclasses import replace
from pathlib import Path

import duckdb
import pandas as pd
import pytest

import resguardo
from resguardo.flows.ranking import rank_dams
from resguardo.workspace import Workspace
from support import codes, command, command_json, gumbel_peaks, one

BIG_YEAR = gumbel_peaks() + "2021,400\n"


@pytest.fixture
def site(own_site, monkeypatch):
    monkeypatch.chdir(own_site.root)
    return own_site


def test_history_lists_verdicts_and_marks_the_last_as_out_of_date_after_bad_input(site):
    good, failing = site.run(), site.run({"levels.crest": 102})
    history = command_json("history", "dam")
    assert [(run["run"], run["status"]) for run in history["runs"]] == [(good["run"], "pass"), (failing["run"], "fail")]
    assert history["runs"][1]["margin"] == one(failing["checks"], check="freeboard.design")["margin"]
    assert not history["out_of_date"]

    site.write("data/peaks.csv", gumbel_peaks() + "2021,-5\n")
    assert site.run()["last_good_run"] == failing["run"]
    assert command_json("history", "dam")["runs"] == history["runs"]
    assert "out of date" in command("history", "dam").stdout
    site.write("data/peaks.csv", gumbel_peaks())
    site.run()
    assert not command_json("history", "dam")["out_of_date"]


def test_diff_follows_a_new_flood_from_the_file_to_the_margin(site):
    before = site.run()
    site.write("data/peaks.csv", BIG_YEAR)
    after = site.run()
    site.run()  # an idle run since then does not hide the change
    difference = command_json("diff", "dam")
    assert [change["file"] for change in difference["files"]] == ["data/peaks.csv"]
    assert difference["keys"] == []
    assert [(year["year"], year["before"], year["after"]) for year in difference["annual_maxima"]] == [
        (2021, None, 400)
    ]
    design = [one(run["routings"], return_period_yr=1000) for run in (before, after)]
    for step, column in (("quantiles", "peak_inflow_m3s"), ("levels", "peak_level_m")):
        change = one(difference[step], return_period_yr=1000)
        assert [change["before"], change["after"]] == pytest.approx([routing[column] for routing in design])
    margin = one(difference["margins"], check="freeboard.design")
    assert margin["before"] - margin["after"] == pytest.approx(design[1]["peak_level_m"] - design[0]["peak_level_m"])
    headings = [line for line in command("diff", "dam").stdout.splitlines()[1:] if line[:1].isalpha()]
    of_risk = ["Yearly probabilities", "What moved the probability of overtopping"]
    assert headings == ["Files", "Annual maxima", "Quantiles", "Peak levels", "Margins", *of_risk, "Verdict"]
    change = one(difference["probabilities"], name="overtopping")
    assert [change["before"], change["after"]] == [run["overtopping"]["aep"] for run in (before, after)]
    assert difference["drivers"] == [{"driver": "frequency"}]


def test_diff_names_a_changed_key_and_a_changed_law_is_a_finding(site):
    first = site.run()
    second = site.run({"levels.crest": "104 m", "floods.gauged.distribution": "gev"})
    text = command("diff", "dam", first["run"], second["run"]).stdout
    assert "levels.crest: 105 → 104" in text
    assert "gauged: gumbel → gev" in text
    assert "frequency.law_changed" in codes(second) - codes(site.run())
    assert "Nothing changed" in command("diff", "dam", first["run"], first["run"]).stdout


def test_a_run_reproduces_after_the_users_files_are_gone(site):
    site.write("data/peaks_2.csv", "year,peak_m3s\n2021,90\n")
    first = site.run()
    site.run({"levels.crest": 102})
    for folder in ("config", "data"):
        shutil.rmtree(site.root / folder)
    result = command_json("reproduce", "dam", first["run"])
    assert (result["reproduced"], result["status"]) == (True, "pass")
    assert result["tables"] == dict.fromkeys(first["tables"].keys() - {"findings"}, "identical")


def test_reproduce_catches_an_altered_result_and_a_damaged_input(site):
    result = site.run()
    manifest, checks = site.results.manifest("dam", result["run"]), pd.read_parquet(result["tables"]["checks"])
    altered = site.results.store.put_table(checks.assign(margin=checks["margin"] + 0.01))
    rewrite_manifest(site, result, tables={"checks": altered})
    outcome = command("reproduce", "dam")
    assert (outcome.exit_code, "Different tables: checks" in outcome.stdout) == (3, True)
    site.results.store.input_path(manifest.inputs["data/peaks.csv"]).write_text(BIG_YEAR)
    assert "'data/peaks.csv' is missing or damaged" in command("reproduce", "dam").stderr


def rewrite_manifest(site, result, **changes):
    """Store the run again, whole, as another version or another processor would have made it."""
    manifest = site.results.manifest("dam", result["run"])
    changes = {key: getattr(manifest, key) | new if isinstance(new, dict) else new for key, new in changes.items()}
    shutil.rmtree(site.results.run_folder("dam", result["run"]))
    site.results.save(replace(manifest, **changes), {})


def test_rounding_is_told_from_a_difference_that_an_engineer_would_see(site):
    result = site.run()
    routings = pd.read_parquet(result["tables"]["routings"])
    for rise_m, likeness in ((1e-6, "equal"), (0.002, "different")):
        table = site.results.store.put_table(routings.assign(peak_level_m=routings["peak_level_m"] + rise_m))
        rewrite_manifest(site, result, tables={"routings": table}, versions={"source": "older"})
        again = resguardo.reproduce("dam")
        assert (again["tables"]["routings"], again["corrected"]) == (likeness, likeness == "different")


def test_an_old_run_opens_although_its_dam_file_is_now_refused(site):
    old = site.run(report=True)
    refused = site.results.store.put_input(site.dam({"levels.crest": 99}).read_bytes())
    rewrite_manifest(site, old, inputs={"config/dams/dam.yaml": refused}, versions={"source": "older"})
    assert site.run()["status"] == "error"
    assert [run["status"] for run in resguardo.history("dam")["runs"]] == ["pass"]
    again = resguardo.reproduce("dam")
    assert [again[key] for key in ("stored_status", "status", "corrected")] == ["pass", "error", True]
    outcome = command("reproduce", "dam")
    text = " ".join(outcome.stdout.split())
    assert (outcome.exit_code, "refuses the input of run" in text, "levels.crest" in text) == (3, True, True)
    site.run({"levels.crest": 102})
    assert resguardo.diff("dam")["before"]["run"] == old["run"]


def test_a_difference_is_a_correction_only_if_another_version_made_the_run(site):
    def outcome():
        ended = command("reproduce", "dam", "--json")
        return ended.exit_code, *(json.loads(ended.stdout)[key] for key in ("reproduced", "corrected"))

    result = site.run({"levels.crest": 102})
    rewrite_manifest(site, result, status="pass", versions={"numpy": "1.0"})
    assert outcome() == (3, False, False)
    rewrite_manifest(site, result, versions={"source": "older"})
    assert outcome() == (3, False, True)
    text = " ".join(command("reproduce", "dam").stdout.split())
    assert f"corrects the verdict of run {result['run']} of dam from PASS to FAIL" in text
    assert ("governed by freeboard." in text, "docs/guide/upgrading.md" in text, "not reproduce" in text) == (
        True,
        True,
        False,
    )
    rewrite_manifest(site, result, status="fail")
    assert outcome() == (0, True, False)

    older = site.results.store.put_table(pd.read_parquet(result["tables"]["routings"]).assign(peak_level_m=101.0))
    rewrite_manifest(site, result, tables={"routings": older})
    assert "The verdict is still FAIL" in " ".join(command("reproduce", "dam").stdout.split())
    site.results.store.table_path(older).write_bytes(b"damaged")
    assert outcome() == (3, False, False)


def test_tables_open_by_plain_name(site):
    site.run({}, name="a")
    site.run({"levels.crest": 104}, name="b")
    last = site.run({"levels.crest": 103}, name="b")
    query = "select capacity from 'results/latest/*/checks.parquet' where \"check\" = 'freeboard.normal' order by 1"
    assert duckdb.sql(query).fetchall() == [(3,), (5,)]
    assert len(pd.read_parquet(f"results/runs/b/{last['run']}/records.gauge.sample.parquet")) == 40


def test_prune_frees_only_what_no_kept_run_uses(site):
    def files():
        return {path for path in (site.root / "results").rglob("*") if path.is_file() and "locks" not in path.parts}

    old = site.run()
    site.write("data/peaks.csv", BIG_YEAR)
    new = site.run()
    before = files()
    assert command_json("prune")["artefacts"] == 0
    planned = command_json("prune", "--keep", 1, "--dry-run")
    assert (files(), planned["runs"]) == (before, [{"dam": "dam", "run": old["run"]}])
    assert command_json("prune", "--keep", 1) == planned | {"dry_run": False}
    assert not Path(old["tables"]["checks"]).exists()
    assert [run["run"] for run in resguardo.history("dam")["runs"]] == [new["run"]]
    assert resguardo.reproduce("dam")["reproduced"]
    assert all(stage["cached"] for stage in site.run()["stages"])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["history", "dan"], "Did you mean 'dam'"),
        (["history", "../runs/dam"], "is not known"),
        (["diff", "dam"], "two runs"),
        (["reproduce", "dam", "1999"], "names 0 runs"),
        (["prune", "--keep", "0"], "always kept"),
    ],
)
def test_refusals(site, arguments, words):
    site.run()
    result = command(*arguments)
    assert (result.exit_code, words in result.stderr) == (2, True)


def test_the_portfolio_ranks_the_worst_first(site):
    dams = {"safe": {}, "tight": {"levels.crest": 103.2}, "low": {"levels.crest": 102}, "open": {"waves": None}}
    for name, changes in {**dams, "lower": {"levels.crest": 101, "name": "<b>"}, "spoilt": {}}.items():
        site.run(changes, name=name)
    site.run({"levels.crest": 1}, name="spoilt")
    rank_dams(Workspace(site.root), "Mine")
    table = pd.read_parquet("results/portfolio.parquet")
    assert list(table["dam"]) == ["lower", "low", "spoilt", "dam", "open", "tight", "safe"]
    assert list(table.query("out_of_date")["status"]) == ["pass"]
    page = Path("results/portfolio.html").read_text(encoding="utf-8")
    assert ("OUT OF DATE" in page, "<b>" in page) == (True, False)


def test_the_portfolio_ranks_by_the_probability_of_overtopping_within_a_verdict_and_across_all(site):
    dams = {"dam": 102.9, "windy": 102.6, "low": 102.0}
    found = {
        name: site.run({"levels.crest": crest, "waves.allowance": 2 if name == "windy" else 0.01}, name=name)
        for name, crest in dams.items()
    }
    site.run({"levels.crest": 102.75, "criteria.category": "C", "waves.allowance": 0.01}, name="small")
    rows = rank_dams(Workspace(site.root), "Mine")
    failing = [row["dam"] for row in rows if row["status"] == "fail"]
    assert failing[:2] == ["low", "windy"]  # though the second has the smaller margin
    assert rows[0]["margin"] > rows[1]["margin"]
    assert rows[0]["overtopping_aep"] == found["low"]["overtopping"]["aep"]
    assert [row["dam"] for row in sorted(rows, key=lambda row: row["overtopping_rank"])] == [
        "low",
        "windy",
        "small",
        "dam",
    ]
