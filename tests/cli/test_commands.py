import json
import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import httpx
import jsonschema
import pytest
import yaml

import resguardo
from support import ROOT, cases, command, command_json, gumbel_peaks, within

# Loaded by every Python process of the demo. It only watches, and notes where they connect.
WATCH_CONNECTIONS = """
import os, sys
def watch(event, arguments):
    if event in ("socket.connect", "socket.sendto", "socket.getaddrinfo"):
        address = arguments[0] if event == "socket.getaddrinfo" else arguments[1][0]
        with open(os.environ["CONNECTIONS"], "a") as log:
            print(os.getpid(), address.decode() if isinstance(address, bytes) else address, file=log)
sys.addaudithook(watch)
"""


def test_demo_on_the_embedded_server_records_every_task_and_stays_on_this_machine(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(WATCH_CONNECTIONS)
    environment = {**os.environ, "PYTHONPATH": str(tmp_path), "CONNECTIONS": str(tmp_path / "connections")}
    arguments = [sys.executable, "-m", "resguardo", "demo", tmp_path / "mi presa ñ", "--json", "--strict"]
    process = subprocess.run(arguments, capture_output=True, text=True, env=environment, check=False)
    dams = {dam["dam"]: dam for dam in json.loads(process.stdout)["dams"]}
    assert process.returncode == 3
    assert list(dams) == ["bachoco", "cachi", "moose"]
    assert all(Path(dam["report"]).is_file() for dam in dams.values())

    home = tmp_path / "mi presa ñ/results/prefect"
    assert "Traceback" not in process.stderr + (home / "server.log").read_text()
    with closing(sqlite3.connect(home / "prefect.db")) as database:
        query = """select flow_run.name, count(*) from task_run join flow_run on flow_run.id = flow_run_id
                   where task_run.state_type = 'COMPLETED' and flow_run.state_type = 'COMPLETED' group by 1"""
        assert dict(database.execute(query)) == {name: len(dam["stages"]) for name, dam in dams.items()}
    assert set((tmp_path / "connections").read_text().split()[1::2]) == {"127.0.0.1"}


def task_runs(api_url, dam):
    query = {"flow_runs": {"name": {"any_": [dam]}}, "sort": "START_TIME_DESC", "limit": 1}
    [flow_run] = httpx.post(f"{api_url}/flow_runs/filter", json=query).json()
    query = {"flow_runs": {"id": {"any_": [flow_run["id"]]}}}
    return flow_run, {task["name"]: task for task in httpx.post(f"{api_url}/task_runs/filter", json=query).json()}


def test_prefect_shows_cached_stages_and_their_graph(site, api_url):
    site.dam(name="twice")
    for _ in range(2):
        [result] = resguardo.evaluate("twice", workspace=site.root, report=False)["dams"]
    _, tasks = task_runs(api_url, "twice")
    assert {name: task["state_name"] for name, task in tasks.items()} == {s["name"]: "Cached" for s in result["stages"]}
    [edge] = tasks["validate:storage"]["task_inputs"]["upstream"]
    assert edge["id"] == tasks["ingest:storage"]["id"]
    assert result["report"] is None


def test_a_refused_dam_exits_with_2_and_the_others_still_run(site, api_url):
    site.write("data/bad.csv", gumbel_peaks() + "2021,-5\n")
    site.dam({"records.gauge.path": "data/bad.csv"}, name="bad")
    result = command("run", "--workspace", site.root, "--json", "--no-report")
    assert result.exit_code == 2
    assert [(dam["dam"], dam["status"]) for dam in json.loads(result.stdout)["dams"]] == [
        ("bad", "error"),
        ("dam", "pass"),
    ]
    assert "data/bad.csv, line 42" in result.stderr
    flow_run, tasks = task_runs(api_url, "bad")
    assert flow_run["state_type"] == tasks["validate:records.gauge"]["state_type"] == "FAILED"
    assert "2021 is negative" in flow_run["state"]["message"]


@pytest.mark.parametrize(
    ("changes", "verdict", "strict_code"),
    [({}, "PASS", 0), ({"waves": None}, "INCOMPLETE", 3), ({"levels.crest": 101}, "FAIL", 3)],
)
def test_exit_codes_and_the_verdict_table(site, api_url, changes, verdict, strict_code):
    site.dam({**changes, "name": "[bold]Dam[/x]"})
    result = command("run", "dam", "--workspace", site.root, "--no-report")
    assert result.exit_code == 0
    assert f"[bold]Dam[/x]: {verdict}" in result.stdout
    assert command("run", "--workspace", site.root, "--no-report", "--strict").exit_code == strict_code


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "dma"], "Did you mean 'dam'"),
        (["run", "--workspace", "data"], "resguardo init"),
        (["read", "data/peak.csv"], "Did you mean 'peaks.csv'"),
        (["fit", "data/peaks.csv", "--return-period", "0.01"], "For 100 years give 100"),
        (["fit", "data/peaks.csv", "--variable", "peak"], "Did you mean 'peak_flow'"),
        (["init", "data/peaks.csv"], "cannot be written"),
    ],
)
def test_bad_arguments(site, monkeypatch, arguments, words):
    monkeypatch.chdir(site.root)
    result = command(*arguments, "--json")
    assert result.exit_code == 2
    assert words in result.stderr
    assert words in json.loads(result.stdout)["findings"][0]["message"]


def test_fit_gives_the_500_year_rain_at_navojoa():
    file = ROOT / "data/bachoco/rain_annual_max_navojoa.csv"
    result = command_json("fit", file, "--distribution", "gumbel", "--estimator", "mom", "--return-period", 500)
    [fit] = result["fits"]
    [quantile] = fit["quantiles"]
    assert (result["unit"], quantile["value"]) == (
        "mm",
        within(cases("bachoco")["corrected"]["navojoa.p500_mm"]),
    )
    assert quantile["lower"] < quantile["value"] < quantile["upper"]


def test_fit_compares_the_laws_and_read_lists_the_years(site):
    file = site.root / "data/peaks.csv"
    chosen, *others = command_json("fit", file)["fits"]
    errors = [fit["standard_error"] for fit in others]
    assert (chosen["chosen"], len(others), errors) == (True, 7, sorted(errors))
    assert "exponential" in command("fit", file).stdout
    assert "40 values, 0 missing" in command("read", file).stdout


def test_a_workspace_made_in_spanish_stays_in_spanish(tmp_path):
    command_json("init", tmp_path, "--lang", "es")
    assert "VÁLID" in command("validate", "--workspace", tmp_path).stdout


def test_init_makes_a_valid_workspace_and_overwrites_nothing(tmp_path):
    command_json("init", tmp_path)
    [dam] = command_json("validate", "--workspace", tmp_path)["dams"]
    made_up = {finding["file"] for finding in dam["findings"] if finding["code"] == "workspace.made_up_data"}
    assert (dam["status"], made_up) == ("valid", {f"data/my_dam/{name}.csv" for name in ("peaks", "shape", "storage")})
    assert not (tmp_path / "results").exists()
    dam_file = tmp_path / "config/dams/my_dam.yaml"
    schema = json.loads((tmp_path / "config/dam.schema.json").read_bytes())
    for file in (dam_file, *(ROOT / "config/dams").glob("*.yaml")):
        jsonschema.validate(yaml.safe_load(file.read_bytes()), schema)
    dam_file.write_text("mine")
    assert "kept  config/dams/my_dam.yaml" in command("init", tmp_path).stdout
    assert dam_file.read_text() == "mine"
    assert command("validate", "--workspace", tmp_path).exit_code == 2
