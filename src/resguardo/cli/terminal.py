"""What all commands share in showing a result. Nothing from a user's file is read as markup."""

import json
import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from resguardo.findings import N_, InputError, error, phrase
from resguardo.flows.display import display_of
from resguardo.report import words
from resguardo.report.language import Language, Units, displayed, say
from resguardo.sources import cause_of
from resguardo.workspace import Workspace

Result = dict[str, Any]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
Lang = Annotated[Language | None, typer.Option(help="Of all that is shown; by default the workspace's.")]
ShownIn = Annotated[Units | None, typer.Option(help="In which results are shown; by default the workspace's.")]

EXIT_BUG = 1
EXIT_BAD_INPUT = 2
EXIT_NOT_SAFE = 3

_SEVERITIES = {"error": phrase("error"), "warning": phrase("warning"), "info": phrase("info")}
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


def displaying(folder: Path, lang: str | None, units: str | None = None) -> AbstractContextManager[None]:
    """The language and units asked for, or else those of the workspace in that folder."""
    return displayed(display_of(Workspace.at(folder), lang, units))


def _console(stderr: bool = False) -> Console:
    console = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 120
    return console


def echo(*parts: str | Text, stderr: bool = False) -> None:
    _console(stderr).print(Text.assemble(*parts), soft_wrap=True)


def badge(status: str) -> Text:
    return Text(words.status(status), _STYLES[status])


def table(headers: Sequence[str], rows: Iterable[Sequence[str | Text]], numbers: Iterable[int] = ()) -> None:
    grid = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for column, header in enumerate(headers):
        grid.add_column(header, justify="right" if column in numbers else "left", overflow="fold")
    for row in rows:
        grid.add_row(*row)
    _console().print(grid)


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A spinner with the current step; in a log, one line for each dam, or a count every ten seconds."""
    console = _console(stderr=True)
    if console.is_terminal:
        with console.status(say("Starting"), spinner="line") as status:
            yield lambda text: status.update(Text(text))
        return
    logged = {"": -math.inf}

    def log(text: str) -> None:
        subject, _, stage = text.partition(": ")
        is_count = text[0].isdigit() and not stage
        if time.monotonic() - logged[""] > 10 if is_count else subject not in logged:
            logged["" if is_count else subject] = time.monotonic()
            echo(say("Evaluating {dam}", dam=subject) if stage else subject, stderr=True)

    yield log


def list_findings(findings: Iterable[Result], stderr: bool = False) -> None:
    for finding in findings:
        place = words.place(finding)
        severity = Text(say(_SEVERITIES[finding["severity"]]), _STYLES[finding["severity"]])
        echo(
            "  ",
            severity,
            ": ",
            Text(f"{place}: " if place else "", "bold"),
            finding["message"],
            # The user needs the code to accept the doubt under `accept`.
            Text(f" [{finding['code']}]" if finding["direction"] == "unsafe" else "", "dim"),
            stderr=stderr,
        )


def problems(findings: list[Result], dam: str | None = None) -> None:
    """The errors that stopped a dam or a command, on standard error."""
    errors = [finding for finding in findings if finding["severity"] == "error"]
    if dam:
        text = N_("has one problem to correct:") if len(errors) == 1 else N_("has {count} problems to correct:")
        echo("\n", Text(f"{dam} ", "bold"), say(text, count=len(errors)), stderr=True)
    list_findings(errors, stderr=True)


@contextmanager
def _refusals_of_the_system() -> Iterator[None]:
    """A file or a folder that the system refuses is no bug, wherever that happens."""
    try:
        yield
    except OSError as problem:
        if problem.filename is None:
            raise
        text = N_("'{path}' cannot be used: {cause}. Check the folder, and that this account may read and write in it.")
        raise InputError(error("file.refused", text, path=str(problem.filename), cause=cause_of(problem))) from None


def show(call: Callable[[], dict[str, Any]], as_json: bool, as_text: Callable[[Any], None]) -> dict[str, Any]:
    try:
        with _refusals_of_the_system():
            result = call()
    except InputError as refusal:
        findings = [words.told(finding) for finding in refusal.findings]
        problems(findings)
        if as_json:
            print(json.dumps({"findings": findings}))
        raise typer.Exit(EXIT_BAD_INPUT) from None
    if as_json:
        print(json.dumps(result, allow_nan=False))
    else:
        as_text(result)
    return result
