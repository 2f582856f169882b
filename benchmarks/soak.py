"""`serve` under random edits, kills and outages, all on loopback. It ends with code 1 if anything was lost.

The first half uses the server of `serve`, and the second joins another. The seed fixes the faults and their times,
but not what `serve` is doing at each. At the end, every verdict must equal that of a cold run, and the webhook must
have received every change in each dam's stored runs, in order. Do not change the source while it runs: every dam
would then stay out of date.
"""

import argparse
import json
import random
import shutil
import socket
import sys
import tempfile
import threading
import time
from collections import Counter
from contextlib import ExitStack, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))

from resguardo.flows.alerts.outbox import Outbox
from resguardo.flows.runtime.environment import prepare_environment
from resguardo.flows.runtime.server import Address, own_server
from resguardo.flows.serving.watcher import Watcher
from resguardo.store.status import read_status
from resguardo.workspace import Workspace
from support import Site, gumbel_peaks, start

CRESTS_M = (105, 105, 104.7, 102, 102, 99)  # The dam passes, loses margin, fails, or is refused.
FAULTS = ("kill", "server", "webhook")
EDITS_A_MINUTE, FAULTS_A_MINUTE = 12, 2
SETTLING_LIMIT_S = 900


class Webhook(BaseHTTPRequestHandler):
    def do_POST(self):
        call = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        outage = self.server.outage if time.monotonic() < self.server.back_at else None
        if outage in (None, "takes it, but does not confirm"):
            self.server.calls.append(call)
        if outage in (None, "answers 503"):
            self.send_response(503 if outage else 204)
            self.end_headers()

    def log_message(self, *_):
        pass


