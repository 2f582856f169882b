"""The conservation level that the demand calls for, and how the reservoir serves it at its normal level."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from resguardo.dam.model import Dam
from resguardo.dam.pool_levels import Supply
from resguardo.findings import N_, Finding, InputError, error, info, neutral, unknown_name
from resguardo.methods import SECONDS_PER_HOUR, Array
from resguardo.methods.pool_levels.conservation import Months, conservation_level_m, operate, sequent_peak_m3
from resguardo.methods.pool_levels.sediment import level_holding
from resguardo.records.series import VARIABLES
from resguardo.tasks.job import Inputs, Job, Output, TableRef
from resguardo.tasks.routing.works import storage_of

_DESIRABLE_YEARS = 20
_LOSSES = {"evaporation_mm": 1, "seepage_mm": 1, "rain_mm": -1}


@dataclass(frozen=True)
class _Settings:
    supply: Supply
    normal_m: float
    crest_m: float


def problems(dam: Dam, supply: Supply) -> Iterator[Finding]:
    if supply.minimum_level >= dam.levels.normal:
        text = N_("{level:g} m is not below the normal level. Check it and its unit.")
        yield error("dam.implausible", text, level=supply.minimum_level).at(key="supply.minimum_level")
    if supply.record is not None and supply.record not in dam.records:
        yield unknown_name("dam.unknown_name", supply.record, dam.records).at(key="supply.record")
    elif supply.record is not None and dam.records[supply.record].variable != "daily_flow":
        text = N_("'{record}' is not a record of `daily_flow`. Name one, or give monthly volumes in `table`.")
        yield error("dam.wrong_record", text, record=supply.record).at(key="supply.record")


def job(dam: Dam, supply: Supply, inputs: Mapping[str, TableRef]) -> Job[_Settings]:
    """`inputs` are `storage`, the monthly `table` or the daily `values`, and the `silted` storage if there is one."""
    return Job("supply", _compute, _Settings(supply, dam.levels.normal, dam.levels.crest), inputs, key="supply")


def _compute(settings: _Settings, inputs: Inputs) -> Output:
    supply = settings.supply
    table, findings = (_in_order(inputs["table"]), []) if "table" in inputs else _from_days(inputs["values"])
    table, on_length = _whole_years(table)
    months = Months(table["inflow_m3"].to_numpy(), _demand_m3(supply, table), _loss_m(supply, table))
    storage = storage_of(inputs["storage"])
    if supply.minimum_level < storage.empty_level_m:
        text = N_("The reservoir is empty at {level:.2f} m, above this level. Check it and its unit.")
        raise InputError(error("dam.implausible", text, level=storage.empty_level_m).at(key="supply.minimum_level"))
    if "silted" in inputs:
        storage = storage_of(inputs["silted"])
    lowest_m = max(supply.minimum_level, storage.empty_level_m)

    active_m3 = sequent_peak_m3(months.inflow_m3, months.demand_m3)
    lowest_m3 = float(storage.volume_m3(lowest_m))
    as_built = operate(months, storage, lowest_m, max(settings.normal_m, lowest_m + 0.01))
    years = len(table) // 12
    summary = {
        "years": years,
        "inflow_m3": months.inflow_m3.sum() / years,
        "demand_m3": months.demand_m3.sum() / years,
        "lowest_m": lowest_m,
        "sequent_peak_m3": active_m3 if math.isfinite(active_m3) else None,
        "first_level_m": level_holding(storage, lowest_m3 + active_m3) if math.isfinite(active_m3) else None,
        "level_m": conservation_level_m(months, storage, lowest_m, settings.crest_m, supply.accepted_deficit),
        "deficit_percent": 100 * as_built.deficit_m3.sum() / months.demand_m3.sum(),
        "short_months": (as_built.deficit_m3 > 1e-9 * months.demand_m3).sum(),
        "loss_m3": as_built.loss_m3.sum() / years,
        "spill_m3": as_built.spill_m3.sum() / years,
    }
    series = table[[key for key in ("year", "month", "inflow_m3") if key in table]]
    series = series.assign(demand_m3=months.demand_m3, **vars(as_built))
    findings += [*on_length, *_caveats(settings, summary, months, float(storage.level_m[-1]))]
    return Output({"summary": pd.DataFrame([summary], dtype=float), "months": series}, findings)


def _in_order(table: pd.DataFrame) -> pd.DataFrame:
    """Check the order of the months.

    The year may be a calendar or a water year, but must always change in the same month.
    """
    month = table["month"].to_numpy()
    is_break = np.diff(month) % 12 != 1
    if "year" in table:
        steps = np.diff(table["year"])
        turn = month[1:][steps != 0][:1]
        is_break |= steps != np.isin(month[1:], turn)
    if is_break.any():
        text = N_("Row {row} of the table does not follow the month before it. Give every month, in order.")
        raise InputError(error("supply.months_broken", text, row=int(is_break.argmax()) + 2).at(key="supply.table"))
    return table


def _from_days(values: pd.DataFrame) -> tuple[pd.DataFrame, list[Finding]]:
    """The longest run of months with a flow on every day."""
    flows = values.set_index("time")[VARIABLES["daily_flow"].column].dropna().resample("MS").agg(["sum", "count"])
    starts = pd.DatetimeIndex(flows.index)
    is_whole = flows["count"].to_numpy() == starts.days_in_month
    runs = np.cumsum(~is_whole)
    kept = is_whole & (runs == np.bincount(runs, weights=is_whole).argmax())
    table = pd.DataFrame(
        {"year": starts.year, "month": starts.month, "inflow_m3": 24 * SECONDS_PER_HOUR * flows["sum"].to_numpy()}
    )
    text = N_(
        "The record has gaps, so only its longest run of complete months is used: {used} of {count}. "
        "A worse drought may lie outside it."
    )
    has_gaps = not kept[1:-1].all()
    return table[kept], [neutral("supply.gaps", text, used=int(kept.sum()), count=len(kept))] if has_gaps else []


def _whole_years(table: pd.DataFrame) -> tuple[pd.DataFrame, list[Finding]]:
    """Keep whole years only, because the calculation repeats the record end to end."""
    years, odd = divmod(len(table), 12)
    if not years:
        text = N_("There are only {count} months of inflow in a row. Give a year at least.")
        raise InputError(error("supply.too_short", text, count=odd))
    text = N_("The last {count} months do not make a year, and are left out.")
    findings = [info("supply.months_left_out", text, count=odd)] if odd else []
    if years < _DESIRABLE_YEARS:
        text = N_("There are {years} years of inflow; 20 or more are needed to meet a severe drought.")
        findings.append(neutral("supply.short_record", text, years=years))
    return table.iloc[: 12 * years], findings


def _demand_m3(supply: Supply, table: pd.DataFrame) -> Array:
    if (supply.demand is None) != ("demand_m3" in table):
        text = N_("Give the demand once: in `supply.demand`, or as a column of the table.")
        raise InputError(error("dam.invalid", text).at(key="supply.demand"))
    demand_m3 = _by_month(supply.demand, table) if supply.demand else table["demand_m3"].to_numpy()
    if demand_m3.sum() < 1e-5 * table["inflow_m3"].sum() or not demand_m3.any():
        text = N_("The demand is negligible compared with the inflow. Check its unit: a bare volume is in m3.")
        raise InputError(error("dam.implausible", text).at(key="supply.demand"))
    return demand_m3


def _loss_m(supply: Supply, table: pd.DataFrame) -> Array:
    depths_mm = [sign * table[column].to_numpy() for column, sign in _LOSSES.items() if column in table]
    if supply.evaporation and depths_mm:
        text = N_("The table already has depths lost or gained. Remove `supply.evaporation`, or those columns.")
        raise InputError(error("dam.invalid", text).at(key="supply.evaporation"))
    return np.asarray(sum(depths_mm, _by_month(supply.evaporation or [0.0] * 12, table)) / 1000)


def _by_month(values: list[float], table: pd.DataFrame) -> Array:
    return np.asarray(np.array(values)[table["month"].to_numpy().astype(int) - 1])


def _caveats(settings: _Settings, summary: Mapping[str, Any], months: Months, table_top_m: float) -> Iterator[Finding]:
    if settings.supply.evaporation is None and not months.loss_m.any():
        yield neutral("supply.no_evaporation", "No evaporation is allowed for. Give `supply.evaporation`, even as 0.")
    if summary["lowest_m"] > settings.supply.minimum_level:
        text = N_("The sediment, at {level:.2f} m, is above `supply.minimum_level`, and is taken as the lowest level.")
        yield neutral("supply.intake_buried", text, level=summary["lowest_m"])
    if summary["level_m"] is None:
        text = N_(
            "No conservation level up to the crest meets the demand. At the normal level {share:.1f} % goes unmet."
        )
        yield neutral("supply.not_met", text, share=float(summary["deficit_percent"]))
    elif summary["level_m"] > settings.normal_m + 0.005:
        text = N_(
            "The demand calls for a conservation level of {level:.2f} m. At the normal level {share:.1f} % goes unmet."
        )
        yield neutral("supply.level_too_low", text, level=summary["level_m"], share=float(summary["deficit_percent"]))
    if max(summary["level_m"] or -math.inf, summary["first_level_m"] or -math.inf) > table_top_m:
        text = N_("The storage table ends at {top:.2f} m, below the level needed; its last segment is extrapolated.")
        yield neutral("supply.storage_extrapolated", text, top=table_top_m)
