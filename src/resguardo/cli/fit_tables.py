"""The result of `fit`, in the terminal."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

from rich.text import Text

from resguardo.cli.terminal import Result, echo, list_findings, table
from resguardo.findings import N_, Phrase, phrase
from resguardo.report import words
from resguardo.report.display_units import Shown
from resguardo.report.grid import grid, optional
from resguardo.report.language import say, shown, translated

_PERIOD = (phrase("Return period, years"), "return_period_yr", ",.10g")
_ENVELOPES = (
    (phrase("Francou-Rodier K"), optional("francou_rodier_k"), ".2f"),
    (phrase("Creager C"), optional("creager_c")),
)


def print_fits(result: Result) -> None:
    unit, first = shown(words.unit(result["unit"])), result["fits"][0]
    _summary(result)
    if "over_threshold" in first:
        _over_threshold(first["over_threshold"], unit)
    _quantiles(first["quantiles"], unit, result["service_life_yr"])
    if "diversion" in result:
        _diversion(result["diversion"], unit)
    if len(result["fits"]) > 1:
        _distributions(result["fits"], unit)
    if result["region"]:
        _region(result["region"], unit)
    if "volumes" in result:
        _volumes(result["volumes"])
    if "months" in result:
        _months(result["months"], unit)
    if "regression" in result:
        _other_estimate(say("By regression on the sites, at the dam"), result["regression"]["quantiles"], unit)
        _equations(result["regression"]["equations"])
    if "formula" in result:
        _other_estimate(say("By the formula, at the dam"), result["formula"]["quantiles"], unit)
    if "record_floods" in result:
        _record_floods(result["record_floods"])
    list_findings(result["findings"])


def _table(title: str, rows: Sequence[Result], *columns: Sequence[Any]) -> None:
    """Print a table. The `columns` have the form that `grid` takes."""
    echo(f"\n{title}" if title else "")
    made = grid(title, rows, columns).columns
    numbers = [index for index, column in enumerate(made) if column.is_number]
    table([column.header for column in made], zip(*(column.texts for column in made), strict=True), numbers)


def _column(header: Phrase, rows: Iterable[Result], key: str, unit: Shown) -> Sequence[Any]:
    """Return a column of values in the unit of the record."""
    return header, [row.get(key) and row[key] * unit.factor for row in rows], 4


def _with_limits(header: Phrase, rows: Sequence[Result], unit: Shown) -> list[Sequence[Any]]:
    headers = {"value": header, "lower": phrase("Lower"), "upper": phrase("Upper")}
    return [_column(own, rows, key, unit) for key, own in headers.items()]


def _amount(value: float | None, unit: Shown) -> str:
    return f"{words.number(value and value * unit.factor)} {unit.name}"


def _parameters(values: Result) -> Phrase:
    from resguardo.methods.frequency.titles import listed_parameters  # loads SciPy

    return listed_parameters(values)


def _fitted(row: Result) -> str:
    return say("{law} by {estimator}", law=row["distribution"], estimator=row["estimator"])


def _summary(result: Result) -> None:
    first, limits, more = result["fits"][0], result["limits"], result["years_of_information"] - result["years"]
    text = N_("on {years} years and {more:,} more") if more else N_("on {years} years")
    echo(Text(_fitted(first), "bold"), " ", say(text, years=result["years"], more=more))
    echo(say("Parameters, in SI units: {parameters}", parameters=_parameters(first["parameters"])))
    text = N_("Limits: {confidence:g} %, two-sided, by {method}")
    echo(say(text, confidence=100 * limits["confidence"], method=translated(limits["method"])))


def _over_threshold(peaks: Result, unit: Shown) -> None:
    text = N_("{peaks} peaks over {threshold}, {rate:.2f} a year; excesses by {law}: {parameters}")
    values = {"peaks": peaks["peaks"], "rate": peaks["per_year"], "law": peaks["excess_law"]}
    parameters = _parameters({name: peaks[name] for name in ("scale", "shape")})
    echo(say(text, threshold=_amount(peaks["threshold"], unit), parameters=parameters, **values))


def _quantiles(quantiles: list[Result], unit: Shown, service_life_yr: float) -> None:
    """The envelopes are those of the floods at the dam."""
    header = phrase("Quantile, {unit}", unit=unit.name)
    risk = (phrase("Risk in {years:g} years, %", years=service_life_yr), [100 * row["risk"] for row in quantiles])
    title, values = "", quantiles
    if "at_dam" in quantiles[0]:
        _table(title, quantiles, _PERIOD, *_with_limits(header, values, unit))
        title, values = say("At the dam"), [row["at_dam"] for row in quantiles]
    _table(title, quantiles, _PERIOD, *_with_limits(header, values, unit), risk, *_ENVELOPES)


def _diversion(flood: Result, unit: Shown) -> None:
    text = N_(
        "River diversion, for a risk of {risk:g} % in {years:g} years: {period:.1f} years, {value} ({lower} to {upper})"
    )
    amounts = {name: _amount(flood[name], unit) for name in ("value", "lower", "upper")}
    echo("\n", say(text, risk=100 * flood["risk"], years=flood["years"], period=flood["return_period_yr"], **amounts))


def _distributions(fits: list[Result], unit: Shown) -> None:
    rarest = [fit["quantiles"][-1] for fit in fits]
    _table(
        say("The record's years above zero have a skew of {skew:.2f}.", skew=fits[0]["record_skew"]),
        fits,
        (phrase("Distribution"), "distribution"),
        (phrase("Estimator"), "estimator"),
        _column(phrase("Standard error, {unit}", unit=unit.name), fits, "standard_error", unit),
        _column(phrase("{period:,.10g} years", period=rarest[0]["return_period_yr"]), rarest, "value", unit),
        (phrase("Skew"), "skew", ".2f"),
        ("Z", "z", ".2f"),
    )


def _region(region: Result, unit: Shown) -> None:
    _table(
        say("Heterogeneity: H1 {h1:.2f}; H2 {h2:.2f}; H3 {h3:.2f}", **region),
        region["sites"],
        (phrase("Site"), "site"),
        (phrase("Years"), "years"),
        _column(phrase("Mean, {unit}", unit=unit.name), region["sites"], "mean", unit),
        (phrase("L-CV"), "l_cv", ".3f"),
        (phrase("L-skew"), "l_skew", ".3f"),
        (phrase("L-kurtosis"), "l_kurtosis", ".3f"),
        (phrase("Discordancy"), "discordancy", ".2f"),
    )


def _volumes(volumes: list[Result]) -> None:
    _table(
        say("Volumes: {fit}; limits by parametric bootstrap", fit=_fitted(volumes[0])),
        volumes,
        (phrase("Days"), "days"),
        _PERIOD,
        (phrase("Volume, hm³"), "volume_m3", 4),
        (phrase("Lower limit, hm³"), "lower_m3", 4),
        (phrase("Upper limit, hm³"), "upper_m3", 4),
        (phrase("At the dam, hm³"), optional("at_dam_m3"), 4),
    )


def _months(months: list[Result], unit: Shown) -> None:
    by_month = {month: list(own) for month, own in groupby(months, key=lambda row: row["month"])}
    _table(
        say("By month, in {unit}: {fit}", unit=unit.name, fit=_fitted(months[0])),
        months,
        (phrase("Month"), [words.month(month) if month else say("Whole year") for month in by_month]),
        *(
            _column(phrase("{period:,.10g} years", period=rows[0]["return_period_yr"]), rows, "value", unit)
            for rows in zip(*by_month.values(), strict=True)
        ),
    )


def _other_estimate(title: str, quantiles: list[Result], unit: Shown) -> None:
    _table(title, quantiles, _PERIOD, *_with_limits(phrase("Quantile, {unit}", unit=unit.name), quantiles, unit))


def _equation(row: Result) -> str:
    powers = (say("{name}^{power:.3f}", name=name, power=power) for name, power in row["exponents"].items())
    return " ".join([words.number(row["constant"]), *powers])


def _equations(equations: list[Result]) -> None:
    _table(
        say("Its equations, with flows in m³/s and areas in km² throughout"),
        equations,
        (phrase("Variable"), "variable", {"mean": say("Mean"), "cv": say("Cv"), "quantile": say("Quantile")}),
        (phrase("Return period, years"), optional("return_period_yr"), ",.10g"),
        (phrase("Equation"), [_equation(row) for row in equations]),
        ("R²", "r_squared", ".3f"),
        (phrase("Standard error of the logarithm"), "log_error", ".3f"),
    )


def _record_floods(floods: list[Result]) -> None:
    _table(
        say("The region's record floods"),
        floods,
        (phrase("Flood"), "name"),
        (phrase("Area, km²"), "area_km2", 4),
        (phrase("Peak, m³/s"), "peak_m3s", 4),
        *_ENVELOPES,
        (phrase("With that K at the dam, m³/s"), "at_dam_m3s"),
    )
