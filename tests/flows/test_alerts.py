"""No alert is lost. The webhook and the mail server are the tests' own, on loopback."""

import base64
import email.policy
import json
import logging
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from socketserver import StreamRequestHandler, ThreadingTCPServer

import pytest

from resguardo import InputError
from resguardo.dam.reading.loading import load_settings
from resguardo.flows.alerts import announcing, channels, courier, delivery, outbox
from resguardo.flows.alerts.outbox import Alert, Outbox, read_alert
from resguardo.flows.context import RunContext
from resguardo.flows.runtime.session import connected_to
from resguardo.store.status import read_status
from resguardo.workspace import Workspace
from support import command, prefect_objects, wait_for

PASSES, FAILS, REFUSED = ({"levels.crest": crest} for crest in (105, 102, 99))
SECRET = "T0K3N"
NEVER = threading.Event()


class Hook(BaseHTTPRequestHandler):
    def do_POST(self):
        call = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        code = self.server.answer(call)
        self.server.calls += [call] if code == 204 else []
        self.send_response(code)
        self.end_headers()

    def log_message(self, *_):
        pass


class Mail(StreamRequestHandler):
    """As much of SMTP as one message needs. It knows nobody called `wrong`."""

    def handle(self):
        self.wfile.write(b"220 ready\r\n")
        for line in self.rfile:
            verb, answer = line[:4].upper(), b"250 ok"
            if verb == b"EHLO":
                answer = b"250-hello\r\n250 AUTH PLAIN"
            elif verb == b"AUTH":
                answer = b"235 ok" if base64.b64decode(line.split()[2]).endswith(SECRET.encode()) else b"535 no"
            elif verb == b"RCPT" and b"wrong" in line:
                answer = b"550 no"
            elif verb == b"DATA":
                self.wfile.write(b"354 go on\r\n")
                content = b"".join(iter(self.rfile.readline, b".\r\n"))
                self.server.calls.append(email.message_from_bytes(content, policy=email.policy.default))
            self.wfile.write(answer + b"\r\n")


def listening(server):
    server.calls, server.answer, server.daemon_threads = [], lambda call: 204, True
    server.port = server.server_address[1]
    threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
    yield server
    server.shutdown()
    server.server_close()


@pytest.fixture
def hook():
    yield from listening(ThreadingHTTPServer(("127.0.0.1", 0), Hook))


@pytest.fixture
def mail():
    yield from listening(ThreadingTCPServer(("127.0.0.1", 0), Mail))


@pytest.fixture
def site(own_site, hook):
    def settle(more=""):
        own_site.write("config/workspace.yaml", f"webhook: http://127.0.0.1:{hook.port}/{SECRET}\n{more}")
        own_site.context = RunContext(Workspace(own_site.root), load_settings(Workspace(own_site.root)))

    own_site.settle, own_site.outbox = settle, Outbox(own_site.results.root)
    settle()
    return own_site


def mail_keys(port, to="ana@example.org"):
    return f"email: {{to: [{to}], sender: dams@example.org, server: 127.0.0.1, port: {port}, security: none}}\n"


def waiting(site, kind=""):
    announcing.announce_stored("dam", site.context)
    return [alert for alert in map(read_alert, site.outbox.waiting("webhook")) if alert.event.endswith(kind)]


def test_a_change_and_its_undoing_are_told_from_the_disk_alone(site, hook):
    site.run(PASSES)
    assert waiting(site) == []
    failed = site.run(FAILS)
    site.run(FAILS)
    site.run(PASSES)
    first, second = waiting(site, "verdict-changed")
    assert ("from PASS to FAIL" in first.text, "from FAIL to PASS" in second.text) == (True, True)
    delivery.Queue(site.outbox, "webhook").deliver(site.context, NEVER)
    assert [call["status"] for call in hook.calls] == ["fail", "fail", "pass"]  # The margin shrank too.
    wanted = {"text": first.text, "event": "resguardo.alert.verdict-changed", "id": first.id, "dam": "dam"}
    assert hook.calls[0].items() >= (wanted | {"run": failed["run"]}).items()
    assert hook.calls[0]["link"].endswith(".html")
    assert waiting(site) == []


