"""The command `fit`."""

from typing import Annotated, Any

import typer
from rich.text import Text

from resguardo.api import fitting
from resguardo.cli.reading import DateOrder, Decimal, File, SeriesName, Unit, Variable, YearStart
from resguardo.cli.terminal import (
    Json,
    Result,
    list_findings,
    say,
    show,
    table,
)
from resguardo.report import words


def fit(
    file: File,
    distribution: Annotated[str | None, typer.Option(help="gumbel, gev, lp3, ...; all by default.")] = None,
    estimator: Annotated[str | None, typer.Option(help="mom, lmom, ml, ...; each law's usual one by default.")] = None,
    return_period: Annotated[list[float] | None, typer.Option(metavar="T", help="In years; may be repeated.")] = None,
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
    show(lambda: fitting.fit(file, decimal=decimal, date_order=date_order, **options), as_json, _print_fits)


def _print_fits(result: Result) -> None:
    unit, laws = words.unit(result["unit"]), result["fits"]
    first, percent = laws[0], f"{100 * result['limits']['confidence']:g} %"
    say(
        Text(f"{first['distribution']} by {first['estimator']}", "bold"),
        f" on {result['years']} years: {words.parameters(first['parameters'])}",
    )
    say(f"Limits: {percent}, two-sided, by {result['limits']['method']}\n")
    rows = (
        [
            words.years(row["return_period_yr"]),
            *(words.number(row[name]) for name in ("value", "lower", "upper")),
        ]
        for row in first["quantiles"]
    )
    table(("Return period, years", f"Quantile, {unit}", "Lower", "Upper"), rows, numbers=range(4))
    if len(laws) > 1:
        say()
        rarest = words.years(first["quantiles"][-1]["return_period_yr"])
        rows = (
            [
                law["distribution"],
                law["estimator"],
                *map(words.number, (law["standard_error"], law["quantiles"][-1]["value"])),
            ]
            for law in laws
        )
        table(("Law", "Estimator", f"Standard error, {unit}", f"{rarest} years"), rows, numbers=[2, 3])
    list_findings(result["findings"])
