import sys
from datetime import date

import pytest

from resguardo import InputError
from resguardo.dam.reading.loading import load_settings
from resguardo.flows.alerts.changes import alerts_for
from resguardo.flows.serving import watcher as watching
from resguardo.flows.serving.timetable import timetable_of
from resguardo.workspace import Workspace
from support import ROOT, codes, errors, gumbel_peaks

SETTLE_S = 4
NEW_YEAR = "year,peak_m3s\n2021,70\n"


@pytest.fixture
def watched(own_site, monkeypatch):
    """Two evaluated dams, and a function that lets some seconds pass and then looks."""
    own_site.write("data/other.csv", gumbel_peaks())
    own_site.run()
    own_site.run({"records.gauge.path": "data/other.csv"}, name="other")
    now = [1000.0]
    monkeypatch.setattr(watching, "monotonic", lambda: now[0])
    watcher = watching.Watcher(Workspace(own_site.root))

    def look(*pauses_s):
        """Return the dams that are due at the last look."""
        for pause_s in pauses_s:
            now[0] += pause_s
            differs = watcher.look(SETTLE_S)
        return [dam for dam in differs if differs[dam]]

    return own_site, look


def test_a_burst_of_files_makes_just_their_dam_due_until_it_is_evaluated(watched):
    site, look = watched
    assert look(0, 5) == []
    for number in range(4):
        site.write(f"data/peaks_{number}.csv", NEW_YEAR)
        assert look(0, 2) == []
    assert look(3, 5, 5) == ["dam"]
    site.run()
    assert look(0, 5) == []


def test_what_came_before_the_watch_began_is_picked_up(watched):
    site, look = watched
    site.write("data/other.csv", gumbel_peaks(41))
    site.dam(name="new")
    assert look(0, 5) == ["new", "other"]


@pytest.mark.parametrize(
    ("change", "dams"),
    [
        (lambda site: site.write("data/peaks.csv", gumbel_peaks()), []),
        (lambda site: site.write("data/unrelated.csv", NEW_YEAR), []),
        (lambda site: site.write("data/~$peaks.csv", NEW_YEAR), []),
        (lambda site: site.dam({"height": 31}), ["dam"]),
        (lambda site: (site.root / "data/other.csv").unlink(), ["other"]),
        (lambda site: site.write("data/shape.csv", ""), ["dam", "other"]),
        (
            lambda site: site.write("config/rules/nts2.yaml", (ROOT / "config/rules/guide4.yaml").read_bytes()),
            ["dam", "other"],
        ),
    ],
)
def test_only_a_real_change_of_an_input_counts(watched, change, dams):
    site, look = watched
    look(0, 5)
    change(site)
    assert look(0, 5) == dams


def test_a_refused_dam_is_reported_again_only_when_its_missing_file_comes(watched):
    site, look = watched
    site.run({"floods.gauged.shape": "data/late.csv"})
    assert look(0, 5) == []
    site.write("data/late.csv", "time_h,flow_m3s\n0,0\n1,1\n9,0\n")
    assert look(0, 5) == ["dam"]


@pytest.mark.skipif(sys.platform not in ("linux", "win32"), reason="this system cannot tell who has a file open")
def test_a_file_that_is_still_open_for_writing_waits(watched):
    site, look = watched
    with (site.root / "data/peaks_2.csv").open("w") as file:
        print(NEW_YEAR[:-2], file=file, end="", flush=True)
        assert look(0, 5, 60) == []
    assert look(1) == ["dam"]


def test_a_file_that_grows_for_ever_holds_up_only_its_own_dam_and_for_ten_minutes(watched):
    site, look = watched
    look(0, 5)
    site.write("data/other.csv", gumbel_peaks(41))
    due = []
    for number in range(8):
        site.write("data/peaks_2.csv", NEW_YEAR + "\n" * number)
        due.append(look(100))
    assert due == [[], *[["other"]] * 5, *[["dam", "other"]] * 2]


def test_alerts_follow_what_was_last_announced(site):
    known, heard = {}, []
    for crest in (105, 104.94, 104.88, 104.88, 99, 99, 102):
        alerts, known = alerts_for(site.run({"levels.crest": crest}), known, margin_alert_m=0.1)
        heard.append([kind for kind, _ in alerts])
    assert heard == [[], [], ["margin-shrank"], [], ["input-refused"], [], ["verdict-changed", "margin-shrank"]]


def test_a_dam_can_override_the_schedule_of_the_workspace(site):
    site.write("config/workspace.yaml", "schedule: {cron: 0 4 * * 1, timezone: Europe/Madrid}\n")
    own = {
        "a": None,
        "b": {"cron": "0 * * * *", "timezone": None},
        "c": {"cron": "0 4 * * 1", "timezone": "America/Lima"},
    }
    assert timetable_of(load_settings(Workspace(site.root)), own) == {
        ("0 4 * * 1", "Europe/Madrid"): ["a"],
        ("0 * * * *", "Europe/Madrid"): ["b"],
        ("0 4 * * 1", "America/Lima"): ["c"],
    }
    assert "not a schedule" in errors(site.run({"schedule.cron": "0 3 31 2 *"}))[0]["message"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("schedule: {cron: daily}", "line 1, schedule.cron: 'daily' is not a schedule"),
        ("schedule: {cron: 0 3 * * *, timezone: Europa/Madrid}", "Did you mean 'Europe/Madrid'"),
        ("web_hook: x", "Did you mean 'webhook'"),
        ("webhook: example.org", "starts with https://"),
    ],
)
def test_faulty_settings_are_refused(site, text, words):
    site.write("config/workspace.yaml", text)
    with pytest.raises(InputError, match=words):
        load_settings(Workspace(site.root))


def test_a_record_older_than_the_dam_file_allows_is_warned_of_and_announced_once(site):
    stale = site.run({"records.gauge.max_age": "400 d"})  # it ends in 2020
    alerts, known = alerts_for(stale, {}, margin_alert_m=0.1)
    assert ([kind for kind, _ in alerts], alerts_for(stale, known, 0.1)[0]) == (["record-stale"], [])
    site.write("data/peaks_2.csv", f"year,peak_m3s\n{date.today().year - 1},70\n")
    assert "record.stale" not in codes(site.run())


def test_the_margin_of_one_structure_does_not_hide_that_of_another():
    def result(left_m):
        check = {"check": "chute.wall", "role": "design", "scenario": "base", "governs": True, "unit": "m"}
        checks = [check | {"structure": "left", "margin": left_m}, check | {"structure": "right", "margin": 0.2}]
        return {"status": "pass", "checks": checks, "findings": []}

    [(kind, text)], _ = alerts_for(result(0.5), alerts_for(result(1.0), {}, 0.1)[1], 0.1)
    assert (kind, "left" in text) == ("margin-shrank", True)
