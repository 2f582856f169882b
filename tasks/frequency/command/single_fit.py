"""Frequency analysis of one record, outside any dam."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from resguardo.dam.model import DEFAULT_RANDOM_STATE
from resguardo.findings import N_, Finding, InputError, error, located, refuse_if_errors
from resguardo.methods import Array
from resguardo.methods.frequency.amounts import with_unit
from resguardo.methods.frequency.bulletin17c.analysis import ExpectedMomentsFit
from resguardo.methods.frequency.cautions import extrapolation_findings
from resguardo.methods.frequency.continuous.over_threshold import OverThresholdFit
from resguardo.methods.frequency.fitting import Fit, Limits
from resguardo.methods.frequency.study import Study
from resguardo.records.inputs.psf import read_psf
from resguardo.records.quality.validation import RecordRules, validate_record
from resguardo.records.record import read_record
from resguardo.records.series import VARIABLES, ReadOptions
from resguardo.report.words import told
from resguardo.sources import Sources
from resguardo.tasks.floods.pattern import volume_factor
from resguardo.tasks.frequency import study_tables
from resguardo.tasks.frequency import volumes as continuous
from resguardo.tasks.frequency.command.fit_at_dam import describe_at_dam, quantile_at_dam
from resguardo.tasks.frequency.command.fit_keys import FitKeys, keys_for
from resguardo.tasks.frequency.study import Request, daily_maxima_of, described_observations, refusals_in, unused_years

Result = dict[str, Any]

_USUAL_YR = [2.0, 5.0, 10.0, 20.0, 25.0, 50.0, 100.0, 500.0, 1000.0, 5000.0, 10_000.0]


def describe_fits(
    records: Mapping[str, Result],
    region: list[str],
    reading: Mapping[str, Any],
    given: Mapping[str, Any],
    return_periods_yr: list[float],
) -> Result:
    """`records` are results of `describe_record`, by path: the site's, then those of its `region` and of a regression.

    `reading` are the options that they were read with, and `given` the keys of the study, as in a dam file.
    """
    text = N_("A return period must be above 1 year, and {period:g} is not. For 100 years give 100.")
    refuse_if_errors(
        error("frequency.return_period", text, period=period) for period in return_periods_yr if not 1 < period < 1e12
    )
    (path, record), periods_yr = next(iter(records.items())), np.array(return_periods_yr or _USUAL_YR, dtype=float)
    if region and set(region) == {path}:
        raise InputError(error("region.site", "A region needs other records than the site's own. Add them."))
    keys, sources = keys_for(records, given), Sources(Path.cwd())
    findings, psf = [], None
    if keys.psf:
        content = sources.read(keys.psf)
        with located(file=keys.psf):
            quantity = VARIABLES[record["variable"]].quantity
            psf = read_psf(content, quantity, sources.read_all(path), reading.get("series"))
        findings += [finding.at(file=keys.psf) for finding in psf.findings]
    request = Request.of(keys, psf, DEFAULT_RANDOM_STATE)
    with located(file=path), refusals_in(record["unit"]):
        values = _values(sources.read_all(path), reading) if keys.needs_series else None
        daily = daily_maxima_of(values, record["peak_factor"]) if keys.over_threshold and values is not None else None
        sites = {site: described_observations(records[site]) for site in (path, *region)}
        study = request.study(sites, unused_years(record["annual_maxima"], "value"), daily)
        result = _describe_study(study, request, keys, periods_yr, findings)
        result |= describe_at_dam(study, request, keys, records, periods_yr, findings)
        if values is not None:
            result |= _describe_continuous(values, record, study, request, keys, periods_yr, findings)
    of_records = [finding for own in records.values() for finding in own["findings"]]
    placed = [told(finding.at(file=path)) for finding in with_unit(findings, record["unit"])]
    return {"unit": record["unit"], **_finite(result), "findings": of_records + placed}


def _describe_study(
    study: Study, request: Request, keys: FitKeys, periods_yr: Array, findings: list[Finding]
) -> Result:
    chosen = study.comparison.chosen
    is_alone = (request.distribution or request.options.asks_for_ema) and not keys.compare
    fits = [chosen, *([] if is_alone else [fit for fit in study.comparison.ranked if fit is not chosen])]
    limits = [request.limits(fit, periods_yr) for fit in fits]
    findings += [*study.findings, *(finding for own in limits for finding in own.findings)]
    findings += extrapolation_findings(float(periods_yr.max()), study.years_of_information)
    region = study.region
    return {
        "years": len(study.evidence.sample),
        "years_of_information": study.years_of_information,
        "service_life_yr": keys.service_life,
        "limits": study_tables.limits_row(limits[0]),
        "fits": [_describe_fit(study, fit, own, keys, periods_yr) for fit, own in zip(fits, limits, strict=True)],
        "points": study_tables.point_rows(study, request.plotting_position),
        "censored": study_tables.censored_rows(study),
        "region": region and study_tables.region_row(region) | {"sites": study_tables.site_rows(region)},
    }


def _describe_fit(study: Study, fit: Fit, limits: Limits, keys: FitKeys, periods_yr: Array) -> Result:
    rows = np.column_stack([periods_yr, fit.quantile(periods_yr), *limits, fit.quantile_error(periods_yr)]).tolist()
    names = ("return_period_yr", "value", "lower", "upper", "standard_error")
    described = study_tables.fit_row(study, fit, limits) | {"limits": study_tables.limits_row(limits)}
    described["quantiles"] = [quantile_at_dam(dict(zip(names, row, strict=True)), keys) for row in rows]
    if isinstance(fit, ExpectedMomentsFit):
        described["bulletin17c"] = study_tables.bulletin_row(fit) | {"low_floods": study_tables.low_flood_rows(fit)}
    if isinstance(fit, OverThresholdFit):
        described["over_threshold"] = study_tables.over_threshold_row(fit) | {"series": study_tables.peak_rows(fit)}
    return described


def _values(files: Mapping[str, bytes], reading: Mapping[str, Any]) -> pd.DataFrame:
    options = {key: value for key, value in reading.items() if key not in ("basin_area", "peak_factor")}
    options["columns"] = {key: str(column) for key, column in (options.get("columns") or {}).items()}
    valid = validate_record(read_record(files, ReadOptions(**options))[0], RecordRules())
    return valid.values.assign(used=valid.values["year"].isin(valid.annual_maxima.query("used")["year"]))


def _describe_continuous(
    values: pd.DataFrame,
    record: Result,
    study: Study,
    request: Request,
    keys: FitKeys,
    periods_yr: Array,
    findings: list[Finding],
) -> Result:
    chosen = study.comparison.chosen
    distribution, tables = chosen.family, {}
    if keys.volumes:
        series, years = continuous.series_of(values, record["variable"])
        observations = described_observations(record)
        peaks = continuous.Peaks(observations, distribution, chosen.estimator, periods_yr, chosen.quantile(periods_yr))
        tables["volumes"] = continuous.volume_quantiles(series, years, keys.volumes, request, peaks)
        if keys.transfer or keys.climate_factor != 1:
            volumes = tables["volumes"][0]
            volumes["at_dam_m3"] = volumes["volume_m3"] * volume_factor(keys) * keys.climate_factor
    if keys.by_month:
        tables["months"] = continuous.month_quantiles(values, distribution, periods_yr)
    findings += [finding for _, own_findings in tables.values() for finding in own_findings]
    return {name: table.to_dict("records") for name, (table, _) in tables.items()}


def _finite(value: Any) -> Any:
    """Replace NaN and infinity with null, because JSON has neither."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
