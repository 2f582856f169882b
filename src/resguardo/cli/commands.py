"""The commands. Each calls the function of the same name in the Python interface and shows its result."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from resguardo import api
from resguardo.cli import display
from resguardo.findings import InputError

EXIT_BAD_INPUT = 2
EXIT_NOT_SAFE = 3

app = typer.Typer(
    help="Re-evaluates the flood safety of dams, from gauge and rain records to a verdict. "
    "Start with 'resguardo demo', or 'resguardo init DIR' for a dam of your own.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

Dams = Annotated[list[str] | None, typer.Argument(metavar="[DAM]...", help="Dam file names; all by default.")]
Workspace = Annotated[Path, typer.Option(metavar="DIR", help="The folder that holds config/dams.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
Strict = Annotated[bool, typer.Option("--strict", help="Exit with 3 when a dam fails or is incomplete.")]
NoReport = Annotated[bool, typer.Option("--no-report", help="Skip the HTML report.")]
File = Annotated[Path, typer.Argument(metavar="FILE", help="A flow or rain record.")]
Variable = Annotated[
    str | None, typer.Option(help="peak_flow, daily_flow, flow, max_rain, daily_rain or level.")
]
Unit = Annotated[str | None, typer.Option(help="Where the file states none: m3/s, cfs, mm, in, ...")]
SeriesName = Annotated[
    str | None, typer.Option(metavar="NAME", help="The column to read, where there are several.")
]
YearStart = Annotated[int | None, typer.Option(metavar="MONTH", help="First month of the year, 1 to 12.")]
Decimal = Annotated[Literal["point", "comma"] | None, typer.Option(help="Where the file leaves it in doubt.")]
DateOrder = Annotated[Literal["dmy", "mdy"] | None, typer.Option(help="Where the file leaves it in doubt.")]


def _show(
    call: Callable[[], dict[str, Any]], as_json: bool, as_text: Callable[[Any], None]
) -> dict[str, Any]:
    try:
        result = call()
    except InputError as refusal:
        findings = [finding.to_dict() for finding in refusal.findings]
        display.problems(findings)
        if as_json:
            print(json.dumps({"findings": findings}))
        raise typer.Exit(EXIT_BAD_INPUT) from None
    if as_json:
        print(json.dumps(result, allow_nan=False))
    else:
        as_text(result)
    return result


def _finish(result: dict[str, Any], strict: bool = False) -> None:
    refused = [dam for dam in result["dams"] if dam["status"] == "error"]
    for dam in refused:
        display.problems(dam["findings"], dam["dam"])
    if refused:
        raise typer.Exit(EXIT_BAD_INPUT)
    if strict and any(dam["status"] in ("fail", "incomplete") for dam in result["dams"]):
        raise typer.Exit(EXIT_NOT_SAFE)


def _evaluate(function: Callable[..., dict[str, Any]], as_json: bool, strict: bool, **arguments: Any) -> None:
    def call() -> dict[str, Any]:
        with display.progress() as progress:
            return function(progress=progress, **arguments)

    _finish(_show(call, as_json, display.verdicts), strict)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"resguardo {version('resguardo')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


@app.command()
def demo(
    folder: Annotated[Path | None, typer.Argument(metavar="[DIR]", help="By default resguardo-demo.")] = None,
    workspace: Annotated[Path, typer.Option(metavar="DIR", help="The same as DIR.")] = Path("resguardo-demo"),
    strict: Strict = False,
    no_report: NoReport = False,
    as_json: Json = False,
) -> None:
    """Copy the three example dams to DIR and evaluate them."""
    _evaluate(api.demo, as_json, strict, folder=folder or workspace, report=not no_report)


@app.command()
def init(folder: Annotated[Path, typer.Argument(metavar="DIR")], as_json: Json = False) -> None:
    """Make a workspace with a commented dam file."""
    _show(lambda: api.init(folder), as_json, display.new_workspace)


@app.command()
def read(
    file: File,
    variable: Variable = None,
    unit: Unit = None,
    series: SeriesName = None,
    year_start: YearStart = None,
    decimal: Decimal = None,
    date_order: DateOrder = None,
    as_json: Json = False,
) -> None:
    """Show how a record is read, and its findings."""
    options: dict[str, Any] = {"variable": variable, "unit": unit, "series": series, "year_start": year_start}
    _show(lambda: api.read(file, decimal=decimal, date_order=date_order, **options), as_json, display.record)


@app.command()
def fit(
    file: File,
    distribution: Annotated[str | None, typer.Option(help="gumbel, gev, lp3, ...; all by default.")] = None,
    estimator: Annotated[
        str | None, typer.Option(help="mom, lmom, ml, ...; each law's usual one by default.")
    ] = None,
    return_period: Annotated[
        list[float] | None, typer.Option(metavar="T", help="In years; may be repeated.")
    ] = None,
    variable: Variable = None,
    unit: Unit = None,
    series: SeriesName = None,
    year_start: YearStart = None,
    decimal: Decimal = None,
    date_order: DateOrder = None,
    as_json: Json = False,
) -> None:
    """Fit frequency laws to the annual maxima of a record."""
    options: dict[str, Any] = {"variable": variable, "unit": unit, "series": series, "year_start": year_start}
    options |= {"distribution": distribution, "estimator": estimator, "return_periods": return_period or ()}
    _show(lambda: api.fit(file, decimal=decimal, date_order=date_order, **options), as_json, display.fits)


@app.command()
def validate(dams: Dams = None, workspace: Workspace = Path(), as_json: Json = False) -> None:
    """Check dam files and their data, and list every problem."""

    def call() -> dict[str, Any]:
        with display.progress() as progress:
            progress("Validating")
            return api.validate(dams, workspace=workspace)

    _finish(_show(call, as_json, display.validations))


@app.command()
def run(
    dams: Dams = None,
    workspace: Workspace = Path(),
    strict: Strict = False,
    no_report: NoReport = False,
    as_json: Json = False,
) -> None:
    """Evaluate dams, and write a report for each."""
    _evaluate(api.evaluate, as_json, strict, dams=dams, workspace=workspace, report=not no_report)
