"""The loop of `serve` under faults. The tests turn it by hand, joined to the server that all tests share."""

import inspect
import sys
import threading
import time
import uuid
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import httpx
import psutil
import pytest

from resguardo.dam.reading.loading import load_settings
from resguardo.flows import tracked_sources
from resguardo.flows.chain import Chain
from resguardo.flows.context import NO_MEMORY, RunContext, StoppedError, running_context, running_in
from resguardo.flows.one_dam import evaluate_one
from resguardo.flows.runtime import environment, server, workers
from resguardo.flows.runtime.session import close_abandoned_runs, connected_to
from resguardo.store.status import read_status, write_status
from resguardo.workspace import Workspace
from support import codes, prefect_objects, wait_for

BARE = {"records": None, "floods": None}  # A dam with no flood is evaluated in no time.
NEVER = "0 3 29 2 *"
sees_writers = pytest.mark.skipif(sys.platform not in ("linux", "win32"), reason="cannot tell who has a file open")


class Loop:
    def __init__(self, site, api_url):
        self.site, self.api_url, self.name, self.lines = site, api_url, uuid.uuid4().hex[:8], []
        self.settings(NEVER)
        site.dam(BARE)

    def settings(self, cron):
        self.site.write("config/workspace.yaml", f"name: {self.name}\nsettle_time: 1\nschedule: {{cron: '{cron}'}}\n")

    def start(self):
        from resguardo.flows.serving.service import Service

        workspace = Workspace(self.site.root)
        self.service = Service(workspace, load_settings(workspace), None, None, self.lines.append)
        self.service.start()

    def until(self, condition):
        try:
            return wait_for(lambda: self.service.turn() or condition() or time.sleep(0.2), 90)
        except AssertionError:
            pytest.fail("\n".join(["waited in vain", *self.lines]))

    def until_said(self, words):
        self.until(lambda: any(words in line for line in self.lines))

    def api(self, method, path, body=None):
        def answer():  # The server answers 503 while SQLite is busy.
            reply = httpx.request(method, self.api_url + path, json=body, timeout=60)
            return reply.status_code != 503 and reply.raise_for_status()

        reply = wait_for(answer)
        return reply.json() if reply.content else None

    def deployment(self, kind="dam"):
        return self.api("GET", f"/deployments/name/evaluate-{kind}/{self.name}")

    def schedules(self, kind="dam"):
        return [
            (one["schedule"]["cron"], one["parameters"], one["active"]) for one in self.deployment(kind)["schedules"]
        ]

    def runs(self, *types):
        query = {"deployments": {"name": {"any_": [self.name]}}, "flow_runs": {"state": {"type": {"any_": types}}}}
        return prefect_objects(self.api_url, "flow_runs", **query)

    def set_state(self, run, **state):
        assert self.api("POST", f"/flow_runs/{run['id']}/set_state", {"state": state})["status"] == "ACCEPT"


@pytest.fixture
def loop(own_site, api_url, monkeypatch):
    from resguardo.flows.serving import backlog, service

    monkeypatch.setattr(service, "_JOINED_PACE_S", (0, 1, 0.2))
    monkeypatch.setattr(backlog, "_FIRST_WAIT_S", 0.5)  # That server runs no automations, so every event is lost.
    loop = Loop(own_site, api_url)
    with connected_to(api_url):
        yield loop
        stop = threading.Event()
        stop.set()
        loop.service.run_until(stop)
        for kind in ("dam", "portfolio"):
            loop.api("DELETE", f"/deployments/{loop.deployment(kind)['id']}")


def test_a_change_is_evaluated_though_the_server_was_down_and_its_event_was_lost(loop, monkeypatch):
    def refuse(*_, **__):
        raise httpx.ConnectError("Connection refused")

    loop.site.run()
    loop.start()
    with monkeypatch.context() as outage:
        outage.setattr("prefect.client.base.PrefectHttpxSyncClient.send", refuse)
        loop.site.dam(BARE | {"height": 31})
        back = time.monotonic() + 2
        loop.until(lambda: time.monotonic() > back)
    loop.until_said("dam: INCOMPLETE")
    assert sum(line.startswith("error: The Prefect server does not answer") for line in loop.lines) == 1
    assert len(loop.runs("COMPLETED")) == 1


