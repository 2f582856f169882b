"""A record of peaks, extended to the years of which only the daily means are known."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, InputError, error, info, neutral
from resguardo.methods.frequency.regional.transfer import PeakLine
from resguardo.records.record import Record

_FEWEST_PAIRS = 10
_POOR, _USELESS = 0.8, 0.5  # correlations; own choices


@dataclass(frozen=True)
class DailyMeans:
    """The annual maxima of a validated record of daily flows, and its summary."""

    maxima: pd.DataFrame
    summary: Mapping[str, Any]


@dataclass(frozen=True)
class Extension:
    maxima: pd.DataFrame
    line: dict[str, Any]
    pairs: pd.DataFrame
    findings: list[Finding]


def extended(record: Record, maxima: pd.DataFrame, daily: DailyMeans) -> Extension:
    """Extend the peaks. A year keeps its own peak and codes, unless it is incomplete or not above a daily mean."""
    days = _of_the_same_years(record, daily)
    daily_m3s = maxima["year"].map(days.set_index("year")["value"])
    is_plain = maxima["kind"] == "systematic"
    is_too_low = is_plain & maxima["used"] & (daily_m3s > 0) & (maxima["value"] <= daily_m3s * (1 + 1e-9))
    is_replaced = is_too_low | (is_plain & ~maxima["used"] & daily_m3s.notna())
    pairs = pd.DataFrame({"year": maxima["year"], "daily_m3s": daily_m3s, "peak_m3s": maxima["value"]})
    pairs = pairs[is_plain & ~is_replaced & (daily_m3s > 0)]
    line = _line_through(pairs)

    kept = maxima[~is_replaced]
    added = days[~days["year"].isin(kept["year"])]
    added_m3s = added["value"].to_numpy()
    peak_m3s = line.peak_m3s(added_m3s)
    joined = pd.concat([kept, added.assign(value=peak_m3s, flag="converted")]).sort_values("year")
    joined["years_missing_before"] = np.diff(joined["year"], prepend=joined["year"].iloc[0] - 1) - 1
    converted = pd.DataFrame({"year": added["year"], "daily_m3s": added_m3s, "peak_m3s": peak_m3s})
    row = {**vars(line), "paired_years": len(pairs), "converted_years": len(added)}
    return Extension(
        joined,
        row,
        pd.concat([pairs.assign(converted=False), converted.assign(converted=True)]).sort_values("year"),
        list(_findings(row, pairs, converted, maxima.loc[is_too_low, "year"])),
    )


def _of_the_same_years(record: Record, daily: DailyMeans) -> pd.DataFrame:
    about = daily.summary
    if (record.variable.name, about["variable"]) != ("peak_flow", "daily_flow"):
        text = N_("`fill_from` extends a record of peak_flow with one of daily_flow. Correct `variable`, or remove it.")
        raise InputError(error("record.setting", text))
    if record.year_start != about["year_start"]:
        text = N_(
            "The years of the peaks and of the daily means start in different months. Give both one `year_start` "
            "(--year-start)."
        )
        raise InputError(error("record.mixed_years", text))
    days = daily.maxima[daily.maxima["used"] & (daily.maxima["kind"] == "systematic")]
    renamed = (about["named_by_start"] - record.named_by_start) * (record.year_start > 1)
    return days.assign(year=days["year"] + renamed, value=days["value"] / (about["peak_factor"] or 1))


def _line_through(pairs: pd.DataFrame) -> PeakLine:
    if len(pairs) < _FEWEST_PAIRS:
        text = N_(
            "Only {count} years have a peak above their largest daily mean, and the regression needs {fewest}. Check "
            "the station and units of both records, or use the daily means alone with a `peak_factor`."
        )
        raise InputError(error("record.few_pairs", text, count=len(pairs), fewest=_FEWEST_PAIRS))
    line = PeakLine.through(pairs["daily_m3s"].to_numpy(), pairs["peak_m3s"].to_numpy())
    if not line.correlation >= _USELESS:
        text = N_(
            "The peaks do not follow the daily means (r = {r:.2f}). Check that both are of one station and name "
            "their years alike, or remove `fill_from`."
        )
        raise InputError(error("record.unrelated", text, r=line.correlation))
    return line


def _findings(
    line: Mapping[str, Any], pairs: pd.DataFrame, converted: pd.DataFrame, too_low: pd.Series
) -> Iterator[Finding]:
    text = N_(
        "{count} years take their peak from their largest daily mean, by a regression on the {pairs} years that have "
        "both (r = {r:.2f}). They are fitted like measured ones, so the confidence limits are somewhat too narrow."
    )
    note = neutral if len(converted) else info
    yield note("record.converted", text, count=len(converted), pairs=len(pairs), r=line["correlation"])
    if line["correlation"] < _POOR:
        text = N_("With a correlation under {least:g}, the converted years may add more error than information.")
        yield neutral("record.poor_regression", text, least=_POOR)
    if len(beyond := converted.loc[converted["daily_m3s"] > pairs["daily_m3s"].max(), "year"]):
        text = N_("In {years}, the daily mean is above all those of the regression, which is extrapolated.")
        yield neutral("record.regression_prolonged", text, years=_listed(beyond))
    if len(held := converted.loc[(converted["peak_m3s"] == converted["daily_m3s"]) & (converted["daily_m3s"] > 0)]):
        text = N_("In {years}, the regression gives less than the daily mean, which is taken as the peak.")
        yield neutral("record.regression_below_daily", text, years=_listed(held["year"]))
    if len(too_low):
        text = N_(
            "In {years}, the recorded peak is no higher than a daily mean. The peak from the regression is used "
            "instead."
        )
        yield neutral("record.peak_below_daily", text, years=_listed(too_low))


def _listed(years: pd.Series) -> str:
    return ", ".join(years.astype(str))
