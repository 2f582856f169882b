"""Verdicts as text."""

from collections import Counter

from rich.text import Text

from resguardo.cli.terminal import (
    Result,
    badge,
    list_findings,
    say,
    table,
)
from resguardo.report import words
from resguardo.verdict import governing_check

_MOST_DETAILED = 5
_MOST_LISTED = 30
_WORST_FIRST = ("fail", "error", "incomplete", "warn", "pass")


def print_verdicts(result: Result) -> None:
    dams = result["dams"]
    for dam in dams if len(dams) <= _MOST_DETAILED else ():
        if dam["status"] != "error":
            _dam(dam)
    say()
    worst = sorted(dams, key=_badness)[:_MOST_LISTED]
    table(("Dam", "Verdict", "Governed by", "Margin"), map(_summary_row, worst), numbers=[3])
    if len(dams) > _MOST_DETAILED:
        counts = Counter(dam["status"] for dam in dams)
        say(f"\n{len(dams):,} dams: ", ", ".join(f"{counts[name]:,} {name}" for name in _WORST_FIRST if counts[name]))
    if len(dams) > 1:
        say("\nPortfolio: ", result["portfolio"]["page"])


def _badness(dam: Result) -> tuple[int, float]:
    check = governing_check(dam["checks"])
    return _WORST_FIRST.index(dam["status"]), (check["margin"] or 0) if check and check["unit"] == "m" else 0


def _summary_row(dam: Result) -> list[str | Text]:
    check = governing_check(dam["checks"])
    if check is None:
        cause = "refused input" + ("; its last verdict is out of date" if dam["last_good_run"] else "")
        return [dam["dam"], badge(dam["status"]), cause if dam["status"] == "error" else "", ""]
    return [dam["dam"], badge(dam["status"]), words.governed_by(check), words.margin(check)]


def _dam(dam: Result) -> None:
    say("\n", Text(f"{dam['name']}: ", "bold"), badge(dam["status"]))
    rows = ((*words.check_cells(check), badge(check["status"])) for check in dam["checks"] if check["governs"])
    table(words.CHECK_HEADERS, rows, numbers=[3, 4])
    for row in dam["thresholds"]:
        if (row["level"], row["scenario"]) == ("crest", "base"):
            say(f"Return period at which '{row['flood']}' reaches the crest: {words.threshold(row)} years")
    list_findings(finding for finding in dam["findings"] if finding["code"] == "check.not_evaluated")
    counts = Counter(finding["severity"] for finding in dam["findings"])
    cached = sum(stage["cached"] for stage in dam["stages"])
    say(f"{words.count(counts['warning'], 'warning')}; {cached} of {len(dam['stages'])} stages cached")
    if dam["report"]:
        say("Report: ", dam["report"])
    else:
        list_findings(
            one for one in dam["findings"] if one["severity"] == "warning" and one["code"] != "check.not_evaluated"
        )
