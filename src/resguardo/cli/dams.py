"""The commands `demo`, `init`, `validate`, `run` and `serve`."""

from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.text import Text

from resguardo.api import dams as api
from resguardo.cli.terminal import (
    EXIT_BAD_INPUT,
    EXIT_BUG,
    EXIT_NOT_SAFE,
    Json,
    Lang,
    Result,
    ShownIn,
    badge,
    displaying,
    echo,
    list_findings,
    problems,
    progress,
    show,
)
from resguardo.cli.verdicts import print_verdicts
from resguardo.findings import BUG
from resguardo.report.language import say

Dams = Annotated[list[str] | None, typer.Argument(metavar="[DAM]...", help="Dam file names; all by default.")]
Workspace = Annotated[Path, typer.Option(metavar="DIR", help="The folder that holds config/dams.")]
Dask = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Spread the dams over this Dask scheduler.")]
HERE = Path()
Strict = Annotated[bool, typer.Option("--strict", help="Exit with 3 when a dam fails or is incomplete.")]
NoReport = Annotated[bool, typer.Option("--no-report", help="Skip the HTML report.")]


def _finish(result: dict[str, Any], strict: bool = False) -> None:
    refused = [dam for dam in result["dams"] if dam["status"] == "error"]
    for dam in refused:
        problems(dam["findings"], dam["dam"])
    problems(result["findings"])
    if any(finding["code"] == BUG for dam in refused for finding in dam["findings"]):
        raise typer.Exit(EXIT_BUG)
    if refused or result["findings"]:
        raise typer.Exit(EXIT_BAD_INPUT)
    if strict and any(dam["status"] in ("fail", "incomplete") for dam in result["dams"]):
        raise typer.Exit(EXIT_NOT_SAFE)


def _evaluate(function: Callable[..., dict[str, Any]], as_json: bool, strict: bool, **arguments: Any) -> None:
    def call() -> dict[str, Any]:
        with progress() as tell:
            return function(progress=tell, **arguments)

    _finish(show(call, as_json, print_verdicts), strict)


def demo(
    folder: Annotated[Path | None, typer.Argument(metavar="[DIR]", help="By default resguardo-demo.")] = None,
    workspace: Annotated[Path, typer.Option(metavar="DIR", help="The same as DIR.")] = Path("resguardo-demo"),
    strict: Strict = False,
    no_report: NoReport = False,
    lang: Lang = None,
    units: ShownIn = None,
    dask: Dask = None,
    as_json: Json = False,
) -> None:
    """Copy the three example dams to DIR and evaluate them."""
    options = {"report": not no_report, "lang": lang, "units": units, "dask": dask}
    with displaying(folder or workspace, lang, units):
        _evaluate(api.demo, as_json, strict, folder=folder or workspace, **options)


def init(folder: Annotated[Path, typer.Argument(metavar="DIR")], lang: Lang = None, as_json: Json = False) -> None:
    """Make a workspace with a commented dam file."""
    with displaying(folder, lang):
        show(lambda: api.init(folder, lang=lang), as_json, _print_workspace)


def validate(dams: Dams = None, workspace: Workspace = HERE, lang: Lang = None, as_json: Json = False) -> None:
    """Check dam files and their data, and list every problem."""

    def call() -> dict[str, Any]:
        with progress() as tell:
            tell(say("Validating"))
            return api.validate(dams, workspace=workspace, lang=lang)

    with displaying(workspace, lang):
        _finish(show(call, as_json, _print_validations))


def run(
    dams: Dams = None,
    workspace: Workspace = HERE,
    strict: Strict = False,
    no_report: NoReport = False,
    lang: Lang = None,
    units: ShownIn = None,
    dask: Dask = None,
    as_json: Json = False,
) -> None:
    """Evaluate dams, and write a report for each."""
    options = {"report": not no_report, "lang": lang, "units": units, "dask": dask}
    with displaying(workspace, lang, units):
        _evaluate(api.evaluate, as_json, strict, dams=dams, workspace=workspace, **options)


def serve(
    port: Annotated[int, typer.Option(min=0, max=65535, help="Of the Prefect server and its UI.")] = 4200,
    host: Annotated[str, typer.Option(help="Any but loopback needs PREFECT_SERVER_API_AUTH_STRING.")] = "127.0.0.1",
    workspace: Workspace = HERE,
    dask: Dask = None,
    lang: Lang = None,
    test_alerts: Annotated[
        bool, typer.Option("--test-alerts", help="Only send a test to the webhook and by e-mail.")
    ] = False,
) -> None:
    """Start the Prefect UI, and evaluate dams on a schedule and when their files change."""

    def log(text: str) -> None:
        echo(f"{datetime.now():%Y-%m-%d %H:%M:%S}  {text}")

    def call() -> Result:
        with suppress(KeyboardInterrupt):
            api.serve(workspace=workspace, host=host, port=port, dask=dask, lang=lang, log=log, test_alerts=test_alerts)
        return {}

    with displaying(workspace, lang):
        show(call, False, lambda _: None if test_alerts else log(say("Stopped")))


def _print_validations(result: Result) -> None:
    for dam in result["dams"]:
        echo(Text(f"{dam['dam']}: ", "bold"), badge(dam["status"]))
        list_findings(finding for finding in dam["findings"] if finding["severity"] != "error")


def _print_workspace(result: Result) -> None:
    echo(say("Workspace: {folder}", folder=result["workspace"]))
    for path in result["written"]:
        echo("  ", say("wrote {path}", path=path))
    for path in result["kept"]:
        echo("  ", say("kept  {path}", path=path))
    echo("\n", say("The dam file and its data are made up. Replace them with yours; then, in that folder:"))
    echo("  resguardo validate\n  resguardo run")
