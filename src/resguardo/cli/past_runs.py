"""The commands `history`, `diff`, `reproduce` and `prune`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer
from rich.text import Text

from resguardo.api import past_runs as api
from resguardo.cli.dams import HERE, Workspace
from resguardo.cli.terminal import (
    EXIT_NOT_SAFE,
    Json,
    Lang,
    Result,
    ShownIn,
    badge,
    displaying,
    echo,
    list_findings,
    progress,
    show,
    table,
)
from resguardo.cli.verdicts import how_to_refresh
from resguardo.findings import N_
from resguardo.report import words
from resguardo.report.changes import explain
from resguardo.report.language import say

Dam = Annotated[str, typer.Argument(metavar="DAM")]

_UPGRADING = "docs/guide/upgrading.md"
_LIKENESSES = {
    "identical": N_("Identical tables: {count}"),
    "equal": N_("Tables equal within rounding: {count}"),
    "different": N_("Different tables: {names}"),
}


def history(
    dam: Dam, workspace: Workspace = HERE, lang: Lang = None, units: ShownIn = None, as_json: Json = False
) -> None:
    """List a dam's verdicts and governing margin over time."""
    with displaying(workspace, lang, units):
        print_history = partial(_print_history, workspace=workspace)
        show(lambda: api.history(dam, workspace=workspace, lang=lang, units=units), as_json, print_history)


def diff(
    dam: Dam,
    runs: Annotated[list[str] | None, typer.Argument(metavar="[RUN RUN]", help="By default, the last change.")] = None,
    workspace: Workspace = HERE,
    lang: Lang = None,
    units: ShownIn = None,
    as_json: Json = False,
) -> None:
    """Explain what changed between two runs, from the files to the verdict."""
    with displaying(workspace, lang, units):
        show(lambda: api.diff(dam, *(runs or ()), workspace=workspace), as_json, _print_difference)


def reproduce(
    dam: Dam,
    run: Annotated[str | None, typer.Argument(metavar="[RUN]", help="By default the latest.")] = None,
    workspace: Workspace = HERE,
    lang: Lang = None,
    as_json: Json = False,
) -> None:
    """Recompute a past run from its stored inputs, and compare. Exits with 3 if it differs or is corrected."""

    def call() -> Result:
        with progress() as tell:
            tell(say("Recomputing"))
            return api.reproduce(dam, run, workspace=workspace)

    with displaying(workspace, lang):
        result = show(call, as_json, _print_reproduction)
    if not result["reproduced"]:
        raise typer.Exit(EXIT_NOT_SAFE)


def prune(
    keep: Annotated[int | None, typer.Option(metavar="N", help="Delete all but each dam's last N runs.")] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show what would go, and delete nothing.")] = False,
    workspace: Workspace = HERE,
    lang: Lang = None,
    as_json: Json = False,
) -> None:
    """Free the stored artefacts that no kept run uses."""
    with displaying(workspace, lang):
        show(lambda: api.prune(workspace=workspace, keep=keep, dry_run=dry_run), as_json, _print_pruned)


def _print_history(result: Result, workspace: Path) -> None:
    rows = (
        (
            run["run"],
            run["time"][:16].replace("T", " "),
            badge(run["status"]),
            run["governed_by"] or "",
            words.margin(run),
        )
        for run in result["runs"]
    )
    table((say("Run"), say("Time, UTC"), say("Verdict"), say("Governed by"), say("Margin")), rows, numbers=[4])
    _print_damage(result)
    if result["problems"]:
        echo("\n", Text(say("The last verdict is out of date. Since then, the dam's input was refused:"), "bold red"))
        for problem in result["problems"]:
            echo(f"  {problem}")
    if result["changes"]:
        echo("\n", Text(say("The last verdict is out of date:"), "bold red"))
        for change in result["changes"]:
            echo(f"  {change}")
        echo(how_to_refresh([result["dam"]], workspace))


def _print_damage(result: Result) -> None:
    if result["damaged"]:
        text = N_("These stored files are missing, or were changed after their run. Restore them from a backup:")
        echo(Text(say(text), "bold red"), *(f"\n  {path}" for path in result["damaged"]))


def _print_difference(result: Result) -> None:
    runs = {side: result[side]["run"] for side in ("before", "after")}
    echo(say("{dam}: from run {before} to {after}", dam=result["dam"], **runs))
    for heading, lines in explain(result):
        echo(Text(f"\n{heading}", "bold"), *(f"\n  {line}" for line in lines))


def _print_reproduction(result: Result) -> None:
    values = {"run": result["run"], "dam": result["dam"]}
    statuses = {"then": words.status(result["stored_status"]), "now": words.status(result["status"])}
    if result["corrected"]:
        _print_correction(result, values | statuses)
    else:
        if result["reproduced"]:
            echo(Text(say("Run {run} of {dam} reproduces", **values), "bold green"))
        else:
            echo(Text(say("Run {run} of {dam} does not reproduce", **values), "bold red"))
        echo(say("Verdict: {then} then, {now} now", **statuses))
    _print_damage(result)
    list_findings(result["findings"])
    if result["not_stored"]:
        text = N_(
            "That run did not keep {paths}, which this version needs to judge a dam upstream. So that dam is in doubt "
            "here. For today's verdict, use `resguardo run`."
        )
        echo(say(text, paths=", ".join(result["not_stored"])))
    for likeness in () if result["findings"] else _LIKENESSES:
        if names := [name for name, found in result["tables"].items() if found == likeness]:
            echo(say(_LIKENESSES[likeness], count=len(names), names=", ".join(names)))
    for change in result["versions"]:
        before, after = (f"{change[side]!s:.12}" for side in ("before", "after"))
        echo(say("{name} was {before} and is {after}", name=change["name"], before=before, after=after))


def _print_correction(result: Result, values: dict[str, str]) -> None:
    text = N_("This version of resguardo corrects the verdict of run {run} of {dam} from {then} to {now}.")
    if result["status"] == result["stored_status"]:
        text = N_("This version of resguardo corrects some results of run {run} of {dam}. The verdict is still {now}.")
    if result["findings"]:
        text = N_("This version of resguardo refuses the input of run {run} of {dam}, whose verdict was {then}.")
    echo(Text(say(text, **values), "bold yellow"))
    if result["margin"] is not None:
        governs = {"check": result["governed_by"], "margin": words.margin(result)}
        echo(say("The verdict is governed by {check}, with a margin of {margin}.", **governs))
    elif result["governed_by"]:
        echo(say("It is governed by {check}.", check=result["governed_by"]))
    echo(
        say(
            "Another version made that run, and it stays as stored. The manual lists the corrections in {page}.",
            page=_UPGRADING,
        )
    )


def _print_pruned(result: Result) -> None:
    text = N_("Deleted: {size:,.1f} MB. Runs: {runs:,}. Artefacts: {artefacts:,}.")
    if result["dry_run"]:
        text = N_("Would delete: {size:,.1f} MB. Runs: {runs:,}. Artefacts: {artefacts:,}.")
    echo(say(text, size=result["bytes"] / 1e6, runs=len(result["runs"]), artefacts=result["artefacts"]))
