"""From a record's rows to its annual maxima: edits, checks, merging and screening."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, InputError, error, info, neutral, phrase, refuse_if_errors, unsafe
from resguardo.methods.estimates.envelopes import WORLD_FRANCOU_RODIER_K, francou_rodier_m3s
from resguardo.methods.frequency.regional.transfer import PEAK_FORMULA_AREA_KM2, peak_over_daily_mean
from resguardo.records.quality import suspects
from resguardo.records.quality.annual import annual_maxima, gaps, incomplete_year_findings, maxima_findings
from resguardo.records.quality.edits import Adjustment, Edit, adjusted, edited
from resguardo.records.quality.extension import DailyMeans, Extension, extended
from resguardo.records.quality.merging import merged, order_columns
from resguardo.records.quality.readings import daily_totals, readings_of
from resguardo.records.quality.sample_checks import repeated_value_findings, screen_sample, storm_maxima_findings
from resguardo.records.quality.suites import validate_own, validate_table
from resguardo.records.quality.unit_slips import unit_slip_findings
from resguardo.records.record import BASIN_OF_MAXIMA, Record
from resguardo.records.series import date_of, date_text
from resguardo.records.tables.wording import measure
from resguardo.units import In, fold

COMPLETE_YEAR_DAYS = 330
_SMALLEST_ENVELOPE_KM2 = 100


@dataclass(frozen=True)
class RecordRules:
    """How the user wants a record judged."""

    complete_year_days: int = COMPLETE_YEAR_DAYS
    basin_area_km2: float | None = None
    peak_factor: float | str | None = None
    edits: tuple[Edit, ...] = ()
    adjustments: tuple[Adjustment, ...] = ()


@dataclass(frozen=True)
class ValidRecord:
    values: pd.DataFrame  # one row per date, in order
    annual_maxima: pd.DataFrame
    gaps: pd.DataFrame
    screening: pd.DataFrame
    summary: dict[str, Any]
    findings: list[Finding] = field(default_factory=list)
    readings: pd.DataFrame | None = None  # of rain at steps under a day, whose `values` are then its daily totals
    extension: Extension | None = None


def peak_factor_of(value: object) -> float | str | None:
    """The setting `peak_factor`, as typed."""
    if value is None:
        return None
    if (formula := fold(str(value))) in PEAK_FORMULA_AREA_KM2:
        return formula
    with suppress(InputError):
        if 1 <= (factor := In(None)(value)) <= 100:
            return factor
    text = N_("'{value}' is not a ratio of peak to daily mean. Give a number from 1 to 100, fuller or gete_oncins.")
    raise InputError(error("record.setting", text, value=str(value)[:40]))


def validate_record(
    record: Record, rules: RecordRules, own_suites: Mapping[str, bytes] | None = None, daily: DailyMeans | None = None
) -> ValidRecord:
    """`own_suites` are a workspace's suites for this record, by path. `daily` gives the years that it lacks."""
    variable, cadence = record.variable, record.cadence
    peak_factor, findings = _peak_factor(record, rules)
    rows, changes = edited(record.rows, rules.edits, variable.unit)
    rows, scalings = adjusted(rows, rules.adjustments)
    findings += [_with_filling(one) if daily else one for one in changes + scalings]
    if rows["value"].isna().all():
        file = next(iter(rows["file"].cat.categories))
        raise InputError(error("record.no_values", "Every value is missing. Add the data.").at(file=file))
    findings += _check_rows(_counted(rows), record)
    refuse_if_errors(findings)

    values, revisions = merged(rows, cadence, variable.unit)
    summary = _summary(record, values) | {"peak_factor": peak_factor}
    counted, readings = _counted(values), None
    if variable.name == "rain":
        readings = readings_of(counted)
        values = counted = daily_totals(counted, readings["step_s"])
        cadence = "daily"
    maxima = annual_maxima(values, counted, cadence, rules.complete_year_days)
    findings += [*revisions, *maxima_findings(values, maxima, variable.unit)]
    maxima["value"] *= peak_factor or 1
    findings += _check_years(counted, maxima, record, rules)
    if variable.quantity == "flow" and cadence in ("daily", "instantaneous"):
        findings += unit_slip_findings(counted)
    if variable.name in ("flow", "wind"):
        findings += suspects.coarse_reading_findings(counted, maxima[maxima["used"]], variable.name)
    if extension := extended(record, maxima, daily) if daily else None:
        maxima, findings = extension.maxima.reset_index(drop=True), findings + extension.findings
        text = N_(
            "This adjusts only the measured peaks. If the daily means share the error, `adjust` their record too."
        )
        findings += [unsafe("record.means_not_adjusted", text).at(key=one.key) for one in rules.adjustments]
    screening, flags = screen_sample(maxima[maxima["used"]], variable.unit)
    if cadence == "annual":
        flags += repeated_value_findings(maxima[maxima["used"]], variable.unit)
    flags += _short_years(maxima[maxima["used"]])
    if variable.quantity != "level":
        flags += incomplete_year_findings(maxima[maxima["used"]], rules.complete_year_days)
    if variable.quantity == "rain":
        # Means over a basin and daily totals of a converted unit have any number of decimals.
        is_read = variable.name == "max_rain" and record.format != BASIN_OF_MAXIMA
        years, sample_mm = maxima.loc[maxima["used"], ["year", "value"]].to_numpy(float).T
        for one in rules.adjustments:
            sample_mm = np.where(years < one.before, sample_mm / one.factor, sample_mm)
        flags += storm_maxima_findings(sample_mm if is_read else sample_mm.round(2))
    for path, suite in (own_suites or {}).items():
        is_of_years = path.endswith("/years.json")
        table = maxima if is_of_years else counted
        named = table.assign(**dict.fromkeys([variable.column, *["maximum"] * is_of_years], table["value"]))
        parameters = {"complete_year_days": rules.complete_year_days, "unit": variable.unit}
        findings += validate_own(named, path, suite, parameters, _of_a_year if is_of_years else _with_date)
    refuse_if_errors(findings)
    maxima = maxima.reset_index(drop=True)
    return ValidRecord(
        values, maxima, gaps(counted, cadence), screening, summary, findings + flags, readings, extension
    )


