"""Results as text in the terminal. Nothing from a user's file is read as markup."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from resguardo.findings import place_of
from resguardo.report import words
from resguardo.verdict import governing_check

Result = dict[str, Any]

_STYLES = {
    "pass": "bold green",
    "valid": "bold green",
    "warn": "bold yellow",
    "warning": "yellow",
    "incomplete": "bold magenta",
    "not_evaluated": "bold magenta",
    "fail": "bold red",
    "error": "bold red",
    "info": "dim",
}


def _console(stderr: bool = False) -> Console:
    console = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 120
    return console


def _say(*parts: str | Text, stderr: bool = False) -> None:
    _console(stderr).print(Text.assemble(*parts), soft_wrap=True)


def _status(status: str) -> Text:
    return Text(words.status(status), _STYLES[status])


def _table(headers: Sequence[str], rows: Iterable[Sequence[str | Text]], numbers: Iterable[int] = ()) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for column, header in enumerate(headers):
        table.add_column(header, justify="right" if column in numbers else "left", overflow="fold")
    for row in rows:
        table.add_row(*row)
    _console().print(table)


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A spinner with the current step; in a log, one line for each dam."""
    console = _console(stderr=True)
    if console.is_terminal:
        with console.status("Starting", spinner="line") as status:
            yield lambda text: status.update(Text(text))
        return
    seen = set()

    def log(text: str) -> None:
        subject, _, stage = text.partition(": ")
        if subject not in seen:
            seen.add(subject)
            _say(f"Evaluating {subject}" if stage else subject, stderr=True)

    yield log


def _findings(findings: Iterable[Result], stderr: bool = False) -> None:
    for finding in findings:
        place = place_of(finding)
        severity = Text(finding["severity"], _STYLES[finding["severity"]])
        _say(
            "  ",
            severity,
            ": ",
            Text(f"{place}: " if place else "", "bold"),
            finding["message"],
            stderr=stderr,
        )


def problems(findings: list[Result], dam: str | None = None) -> None:
    """The errors that stopped a dam or a command, on standard error."""
    errors = [finding for finding in findings if finding["severity"] == "error"]
    if dam:
        _say("\n", Text(dam, "bold"), f" has {words.count(len(errors), 'problem')} to correct:", stderr=True)
    _findings(errors, stderr=True)


def verdicts(result: Result) -> None:
    for dam in result["dams"]:
        if dam["status"] != "error":
            _dam(dam)
    _say()
    _table(("Dam", "Verdict", "Governed by", "Margin"), map(_summary_row, result["dams"]), numbers=[3])


def _summary_row(dam: Result) -> list[str | Text]:
    check = governing_check(dam["checks"])
    if check is None:
        return [dam["dam"], _status(dam["status"]), "refused input" if dam["status"] == "error" else "", ""]
    cause = ", ".join(filter(None, (check["check"], words.case(check))))
    return [dam["dam"], _status(dam["status"]), cause, words.margin(check)]


def _dam(dam: Result) -> None:
    _say("\n", Text(f"{dam['name']}: ", "bold"), _status(dam["status"]))
    rows = (
        [
            check["check"],
            words.flood(check),
            check["scenario"],
            words.level(check["level_m"]),
            words.margin(check),
            _status(check["status"]),
        ]
        for check in dam["checks"]
        if check["governs"]
    )
    _table(("Check", "Flood", "Scenario", "Level, m", "Margin", "Status"), rows, numbers=[3, 4])
    for row in dam["thresholds"]:
        if (row["level"], row["scenario"]) == ("crest", "base"):
            _say(f"Return period at which '{row['flood']}' reaches the crest: {words.threshold(row)} years")
    _findings(finding for finding in dam["findings"] if finding["code"] == "check.not_evaluated")
    counts = Counter(finding["severity"] for finding in dam["findings"])
    cached = sum(stage["cached"] for stage in dam["stages"])
    _say(f"{words.count(counts['warning'], 'warning')}; {cached} of {len(dam['stages'])} stages cached")
    if dam["report"]:
        _say("Report: ", dam["report"])
    else:
        _findings(
            one
            for one in dam["findings"]
            if one["severity"] == "warning" and one["code"] != "check.not_evaluated"
        )


def validations(result: Result) -> None:
    for dam in result["dams"]:
        _say(Text(f"{dam['dam']}: ", "bold"), _status(dam["status"]))
        _findings(finding for finding in dam["findings"] if finding["severity"] != "error")


def record(result: Result) -> None:
    unit, largest = words.unit(result["unit"]), result["max"]
    _say(
        f"{result['variable']} in {unit}, read as {result['format']}, from {result['first']} to {result['last']}"
    )
    _say(
        f"{result['valid']:,} values, {result['missing']:,} missing; the largest is {largest['value']:.6g} {unit} ({largest['date']})"
    )
    _say(
        f"Years start in {words.MONTHS[result['year_start'] - 1]}",
        " and are named by their end\n" if result["year_start"] > 1 else "\n",
    )
    rows = (
        (str(year["year"]), year["date"], f"{year['value']:.6g}", "yes" if year["used"] else "no")
        for year in result["annual_maxima"]
    )
    _table(("Year", "Date", f"Maximum, {unit}", "Used"), rows, numbers=[2])
    _findings(result["findings"])


def fits(result: Result) -> None:
    unit, laws = words.unit(result["unit"]), result["fits"]
    first, percent = laws[0], f"{100 * result['limits']['confidence']:g} %"
    _say(
        Text(f"{first['distribution']} by {first['estimator']}", "bold"),
        f" on {result['years']} years: {words.parameters(first['parameters'])}",
    )
    _say(f"Limits: {percent}, two-sided, by {result['limits']['method']}\n")
    rows = (
        [
            words.years(row["return_period_yr"]),
            *(words.number(row[name]) for name in ("value", "lower", "upper")),
        ]
        for row in first["quantiles"]
    )
    _table(("Return period, years", f"Quantile, {unit}", "Lower", "Upper"), rows, numbers=range(4))
    if len(laws) > 1:
        _say()
        rarest = words.years(first["quantiles"][-1]["return_period_yr"])
        rows = (
            [
                law["distribution"],
                law["estimator"],
                *map(words.number, (law["standard_error"], law["quantiles"][-1]["value"])),
            ]
            for law in laws
        )
        _table(("Law", "Estimator", f"Standard error, {unit}", f"{rarest} years"), rows, numbers=[2, 3])
    _findings(result["findings"])


def new_workspace(result: Result) -> None:
    _say(f"Workspace: {result['workspace']}")
    for path in result["written"]:
        _say(f"  wrote {path}")
    for path in result["kept"]:
        _say(f"  kept  {path}")
    _say("\nThe dam file and its data are made up. Replace them with yours; then, in that folder:")
    _say("  resguardo validate\n  resguardo run")
