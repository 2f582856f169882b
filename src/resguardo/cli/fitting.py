"""The command `fit`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from resguardo.api import fitting
from resguardo.cli.fit_tables import print_fits
from resguardo.cli.reading import (
    BasinArea,
    DateOrder,
    Decimal,
    File,
    IncludeRegulated,
    MissingCode,
    PeakFactor,
    SeriesName,
    Unit,
    Variable,
    YearStart,
)
from resguardo.cli.terminal import Json, Result, show
from resguardo.findings import InputError, error


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def fit(
    file: File,
    distribution: Annotated[str | None, typer.Option(help="gumbel, gev, lp3, ...; by default the best fit.")] = None,
    estimator: Annotated[str | None, typer.Option(help="mom, lmom, ml, ema, ...; by default the usual one.")] = None,
    return_period: Annotated[list[float] | None, _option("T", "In years; may be repeated.")] = None,
    compare: Annotated[list[str] | None, _option("LAW", "A law to compare, or 'all'; may be repeated.")] = None,
    confidence: Annotated[float | None, typer.Option(help="Of the two-sided limits; 0.9 by default.")] = None,
    plotting_position: Annotated[str | None, _option("NAME", "weibull, blom, cunnane, gringorten or hazen.")] = None,
    historic_flood: Annotated[
        list[str] | None,
        _option("YEAR:VALUE", "Or YEAR:LOWER:UPPER. In m3/s or mm, or with its unit: 1897:25000cfs. May be repeated."),
    ] = None,
    historic_period: Annotated[
        list[str] | None,
        _option(
            "FIRST:LAST:THRESHOLD", "Years whose floods above it are all known; add :COUNT for any of unknown size."
        ),
    ] = None,
    psf: Annotated[Path | None, _option("FILE", "A PeakFQ specification, for Bulletin 17C.")] = None,
    regional_skew: Annotated[float | None, _option("SKEW", "For Bulletin 17C.")] = None,
    regional_skew_mse: Annotated[float | None, _option("MSE", "Its mean square error.")] = None,
    skew_weighting: Annotated[str | None, _option("RULE", "peakfq (default), bulletin or regional.")] = None,
    low_outlier_threshold: Annotated[str | None, _option("VALUE", "In place of the Grubbs-Beck test.")] = None,
    region: Annotated[list[Path] | None, _option("FILE", "The record of a similar site; may be repeated.")] = None,
    days: Annotated[list[int] | None, _option("D", "Also fit the D-day volumes; may be repeated.")] = None,
    by_month: Annotated[bool, typer.Option("--by-month", help="Also fit the maxima of each month.")] = False,
    area: Annotated[str | None, _option("KM2", "Of the basin, for the envelopes of record floods.")] = None,
    service_life: Annotated[float | None, _option("YEARS", "For the risk of each flood; 100 by default.")] = None,
    variable: Variable = None,
    unit: Unit = None,
    series: SeriesName = None,
    year_start: YearStart = None,
    decimal: Decimal = None,
    date_order: DateOrder = None,
    include_regulated: IncludeRegulated = False,
    missing_code: MissingCode = None,
    basin_area: BasinArea = None,
    peak_factor: PeakFactor = None,
    as_json: Json = False,
) -> None:
    """Fit frequency laws to the annual maxima of a record."""

    def call() -> Result:
        floods = [_fields(text, ("year", "value"), ("year", "lower", "upper")) for text in historic_flood or ()]
        period = ("first_year", "last_year", "threshold")
        periods = [_fields(text, period, (*period, "exceedances")) for text in historic_period or ()]
        skew = {"value": regional_skew, "mse": regional_skew_mse, "weighting": skew_weighting}
        return fitting.fit(
            file,
            distribution=distribution,
            estimator=estimator,
            return_periods=return_period or (),
            compare=compare,
            confidence=confidence,
            plotting_position=plotting_position,
            history={"floods": floods, "periods": periods},
            psf=psf,
            regional_skew={key: value for key, value in skew.items() if value is not None} or None,
            low_outlier_threshold=low_outlier_threshold,
            region=region or (),
            volumes={"days": days} if days else None,
            by_month=by_month,
            area=area,
            service_life=service_life,
            variable=variable,
            unit=unit,
            series=series,
            year_start=year_start,
            decimal=decimal,
            date_order=date_order,
            include_regulated=include_regulated,
            missing_codes=missing_code or (),
            basin_area=basin_area,
            peak_factor=peak_factor,
        )

    show(call, as_json, print_fits)


def _fields(text: str, *forms: tuple[str, ...]) -> dict[str, str]:
    """Values between colons, named by the form that has as many. An empty one is left out."""
    parts = text.split(":")
    for names in forms:
        if len(names) == len(parts):
            return {name: part for name, part in zip(names, parts, strict=True) if part}
    message = "'{text}' cannot be read. Write it as {short}, or as {long}."
    short, long = (":".join(names) for names in forms)
    raise InputError(error("frequency.history", message, text=text, short=short, long=long))