class Soak:
    def __init__(self, folder, count, seed):
        self.folder, self.random, self.site = folder, random.Random(seed), Site(folder / "dams")
        self.dams = [f"dam{number:03d}" for number in range(count)]
        self.hook = ThreadingHTTPServer(("127.0.0.1", 0), Webhook)
        self.hook.calls, self.hook.outage, self.hook.back_at = [], None, 0
        threading.Thread(target=self.hook.serve_forever, daemon=True).start()
        settings = f"webhook: http://127.0.0.1:{self.hook.server_port}/\nsettle_time: 1\nheartbeat: {{every: 1 min}}\n"
        self.site.write("config/workspace.yaml", settings)
        (self.site.root / "config/dams/dam.yaml").unlink()
        for dam in self.dams:
            self.write_record(dam, 60)
            self.write_dam(dam, CRESTS_M[0])
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]  # of the server that is joined
        self.serve, self.joined, self.is_joined, self.joined_back_at = None, None, False, 0
        self.servers, self.done, self.complaints = ExitStack(), Counter(), []

    def write_dam(self, dam, crest_m):
        self.site.dam({"name": dam, "levels.crest": crest_m, "records.gauge.path": f"data/{dam}.csv"}, dam)

    def write_record(self, dam, peak_m3s):
        self.site.write(f"data/{dam}.csv", f"{gumbel_peaks()}2021,{peak_m3s}\n")

    def keep_up(self):
        """Do what the service manager and the owner of the joined server would."""
        if self.is_joined and self.joined is None and time.monotonic() >= self.joined_back_at:
            (home := self.folder / "joined").mkdir(exist_ok=True)
            self.joined = self.servers.enter_context(own_server(home, print, Address(port=self.port)))
            self.joined.wait_until_ready()
        if self.serve and self.serve.poll() is not None:
            self.done["exits"] += 1  # It refuses to start while the joined server is down.
            self.serve = None
        if self.serve is None and (self.joined or not self.is_joined):
            self.done["starts"] += 1
            environment = {"PREFECT_API_URL": self.joined.api_url} if self.is_joined else {}
            log = self.folder / f"serve-{self.done['starts']:03d}.log"
            self.serve = start("serve", "--workspace", self.site.root, "--port", 0, log=log, **environment)

    def act(self, action):
        self.done[action] += 1
        dam, length_s = self.random.choice(self.dams), self.random.uniform(5, 40)
        if action == "edit" and self.random.random() < 0.7:
            self.write_dam(dam, self.random.choice(CRESTS_M))
        elif action == "edit":
            self.write_record(dam, self.random.choice((self.random.randint(40, 90), 1500)))
        elif action == "webhook":
            self.hook.outage = self.random.choice(("answers 503", "hangs up", "takes it, but does not confirm"))
            self.hook.back_at = time.monotonic() + length_s
        elif action == "server" and self.joined:
            self.joined.process.kill()
            self.joined, self.joined_back_at = None, time.monotonic() + length_s
        elif action == "server" and self.serve and not self.is_joined:
            with suppress(psutil.Error):
                for child in self.serve.children():
                    if "server_process" in " ".join(child.cmdline()):
                        child.kill()
        elif action in ("kill", "join"):
            self.is_joined |= action == "join"
            if self.serve:
                self.serve.kill()
                self.serve.wait()
            self.serve = None

    def wait_until_settled(self):
        watcher, outbox = Watcher(Workspace(self.site.root)), Outbox(self.site.results.root)
        deadline, quiet_since = time.monotonic() + SETTLING_LIMIT_S, time.monotonic()
        while time.monotonic() < quiet_since + 8:  # `serve` looks for what is unannounced every five seconds.
            self.keep_up()
            differs = watcher.look(0)
            is_started = self.serve and "Watching" in max(self.folder.glob("serve-*.log")).read_text(encoding="utf-8")
            if len(differs) < len(self.dams) or any(differs.values()) or outbox.count() or not is_started:
                quiet_since = time.monotonic()
            if time.monotonic() > deadline:
                self.complaints.append(f"not settled: {sum(differs.values())} dams due, {outbox.count()} alerts wait")
                return
            time.sleep(1)

    def run(self, minutes):
        self.wait_until_settled()  # A first verdict raises no alert.
        faults = [FAULTS[number % len(FAULTS)] for number in range(round(FAULTS_A_MINUTE * minutes))]
        actions = ["edit"] * round(EDITS_A_MINUTE * minutes) + faults
        plan = sorted([(30 * minutes, "join"), *((self.random.uniform(0, 60 * minutes), one) for one in actions)])
        started = time.monotonic()
        for at_s, action in plan:
            while time.monotonic() < started + at_s:
                self.keep_up()
                time.sleep(0.1)
            print(f"{time.monotonic() - started:5.0f} s  {action}", flush=True)
            self.act(action)
        ended = time.monotonic()
        self.wait_until_settled()
        print(f"settled {time.monotonic() - ended:.0f} s after the last action")

    def stop(self):
        if self.serve and self.serve.poll() is None:
            self.serve.terminate()
            self.serve.wait(120)
        self.servers.close()

    def judge(self):
        cold, results = Site(self.folder / "cold"), self.site.results
        for part in ("config", "data"):
            shutil.copytree(self.site.root / part, cold.root / part, dirs_exist_ok=True)
        alerts = list({call["id"]: call for call in self.hook.calls if call["dam"]}.values())
        for dam in self.dams:
            true, status = cold.run(name=dam)["status"], read_status(results.status_path(dam))
            runs = [(run, results.manifest(dam, run).status) for run in results.run_names(dam)]
            changes = [after for before, after in pairwise(runs) if before[1] != after[1]]
            heard = [alert for alert in alerts if alert["dam"] == dam]
            told = [(alert["run"], alert["status"]) for alert in heard if alert["event"].endswith("verdict-changed")]
            self.done["changes of verdict"] += len(changes)
            if true != (served := "error" if status.problems else status.last_run["status"]):
                self.complaints.append(f"{dam}: its verdict is {served}, and a cold run gives {true}")
            if told != changes:
                self.complaints.append(f"{dam}: its runs changed as {changes}, and the webhook heard {told}")
            last = heard[-1:] if true == "error" else [{"status": [runs[0], *told][-1][1]}]
            if [alert["status"] for alert in last] != [true]:
                self.complaints.append(f"{dam}: the last that the webhook heard is {last}, and the truth is {true}")
        for log in self.folder.glob("serve-*.log"):
            self.done["logs with a traceback"] += "Traceback" in log.read_text(encoding="utf-8")
        self.done["alerts"] = len(alerts)
        self.done["alerts received again"] = sum(bool(call["dam"]) for call in self.hook.calls) - len(alerts)
        self.done["heartbeats"] = sum(call["event"].endswith("heartbeat") for call in self.hook.calls)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--dams", type=int, default=50)
    parser.add_argument("--minutes", type=float, default=15)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    folder = Path(tempfile.mkdtemp(prefix="resguardo-soak-"))
    print(f"The workspace and the logs are in {folder}. They are kept unless all is well.", flush=True)
    soak = Soak(folder, options.dams, options.seed)
    prepare_environment(soak.site.results.root)
    try:
        soak.run(options.minutes)
    finally:
        soak.stop()
    soak.judge()
    print(", ".join(f"{name}: {count}" for name, count in soak.done.items()))
    print("\n".join(soak.complaints) or "Nothing was lost.")
    if not (soak.complaints or soak.done["logs with a traceback"]):
        shutil.rmtree(folder)
    sys.exit(bool(soak.complaints))


if __name__ == "__main__":
    main()
