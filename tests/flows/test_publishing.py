"""What runs leave in Prefect's UI."""

import sqlite3
from contextlib import closing

import resguardo
from resguardo.flows.runtime.session import connected_to, drop_old_runs
from support import prefect_objects


def last_run(api_url, name):
    [run] = prefect_objects(api_url, "flow_runs", flow_runs={"name": {"any_": [name]}}, sort="START_TIME_DESC", limit=1)
    logs = prefect_objects(api_url, "logs", logs={"flow_run_id": {"any_": [run["id"]]}})
    artifacts = prefect_objects(api_url, "artifacts", flow_runs={"id": {"any_": [run["id"]]}})
    return run, [line["message"] for line in logs], {one["key"] for one in artifacts}


def test_a_failing_dam_is_tagged_has_only_direct_edges_and_adds_nothing_when_unchanged(own_site, api_url):
    own_site.dam({"levels.crest": 101.5}, name="low")
    assert resguardo.evaluate("low", workspace=own_site.root, report=False)["dams"][0]["status"] == "fail"
    run, logs, artifacts = last_run(api_url, "low")
    assert (run["state_type"], run["state_name"], artifacts) == ("COMPLETED", "Fails a check", {"low-verdict"})
    assert {"dam:low", "verdict:fail"} <= set(run["tags"])
    assert {line.partition(":")[0] for line in logs} == {"low"}

    tasks = prefect_objects(api_url, "task_runs", flow_runs={"id": {"any_": [run["id"]]}})
    parents = {task["id"]: {one["id"] for ones in task["task_inputs"].values() for one in ones} for task in tasks}

    def ancestors(task):
        return parents[task].union(*map(ancestors, parents[task]))

    assert max(len(ancestors(task)) for task in parents) > 5
    assert not any(direct & ancestors(parent) for direct in parents.values() for parent in direct)

    resguardo.evaluate("low", workspace=own_site.root, report=False)
    run, logs, artifacts = last_run(api_url, "low")
    assert (run["state_type"], logs, artifacts) == ("COMPLETED", [], set())
    assert "Nothing has changed" in run["state"]["message"]


def test_in_a_portfolio_only_a_changed_dam_gets_findings_and_artifacts(own_site, api_url):
    for name in ("dam", "a", "b", "c", "d", "e"):
        own_site.run({"records": None, "floods": None}, name=name)
    own_site.dam({"levels.crest": 101.5}, name="c")
    resguardo.evaluate(workspace=own_site.root, report=False)
    run, logs, artifacts = last_run(api_url, "portfolio")
    assert (run["state_type"], run["state_name"]) == ("COMPLETED", "Some dams fail")
    assert {tag for tag in run["tags"] if tag.startswith("verdict:")} == {"verdict:fail", "verdict:incomplete"}
    assert {key for key in artifacts if not key.endswith("-portfolio")} == {"c-verdict", "c-what-changed"}
    assert {line.partition(":")[0] for line in logs} == {"c"}
    resguardo.evaluate(workspace=own_site.root, report=False)
    assert last_run(api_url, "portfolio")[1:] == ([], set())


def test_runs_past_their_age_are_dropped_with_their_artifacts(api_url, prefect_results):
    from prefect import get_client
    from prefect.client.schemas.actions import ArtifactCreate

    with connected_to(api_url), get_client(sync_client=True) as client:
        flow, runs = str(client.create_flow_from_name("of-long-ago")), {}
        for age_d in (89, 91):
            ended = {"flow_id": flow, "name": f"aged-{age_d}", "state": {"type": "COMPLETED"}}
            runs[age_d] = client.request("POST", "/flow_runs/", json=ended).json()["id"]
            client.create_artifact(ArtifactCreate(key=f"aged-{age_d}", data="", flow_run_id=runs[age_d]))
            # The API lets nobody date a run back.
            with closing(sqlite3.connect(prefect_results / "prefect/prefect.db", timeout=60)) as database, database:
                query = "update flow_run set start_time = datetime('now', ?) where name = ?"
                database.execute(query, (f"-{age_d} days", ended["name"]))
        drop_old_runs()
    assert [run["id"] for run in prefect_objects(api_url, "flow_runs", flows={"id": {"any_": [flow]}})] == [runs[89]]
    kept = prefect_objects(api_url, "artifacts", artifacts={"key": {"like_": "aged-"}})
    assert [artifact["key"] for artifact in kept] == ["aged-89"]