def test_a_kill_before_any_write_loses_nothing_and_doubles_nothing(site, monkeypatch):
    site.run(PASSES)
    waiting(site)
    site.run(FAILS)
    note, write = site.results.root / "announced/dam.json", outbox.write_json
    before = note.read_bytes()
    for allowed in range(6):  # the note, two alerts for each of two channels, and the note again
        writes = iter(range(allowed))

        def until_killed(path, content, writes=writes):
            if next(writes, None) is None:
                raise KeyboardInterrupt
            write(path, content)

        with monkeypatch.context() as patch:
            for module in (outbox, announcing):
                patch.setattr(module, "write_json", until_killed)
            with pytest.raises(KeyboardInterrupt):
                waiting(site)
        assert [alert.event[16:] for alert in waiting(site)] == ["verdict-changed", "margin-shrank"]
        assert site.outbox.count() == 2
        note.write_bytes(before)
        for path in site.outbox.folder.glob("*/*.json"):
            path.unlink()


def test_a_refusal_is_told_once_and_again_if_it_comes_back(site):
    counts = []
    for changes in (PASSES, REFUSED, REFUSED, PASSES, REFUSED):
        result = site.run(changes)
        waiting(site)
        announcing.announce(result, site.context)
        counts.append(len(waiting(site)))
    assert counts == [0, 1, 1, 1, 2]
    assert "config/dams/dam.yaml: " in waiting(site)[0].text


@pytest.mark.parametrize(
    ("note", "words"),
    [
        ('{"status": "pass", "margins_m": {}, "stale": [], "pending": true}', "from PASS to FAIL"),
        ('{"status": "pa', "was damaged, so one may be missing. Its verdict is FAIL"),
    ],
)
def test_a_note_of_the_first_release_is_understood_and_a_damaged_one_is_reported(site, note, words):
    site.run(FAILS)
    site.write("results/announced/dam.json", note)
    assert [words in alert.text for alert in waiting(site)] == [True]


def test_retries_slow_down_go_on_for_days_and_keep_the_order_of_each_dam(site, hook, monkeypatch, caplog):
    now, tries = [1.0], []
    monkeypatch.setattr(delivery, "monotonic", lambda: now[0])
    caplog.set_level(logging.INFO, "httpx")
    for dam, text in (("a", "a1"), ("a", "a2"), ("b", "b1")):
        site.outbox.add(Alert("event", text, dam), ["webhook"])
    hook.answer = lambda call: tries.append(now[0]) or (503 if call["text"] == "a1" else 204)
    queue = delivery.Queue(site.outbox, "webhook")
    for now[0] in (*range(1, 17), 86400, 86400 + 301, 30 * 86400):
        queue.deliver(site.context, NEVER)
    assert sorted(set(tries)) == [1, 3, 7, 15, 86400, 86400 + 301, 30 * 86400]
    assert [call["text"] for call in hook.calls] == ["b1"]
    [notice] = site.outbox.notices()
    assert ("503" in notice, SECRET in notice + caplog.text) == (True, False)
    hook.answer = lambda call: 204
    delivery.Queue(site.outbox, "webhook").deliver(site.context, NEVER)
    assert ([call["text"] for call in hook.calls], site.outbox.notices()) == (["b1", "a1", "a2"], [])


def test_a_damaged_alert_and_a_channel_that_was_removed_are_reported(site, hook):
    site.outbox.add(Alert("event", "text"), ["webhook", "email-gone@example.org"])
    site.outbox.waiting("webhook")[0].write_text("{")
    for channel in site.outbox.channels():
        delivery.Queue(site.outbox, channel).deliver(site.context, NEVER)
    assert "was damaged" in hook.calls[0]["text"]
    assert (site.outbox.count(), "no longer in the settings" in site.outbox.notices()[0]) == (1, True)


def test_the_test_reaches_each_channel_and_names_the_one_that_fails(site, hook, mail):
    site.settle(mail_keys(mail.port, "wrong@example.org, ana@example.org"))
    result = command("serve", "--test-alerts", "--workspace", site.root)
    assert (result.exit_code, "did not reach wrong@example.org" in result.stderr) == (2, True)
    assert ([message["To"] for message in mail.calls], len(hook.calls)) == (["ana@example.org"], 1)
    assert hook.calls[0]["id"] in mail.calls[0]["Message-ID"]


