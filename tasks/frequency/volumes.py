"""The frequency of volumes and of each month's floods, from a daily or finer record."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from resguardo.dam.frequency import Volumes
from resguardo.findings import N_, Finding, InputError, error, first_error, info, phrase, unsafe
from resguardo.methods import Array
from resguardo.methods.frequency import DISTRIBUTIONS
from resguardo.methods.frequency.amounts import with_unit
from resguardo.methods.frequency.cautions import sample_findings, tail_findings
from resguardo.methods.frequency.continuous.seasons import fit_months
from resguardo.methods.frequency.continuous.volumes import (
    EvenSeries,
    annual_volumes_m3,
    even_series,
    typical_flood,
    years_with_broken_flood,
)
from resguardo.methods.frequency.distributions.family import Distribution
from resguardo.methods.frequency.fitting import Fit, fit_distribution
from resguardo.names import flood_key
from resguardo.records.series import VARIABLES
from resguardo.store.artefacts import Artefact
from resguardo.tasks.frequency.study import Request, counted, values_of
from resguardo.tasks.job import Inputs, Job, Output, TableRef

_COMPLETE_MONTH_DAYS = 25


@dataclass(frozen=True)
class _VolumeSettings:
    volumes: Volumes
    variable: str
    needs_shape: bool
    request: Request
    return_periods_yr: list[float]


def _inputs(record: Artefact, frequency: Artefact) -> Mapping[str, TableRef]:
    return {table: (record, table) for table in ("values", "sample")} | {"fits": (frequency, "fits")}


def volumes_job(
    name: str,
    volumes: Volumes,
    variable: str,
    needs_shape: bool,
    request: Request,
    return_periods_yr: list[float],
    record: Artefact,
    frequency: Artefact,
) -> Job[_VolumeSettings]:
    settings = _VolumeSettings(volumes, variable, needs_shape, request, return_periods_yr)
    return Job("volumes", _volumes, settings, _inputs(record, frequency), key=flood_key(name))


def months_job(name: str, return_periods_yr: list[float], record: Artefact, frequency: Artefact) -> Job[list[float]]:
    return Job("months", _months, return_periods_yr, _inputs(record, frequency), key=flood_key(name))


def _values_and_distribution(inputs: Inputs) -> tuple[pd.DataFrame, str, str]:
    """The rows of the years in use, with their values under `value`; the name of that column; and the peaks'
    distribution.
    """
    sample = inputs["sample"]
    distribution = next(fit["distribution"] for fit in inputs.rows("fits") if fit["chosen"])
    return values_of(inputs["values"], sample), sample.columns[1], distribution


def _volumes(settings: _VolumeSettings, inputs: Inputs) -> Output:
    values, _, distribution = _values_and_distribution(inputs)
    series, years = series_of(values, settings.variable)
    days, periods_yr = settings.volumes.days, np.array(settings.return_periods_yr)
    table, findings = volume_quantiles(
        series, years, days, DISTRIBUTIONS[settings.volumes.distribution or distribution], settings.request, periods_yr
    )
    table["flags"] = "volumes.below_observed" if any(one.code.endswith("below_observed") for one in findings) else ""
    if not settings.needs_shape:
        return Output({"volumes": table}, findings)
    shape, used = typical_flood(series, years, max(days))
    text = N_("No shape is given, so the pattern is the mean of the floods of {years}, aligned on their peaks.")
    findings.append(info("volumes.shape_from_record", text, years=", ".join(map(str, sorted(used)))))
    return Output(
        {"volumes": table, "pattern": pd.DataFrame({"time_h": shape.time_h, "flow_m3s": shape.flow_m3s})}, findings
    )


def series_of(values: pd.DataFrame, variable: str) -> tuple[EvenSeries, np.ndarray]:
    """From rows of time, year, value and whether the year is `used`; and those years."""
    known = counted(values).sort_values("time")
    time_h = (known["time"] - known["time"].iloc[0].floor("D")).dt.total_seconds().to_numpy() / 3600
    is_daily = VARIABLES[variable].cadence == "daily"
    series = even_series(time_h, known["value"].to_numpy(), known["year"].to_numpy(), is_daily)
    return series, known.loc[known["used"], "year"].unique()


def volume_quantiles(
    series: EvenSeries,
    years: np.ndarray,
    days: list[int],
    family: Distribution,
    request: Request,
    return_periods_yr: Array,
) -> tuple[pd.DataFrame, list[Finding]]:
    """One row for each duration and return period, by the distribution's usual estimator."""
    tables, findings, days = [], [], sorted(set(days))
    for duration in days:
        sample_m3 = annual_volumes_m3(series, years, duration)
        sample_m3 = sample_m3[~np.isnan(sample_m3)]
        fit, own = _fitted_volumes(family, sample_m3, duration)
        limits = request.limits(fit, return_periods_yr)
        findings += [_of_volumes(finding, duration) for finding in with_unit([*own, *limits.findings], "m3")]
        about = {"days": duration, "distribution": family.name, "estimator": fit.estimator, "years": len(sample_m3)}
        curve = {"return_period_yr": return_periods_yr, "volume_m3": fit.quantile(return_periods_yr)}
        tables.append(pd.DataFrame(about | curve | {"lower_m3": limits.lower, "upper_m3": limits.upper}))
    if broken := years_with_broken_flood(series, years, days[-1]):
        text = N_(
            "The largest flood of {years} has a gap within its {days} days, so that year's volumes may be too low. "
            "Fill the gap if you can."
        )
        findings.append(unsafe("volumes.gap_in_flood", text, years=", ".join(map(str, broken)), days=days[-1]))
    return pd.concat(tables), findings


