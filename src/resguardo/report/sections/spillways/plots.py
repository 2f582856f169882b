"""Ratings with the routed floods on them, crest profiles, gate openings, and the operators' log."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.dates import AutoDateLocator, DateFormatter
from matplotlib.figure import Figure

from resguardo.report import words
from resguardo.report.drawing import COLOURS, INK, Drawn, legend_beside, line_style, mark_levels, new_figure
from resguardo.report.language import say
from resguardo.store.artefacts import Tables

_MOST_POINTS = 2000


def figures(dam: Mapping[str, Any], tables: Tables) -> Iterator[Drawn]:
    demands = [row for row in tables.rows("routings") if row["governs"]]
    caption = say("Ratings, fully open. Each mark is the peak outflow and level of a flood that counts.")
    if dam["outlets"]:
        yield "ratings", None, caption, _ratings_plot(tables["ratings"], list(dam["outlets"]), demands, dam["levels"])
    if "spillways.profiles" in tables:
        for name, profile in tables["spillways.profiles"].groupby("outlet", sort=False):
            caption = say("Crest of {name}, and the free nappe at the highest flood level.", name=name)
            yield "crests", str(name), caption, _crest_plot(profile, dam["outlets"][name]["each_gate"])
    if "operation.gates.openings" in tables and demands:
        openings = tables["operation.gates.openings"].fillna({"return_period_yr": 0})
        worst = max(demands, key=lambda row: row["peak_inflow_m3s"])
        same = (openings["flood"] == worst["flood"]) & (
            openings["return_period_yr"] == (worst["return_period_yr"] or 0)
        )
        if same.any():
            caption = say("Gate openings through {flood}.", flood=words.flood(worst))
            yield "openings", None, caption, _openings_plot(openings[same], dam["levels"])
    if "operation.log.series" in tables:
        caption = say("The log, and the inflow rebuilt from it. A long log is drawn by its extremes.")
        yield "log", None, caption, _log_plot(tables["operation.log.series"], dam["levels"])


def _ratings_plot(ratings: pd.DataFrame, names: list[str], demands: Sequence[words.Row], levels: Any) -> Figure:
    figure = new_figure(3.8)
    axes = figure.subplots()
    for number, name in enumerate(names):
        colour = COLOURS[number % len(COLOURS)]
        axes.plot(ratings[f"outlet_{name}_m3s"], ratings["level_m"], color=colour, label=name)
        if (column := f"geometry_{name}_m3s") in ratings:
            label = say("{name}, by its geometry", name=name)
            axes.plot(ratings[column], ratings["level_m"], color=colour, linestyle=":", label=label)
    if "counted_m3s" in ratings:
        axes.plot(ratings["counted_m3s"], ratings["level_m"], color=INK, linewidth=2, label=say("All that count"))
    for number, row in enumerate(demands):
        marker, fill = "osD^vP"[number % 6], INK if row["scenario"] == "base" else "white"
        axes.plot(row["peak_outflow_m3s"], row["peak_level_m"], marker, mfc=fill, mec=INK, label=words.case(row))
    mark_levels(axes, levels)
    axes.set(xlabel=say("Flow, m³/s"), ylabel=say("Level, m"), xlim=(0, None))
    legend_beside(axes)
    return figure


def _crest_plot(profile: pd.DataFrame, gate: Mapping[str, Any] | None) -> Figure:
    figure = new_figure(3.5)
    axes = figure.subplots()
    axes.fill_between(profile["x_m"], profile["level_m"], profile["level_m"].min(), color=INK, alpha=0.15, lw=0)
    axes.plot(profile["x_m"], profile["level_m"], color=INK, label=say("Spillway crest"))
    axes.plot(profile["x_m"], profile["nappe_m"], color=COLOURS[0], label=say("Water surface"))
    if gate and gate["radius"]:
        axes.plot(gate["trunnion_x"], gate["trunnion"], "o", color=COLOURS[1], label=say("Trunnion"))
    axes.set(xlabel=say("From the apex, m"), ylabel=say("Level, m"), aspect="equal")
    legend_beside(axes)
    return figure


def _openings_plot(openings: pd.DataFrame, levels: Any) -> Figure:
    figure = new_figure(4.5)
    gates, pool = figure.subplots(2, sharex=True, height_ratios=(3, 2))
    outlets = list(openings["outlet"].unique())
    for number, (scenario, own) in enumerate(openings.groupby("scenario", sort=False)):
        dashes = line_style(number)["linestyle"]
        for name, series in own.groupby("outlet", sort=False):
            style = line_style(outlets.index(name)) | {"linestyle": dashes}
            gates.plot(series["time_h"], series["opening_pct"], label=f"{name}, {scenario}", **style)
        pool.plot(series["time_h"], series["level_m"], color=COLOURS[5], linestyle=dashes)
    mark_levels(pool, levels)
    gates.set(ylabel=say("Opening, %"), ylim=(0, None))
    pool.set(xlabel=say("Time, h"), ylabel=say("Level, m"), xlim=(openings["time_h"].min(), openings["time_h"].max()))
    legend_beside(gates)
    legend_beside(pool)
    return figure


def _extremes(series: pd.DataFrame, column: str) -> tuple[pd.Series, pd.Series]:
    """Keep the least and the largest value of each interval. The line breaks where an interval has no known value."""
    stretch = np.arange(len(series)) * _MOST_POINTS // len(series)
    is_known = series["inflow_m3s"].notna().groupby(stretch).transform("any")
    ranked = series[column].fillna(series[column].median()).fillna(0).groupby(stretch)
    rows = np.union1d(ranked.idxmin(), ranked.idxmax())
    return series["time"].iloc[rows], series[column].where(is_known | (column == "level_m")).iloc[rows]


def _log_plot(series: pd.DataFrame, levels: Any) -> Figure:
    figure = new_figure(4.5)
    flows, pool = figure.subplots(2, sharex=True, height_ratios=(3, 2))
    labels = {"inflow_m3s": say("Inflow"), "release_m3s": say("Release"), "gauged_m3s": say("By the gauges")}
    for number, (column, label) in enumerate(labels.items()):
        if column in series:
            flows.plot(*_extremes(series, column), linewidth=1, label=label, **line_style(number))
    pool.plot(*_extremes(series, "level_m"), color=COLOURS[5], linewidth=1)
    mark_levels(pool, levels)
    flows.set(ylabel=say("Flow, m³/s"))
    pool.set(ylabel=say("Level, m"))
    is_short = series["time"].max() - series["time"].min() < pd.Timedelta(days=5)
    pool.xaxis.set_major_locator(AutoDateLocator(minticks=3, maxticks=6))  # type: ignore[no-untyped-call]
    dates = "%Y-%m-%d\n%H:%M" if is_short else "%Y-%m-%d"
    pool.xaxis.set_major_formatter(DateFormatter(dates))  # type: ignore[no-untyped-call]
    legend_beside(flows)
    legend_beside(pool)
    return figure