def test_a_silent_mail_server_is_given_up(site, monkeypatch):
    monkeypatch.setattr(channels, "_TIMEOUT_S", 0.1)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        site.settle(mail_keys(silent.getsockname()[1]))
        with pytest.raises(channels.UndeliveredError, match="does not answer"):
            channels.send(Alert("event", "text"), "email-ana@example.org", site.context.settings, "dams")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("to: ana, server: a", "not an e-mail address"),
        ("to: a@b.org", "Give either"),
        ("to: a@b.org, server: a, block: b", "Give either"),
        ("to: a@b.org, server: a, user: u, security: none", "could read the password"),
        (f"to: a@b.org, server: a, password: {SECRET}", "password"),
    ],
)
def test_faulty_keys_of_email_are_refused(site, keys, words):
    with pytest.raises(InputError, match=words) as refusal:
        site.settle(f"email: {{sender: a@b.org, {keys}}}")
    assert SECRET not in str(refusal.value)


def test_the_heartbeat_counts_and_stops_when_nothing_is_evaluated(site, hook, monkeypatch):
    now = [0.0]
    for module in (courier, delivery):
        monkeypatch.setattr(module, "monotonic", lambda: now[0])
    site.settle("heartbeat: {every: 30 min}")
    site.run(FAILS)
    site.outbox.add(Alert("event", "text"), ["prefect"])
    carrier, heard = courier.Courier(lambda: site.context, print), []
    statuses = {"dam": read_status(site.results.status_path("dam")), "new": None}
    for now[0], due in ((0, []), (60, []), (1800, ["new"]), (3700, ["new"]), (5400, [])):
        carrier.beat(statuses, due)
        carrier._queue("webhook").deliver(site.context, NEVER)
        heard.append(len(hook.calls))
    assert heard == [1, 1, 2, 2, 3]
    assert "Dams: 2. Out of date: 1. Failing a check: 1. Alerts waiting: 1." in hook.calls[0]["text"]
    now[0] = 9000
    carrier.beat(statuses, [])
    now[0] = 9400  # It could not be sent in time, and the loop has not turned since.
    carrier._queue("webhook").deliver(site.context, NEVER)
    assert len(hook.calls) == 3


def test_with_a_server_a_dead_webhook_holds_up_no_mail_and_shows_everywhere(site, hook, mail, api_url, monkeypatch):
    from prefect.automations import Automation
    from prefect.events import EventTrigger
    from prefect.events.actions import DoNothing
    from prefect_email import EmailServerCredentials

    monkeypatch.setenv(channels.PASSWORD, SECRET)
    site.settle("name: held\nemail: {to: ana@example.org, sender: dams@example.org, block: held}")
    lines, is_free = [], threading.Event()
    hook.answer = lambda call: is_free.wait(60) and 503
    carrier = courier.Courier(lambda: site.context, lines.append)
    site.run(PASSES)
    site.run(FAILS)
    with connected_to(api_url):
        keys = {"username": "dams", "smtp_server": "127.0.0.1", "smtp_type": "INSECURE", "smtp_port": mail.port}
        EmailServerCredentials(**keys).save("held", overwrite=True)
        Automation(name="held: alerts to the webhook", trigger=EventTrigger(), actions=[DoNothing()]).create()
        try:
            carrier.turn()
            with monkeypatch.context() as full_disk:
                full_disk.setattr(outbox, "write_json", lambda *_: open(site.root))  # noqa: SIM115, PTH123
                carrier.tell("The deployment was deleted.")
            wait_for(lambda: len(mail.calls) == 3 and not site.outbox.waiting("prefect"), 60)
            assert lines == []
            is_free.set()
            query = {"artifacts": {"key": {"any_": ["held-alerts"]}}}
            wait_for(lambda: any("503" in one["data"] for one in prefect_objects(api_url, "artifacts", **query)), 60)
        finally:
            is_free.set()
            carrier.stop(30)
    assert not [one for one in prefect_objects(api_url, "automations") if one["name"].startswith("held")]
    assert any("from PASS to FAIL" in message["Subject"] for message in mail.calls)
    page = (site.results.root / "portfolio.html").read_text(encoding="utf-8")
    assert [("code 503" in text, SECRET in text) for text in (page, lines[0])] == [(True, False)] * 2