def _short_years(sample: pd.DataFrame) -> list[Finding]:
    """A low `complete_year_days` suits a gauge that never writes a whole year. Elsewhere it lets in low maxima."""
    whole = sample.loc[sample["days"] >= COMPLETE_YEAR_DAYS, "value"]
    is_short = (sample["days"] < COMPLETE_YEAR_DAYS / 2) & (sample["value"] < whole.median())
    text = N_(
        "`complete_year_days` lets {count} years count that have values for under half of their days, though other "
        "years are whole. Their maxima are low, and may miss the largest flood. Remove that key."
    )
    return [unsafe("record.short_years", text, count=int(is_short.sum()))] if is_short.any() else []


def _with_filling(finding: Finding) -> Finding:
    if finding.code != "record.edit_unmatched":
        return finding
    text = N_("{cause} A year that `fill_from` converts is excluded, corrected or adjusted in the daily record.")
    return finding.reworded(phrase(text, cause=finding.words))


def _counted(rows: pd.DataFrame) -> pd.DataFrame:
    counts = rows["value"].notna() & (rows["flag"] != "excluded")
    return rows if counts.all() else rows[counts]


def _peak_factor(record: Record, rules: RecordRules) -> tuple[float | None, list[Finding]]:
    factor, area_km2 = rules.peak_factor, rules.basin_area_km2
    if area_km2 is not None and (record.variable.quantity != "flow" or not 0 < area_km2 <= 1e7):
        text = N_("`basin_area` (--basin-area) is for records of flow, in km² and above zero. Correct it or remove it.")
        raise InputError(error("record.setting", text))
    if factor is None:
        return None, []
    if record.variable.name != "daily_flow":
        text = N_(
            "`peak_factor` (--peak-factor) turns daily mean flows into peaks, and this record is {variable}. Remove it."
        )
        raise InputError(error("record.setting", text, variable=record.variable.name))
    if not isinstance(factor, str):
        text = N_(
            "Each annual maximum is the largest daily mean times {factor:g}, the given ratio of peak to daily mean."
        )
        return float(factor), [info("record.peak_factor", text, factor=factor)]
    if area_km2 is None:
        raise InputError(
            error("record.setting", "The formula needs the basin's area. Give `basin_area` (--basin-area).")
        )
    text = N_(
        "Each annual maximum is the largest daily mean times {factor:.3f}, by the formula `{formula}` for "
        "{area:g} km². It gives an order of magnitude; a ratio from the station's own peaks is better."
    )
    ratio = peak_over_daily_mean(area_km2, factor)
    finding = neutral("record.peak_factor", text, factor=ratio, formula=factor, area=area_km2)
    if factor == "gete_oncins":
        finding = neutral(
            "record.peak_factor", "{use} The constants of this formula are unconfirmed.", use=finding.words
        )
    return ratio, [finding]


