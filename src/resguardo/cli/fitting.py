"""The command `fit`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from resguardo.api import fitting
from resguardo.cli.fit_tables import print_fits
from resguardo.cli.reading import File, option, reads_a_record
from resguardo.cli.terminal import Json, Lang, Result, ShownIn, displaying, show
from resguardo.findings import N_, InputError, error


@reads_a_record
def fit(
    options: dict[str, Any],
    file: File,
    distribution: Annotated[str | None, typer.Option(help="gumbel, gev, lp3, ...; by default the best fit.")] = None,
    estimator: Annotated[str | None, typer.Option(help="mom, lmom, ml, ema, ...; by default the usual one.")] = None,
    return_period: Annotated[list[float] | None, option("T", "In years; may be repeated.")] = None,
    compare: Annotated[
        list[str] | None, option("NAME", "A distribution to compare, or 'all'; may be repeated.")
    ] = None,
    confidence: Annotated[float | None, typer.Option(help="Of the two-sided limits; 0.9 by default.")] = None,
    plotting_position: Annotated[str | None, option("NAME", "weibull, blom, cunnane, gringorten or hazen.")] = None,
    historic_flood: Annotated[
        list[str] | None,
        option("YEAR:VALUE", "Or YEAR:LOWER:UPPER. In m3/s or mm, or with its unit: 1897:25000cfs. May be repeated."),
    ] = None,
    historic_period: Annotated[
        list[str] | None,
        option(
            "FIRST:LAST:THRESHOLD", "Years whose floods above it are all known; add :COUNT for any of unknown size."
        ),
    ] = None,
    psf: Annotated[Path | None, option("FILE", "A PeakFQ specification, for Bulletin 17C.")] = None,
    regional_skew: Annotated[float | None, option("SKEW", "For Bulletin 17C.")] = None,
    regional_skew_mse: Annotated[float | None, option("MSE", "Its mean square error.")] = None,
    skew_weighting: Annotated[str | None, option("RULE", "peakfq (default), bulletin or regional.")] = None,
    low_outlier_threshold: Annotated[str | None, option("VALUE", "In place of the Grubbs-Beck test.")] = None,
    region: Annotated[list[Path] | None, option("FILE", "The record of a similar site; may be repeated.")] = None,
    days: Annotated[list[int] | None, option("D", "Also fit the D-day volumes; may be repeated.")] = None,
    by_month: Annotated[bool, typer.Option("--by-month", help="Also fit the maxima of each month.")] = False,
    area: Annotated[str | None, option("KM2", "Of the basin, for the envelopes of record floods.")] = None,
    service_life: Annotated[float | None, option("YEARS", "For the risk of each flood; 100 by default.")] = None,
    station_year: Annotated[str | None, option("BY", "Pool the region's records: mean or mean_and_sd.")] = None,
    threshold: Annotated[str | None, option("VALUE", "Fit the independent peaks over it.")] = None,
    peaks_per_year: Annotated[float | None, option("RATE", "Instead of --threshold.")] = None,
    separation_days: Annotated[int | None, option("DAYS", "Between independent peaks; 7 by default.")] = None,
    transfer: Annotated[
        str | None, option("KM2:EXPONENT", "Carry the peaks from the gauge's area to --area; add :RAIN_RATIO if any.")
    ] = None,
    climate_factor: Annotated[float | None, option("FACTOR", "Multiplies the floods at the dam.")] = None,
    construction_years: Annotated[float | None, option("YEARS", "For the river-diversion flood.")] = None,
    diversion_risk: Annotated[float | None, option("RISK", "Accepted over those years: 0.05 is 5 %.")] = None,
    record_flood: Annotated[
        list[str] | None, option("KM2:PEAK", "One of the region's largest floods; add :NAME. May be repeated.")
    ] = None,
    formula: Annotated[str | None, option("A:B:EXPONENT", "Also give (A + B log10 T) times a power of --area.")] = None,
    site: Annotated[
        list[str] | None,
        option("FILE=KM2", "A gauged basin for a regression to --area; add ,NAME=VALUE for each property. Repeat it."),
    ] = None,
    basin_property: Annotated[list[str] | None, option("NAME=VALUE", "Of the dam's basin; may be repeated.")] = None,
    regress: Annotated[str | None, option("WHAT", "moments (default) or quantiles.")] = None,
    lang: Lang = None,
    units: ShownIn = None,
    as_json: Json = False,
) -> None:
    """Fit frequency distributions to the annual maxima of a record."""

    def call() -> Result:
        floods = [_fields(text, ("year", "value"), ("year", "lower", "upper")) for text in historic_flood or ()]
        period = ("first_year", "last_year", "threshold")
        periods = [_fields(text, period, (*period, "exceedances")) for text in historic_period or ()]
        carried = ("gauge_area", "exponent")
        sites, properties = site and dict(map(_site, site)), basin_property and _named(basin_property)
        regression = _given(sites=sites or None, properties=properties or None, of=regress)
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
            regional_skew=_given(value=regional_skew, mse=regional_skew_mse, weighting=skew_weighting),
            low_outlier_threshold=low_outlier_threshold,
            region=region or (),
            volumes={"days": days} if days else None,
            by_month=by_month,
            area=area,
            service_life=service_life,
            station_year=station_year,
            over_threshold=_given(threshold=threshold, per_year=peaks_per_year, separation_days=separation_days),
            transfer=_fields(transfer, carried, (*carried, "rain_ratio")) if transfer else None,
            climate_factor=climate_factor,
            construction_years=construction_years,
            diversion_risk=diversion_risk,
            record_floods=[_fields(text, ("area", "peak"), ("area", "peak", "name")) for text in record_flood or ()],
            formula=_fields(formula, ("a", "exponent"), ("a", "b", "exponent")) if formula else None,
            regression=regression and regression | (_given(distribution=distribution, confidence=confidence) or {}),
            lang=lang,
            units=units,
            **options,
        )

    with displaying(Path(), lang, units):
        show(call, as_json, print_fits)


def _given(**keys: Any) -> dict[str, Any] | None:
    return {key: value for key, value in keys.items() if value is not None} or None


def _named(texts: list[str]) -> dict[str, str]:
    for text in texts:
        if text.count("=") != 1:
            message = N_(
                "'{text}' cannot be read. Write a name, an equals sign and a value, with a point for decimals."
            )
            raise InputError(error("frequency.option", message, text=text))
    return dict(text.split("=") for text in texts)


def _site(text: str) -> tuple[str, dict[str, Any]]:
    """A path may hold colons and commas, so it ends at the first equals sign."""
    path, sign, rest = text.partition("=")
    area, *properties = rest.split(",")
    return path, {"area": _named([path + sign + area])[path], "properties": _named(properties)}


def _fields(text: str, *forms: tuple[str, ...]) -> dict[str, str]:
    """Split the values at the colons, and name them by the form that has that many fields.

    Empty values are left out.
    """
    parts = text.split(":")
    for names in forms:
        if len(names) == len(parts):
            return {name: part for name, part in zip(names, parts, strict=True) if part}
    message = N_("'{text}' cannot be read. Write it as {short}, or as {long}.")
    short, long = (":".join(names) for names in forms)
    raise InputError(error("frequency.option", message, text=text, short=short, long=long))