def test_a_deleted_deployment_or_automation_is_told_and_made_again(loop):
    def automations():
        named = {"name": {"any_": [f"{loop.name}: resguardo.inputs.changed"]}}
        return prefect_objects(loop.api_url, "automations", automations=named)

    loop.site.run()
    loop.start()
    loop.api("DELETE", f"/deployments/{loop.deployment()['id']}")
    loop.until_said(f"The deployment 'evaluate-dam/{loop.name}' was deleted")
    [automation] = automations()
    loop.api("DELETE", f"/automations/{automation['id']}")
    loop.until_said("resguardo.inputs.changed' was deleted")
    assert [one["actions"][0]["deployment_id"] for one in automations()] == [loop.deployment()["id"]]
    assert loop.schedules() == [(NEVER, {"dam": "dam"}, True)]


def test_schedules_follow_the_files_and_keep_what_was_set_in_the_ui(loop):
    def add(*names):
        for name in names:
            loop.site.run(BARE, name=name)

    add("dam")
    loop.start()
    loop.settings("0 4 29 2 *")
    loop.until(lambda: loop.schedules() == [("0 4 29 2 *", {"dam": "dam"}, True)])

    one, many = (f"/deployments/{loop.deployment(kind)['id']}" for kind in ("dam", "portfolio"))
    loop.api("PATCH", f"{one}/schedules/{loop.deployment()['schedules'][0]['id']}", {"active": False})
    loop.api("POST", f"{one}/schedules", [{"schedule": {"cron": "0 5 29 2 *"}, "parameters": {"dam": "dam"}}])
    loop.api("PATCH", many, {"concurrency_limit": 1})
    loop.api("POST", f"{many}/pause_deployment")
    add(*"efghi")
    loop.until(lambda: loop.schedules("portfolio") == [("0 4 29 2 *", {"dams": ["dam", *"efghi"]}, False)])
    add("j")
    loop.start()
    loop.until(lambda: loop.schedules("portfolio") == [("0 4 29 2 *", {"dams": ["dam", *"efghij"]}, False)])
    assert loop.schedules() == [("0 5 29 2 *", {"dam": "dam"}, True)]
    portfolio = loop.deployment("portfolio")
    assert (portfolio["paused"], portfolio["global_concurrency_limit"]["limit"]) == (True, 1)

    loop.api("PATCH", many, {"version": "as release 0.1.0 left it"})
    loop.until(lambda: not loop.deployment("portfolio")["paused"])
    assert loop.schedules("portfolio") == [("0 4 29 2 *", {"dams": ["dam", *"efghij"]}, False)]


def test_missed_times_are_made_up_once_even_of_a_schedule_that_prefect_refuses(loop):
    loop.site.run(BARE | {"schedule.cron": "0 3 * * 5L"})
    path = loop.site.results.status_path("dam")
    long_ago = (datetime.now(UTC) - timedelta(days=100)).isoformat(timespec="seconds")
    write_status(path, replace(read_status(path), time=long_ago))
    loop.start()
    loop.until_said("dam: INCOMPLETE")
    assert "Prefect cannot show the schedule '0 3 * * 5L'" in loop.lines[0]
    assert loop.schedules() == []
    loop.settings("not a schedule")
    loop.until_said("error: config/workspace.yaml")
    loop.settings(NEVER)
    loop.site.dam(BARE)
    loop.until(lambda: loop.schedules() == [(NEVER, {"dam": "dam"}, True)] and len(loop.runs("COMPLETED")) >= 2)
    assert len(loop.runs("COMPLETED")) == 2


@pytest.mark.parametrize(
    ("cron", "now", "expected"),
    [
        ("0 3 * * *", "2026-01-02T02:01:00", False),  # It is 03:01 in Madrid, and Prefect's own run is coming.
        ("0 3 * * *", "2026-01-02T02:02:00", True),
        ("0 3 * * 5L", "2026-01-30T01:59:00", False),
        ("0 3 * * 5L", "2026-01-30T02:00:00", True),  # the last Friday of that January
    ],
)
def test_a_time_is_missed_in_its_own_time_zone(cron, now, expected):
    from resguardo.flows.serving.timetable import Times, is_missed

    moment = datetime.fromisoformat(now).replace(tzinfo=UTC)
    assert is_missed(Times(cron, "Europe/Madrid"), "2026-01-01T02:00:00+00:00", moment) is expected