def _fitted_volumes(family: Distribution, sample_m3: Array, days: int) -> tuple[Fit, list[Finding]]:
    try:
        findings = sample_findings(sample_m3)
        fit = fit_distribution(family, family.default_estimator, sample_m3)
    except InputError as refusal:
        text = N_("The {days}-day volumes cannot be fitted; `volumes.distribution` names their distribution. {cause}")
        raise InputError(error("volumes.no_fit", text, days=days, cause=first_error(refusal))) from None
    return fit, [*findings, *tail_findings(fit, [fit], float(sample_m3.max()))]


def _of_volumes(finding: Finding, days: int) -> Finding:
    """Reword a finding so that it refers to the volumes."""
    words = phrase("{days}-day volumes: {finding}", days=days, finding=finding.words)
    code = "volumes." + finding.code.partition(".")[2]
    return replace(finding.reworded(words), code=code)


def _months(return_periods_yr: list[float], inputs: Inputs) -> Output:
    values, column, distribution = _values_and_distribution(inputs)
    table, findings = month_quantiles(values, DISTRIBUTIONS[distribution], np.array(return_periods_yr))
    return Output({"months": table.rename(columns={"value": column})}, findings)


def month_quantiles(
    values: pd.DataFrame, family: Distribution, return_periods_yr: Array
) -> tuple[pd.DataFrame, list[Finding]]:
    """One row for each month and return period; month 0 is the whole year. `annual_maxima` counts those in the month.

    As with years, an incomplete month counts only if it reaches the median of the complete ones.
    """
    known = counted(values)
    known = known.assign(month=known["time"].dt.month, day=known["time"].dt.day)
    annual = known.loc[known[known["used"]].groupby("year")["value"].idxmax()]
    months = known.groupby(["month", "year"]).agg(value=("value", "max"), days=("day", "nunique"))
    samples = {}
    for month, own in months.groupby("month"):
        is_complete = own["days"] >= _COMPLETE_MONTH_DAYS
        samples[int(month)] = own.loc[
            is_complete | (own["value"] >= own["value"][is_complete].median()), "value"
        ].to_numpy()
    seasons = fit_months(family, samples, annual["value"].to_numpy(), return_periods_yr)
    counts = {0: len(annual), **annual["month"].value_counts().to_dict()}
    tables = [
        pd.DataFrame(
            {
                "month": month,
                "distribution": family.name,
                "estimator": fit.estimator,
                "years": len(samples.get(month, annual)),
                "annual_maxima": counts.get(month, 0),
                "return_period_yr": return_periods_yr,
                "value": fit.quantile(return_periods_yr),
            }
        )
        for month, fit in {**seasons.months, 0: seasons.year}.items()
    ]
    return pd.concat(tables), seasons.findings
