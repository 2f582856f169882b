"""The levels that sampled floods start from, and the months in which floods come."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from resguardo.findings import N_, Finding, InputError, error, info, unsafe
from resguardo.methods import Array
from resguardo.methods.risk.starts import MONTHS, Starts, floods_by_month
from resguardo.tasks.job import Inputs, Job, Output, TableRef
from resguardo.tasks.routing.works import storage_of

KEY = "risk.start_level"
_FEW_YEARS = 10  # own choice


@dataclass(frozen=True)
class _Settings:
    weights: list[float] | None
    days: int
    normal_m: float


def job(weights: list[float] | None, days: int, normal_m: float, inputs: Mapping[str, TableRef]) -> Job[_Settings]:
    """`inputs` are `storage`, the values of the record of `levels` and, to count the season in, those of `flows`."""
    return Job("start_levels", _compute, _Settings(weights, days, normal_m), inputs, key=KEY)


def starts_of(days: pd.DataFrame, months: pd.DataFrame) -> Starts:
    """Build the starting levels from the tables of this stage."""
    return Starts.from_record(days["level_m"].to_numpy(), days["month"].to_numpy(), months["share"].to_numpy())


def _daily(values: pd.DataFrame, column: str) -> pd.Series:
    """Reduce the record to one level a day, however often it was read."""
    known = values[values[column].notna() & (values["flag"] != "excluded") & values["precision"].isin(["D", "m"])]
    return known.groupby(known["time"].dt.floor("D"))[column].mean()


def season_of(values: pd.DataFrame, days: int) -> Array:
    """How many of the largest floods of a daily or finer flow record come in each month."""
    daily = _daily(values, "flow_m3s").asfreq("D")
    dates = pd.DatetimeIndex(daily.index)
    return floods_by_month(daily.to_numpy(), dates.month.to_numpy(), dates.year.to_numpy(), days)


def _compute(settings: _Settings, inputs: Inputs) -> Output:
    daily, storage = _daily(inputs["levels"], "level_m"), storage_of(inputs["storage"])
    days = pd.DataFrame({"month": pd.DatetimeIndex(daily.index).month.astype(int), "level_m": daily.to_numpy()})
    weights, findings = _season(settings, inputs)
    by_month = days.groupby("month")["level_m"].agg(["size", "median", "max"]).reindex(range(1, MONTHS + 1))
    if missing := [str(month) for month in by_month.index[by_month["size"].isna() & (weights > 0)]]:
        text = N_(
            "The record has no daily level in months {months}. Add them, or give those months no weight in `season`."
        )
        raise InputError(error("risk.month_without_level", text, months=", ".join(missing)))
    outside = daily[(daily < storage.empty_level_m) | (daily > storage.level_m[-1])]
    if len(outside):
        text = N_(
            "On {count:,} days the level is outside the storage table, {bottom:.2f} to {top:.2f} m: first on {day}, at "
            "{level:.2f} m. Check the record's datum and unit, extend the table, or `exclude` those days."
        )
        table = {"bottom": storage.empty_level_m, "top": float(storage.level_m[-1])}
        first = {"day": f"{outside.index[0]:%Y-%m-%d}", "level": float(outside.iloc[0])}
        raise InputError(error("risk.level_outside_table", text, count=len(outside), **table, **first))
    text = N_(
        "Floods start from the level of a day on record, {first} to {last}, flood days included; the median is "
        "{median:.2f} m and the normal level {normal:.2f} m. The record must be of the present way of operating."
    )
    span = {"first": daily.index[0].year, "last": daily.index[-1].year}
    findings.append(info("risk.start_levels", text, median=float(daily.median()), normal=settings.normal_m, **span))
    if (years := int(daily.groupby(pd.DatetimeIndex(daily.index).year).ngroups)) < _FEW_YEARS:
        text = N_("The starting levels come from only {years} years, which may all have been dry. Use a longer record.")
        findings.append(unsafe("risk.short_level_record", text, years=years))
    months = {
        "month": by_month.index,
        "share": weights / weights.sum(),
        "days": by_month["size"].fillna(0).astype(int),
        "median_level_m": by_month["median"],
        "highest_level_m": by_month["max"],
    }
    return Output({"days": days, "months": pd.DataFrame(months)}, findings)


def _season(settings: _Settings, inputs: Inputs) -> tuple[Array, list[Finding]]:
    if settings.weights:
        return np.array(settings.weights), []
    if "flows" not in inputs:
        text = N_(
            "No `season` is given, so a flood is as likely in any month. That understates the probability if floods "
            "come when the pool is high. Give `risk.season`."
        )
        return np.ones(MONTHS), [unsafe("risk.no_season", text)]
    counts = season_of(inputs["flows"], settings.days)
    if counts.sum() < _FEW_YEARS:
        text = N_("The record has only {count} floods from which to estimate the season. Give twelve weights instead.")
        raise InputError(error("risk.no_floods", text, count=int(counts.sum())).at(key="risk.season"))
    text = N_("The season is that of the {count} largest floods on record, by their {days}-day mean.")
    return counts, [info("risk.season", text, count=int(counts.sum()), days=settings.days).at(key="risk.season")]
