"""`serve` as it is run: a real server, with a webhook and a browser, all on loopback."""

import json
import re
import signal
import socket
import sqlite3
import sys
import threading
import time
from contextlib import closing
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, HTTPServer

import httpx
import psutil
import pytest

import resguardo
from support import Site, command, gumbel_peaks, prefect_objects, start, wait_for
from support.browsing import chromium


class Webhook(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.calls.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
        self.send_response(204)
        self.end_headers()

    def log_message(self, *_):
        pass


@dataclass
class Served:
    site: Site
    process: psutil.Popen
    url: str
    calls: list

    def objects(self, kind, **query):
        return prefect_objects(f"{self.url}/api", kind, **query)

    def runs(self, name):
        """Finished flow runs, oldest first."""
        query = {"name": {"any_": [name]}, "state": {"type": {"any_": ["COMPLETED", "FAILED"]}}}
        return self.objects("flow_runs", flow_runs=query, sort="START_TIME_ASC")

    def next_run(self, name, action):
        count = len(self.runs(name))
        action()
        return wait_for(lambda: self.runs(name)[count:])[0]

    def alert(self, kind, dam):
        return wait_for(lambda: [call for call in self.calls if call["event"].endswith(kind) and dam in call["text"]])


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("served") / "presas")
    site.write("data/other.csv", gumbel_peaks())
    site.dam({"records.gauge.path": "data/other.csv", "name": "Other"}, name="other")
    site.dam({"records": None, "floods": None, "schedule.cron": "* * * * *"}, name="timed")
    site.dam({"name": "Peña <b>Alta</b>"})
    webhook = HTTPServer(("127.0.0.1", 0), Webhook)
    webhook.calls = []
    threading.Thread(target=webhook.serve_forever, daemon=True).start()
    settings = f"webhook: http://127.0.0.1:{webhook.server_port}/\nsettle_time: 2\nschedule: {{cron: 0 3 29 2 *}}\n"
    site.write("config/workspace.yaml", settings)
    log = site.root.parent / "log"
    process = start("serve", "--workspace", site.root, "--port", 0, log=log)
    try:
        found = wait_for(lambda: re.search(r"UI is at (\S+)", log.read_text()) or process.poll() is not None)
        assert process.poll() is None, log.read_text()
        served = Served(site, process, found[1], webhook.calls)
        wait_for(lambda: all(served.runs(dam) for dam in ("dam", "other", "timed")))  # they came while it was down
        yield served
    finally:
        if process.poll() is None:
            process.terminate()
            process.wait(120)
        webhook.shutdown()
    assert "Traceback" not in log.read_text()


@pytest.fixture(scope="module")
def dropped(served):
    """The run that follows a burst of files with a great flood."""

    def drop():
        for year, peak in ((2021, 60), (2022, 70), (2023, 1500)):
            served.site.write(f"data/peaks_{year}.csv", f"year,peak_m3s\n{year},{peak}\n")

    return served.next_run("dam", drop)


def test_a_dropped_file_runs_that_dam_alone_with_artifacts_and_an_alert(served, dropped):
    assert (dropped["state_type"], dropped["state_name"]) == ("COMPLETED", "Fails a check")
    assert {"resguardo", "dam:dam", "workspace:presas", "verdict:fail"} <= set(dropped["tags"])
    assert dropped["created_by"]["type"] == "AUTOMATION"
    [call] = served.alert("verdict-changed", "Peña")
    assert "from PASS to FAIL" in call["text"]
    artifacts = {
        one["key"]: one["data"] for one in served.objects("artifacts", flow_runs={"id": {"any_": [dropped["id"]]}})
    }
    assert artifacts.keys() == {"dam-verdict", "dam-frequency", "dam-routing", "dam-what-changed"}
    assert "2023.csv is new" in artifacts["dam-what-changed"]
    assert (len(served.runs("dam")), len(served.runs("other"))) == (2, 1)


def test_the_run_opens_in_the_ui(served, dropped, tmp_path):
    from playwright.sync_api import expect

    elsewhere = []

    def only_loopback(route):
        if route.request.url.startswith(served.url):
            return route.continue_()
        elsewhere.append(route.request.url)
        return route.abort()

    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1400, "height": 1300})
        page.route("**/*", only_loopback)
        expect.set_options(timeout=90_000)
        page.goto(f"{served.url}/v2/runs/flow-run/{dropped['id']}")
        expect(page.get_by_text("Fails a check").first).to_be_visible()
        page.get_by_role("tab", name="Artifacts").click()
        expect(page.get_by_text("dam-verdict").first).to_be_visible()
        expect(page.locator("canvas")).to_be_visible()  # the graph of the stages
        page.wait_for_timeout(3000)  # for the screenshot: it is drawn with an animation
        page.screenshot(path=tmp_path / "run.png")
        artifacts = {
            one["key"]: one["id"] for one in served.objects("artifacts", flow_runs={"id": {"any_": [dropped["id"]]}})
        }
        page.goto(f"{served.url}/v2/artifacts/artifact/{artifacts['dam-verdict']}")
        expect(page.get_by_role("heading", name="Peña <b>Alta</b>: FAIL")).to_be_visible()
        page.screenshot(path=tmp_path / "verdict.png")
        page.goto(f"{served.url}/v2/artifacts/artifact/{artifacts['dam-routing']}")
        page.wait_for_function("[...document.images].some(i => i.src.startsWith('data:') && i.naturalWidth > 500)")
        page.screenshot(path=tmp_path / "routing.png")
    assert elsewhere == []


