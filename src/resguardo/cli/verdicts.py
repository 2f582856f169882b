"""Verdicts as text."""

import re
from collections import Counter
from pathlib import Path

from rich.text import Text

from resguardo.cli.terminal import (
    Result,
    badge,
    echo,
    list_findings,
    table,
)
from resguardo.report import words
from resguardo.report.language import say
from resguardo.report.sections.remedies import remedy
from resguardo.report.sections.risk import probability
from resguardo.store.latest import STALE_COPY
from resguardo.verdict import WHOLE_DAM, WORST_FIRST, governing_check, portfolio_order
from resguardo.workspace import Workspace

_MOST_DETAILED = 5
_MOST_LISTED = 30
_MOST_REMEDIES = 3


def print_verdicts(result: Result) -> None:
    dams = result["dams"]
    for dam in dams if len(dams) <= _MOST_DETAILED else ():
        if dam["status"] != "error":
            _dam(dam)
    echo()
    worst = sorted(dams, key=_badness)[:_MOST_LISTED]
    rows = ([*_summary_row(dam), probability.chance(_overtopping_aep(dam))] for dam in worst)
    table(probability.ranking_headers(), rows, numbers=[3, 4])
    if len(dams) > _MOST_DETAILED:
        counts = Counter(dam["status"] for dam in dams)
        listed = ", ".join(f"{counts[name]:,} {words.status(name).lower()}" for name in WORST_FIRST if counts[name])
        echo("\n", say("{count:,} dams: {statuses}", count=len(dams), statuses=listed))
    if len(dams) > 1:
        echo("\n", say("Portfolio: {path}", path=result["portfolio"]["page"]))
    list_findings(finding for dam in dams for finding in dam["findings"] if finding["code"] == STALE_COPY)
    _out_of_date(result)


def _out_of_date(result: Result) -> None:
    refused = {dam["dam"] for dam in result["dams"] if dam["status"] == "error"}  # The table has already shown these.
    rows = [row for row in result["out_of_date"] if row["dam"] not in refused]
    if not rows:
        return
    echo("\n", Text(say("Verdicts that are out of date: {count:,}", count=len(rows)), "bold red"))
    for row in rows[:_MOST_LISTED]:
        cause = row["changes"] or say("Refused input: {problem}", problem=row["problem"])
        echo(f"  {row['dam']} ({words.status(row['status'])}): {cause}")
    names = [row["dam"] for row in rows] if len(rows) <= _MOST_LISTED else []
    echo(how_to_refresh(names, Path(result["portfolio"]["page"]).parents[1]))


def how_to_refresh(dams: list[str], workspace: Path) -> str:
    elsewhere = [] if Workspace.at(workspace) == Workspace.at(".") else ["--workspace", str(workspace)]
    # Double quotes are the ones that every shell knows.
    arguments = (word if re.fullmatch(r"[\w./:-]+", word) else f'"{word}"' for word in [*dams, *elsewhere])
    return say("To bring the results up to date: {command}", command=" ".join(["resguardo", "run", *arguments]))


def _badness(dam: Result) -> tuple[int, float, float]:
    return portfolio_order(dam["status"], _overtopping_aep(dam), governing_check(dam["checks"]))


def _overtopping_aep(dam: Result) -> float | None:
    return dam["overtopping"]["aep"] if dam["overtopping"] else None


def _summary_row(dam: Result) -> list[str | Text]:
    check = governing_check(dam["checks"])
    if check is None:
        cause = say("refused input")
        if dam["last_good_run"]:
            cause = say("refused input; its last verdict is out of date")
        return [dam["dam"], badge(dam["status"]), cause if dam["status"] == "error" else "", ""]
    return [dam["dam"], badge(dam["status"]), words.governed_by(check), words.margin(check)]


def _check_row(check: Result) -> list[str | Text]:
    return [*words.check_cells(check), badge(check["status"])]


def _dam(dam: Result) -> None:
    echo("\n", Text(f"{dam['name']}: ", "bold"), badge(dam["status"]))
    counted = [check for check in dam["checks"] if check["governs"]]
    # Of the many checks of chutes and sections, only those that need attention.
    shown = [check for check in counted if check["status"] != "pass" or check["structure"] in WHOLE_DAM]
    table(words.check_headers(), map(_check_row, shown), [3, 4])
    if len(shown) < len(counted):
        echo(say("Other checks that pass: {count}", count=len(counted) - len(shown)))
    if working := [row for row in dam["remedies"] if row["passes"]]:
        echo(say("At screening level, any of these would pass the freeboard and discharge checks:"))
        for row in working[:_MOST_REMEDIES]:
            echo("  ", remedy.sentence(row))
        if caveat := remedy.caveat(working[:_MOST_REMEDIES]):
            echo(caveat)
    for row in dam["thresholds"]:
        if (row["level"], row["scenario"]) == ("crest", "base"):
            values = {"flood": row["flood"], "period": words.threshold(row)}
            echo(say("Return period at which '{flood}' reaches the crest: {period} years", **values))
    if dam["overtopping"]:
        echo(probability.sentence(dam["overtopping"]))
    if dam["flood_factor"]:
        echo(words.flood_factor(dam["flood_factor"]))
    # Warnings that prevent a clean pass are always shown. The others are shown only when there is no report.
    standing = {(row["code"], row["key"]) for row in words.standing_doubts(dam["doubts"]) if row["direction"] != "void"}
    warnings = [one for one in dam["findings"] if one["severity"] == "warning" and one["code"] != STALE_COPY]
    pressing = [
        one for one in warnings if one["code"] == "check.not_evaluated" or (one["code"], one["key"]) in standing
    ]
    list_findings(pressing)
    cached = sum(stage["cached"] for stage in dam["stages"])
    echo(
        say(
            "Warnings: {count}. Stages cached: {cached} of {stages}.",
            count=len(warnings),
            cached=cached,
            stages=len(dam["stages"]),
        )
    )
    if dam["report"]:
        echo(say("Report: {path}", path=dam["report"]))
    else:
        list_findings(one for one in warnings if one not in pressing)
