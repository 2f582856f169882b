"""The command `read`."""

from collections.abc import Callable
from functools import wraps
from inspect import Signature, signature
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from resguardo.api import reading
from resguardo.cli.records_table import print_reading
from resguardo.cli.terminal import Json, Lang, displaying, show

File = Annotated[Path, typer.Argument(metavar="FILE", help="A flow or rain record.")]


def option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def _reading_options(
    variable: Annotated[
        str | None,
        typer.Option(help="peak_flow, daily_flow, flow, max_rain, daily_rain, rain, level, max_wind or wind."),
    ] = None,
    unit: Annotated[str | None, typer.Option(help="Where the file states none: m3/s, cfs, mm, in, ...")] = None,
    series: Annotated[str | None, option("NAME", "The sheet, column, station or DSS path to read.")] = None,
    columns: Annotated[
        list[str] | None,
        typer.Option(
            "--column", metavar="KEY=COLUMN", help="A column by name, letter or number, as in date=A; may be repeated."
        ),
    ] = None,
    year_start: Annotated[int | None, option("MONTH", "First month of the year, 1 to 12.")] = None,
    decimal: Annotated[
        Literal["point", "comma"] | None, typer.Option(help="Where the file leaves it in doubt.")
    ] = None,
    date_order: Annotated[Literal["dmy", "mdy"] | None, typer.Option(help="Where the file leaves it in doubt.")] = None,
    include_regulated: Annotated[
        bool, typer.Option("--include-regulated", help="Use USGS peaks with codes 6 and C.")
    ] = False,
    missing_codes: Annotated[
        list[float] | None, typer.Option("--missing-code", metavar="NUMBER", help="Means missing; may be repeated.")
    ] = None,
    first_year: Annotated[int | None, option("YEAR", "Where years have two digits: the earliest.")] = None,
    basin_area: Annotated[float | None, option("KM2", "For the flood envelope and peak formulas.")] = None,
    peak_factor: Annotated[str | None, option("RATIO", "Peak over daily mean: a number or a formula.")] = None,
    fill_from: Annotated[Path | None, option("FILE", "The station's daily means, for the years with no peak.")] = None,
    fill_series: Annotated[str | None, option("NAME", "The series of that file, if not the same.")] = None,
) -> None:
    """The options of every command that reads a record, named as `resguardo.read` names them."""


def _pairs(typed: list[str], flag: str) -> dict[str, str]:
    pairs = {key.strip(): value.strip() for key, _, value in (one.partition("=") for one in typed)}
    if len(pairs) < len(typed) or not all(pairs.values()):
        raise typer.BadParameter("Give each key once, as KEY=VALUE.", param_hint=flag)
    return pairs


def reads_a_record(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command those options. It receives the ones that were typed as its argument `options`."""
    shared = signature(_reading_options).parameters

    @wraps(command)
    def with_options(**given: Any) -> None:
        options = {name: value for name in shared if (value := given.pop(name)) is not None}
        if "columns" in options:
            options["columns"] = _pairs(options["columns"], "--column")
        command(options=options, **given)

    own = [parameter for parameter in signature(command).parameters.values() if parameter.name != "options"]
    # Typer reads the options from the signature.
    with_options.__signature__ = Signature([*own, *shared.values()])  # type: ignore[attr-defined]
    return with_options


@reads_a_record
def read(
    options: dict[str, Any],
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A record, a curve or a table of quantiles.")],
    kind: Annotated[
        str | None, typer.Option(help="record, storage, rating, hydrograph, flow_quantiles, rain_quantiles or idf.")
    ] = None,
    column_unit: Annotated[
        list[str] | None, option("KEY=UNIT", "A curve's unit, as in volume=hm3; may be repeated.")
    ] = None,
    lang: Lang = None,
    as_json: Json = False,
) -> None:
    """Show how a record or a curve is read, and its findings."""
    units = _pairs(column_unit or [], "--column-unit")
    with displaying(Path(), lang):
        show(lambda: reading.read(file, kind=kind, units=units, **options), as_json, print_reading)