def test_a_bad_file_is_a_failed_run_and_the_last_verdict_stays_as_out_of_date(served):
    run = served.next_run("other", lambda: served.site.write("data/other.csv", gumbel_peaks() + "2021,-5\n"))
    assert run["state_type"] == "FAILED"
    assert "data/other.csv, line 42" in run["state"]["message"]
    assert "2021 is negative" in served.alert("input-refused", "other")[0]["text"]
    history = resguardo.history("other", workspace=served.site.root)
    assert (history["out_of_date"], history["runs"][-1]["status"]) == (True, "pass")


def test_many_dams_added_later_make_one_portfolio_run(served):
    names = [f"new {number}" for number in range(6)]
    run = served.next_run(
        "portfolio", lambda: [served.site.dam({"records": None, "floods": None}, name) for name in names]
    )
    assert (run["parameters"]["dams"], run["state"]["message"]) == (names, "6 incomplete")


def test_an_outside_system_can_start_a_run(served):
    def call():
        deployment = httpx.get(f"{served.url}/api/deployments/name/evaluate-dam/presas").json()["id"]
        address, body = f"{served.url}/api/deployments/{deployment}/create_flow_run", {"parameters": {"dam": "dam"}}
        # As `curl --retry` in the manual: the server answers 503 while SQLite is busy.
        answers = (httpx.post(address, json=body, timeout=60) for _ in range(20))
        next(answer for answer in answers if answer.status_code != 503 or time.sleep(1)).raise_for_status()

    assert served.next_run("dam", call)["state_type"] == "COMPLETED"


def test_run_joins_the_server_that_is_up(served):
    run = served.next_run("dam", lambda: resguardo.evaluate("dam", workspace=served.site.root, report=False))
    assert run["deployment_id"] is None


def test_the_first_address_is_the_portfolio_and_a_run_links_to_its_report(served, dropped):
    first = re.search(r"http\S+", (served.site.root.parent / "log").read_text())[0]
    assert "Dams of presas" in httpx.get(first).text
    assert "FAIL</title>" in httpx.get(dropped["state"]["message"].split()[-1]).text
    assert httpx.get(first, headers={"Host": "other.example"}).status_code == 403


def test_other_sites_get_no_cors_permission(served):
    allowed = [
        httpx.get(f"{served.url}/api/health", headers={"Origin": origin}).headers.get("access-control-allow-origin")
        for origin in (served.url, "http://localhost:1")
    ]
    assert allowed == [served.url, None]


def test_a_second_serve_is_refused(served):
    assert "already being served" in command("serve", "--workspace", served.site.root).stderr


def test_a_schedule_fires(served):
    assert (
        wait_for(lambda: [run for run in served.runs("timed") if run["auto_scheduled"]])[0]["state_name"]
        == "Incomplete"
    )
    assert not any(run["auto_scheduled"] for run in served.runs("dam"))


def test_the_runs_of_a_schedule_go_with_it(served):
    def planned():
        runs = served.objects("flow_runs", flow_runs={"state": {"type": {"any_": ["SCHEDULED"]}}})
        return [run for run in runs if run["parameters"].get("dam") == "timed"]

    wait_for(planned)
    (served.site.root / "config/dams/timed.yaml").unlink()
    assert wait_for(lambda: not planned())


def test_a_server_that_is_killed_is_started_again_and_a_change_made_meanwhile_is_evaluated(served):
    [server] = [child for child in served.process.children() if "server_process" in " ".join(child.cmdline())]
    server.kill()
    served.site.write("data/other.csv", gumbel_peaks(42))
    wait_for(lambda: not resguardo.history("other", workspace=served.site.root)["out_of_date"])
    assert wait_for(lambda: served.runs("other")[-1]["state_name"] == "Passes")
    assert "has been started again" in (served.site.root.parent / "log").read_text()


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_during_a_run_leaves_no_process_and_no_running_run(served):
    served.site.write("data/peaks_2024.csv", "year,peak_m3s\n2024,90\n")
    wait_for(lambda: served.objects("flow_runs", flow_runs={"state": {"type": {"any_": ["RUNNING"]}}}))
    children = served.process.children(recursive=True)
    served.process.send_signal(signal.SIGINT)
    assert served.process.wait(120) == 0
    assert not any(child.is_running() for child in children)
    with closing(sqlite3.connect(served.site.root / "results/prefect/prefect.db")) as database:
        assert database.execute("select name from flow_run where state_type in ('PENDING', 'RUNNING')").fetchall() == []


def test_a_busy_port_is_named(site):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = command("serve", "--workspace", site.root, "--port", port)
    assert (result.exit_code, f"Port {port} " in result.stderr) == (2, True)


def test_binding_beyond_loopback_needs_a_password(site, monkeypatch):
    monkeypatch.delenv("PREFECT_SERVER_API_AUTH_STRING", raising=False)
    result = command("serve", "--workspace", site.root, "--host", "0.0.0.0")
    assert (result.exit_code, "PREFECT_SERVER_API_AUTH_STRING" in result.stderr) == (2, True)
    assert not (site.root / "results").exists()
