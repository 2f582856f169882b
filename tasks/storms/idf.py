"""A storm's curves of depth by duration and return period: from a gauge, annual maxima, a table or a formula."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from resguardo.dam.runoff.rain_flood import RainFlood
from resguardo.dam.storms.storm import DurationFile
from resguardo.findings import N_, Finding, InputError, error, info, neutral, safe
from resguardo.methods import Array
from resguardo.methods.frequency import DISTRIBUTIONS
from resguardo.methods.frequency.fitting import fit_distribution
from resguardo.methods.storms import idf
from resguardo.methods.storms.depth import DAY_H, ONE_READING_FACTOR, reading_factor
from resguardo.names import flood_key
from resguardo.records.inputs.by_duration import DurationOptions, Label, read_by_duration
from resguardo.records.quality.readings import DAY_S
from resguardo.tasks.frequency.fit import with_standard
from resguardo.tasks.job import Inputs, Job, Output, TableRef

_FEWEST_YEARS, _ADVISED_YEARS = 10, 20
_MANY_READINGS = 10  # With this many readings in a duration, the duration need not be a whole number of readings.
_NOTICEABLE = 1.01
_FORMULA_UP_TO_YR, _FEWEST_DURATIONS = 100, 4  # own choices


@dataclass(frozen=True)
class _Settings:
    formula: idf.IntensityFormula | None
    reading_factor: float | None
    distribution: str
    estimator: str
    return_periods_yr: list[float]
    smoothed: bool


def table_job(key: str, label: Label, file: DurationFile, content: bytes) -> Job[DurationOptions]:
    options = DurationOptions(label, file.unit, file.duration_unit, file.decimal, file.sheet)
    return Job("ingest", _read_table, options, files={"table": content}, key=key, file=file.path)


def _read_table(options: DurationOptions, inputs: Inputs) -> Output:
    depths, findings = read_by_duration(inputs.files["table"], options)
    return Output({"depths": depths}, findings)


def job(name: str, flood: RainFlood, return_periods_yr: list[float], inputs: Mapping[str, TableRef]) -> Job[_Settings]:
    """`inputs` are a table's `depths`, or a gauge's `sample` with its `readings` or daily `values`, or none."""
    storm, family = flood.storm, DISTRIBUTIONS[flood.distribution or "gumbel"]
    estimator = (
        flood.estimator if flood.estimator and flood.estimator in family.estimators else family.default_estimator
    )
    formula = storm.formula.intensity if storm.formula else None
    periods_yr = [period for period in with_standard(return_periods_yr) if period >= 2 or period in return_periods_yr]
    settings = _Settings(formula, storm.reading_factor, family.name, estimator, periods_yr, storm.smoothed)
    return Job("storm", _compute, settings, inputs, key=flood_key(name, "storm"))


def _compute(settings: _Settings, inputs: Inputs) -> Output:
    """`curves` has the depths, each row with the daily rain of its return period; `curve` has those rains alone."""
    periods_yr, findings, tables = np.array(settings.return_periods_yr), list[Finding](), {}
    daily_mm, unsmoothed = None, {}
    if formula := settings.formula:
        periods_yr = periods_yr if formula.m else np.array([np.nan])
        hours = idf.STANDARD_DURATIONS_H[idf.STANDARD_DURATIONS_H <= DAY_H]
        depths = pd.DataFrame(formula.depth_mm(hours, periods_yr[:, None]), periods_yr, hours)
    elif "depths" in inputs and "year" not in inputs["depths"]:
        depths = inputs["depths"].pivot(index="return_period_yr", columns="duration_h", values="rain_mm")
    else:
        if "sample" in inputs:
            maxima = _sliding_maxima(inputs)
            findings += _gauge_findings(maxima)
        else:
            maxima = inputs["depths"].astype({"year": int})
        depths, tables["fits"] = _fitted(maxima, settings, findings)
        tables["maxima"] = maxima
        if "sample" in inputs and settings.reading_factor is None:
            daily_mm = _quantiles_mm(inputs["sample"]["rain_mm"].to_numpy(), settings)
    hours = depths.columns.to_numpy(float)
    if not formula and (hours <= DAY_H).sum() >= _FEWEST_DURATIONS:
        smooth, tables["formula"] = _with_formula(depths)
        if settings.smoothed:
            unsmoothed, depths = {"unsmoothed_mm": depths.to_numpy().ravel()}, smooth
    elif settings.smoothed:
        text = N_("A formula needs {fewest} durations of up to 24 h. Add some, or remove `smoothed`.")
        raise InputError(error("idf.too_few_durations", text, fewest=_FEWEST_DURATIONS))
    if daily_mm is None:
        in_24_h_mm = np.array([idf.between_durations(DAY_H, hours, row) for row in depths.to_numpy()])
        daily_mm = in_24_h_mm / (settings.reading_factor or ONE_READING_FACTOR)
    if not (daily_mm[0] > 0 and (np.diff(daily_mm) > 0).all()):
        text = N_("When they are extrapolated to 24 h, the curves of two return periods cross. Add longer durations.")
        raise InputError(error("idf.crossing", text))
    tables["curve"] = pd.DataFrame({"return_period_yr": depths.index.to_numpy(float), "rain_mm": daily_mm})
    curves = {
        "return_period_yr": np.repeat(depths.index.to_numpy(float), len(hours)),
        "daily_rain_mm": np.repeat(daily_mm, len(hours)),
        "duration_h": np.tile(hours, len(depths)),
        "rain_mm": depths.to_numpy().ravel(),
    }
    return Output({"curves": pd.DataFrame(curves | unsmoothed), **tables}, findings)


def _with_formula(depths: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The depths in the proportions of the fitted formula, and its constants.

    Each curve keeps its longest depth of up to 24 h: a power of the return period does not hold for rare storms.
    """
    short = depths.loc[:, depths.columns <= DAY_H]
    periods_yr = np.nan_to_num(short.index.to_numpy(float), nan=1.0)
    is_used = periods_yr <= max(_FORMULA_UP_TO_YR, periods_yr[:2].max())
    hours, periods_yr, known_mm = short.columns.to_numpy(float), periods_yr[is_used], short.to_numpy()[is_used]
    formula = idf.IntensityFormula.fitted(hours, periods_yr, known_mm)
    misfit = float(np.abs(formula.depth_mm(hours, periods_yr[:, None]) / known_mm - 1).max())
    smooth = depths.astype(float)
    smooth[short.columns] = np.outer(short.iloc[:, -1], formula.depth_mm(hours) / formula.depth_mm(hours[-1]))
    row = {key: getattr(formula, key) for key in "cmef"} | {"largest_misfit_percent": 100 * misfit}
    return smooth, pd.DataFrame([row])