def test_a_served_run_of_an_unchanged_dam_has_no_task(loop, monkeypatch):
    first = loop.site.run(report=True)
    monkeypatch.setattr("resguardo.flows.evaluate.evaluate_one", None)
    loop.start()
    loop.api("POST", f"/deployments/{loop.deployment()['id']}/create_flow_run", {"parameters": {"dam": "dam"}})
    loop.until_said("dam: INCOMPLETE")
    [run] = loop.runs("COMPLETED")
    assert f"Nothing has changed since the run {first['run']}" in run["state"]["message"]


def test_a_run_that_names_a_deleted_dam_evaluates_the_others(loop):
    loop.site.run(report=True)
    loop.start()
    path = f"/deployments/{loop.deployment('portfolio')['id']}/create_flow_run"
    loop.api("POST", path, {"parameters": {"dams": ["gone", "dam"]}})
    [run] = loop.until(lambda: loop.runs("COMPLETED", "FAILED"))
    assert run["state"]["message"].startswith("1 incomplete\n'gone' is not known")


@pytest.mark.parametrize(
    "state",
    [
        {"type": "CANCELLING"},
        {"type": "PAUSED", "name": "Suspended", "state_details": {"pause_reschedule": True}},
        {"type": "PAUSED", "name": "Paused"},
    ],
)
def test_a_run_that_is_stopped_in_the_ui_frees_the_other_dams(loop, monkeypatch, state):
    evaluate, is_stuck = Chain.evaluate, threading.Event()

    def stuck_once(*arguments):
        if not is_stuck.is_set():
            is_stuck.set()
            running_context().stop.wait(60)
            running_context().raise_if_stopped()
        evaluate(*arguments)

    monkeypatch.setattr(Chain, "evaluate", stuck_once)
    loop.start()
    loop.until(is_stuck.is_set)
    [run] = loop.runs("RUNNING")
    loop.set_state(run, **state)
    loop.site.dam(BARE, name="other")
    loop.until_said("other: INCOMPLETE")
    assert loop.lines == ["other: INCOMPLETE"]
    if state["type"] == "PAUSED":
        loop.api("POST", f"/flow_runs/{run['id']}/resume")
        loop.until_said("dam: INCOMPLETE")
    name = loop.api("GET", f"/flow_runs/{run['id']}")["state_name"]
    assert name == ("Incomplete" if state["type"] == "PAUSED" else "Cancelled")


def test_a_dam_whose_run_was_killed_is_evaluated_apart_from_the_service(loop, monkeypatch):
    monkeypatch.setattr(workers, "worker_count", lambda: 1)
    loop.start()
    body = {"parameters": {"dam": "dam"}, "state": {"type": "PENDING"}}
    loop.api("POST", f"/deployments/{loop.deployment()['id']}/create_flow_run", body)
    loop.start()
    [run] = loop.until(lambda: loop.runs("COMPLETED"))
    assert (run["parameters"]["dams"], len(loop.runs("CRASHED"))) == (["dam"], 1)


def test_abandoned_runs_are_closed_beyond_the_first_page(monkeypatch):
    runs, closed = [{"id": str(number), "state_type": "RUNNING"} for number in range(450)], []

    class Client:
        def __enter__(self):
            return self

        def __exit__(self, *_):
            pass

        def request(self, method, path, json):
            return SimpleNamespace(json=lambda: runs[json["offset"] :][:200])

        def set_flow_run_state(self, run, state, force):
            closed.append(run)

    monkeypatch.setattr("prefect.client.orchestration.get_client", lambda **_: Client())
    close_abandoned_runs(but=["7"])
    assert closed == [str(number) for number in range(450) if number != 7]


@sees_writers
@pytest.mark.parametrize(
    ("row", "code", "status"),
    [("2021,70\n", "file.being_written", "pass"), ("2021,15", "file.unfinished_line", "warn")],
)
def test_a_file_that_a_logger_keeps_open_is_read_with_a_finding(site, monkeypatch, row, code, status):
    monkeypatch.setattr(tracked_sources, "_LONGEST_WAIT_S", 0.2)
    workspace = SimpleNamespace(root=site.root, results=site.results.root)
    with (site.root / "data/peaks.csv").open("a") as file:
        print(row, file=file, end="", flush=True)
        result = evaluate_one(workspace, "dam", "config/dams/dam.yaml", False, settle_s=0)
    assert (code in codes(result), result["status"]) == (True, status)
    assert code not in codes(evaluate_one(workspace, "dam", "config/dams/dam.yaml", False, settle_s=0))