def _check_rows(counted: pd.DataFrame, record: Record) -> list[Finding]:
    if counted.empty:
        return []
    columns: dict[str, Any] = order_columns(counted, record.cadence)
    columns["value"] = counted["value"].mask(counted["flag"] == "reverse_flow")
    if record.cadence in ("daily", "instantaneous"):
        columns["flat_days"] = suspects.flat_days(counted)
    return validate_table(counted.assign(**columns), ["dates", record.variable.quantity], describe=_with_date)


def _check_years(counted: pd.DataFrame, maxima: pd.DataFrame, record: Record, rules: RecordRules) -> list[Finding]:
    table = maxima.rename(columns={"value": "maximum"})
    parameters: dict[str, Any] = {"complete_year_days": rules.complete_year_days, "unit": record.variable.unit}
    table = table.drop(columns="days" if record.cadence == "annual" else "peaks")
    table["scale_jump"] = suspects.scale_jumps(counted[counted["flag"] != "historic"], maxima, record.cadence)
    if record.cadence in ("daily", "instantaneous") and len(counted):
        table["spike_ratio"] = suspects.spike_ratios(counted, maxima)
    if rules.basin_area_km2 is not None:
        # The formula is not valid under 100 km², but no smaller basin has exceeded the envelope for 100 km².
        envelope_m3s = francou_rodier_m3s(max(rules.basin_area_km2, _SMALLEST_ENVELOPE_KM2), WORLD_FRANCOU_RODIER_K)
        table["envelope_ratio"] = (table["maximum"] / envelope_m3s).mask(table["kind"] == "excluded")
        parameters |= {"envelope_m3s": envelope_m3s, "area_km2": rules.basin_area_km2}
    return validate_table(table, ["years", record.variable.quantity], parameters, describe=_of_a_year)


def _with_date(row: dict[str, Any]) -> dict[str, Any]:
    return {**row, "date": date_text(row["time"], row["precision"], row["offset_min"])}


def _of_a_year(row: dict[str, Any]) -> dict[str, Any]:
    previous_year = row["year"] - row["years_missing_before"] - 1
    return {**row, "previous_year": previous_year, "amount": measure(row["maximum"], row["unit"], 4)}


def _summary(record: Record, values: pd.DataFrame) -> dict[str, Any]:
    """Every row read is valid, missing, on an impossible date, or a repeat or revision of another."""
    known = values["value"].dropna()
    first, last, largest = (values.loc[row] for row in (known.index[0], known.index[-1], known.idxmax()))
    ends = [date_of(row)[: 7 if record.cadence == "monthly" else None] for row in (first, last)]
    flags = values["flag"][known.index].value_counts(sort=False)
    return {
        "format": record.format,
        "station": record.station,
        "variable": record.variable.name,
        "cadence": record.cadence,
        "unit": record.variable.unit,
        "rows": len(record.rows) + record.impossible_dates,
        "valid": len(known),
        "missing": len(values) - len(known),
        "impossible_dates": record.impossible_dates,
        "repeated": len(record.rows) - len(values),
        "flags": {flag: int(count) for flag, count in flags.items() if count},
        "first": ends[0],
        "last": ends[1],
        "max": {"value": float(largest["value"]), "date": date_of(largest)},
        "year_start": record.year_start,
        "named_by_start": record.named_by_start,
    }
