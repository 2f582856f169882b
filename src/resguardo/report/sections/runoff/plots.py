"""Figures of a flood from rain, and of the river downstream."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from resguardo.names import flood_key
from resguardo.report import words
from resguardo.report.drawing import COLOURS, INK, Drawn, legend_beside, line_style, mark_levels, new_figure
from resguardo.report.language import say
from resguardo.report.sections.routing.plots import draw_inflow, series_of, time_span_h
from resguardo.store.artefacts import Tables

_BASE = {"scenario": "base", "estimate": "central"}
_MOST_BARS = 48


def figures(dam: Mapping[str, Any], tables: Tables) -> Iterator[Drawn]:
    for name, flood in dam["floods"].items():
        if flood["kind"] == "rainfall_runoff":
            yield from (("runoff", name, *drawn) for drawn in _rain_figures(flood_key(name), dam, tables))
    if "downstream.peaks" in tables:
        governing = [row for row in tables.rows("downstream.peaks") if row["governs"]]
        for row in sorted(governing, key=lambda row: row["peak_m3s"])[-1:]:
            arriving = tables["downstream.routed"]
            arriving = series_of(arriving[arriving["flood"] == row["flood"]], row)
            figure = _river_plot(arriving, dam["downstream"])
            yield (
                "river",
                None,
                say("The largest flood downstream, of those that count: {case}.", case=words.case(row)),
                figure,
            )


def _storm_name(period_yr: float | None) -> str:
    return say("{period:,.0f} years", period=period_yr) if period_yr else say("Probable maximum")


def _rain_figures(key: str, dam: Mapping[str, Any], tables: Tables) -> Iterator[tuple[str, Figure]]:
    storms = [row for row in tables.rows(f"{key}.storms") if row["estimate"] == "central"]
    largest = max(storms, key=lambda row: row["daily_rain_mm"]) | _BASE
    names = {"storm": _storm_name(largest["return_period_yr"]), "duration": largest["duration_h"]}
    figure = _storm_plot(series_of(tables[f"{key}.hyetographs"], largest), series_of(tables[f"{key}.routed"], largest))
    yield say("Rain, losses and inflow in the largest storm: {storm}, lasting {duration:g} h.", **names), figure
    tried = tables[f"{key}.durations"].query("estimate == 'central'")
    if tried["duration_h"].nunique() > 1:
        caption = say("Peak level against the duration of the storm. The large dots mark the critical durations.")
        yield caption, _duration_plot(tried, dam["levels"])
    caption = say("Peak level with other losses and another concentration time, at the critical duration.")
    yield caption, _sensitivity_plot(tables[f"{key}.sensitivity"], dam["levels"])


def _storm_plot(blocks: pd.DataFrame, routed: pd.DataFrame) -> Figure:
    figure = new_figure(5)
    rain, flows = figure.subplots(2, sharex=True, height_ratios=(2, 3))
    # The steps of the calculation are too thin to see, so they are joined in wider bars.
    step_h = blocks["step_h"].iloc[0]
    time_h = step_h * np.arange(len(blocks) + 1)
    edges_h = np.linspace(0, time_h[-1], min(len(blocks), _MOST_BARS) + 1)
    fallen_mm, net_mm = (np.append(0, blocks[column].cumsum()) for column in ("rain_mm", "net_rain_mm"))
    rain_mmh, lost_mmh = (
        np.diff(np.interp(edges_h, time_h, mass)) / edges_h[1] for mass in (fallen_mm, fallen_mm - net_mm)
    )
    rain.stairs(rain_mmh, edges_h, fill=True, color=COLOURS[0], label=say("Net rain: {depth:.1f} mm", depth=net_mm[-1]))
    label = say("Losses: {depth:.1f} mm", depth=fallen_mm[-1] - net_mm[-1])
    rain.stairs(lost_mmh, edges_h, fill=True, color=COLOURS[4], label=label)
    rain.set(ylabel=say("Rain, mm/h"), ylim=(1.05 * rain_mmh.max(), 0))
    draw_inflow(flows, routed, say("Inflow"))
    end_h = max(edges_h[-1], time_span_h(routed["time_h"], routed["inflow_m3s"])[1])
    flows.set(xlabel=say("Time, h"), ylabel=say("Flow, m³/s"), ylim=(0, None), xlim=(0, end_h))
    legend_beside(rain)
    legend_beside(flows)
    return figure


def _duration_plot(tried: pd.DataFrame, levels: Mapping[str, float | None]) -> Figure:
    """Each storm has its own colour, and each scenario has its own dashes."""
    figure = new_figure(3.8)
    axes = figure.subplots()
    scenarios = list(tried["scenario"].unique())
    for colour, (period_yr, storms) in enumerate(tried.groupby(tried["return_period_yr"].fillna(0), sort=False)):
        for scenario, rows in storms.groupby("scenario", sort=False):
            style = line_style(scenarios.index(scenario)) | {"color": line_style(colour)["color"]}
            label = _storm_name(period_yr) + ("" if scenario == "base" else f", {scenario}")
            axes.plot(rows["duration_h"], rows["peak_level_m"], marker=".", label=label, **style)
            critical = rows[rows["critical"]]
            axes.plot(critical["duration_h"], critical["peak_level_m"], "o", ms=8, color=style["color"])
    mark_levels(axes, levels)
    axes.set(xlabel=say("Duration of the storm, h"), ylabel=say("Peak level, m"), xscale="log")
    durations_h = tried["duration_h"].unique()
    axes.set_xticks(durations_h, [f"{hours:g}" for hours in durations_h])
    axes.xaxis.set_minor_locator(NullLocator())
    legend_beside(axes)
    return figure


def _sensitivity_plot(varied: pd.DataFrame, levels: Mapping[str, float | None]) -> Figure:
    figure = new_figure(3.4)
    losses, times = figure.subplots(1, 2, sharey=True)
    for axes, factor, fixed in ((losses, "loss_factor", "time_factor"), (times, "time_factor", "loss_factor")):
        alone = varied[varied[fixed] == 1]
        for number, (period_yr, rows) in enumerate(alone.groupby(alone["return_period_yr"].fillna(0), sort=False)):
            points = rows.sort_values(factor)[[factor, "peak_level_m"]].to_numpy().T
            axes.plot(*points, marker="o", ms=4, label=_storm_name(period_yr), **line_style(number))
        mark_levels(axes, levels)
    losses.set(xlabel=say("Factor on the losses"), ylabel=say("Peak level, m"))
    times.set(xlabel=say("Factor on the time"))
    legend_beside(times)
    return figure


def _river_plot(arriving: pd.DataFrame, point: Mapping[str, Any]) -> Figure:
    figure = new_figure(3.6)
    axes = figure.subplots()
    axes.plot(arriving["time_h"], arriving["outflow_m3s"], label=say("Leaving the dam"), **line_style(1))
    axes.plot(arriving["time_h"], arriving["flow_m3s"], label=point["name"] or say("At the point"), **line_style(0))
    if point["capacity"]:
        axes.axhline(
            point["capacity"], color=INK, lw=1, label=say("Capacity: {flow:,.0f} m³/s", flow=point["capacity"])
        )
    span_h = time_span_h(arriving["time_h"], arriving["flow_m3s"])
    axes.set(xlabel=say("Time, h"), ylabel=say("Flow, m³/s"), ylim=(0, None), xlim=span_h)
    legend_beside(axes)
    return figure