def test_cancel_ends_the_wait_for_a_file(site):
    context = RunContext(Workspace(site.root), None)
    context.stop.set()
    with running_in(context), pytest.raises(StoppedError):
        tracked_sources.TrackedSources(site.root, settle_s=3600).read("data/peaks.csv")


def test_a_lack_of_memory_is_not_called_a_bug(own_site, monkeypatch):
    monkeypatch.setattr(Chain, "evaluate", lambda *_: bytearray(sys.maxsize))
    assert codes(own_site.run()) == {NO_MEMORY}


@pytest.mark.parametrize(("kills", "status", "told"), [(1, "incomplete", False), (2, "error", True)])
def test_a_dam_whose_worker_is_killed_gets_one_more(own_site, monkeypatch, kills, status, told):
    start, left = workers.start_child, iter(range(kills))

    def doomed(*arguments, **options):
        process = start(*arguments, **options)
        if next(left, None) is not None:
            psutil.Process(process.pid).kill()
        return process

    monkeypatch.setattr(workers, "worker_count", lambda: 1)
    monkeypatch.setattr(workers, "start_child", doomed)
    own_site.dam(BARE)
    with workers.Workers() as pool:
        result = pool.evaluate(str(own_site.root), "dam", "config/dams/dam.yaml", False)
    assert (result["status"], NO_MEMORY in codes(result)) == (status, told)


def test_a_lasting_trouble_is_tried_ever_less_often_and_raises_one_alert(monkeypatch):
    from resguardo.flows.serving import troubles

    now, tries, lines, alerts = [0], [], [], []
    monkeypatch.setattr(troubles, "monotonic", lambda: now[0])
    steps = troubles.Troubles(lines.append, alerts.append)
    for now[0] in range(700):
        steps.attempt("step", lambda: tries.append(now[0]) or 1 / 0, longest_pause_s=30)
    assert (tries[:8], len(lines), len(alerts)) == ([0, 1, 3, 7, 15, 31, 61, 91], 1, 1)


@pytest.mark.skipif(sys.platform == "win32", reason="reads a table of mounts")
def test_the_database_stays_off_a_network_drive(tmp_path, monkeypatch):
    mounts = tmp_path / "mounts"
    mounts.write_text(f"disk / ext4 rw 0 0\n//nas/dams {tmp_path}/the\\040share cifs rw 0 0\n")
    monkeypatch.setattr(environment, "_MOUNTS", mounts)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    assert environment.prefect_home(tmp_path / "the share/results").parent == tmp_path / "state/resguardo"
    assert environment.prefect_home(tmp_path / "results") == tmp_path / "results/prefect"


def test_a_long_log_is_cut_while_the_server_writes_to_it(tmp_path):
    with (tmp_path / "server.log").open("ab", buffering=0) as log:
        log.write(b"x" * 5_000_001)
        server._trim_log(tmp_path)
        log.write(b"next")
    assert [(tmp_path / name).stat().st_size for name in ("server.log", "server.log.1")] == [4, 5_000_001]


def test_prefect_still_has_the_internals_and_the_settings_that_we_use():
    """Prefect does not promise these. Run this and test_serve.py before raising its bound in pyproject.toml."""
    from prefect.events.worker import EventsWorker
    from prefect.flow_engine import run_flow
    from prefect.logging.handlers import APILogWorker
    from prefect.server.api import server as application
    from prefect.settings import Settings

    assert {"flow_run", "return_type"} <= inspect.signature(run_flow).parameters.keys()
    assert all("timeout" in inspect.signature(one.drain_all).parameters for one in (EventsWorker, APILogWorker))
    assert "final" in inspect.signature(application.create_app).parameters
    assert "PREFECT__SERVER_EPHEMERAL" in inspect.getsource(application)
    assert "flow_runs" in Settings().server.services.db_vacuum.enabled_vacuum_types
