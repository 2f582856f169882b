"""The curves of intensity, duration and frequency behind a flood's storms, and its observed storms."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from resguardo.names import flood_key
from resguardo.report.drawing import COLOURS, INK, Drawn, legend_beside, line_style, new_figure
from resguardo.report.language import say
from resguardo.store.artefacts import Tables

_SHOWN_YR = (2, 10, 100, 1000, 10_000)
_MOST_CURVES = 12


def figures(dam: Mapping[str, Any], tables: Tables) -> Iterator[Drawn]:
    for name in dam["floods"]:
        key = flood_key(name)
        if f"{key}.storm.curves" in tables:
            yield _curves(name, tables)
        if f"{key}.storm.pattern.shares" in tables:
            yield _patterns(name, tables[f"{key}.storm.pattern.shares"])
        if f"{key}.observed.series" in tables:
            for storm, series in tables[f"{key}.observed.series"].groupby("storm", sort=False):
                yield _observed(name, storm, series)
        if f"{key}.observed.unit_hydrograph" in tables:
            yield _unit_hydrograph(name, tables[f"{key}.observed.unit_hydrograph"])


def _curves(name: str, tables: Tables) -> Drawn:
    key = flood_key(name, "storm")
    curves = tables[f"{key}.curves"]
    if curves["return_period_yr"].nunique() > _MOST_CURVES:
        curves = curves[curves["return_period_yr"].isin(_SHOWN_YR)]
    figure = new_figure(3.8)
    axes = figure.subplots()
    for index, (period_yr, curve) in enumerate(list(curves.fillna(0).groupby("return_period_yr"))[::-1]):
        label = say("{years:,.6g} years", years=period_yr) if period_yr else say("As given")
        axes.loglog(curve["duration_h"], curve["rain_mm"] / curve["duration_h"], label=label, **line_style(index))
    if f"{key}.maxima" in tables:
        maxima = tables[f"{key}.maxima"]
        style: dict[str, Any] = {"color": COLOURS[5], "ms": 3, "zorder": 1, "label": say("Annual maxima")}
        axes.loglog(maxima["duration_h"], maxima["rain_mm"] / maxima["duration_h"], "o", **style)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axis.set_minor_formatter(NullFormatter())
    axes.set(xlabel=say("Duration, h"), ylabel=say("Intensity, mm/h"))
    legend_beside(axes)
    return "storms", name, say("Intensity of the rain at a point, by duration and return period."), figure


def _patterns(name: str, shares: pd.DataFrame) -> Drawn:
    figure = new_figure(3.4)
    axes = figure.subplots()
    for index, (duration_h, curve) in enumerate(shares.groupby("duration_h")):
        axes.plot(curve["time"], curve["rain"], label=say("{hours:.3g} h", hours=duration_h), **line_style(index))
    axes.set(xlabel=say("Share of the time"), ylabel=say("Share of the rain"), xlim=(0, 1), ylim=(0, 1))
    legend_beside(axes)
    return "storms", name, say("Mass curves of the gauge's largest storms, by duration."), figure


def _observed(name: str, storm: str, series: pd.DataFrame) -> Drawn:
    figure = new_figure(3.4)
    above, below = figure.subplots(2, sharex=True, height_ratios=(1, 2.2))
    time_h = series["time_h"].to_numpy()
    edges_h = [2 * time_h[0] - time_h[1], *time_h]
    above.stairs(series["rain_mm"], edges_h, fill=True, color=COLOURS[4], label=say("Losses"))
    above.stairs(series["net_rain_mm"], edges_h, fill=True, color=COLOURS[0], label=say("Net rain"))
    above.set(ylabel=say("Rain, mm"))
    below.plot(time_h, series["flow_m3s"], ".", color=INK, label=say("Observed"))
    below.plot(time_h, series["modelled_m3s"], label=say("Modelled"), **line_style(0))
    below.plot(time_h, series["base_m3s"], label=say("Base flow"), **line_style(1))
    below.set(xlabel=say("Time, h"), ylabel=say("Flow, m³/s"), ylim=(0, None))
    legend_beside(above)
    legend_beside(below)
    return "observed", name, say("The storm {storm}, as observed and as modelled.", storm=storm), figure


def _unit_hydrograph(name: str, ordinates: pd.DataFrame) -> Drawn:
    figure = new_figure(2.6)
    axes = figure.subplots()
    axes.plot(ordinates["time_h"], ordinates["flow_m3s"], color=COLOURS[0])
    axes.set(xlabel=say("Time, h"), ylabel=say("Flow, m³/s"), ylim=(0, None))
    return "observed", name, say("The derived unit hydrograph, for {depth:.3g} mm of net rain.", depth=1.0), figure
