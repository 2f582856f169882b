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


def print_verdicts(result: Result) -> None:
    for dam in result["dams"]:
        if dam["status"] != "error":
            _dam(dam)
    say()
    table(("Dam", "Verdict", "Governed by", "Margin"), map(_summary_row, result["dams"]), numbers=[3])


def _summary_row(dam: Result) -> list[str | Text]:
    check = governing_check(dam["checks"])
    if check is None:
        return [dam["dam"], badge(dam["status"]), "refused input" if dam["status"] == "error" else "", ""]
    cause = ", ".join(filter(None, (check["check"], words.case(check))))
    return [dam["dam"], badge(dam["status"]), cause, words.margin(check)]


def _dam(dam: Result) -> None:
    say("\n", Text(f"{dam['name']}: ", "bold"), badge(dam["status"]))
    rows = (
        [
            check["check"],
            words.flood(check),
            check["scenario"],
            words.level(check["level_m"]),
            words.margin(check),
            badge(check["status"]),
        ]
        for check in dam["checks"]
        if check["governs"]
    )
    table(("Check", "Flood", "Scenario", "Level, m", "Margin", "Status"), rows, numbers=[3, 4])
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
