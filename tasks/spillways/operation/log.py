"""Read the operators' log before routing, rebuild the inflow, and list the floods and the departures from the rule."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from resguardo.dam.model import Dam
from resguardo.dam.spillways.operation import Log
from resguardo.findings import N_, Finding, info, neutral, refuse_if_errors, unknown_name
from resguardo.methods.routing import water_balance
from resguardo.records.inputs.operation_log import LoggedOutlet, LogOptions, read_log
from resguardo.tasks.checks.outcome import checks_table
from resguardo.tasks.job import Inputs, Job, Output, TableRef
from resguardo.tasks.routing.works import Hydraulics, Works
from resguardo.tasks.spillways.operation.departures import departures_check, departures_table
from resguardo.tasks.spillways.operation.logged import Logged, when

KEY = "operation.log"
_DAY_S = 86_400.0
_EVENT_SHARE = 0.25
_ABOVE_CREST_M = 5.0
_MOST_EVENTS = 200


@dataclass(frozen=True)
class _Reading:
    options: LogOptions
    levels_m: tuple[float, float]
    suites: list[str]  # the files that are the workspace's own suites of expectations


@dataclass(frozen=True)
class _Review:
    hydraulics: Hydraulics
    gauge_factor: float
    event_m3s: float | None
    atmospheric_m: float


def reading_job(
    dam: Dam, log: Log, empty_m: float, files: Mapping[str, bytes], suites: Mapping[str, bytes]
) -> Job[_Reading]:
    unknown = [name for name in log.outlets if name not in dam.outlets]
    refuse_if_errors(unknown_name("dam.unknown_name", name, dam.outlets).at(key=f"{KEY}.outlets") for name in unknown)
    outlets = {
        name: LoggedOutlet(outlet.parts, outlet.gate_height_m, log.outlets.get(name))
        for name, outlet in dam.outlets.items()
    }
    formats = (log.units, log.decimal, log.date_order, log.sheet)
    options = LogOptions(outlets, log.level, log.releases, log.gauges, *formats)
    settings = _Reading(options, (empty_m, dam.levels.crest + _ABOVE_CREST_M), list(suites))
    return Job("ingest", _read, settings, files={**files, **suites}, key=KEY)


def _read(settings: _Reading, inputs: Inputs) -> Output:
    files = {path: content for path, content in inputs.files.items() if path not in settings.suites}
    suites = {path: inputs.files[path] for path in settings.suites}
    rows, findings = read_log(files, settings.options, settings.levels_m, suites)
    return Output({"rows": rows}, findings)


def review_job(dam: Dam, log: Log, inputs: Mapping[str, TableRef]) -> Job[_Review]:
    """`inputs` are the curves of the works, and the `rows` of the log."""
    settings = _Review(Hydraulics.of(dam), log.gauge_factor, log.event_flow, dam.atmospheric_head_m)
    return Job("review", _review, settings, inputs, key=KEY)


def _review(settings: _Review, inputs: Inputs) -> Output:
    log = Logged(Works(settings.hydraulics, inputs), inputs["rows"], settings.atmospheric_m)
    series = pd.DataFrame({"time": log.rows["time"], "level_m": log.level_m, "release_m3s": log.release_m3s})
    # Each row holds the mean inflow of the interval that ends at that row.
    volume_m3 = log.works.storage.volume_m3(log.level_m)
    series["inflow_m3s"] = np.append(np.nan, water_balance.inflow_m3s(log.time_s, volume_m3, log.release_m3s))
    area_m2 = (log.works.storage.volume_m3(log.level_m + 0.01) - volume_m3) / 0.01
    series["error_m3s"] = np.append(np.nan, water_balance.reading_error_m3s(log.time_s, area_m2))
    if "gauges_m3s" in log.rows:
        series["gauged_m3s"] = settings.gauge_factor * log.rows["gauges_m3s"]
    findings = [*log.assumptions(), *_quality(log, series)]

    largest_m3s = float(series["inflow_m3s"].max())
    event_m3s = settings.event_m3s or _EVENT_SHARE * largest_m3s
    if settings.event_m3s is None and largest_m3s > 0:
        text = N_(
            "Floods are listed from {flow:,.3g} m³/s, a quarter of the largest. Set `event_flow` for another limit."
        )
        findings.append(info("log.event_flow", text, flow=event_m3s))
    is_flood = (series["inflow_m3s"] >= event_m3s) & (series["inflow_m3s"] > 0)
    spells = water_balance.spells(log.time_s, is_flood.to_numpy(), _DAY_S)
    if len(spells) > _MOST_EVENTS:
        text = N_("The log has {count} floods, and only the largest {most} are listed. Raise `event_flow`.")
        findings.append(info("log.many_events", text, count=len(spells), most=_MOST_EVENTS))
        spells.sort(key=lambda spell: -series["inflow_m3s"].iloc[spell[0] : spell[1] + 1].max())
    windows = [_window(log, spell) for spell in sorted(spells[:_MOST_EVENTS])]
    departures = departures_table(log)
    check, departed = departures_check(departures, bool(log.worked))
    summary = {"first": when(log, 0), "last": when(log, -1), "rows": len(series)}
    summary |= {"intervals_with_inflow": int(series["inflow_m3s"].count()), "error_m3s": series["error_m3s"].median()}
    tables = {
        "events": pd.DataFrame([_event(log, series, rows) for rows in windows]),
        "event_outlets": pd.DataFrame([row for rows in windows for row in _event_outlets(log, rows)]),
        "departures": departures,
    }
    always = {"series": series, "summary": pd.DataFrame([summary]), "checks": checks_table([check])}
    return Output(always | {name: table for name, table in tables.items() if len(table)}, findings + departed)


def _quality(log: Logged, series: pd.DataFrame) -> Iterator[Finding]:
    inflow_m3s = series["inflow_m3s"]
    is_gap = water_balance.gaps(log.time_s)
    if is_gap.any():
        longest = int((np.diff(log.time_s) * is_gap).argmax())
        text = N_("Gaps in the log: {count}, the longest from {start} to {end}. No inflow is rebuilt across them.")
        yield neutral("log.gaps", text, count=int(is_gap.sum()), start=when(log, longest), end=when(log, longest + 1))
    if (is_blank := np.isnan(log.level_m + log.release_m3s)).any():
        text = N_(
            "Rows that lack a level, an opening or a flow: {count}, from {start}. No inflow is rebuilt beside them. "
            "An empty cell is a missing value: write 0 for a shut gate."
        )
        yield neutral("log.missing_values", text, count=int(is_blank.sum()), start=when(log, int(is_blank.argmax())))
    years = log.rows["time"].dt.year
    if missing := sorted(set(range(years.min(), years.max() + 1)) - set(years[log.rows["level_m"].notna()])):
        yield neutral("log.missing_years", "The log has no level in {years}.", years=", ".join(map(str, missing)))
    if (is_negative := inflow_m3s < -series["error_m3s"]).any():
        text = N_(
            "Intervals with a negative inflow that a centimetre of level does not explain: {count}; the least is "
            "{flow:,.3g} m³/s on {date}. A level is mistyped, or a release is not logged. The values are kept."
        )
        least = {"flow": float(inflow_m3s.min()), "date": when(log, int(inflow_m3s.argmin()))}
        yield neutral("log.negative_inflow", text, count=int(is_negative.sum()), **least)
    if "gauged_m3s" in series:
        both = pd.DataFrame({"balance": inflow_m3s, "gauged": series["gauged_m3s"].rolling(2).mean()}).dropna()
        balance_m3, gauged_m3 = (both.mul(log.rows["time_s"].diff()[both.index], axis=0)).sum()
        if gauged_m3 > 0:
            ratio = float(balance_m3 / gauged_m3)
            text = N_("The water balance gives {ratio:.2f} times the volume of the gauges with their `gauge_factor`.")
            yield (neutral if abs(ratio - 1) > 0.15 else info)("log.against_gauges", text, ratio=ratio)


def _window(log: Logged, spell: tuple[int, int]) -> slice:
    """Return the rows of one flood, from just before the inflow rose to a day after it fell.

    The extra day is needed because the pool and the release peak after the inflow.
    """
    return slice(spell[0] - 1, int(np.searchsorted(log.time_s, log.time_s[spell[1]] + _DAY_S, side="right")))


def _event(log: Logged, series: pd.DataFrame, rows: slice) -> dict[str, Any]:
    event = series.iloc[rows]
    peak = rows.start + 1 + int(event["inflow_m3s"].iloc[1:].argmax())
    dam = log.works.hydraulics
    capacity_m3s = sum(log.works.flow_m3s(name, dam.crest_m) for name, one in dam.outlets.items() if one.counts)
    return {
        "start": when(log, rows.start),
        "peak_time": when(log, peak),
        "peak_inflow_m3s": series["inflow_m3s"][peak],
        "peak_gauged_m3s": event["gauged_m3s"].max() if "gauged_m3s" in event else np.nan,
        "start_level_m": log.level_m[rows.start],
        "level_at_peak_m": log.level_m[peak],
        "peak_level_m": event["level_m"].max(),
        "peak_release_m3s": event["release_m3s"].max(),
        "capacity_used_pct": 100 * series["inflow_m3s"][peak] / capacity_m3s if capacity_m3s else np.nan,
        "is_doubtful": bool((event["inflow_m3s"] < -event["error_m3s"]).any() or event["inflow_m3s"][1:].hasnans),
    }


def _event_outlets(log: Logged, rows: slice) -> Iterator[dict[str, Any]]:
    """Yield the outlets that opened, in the order in which they opened."""
    opened = {name: int(is_open.argmax()) for name in log.worked if (is_open := log.is_open(name)[rows]).any()}
    for name in sorted(opened, key=lambda name: opened[name]):
        openings = log.openings(name)
        yield {
            "start": when(log, rows.start),
            "outlet": name,
            "opened": when(log, rows.start + opened[name]),
            "widest_pct": np.nan if openings is None else 100 * np.nanmax(openings[:, rows]),
            "peak_flow_m3s": np.fmax.reduce(log.flows_m3s[name][rows]),
        }
