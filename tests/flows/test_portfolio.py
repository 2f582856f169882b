import json
import subprocess
import sys
import threading
from contextlib import ExitStack

import pandas as pd
import pytest

import resguardo
from resguardo.dam.schedule import WorkspaceSettings
from resguardo.flows.context import RunContext, running_in
from resguardo.flows.runtime.session import connected_to
from resguardo.workspace import Workspace
from support import command, errors, prefect_objects, wait_for

CRESTS = {f"d{number}": 101.5 + 0.5 * number for number in range(6)}


@pytest.fixture
def site(own_site):
    for name, crest in CRESTS.items():
        own_site.dam({"levels.crest": crest}, name=name)
    own_site.dam({"levels.crest": 99}, name="bad {0}")
    return own_site


def last_portfolio(api_url):
    query = {"flows": {"name": {"any_": ["evaluate-portfolio"]}}, "sort": "START_TIME_DESC", "limit": 1}
    [run] = prefect_objects(api_url, "flow_runs", **query)
    tasks = prefect_objects(api_url, "task_runs", flow_runs={"id": {"any_": [run["id"]]}})
    assert prefect_objects(api_url, "flow_runs", flow_runs={"parent_flow_run_id": {"any_": [run["id"]]}}) == []
    return run, {task["name"]: task["state_name"] for task in tasks}


def test_many_dams_are_one_task_each_and_a_bad_one_stops_no_other(site, api_url):
    result = command("run", "--workspace", site.root, "--no-report", "--json")
    document = json.loads(result.stdout)
    statuses = {dam["dam"]: dam["status"] for dam in document["dams"]}
    assert result.exit_code == 2
    assert statuses == {name: site.run(name=name)["status"] for name in ["bad {0}", *CRESTS, "dam"]}
    run, tasks = last_portfolio(api_url)
    assert (run["state_type"], run["state_name"]) == ("COMPLETED", "Some dams fail")
    names = {"pass": "Passes", "fail": "Fails a check", "error": "Failed"}
    assert tasks == {dam: names[status] for dam, status in statuses.items()}
    assert pd.read_parquet(document["portfolio"]["table"])["dam"][0] == "d0"


def test_only_a_dam_that_changed_gets_a_task(site, api_url):
    (site.root / "config/dams/bad {0}.yaml").unlink()
    first = {name: site.run(name=name)["run"] for name in [*CRESTS, "dam"]}
    site.dam({"levels.crest": 110}, name="d1")
    dams = resguardo.evaluate(workspace=site.root, report=False)["dams"]
    assert [(dam["dam"], dam["same_as"]) for dam in dams] == list((first | {"d1": None}).items())
    assert list(last_portfolio(api_url)[1]) == ["d1"]


def cancelled_while_a_dam_is_stuck(site, api_url, dask):
    from resguardo.flows.portfolio import portfolio_flow

    context = RunContext(Workspace(site.root), WorkspaceSettings(), dask=dask)
    context.progress = lambda _: threading.Timer(1, context.stop.set).start()  # once the first dam is done
    with site.results.lock("d2"), connected_to(api_url), running_in(context):
        return portfolio_flow(dask)(["d1", "d2"], False, return_state=True)


def test_the_same_flow_runs_on_a_dask_scheduler_with_two_workers(site, api_url, tmp_path):
    site.dam({"levels.crest": CRESTS["d0"], "risk": {"product": "full", "realizations": 75}}, name="d0")  # three chunks
    address_file = tmp_path / "scheduler.json"
    local = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
    with ExitStack() as stack:

        def start(program, *arguments):
            command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *local, *arguments]
            process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL, cwd=tmp_path))
            stack.callback(process.kill)

        start("scheduler", "--port", "0", "--scheduler-file", address_file)
        address = json.loads(wait_for(lambda: address_file.exists() and address_file.read_text()))["address"]
        for _ in range(2):
            start("worker", address, "--nthreads", "2", "--no-nanny")
        dams = resguardo.evaluate(workspace=site.root, dask=address, report=False)["dams"]
        task_count = len(last_portfolio(api_url)[1])
        assert cancelled_while_a_dam_is_stuck(site, api_url, address).is_cancelled()
    assert [dam["status"] for dam in dams].count("error") == 1, [errors(dam) for dam in dams]
    assert task_count == len(dams) == 8
    assert all(resguardo.reproduce(dam, workspace=site.root)["reproduced"] for dam in ("d0", "d5"))


def test_a_name_in_the_parameters_cannot_leave_the_workspace(site, api_url, monkeypatch):
    from resguardo.flows.evaluate import evaluate_dam
    from resguardo.flows.portfolio import evaluate_portfolio

    outside = site.write("outside.yaml", (site.root / "config/dams/dam.yaml").read_bytes())
    monkeypatch.setenv("RESGUARDO_WORKSPACE", str(site.root))
    with connected_to(api_url):
        states = [evaluate_dam(name, return_state=True) for name in ("../../outside", str(outside))]
        states.append(evaluate_portfolio(["../../outside.yaml"], return_state=True))
        assert [state.is_failed() and "is not known" in state.message for state in states] == [True] * 3
        assert not (site.root / "results").exists()
        assert evaluate_dam("dam", report=False, return_state=True).name == "Passes"