def _sliding_maxima(inputs: Inputs) -> pd.DataFrame:
    """Of the years that the record uses. `rain_mm` is `read_mm` with the allowance for the step of the readings."""
    if "readings" in inputs:
        readings, hours = inputs["readings"], idf.STANDARD_DURATIONS_H
    else:
        days = inputs["values"].dropna(subset="rain_mm").query("flag != 'excluded'")
        readings = days.assign(instant_s=days["time"].to_numpy("datetime64[s]").astype(np.int64), step_s=DAY_S)
        hours = DAY_H * idf.STANDARD_DAYS
    years = readings["year"].to_numpy()
    step_s = readings.groupby("year")["step_s"].first().reindex(inputs["sample"]["year"])
    parts = []
    for duration_h in hours:
        duration_s = round(duration_h * 3600)
        totals_mm = idf.sliding_totals_mm(readings["instant_s"].to_numpy(), readings["rain_mm"].to_numpy(), duration_s)
        count = (duration_s / step_s)[(duration_s % step_s == 0) | (duration_s >= _MANY_READINGS * step_s)]
        read_mm = pd.Series(totals_mm).groupby(years).max().reindex(count.index).to_numpy()
        columns = {"year": count.index, "duration_h": duration_h, "read_mm": read_mm}
        parts.append(pd.DataFrame({**columns, "rain_mm": read_mm * reading_factor(count)}))
    return pd.concat(parts, ignore_index=True)


def _gauge_findings(maxima: pd.DataFrame) -> Iterator[Finding]:
    text = N_(
        "Readings at fixed times miss part of a storm, so the maxima of a duration that holds n readings are "
        "multiplied by 1 + 0.13/n: by {factor:.2f} at most. For n above 1 that factor is unconfirmed."
    )
    yield info("idf.reading_factor", text, factor=float((maxima["rain_mm"] / maxima["read_mm"]).max()))


def _quantiles_mm(maxima_mm: Array, settings: _Settings) -> Array:
    return fit_distribution(DISTRIBUTIONS[settings.distribution], settings.estimator, maxima_mm).quantile(
        settings.return_periods_yr
    )


def _fitted(maxima: pd.DataFrame, settings: _Settings, findings: list[Finding]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the depths by return period and duration, and the statistics of each duration."""
    by_duration = maxima.groupby("duration_h")["rain_mm"]
    fits = by_duration.agg(years="size", mean_mm="mean", deviation_mm="std")
    text = N_("The duration of {duration:.3g} h has the maxima of only {years} years, and is left out.")
    few = fits["years"][fits["years"] < _FEWEST_YEARS]
    findings += [neutral("idf.duration_dropped", text, duration=hours, years=years) for hours, years in few.items()]
    fits = fits.drop(few.index)
    if len(fits) < 2:
        text = N_(
            "The curves need {years} usable years of two durations or more. Add years, or give `torrentiality` alone."
        )
        raise InputError(error("idf.too_few_years", text, years=_FEWEST_YEARS))
    if (years := int(fits["years"].min())) < _ADVISED_YEARS:
        text = N_("The depths by duration rest on as few as {years} years. Compare them with a regional curve.")
        findings.append(neutral("idf.short_record", text, years=years))
    fitted_mm = np.column_stack([_quantiles_mm(by_duration.get_group(h).to_numpy(), settings) for h in fits.index])
    if (fitted_mm <= 0).any():
        raise InputError(error("idf.too_few_years", "Too many years have no rain. Check the record."))
    depth_mm = idf.without_crossings(fits.index.to_numpy(float), fitted_mm)
    up_to_10000_yr = np.array(settings.return_periods_yr) <= 1e4
    if (ratio := float((depth_mm / fitted_mm)[up_to_10000_yr].max())) > _NOTICEABLE:
        text = N_(
            "The distributions of neighbouring durations cross. The lower depths are raised, by up to {excess:.0f} %, "
            "so that depth rises and intensity falls with duration. Distributions of two parameters cross less often."
        )
        findings.append(safe("idf.raised", text, excess=100 * (ratio - 1)))
    fits = fits.reset_index().assign(distribution=settings.distribution, estimator=settings.estimator)
    return pd.DataFrame(depth_mm, settings.return_periods_yr, fits["duration_h"]), fits
