"""The command `read`."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from resguardo.api import reading
from resguardo.cli.terminal import (
    Json,
    Result,
    list_findings,
    say,
    show,
    table,
)
from resguardo.report import words

File = Annotated[Path, typer.Argument(metavar="FILE", help="A flow or rain record.")]
Variable = Annotated[str | None, typer.Option(help="peak_flow, daily_flow, flow, max_rain, daily_rain or level.")]
Unit = Annotated[str | None, typer.Option(help="Where the file states none: m3/s, cfs, mm, in, ...")]
SeriesName = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet, column, station or DSS path to read.")]
YearStart = Annotated[int | None, typer.Option(metavar="MONTH", help="First month of the year, 1 to 12.")]
Decimal = Annotated[Literal["point", "comma"] | None, typer.Option(help="Where the file leaves it in doubt.")]
DateOrder = Annotated[Literal["dmy", "mdy"] | None, typer.Option(help="Where the file leaves it in doubt.")]
IncludeRegulated = Annotated[bool, typer.Option("--include-regulated", help="Use USGS peaks with codes 6 and C.")]
MissingCode = Annotated[list[float] | None, typer.Option(metavar="NUMBER", help="Means missing; may be repeated.")]
FirstYear = Annotated[int | None, typer.Option(metavar="YEAR", help="Where years have two digits: the earliest.")]
BasinArea = Annotated[float | None, typer.Option(metavar="KM2", help="For the flood envelope and peak formulas.")]
PeakFactor = Annotated[str | None, typer.Option(metavar="RATIO", help="Peak over daily mean: a number or a formula.")]


def read(
    file: File,
    variable: Variable = None,
    unit: Unit = None,
    series: SeriesName = None,
    year_start: YearStart = None,
    decimal: Decimal = None,
    date_order: DateOrder = None,
    include_regulated: IncludeRegulated = False,
    missing_code: MissingCode = None,
    first_year: FirstYear = None,
    basin_area: BasinArea = None,
    peak_factor: PeakFactor = None,
    as_json: Json = False,
) -> None:
    """Show how a record is read, and its findings."""
    options: dict[str, Any] = {"variable": variable, "unit": unit, "series": series, "year_start": year_start}
    options |= {"include_regulated": include_regulated, "missing_codes": missing_code or ()}
    options |= {"first_year": first_year, "basin_area": basin_area, "peak_factor": peak_factor}
    show(lambda: reading.read(file, decimal=decimal, date_order=date_order, **options), as_json, _print_record)


def _use_of(year: Result) -> str:
    used = "yes" if year["used"] else "no"
    return used if year["kind"] == "systematic" else f"{used} ({year['kind'].replace('_', ' ')})"


def _print_record(result: Result) -> None:
    unit, largest = words.unit(result["unit"]), result["max"]
    say(f"{result['variable']} in {unit}, read as {result['format']}, from {result['first']} to {result['last']}")
    say(
        f"{result['valid']:,} values, {result['missing']:,} missing; "
        f"the largest is {largest['value']:.6g} {unit} ({largest['date']})"
    )
    say(
        f"Years start in {words.MONTHS[result['year_start'] - 1]}",
        f" and are named by their {'start' if result['named_by_start'] else 'end'}\n"
        if result["year_start"] > 1
        else "\n",
    )
    rows = (
        (str(year["year"]), year["date"], f"{year['value']:.6g}", _use_of(year)) for year in result["annual_maxima"]
    )
    table(("Year", "Date", f"Maximum, {unit}", "Used"), rows, numbers=[2])
    list_findings(result["findings"])
