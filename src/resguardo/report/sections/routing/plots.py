"""Figures of the routed floods: their peak levels side by side, and each flood against time."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from resguardo.names import flood_table
from resguardo.report import words
from resguardo.report.drawing import COLOURS, INK, Drawn, legend_beside, line_style, mark_levels, new_figure
from resguardo.report.language import say
from resguardo.store.artefacts import Tables

Levels = Mapping[str, float | None]

_SHADED_POINTS = 1000


def figures(dam: Mapping[str, Any], tables: Tables) -> Iterator[Drawn]:
    """Each flood is drawn at its longest return period, and at any other where it is the highest that counts."""
    routings = tables.rows("routings")
    if routings:
        yield (
            "levels",
            None,
            say("Peak level of every routed flood, before waves."),
            _levels_plot(routings, dam["levels"]),
        )
    scenarios = list(dict.fromkeys(row["scenario"] for row in routings))
    recorded = dict.fromkeys(row["flood"] for row in routings if row["governs"] and row["flood"] not in dam["floods"])
    for name in (*dam["floods"], *recorded):
        own = [
            (row["return_period_yr"] or np.inf, row)
            for row in routings
            if (row["flood"], row["estimate"]) == (name, "central")
        ]
        rarest_yr = max(period_yr for period_yr, _ in own)
        shown = {period_yr: row for period_yr, row in own if row["governs"] or period_yr == rarest_yr}
        routed = tables[flood_table(name, "routed")].fillna({"return_period_yr": np.inf})
        for period_yr, row in sorted(shown.items()):
            series = routed[(routed["return_period_yr"] == period_yr) & (routed["estimate"] == "central")]
            yield (
                "routing",
                name,
                say("Routing of {flood}.", flood=words.flood(row)),
                _hydrograph_plot(series, scenarios, dam["levels"]),
            )


def series_of(table: pd.DataFrame, row: words.Row) -> pd.DataFrame:
    """Select the rows of one return period and estimate and, where the table has several, of one scenario."""
    own = table[
        (table["return_period_yr"].fillna(0) == (row["return_period_yr"] or 0)) & (table["estimate"] == row["estimate"])
    ]
    return own[own["scenario"] == row["scenario"]] if "scenario" in own else own


def time_span_h(time_h: pd.Series, *flows_m3s: pd.Series) -> tuple[float, float]:
    """Return the times to show. They leave out a long tail of almost no flow, such as a dam upstream causes."""
    start_h, end_h = float(time_h.min()), float(time_h.max())
    lasting_h = max(float(time_h[flow - flow.min() >= 0.03 * np.ptp(flow)].max()) for flow in flows_m3s) - start_h
    return start_h, min(end_h, start_h + 1.25 * lasting_h) if lasting_h else end_h


def draw_inflow(axes: Axes, series: pd.DataFrame, label: str, dashes: str = "-") -> None:
    few = series.iloc[:: len(series) // _SHADED_POINTS + 1]  # Matplotlib thins lines, but not fills.
    axes.fill_between(few["time_h"], few["inflow_m3s"], color=INK, alpha=0.1, lw=0)
    axes.plot(series["time_h"], series["inflow_m3s"], color=INK, linewidth=0.9, linestyle=dashes, label=label)


def _levels_plot(routings: Sequence[words.Row], levels: Levels) -> Figure:
    central = [row for row in routings if row["estimate"] == "central"]
    figure = new_figure(1.3 + 0.27 * max(len(central), 4))
    axes = figure.subplots()
    labels = [words.case(row) for row in central]
    upper = [{**row, "estimate": "central"} for row in routings if row["estimate"] == "upper"]
    series = (
        (
            [row for row in central if row["governs"]],
            {"color": COLOURS[0], "marker": "o", "ms": 8},
            say("Highest that counts"),
        ),
        (
            [row for row in central if not row["governs"]],
            {"color": COLOURS[0], "marker": "o", "mfc": "white"},
            say("Other floods"),
        ),
        (upper, {"color": COLOURS[1], "marker": "|", "ms": 10, "mew": 2}, say("At the upper limit")),
    )
    for rows, style, label in series:
        if rows:
            places = [labels.index(words.case(row)) for row in rows]
            axes.plot([row["peak_level_m"] for row in rows], places, ls="", zorder=3, label=label, **style)
    mark_levels(axes, levels, vertical=True)
    axes.set_yticks(range(len(labels)), labels, fontsize=9)
    axes.set(xlabel=say("Peak still level, m"), ylim=(len(labels) - 0.5, -0.5))
    legend_beside(axes)
    return figure


def _hydrograph_plot(routed: pd.DataFrame, scenarios: Sequence[str], levels: Levels) -> Figure:
    """Draw one flood in each of its scenarios. `scenarios` lists all of the dam's, so that each keeps its colour."""
    figure = new_figure(5)
    flows, stages = figure.subplots(2, sharex=True, height_ratios=(3, 2))
    # The critical storm may differ between scenarios, and then so does the inflow.
    has_one_inflow = routed.groupby("scenario")["time_h"].max().nunique() == 1
    for number, (scenario, series) in enumerate(routed.groupby("scenario", sort=False)):
        style = line_style(scenarios.index(scenario))
        if number == 0 or not has_one_inflow:
            label = say("Inflow") if has_one_inflow else say("Inflow, {scenario}", scenario=scenario)
            draw_inflow(flows, series, label, style["linestyle"])
        flows.plot(
            series["time_h"], series["outflow_m3s"], label=say("Outflow, {scenario}", scenario=scenario), **style
        )
        stages.plot(series["time_h"], series["level_m"], **style)
    mark_levels(stages, levels)
    flows.set(ylabel=say("Flow, m³/s"), ylim=(0, None))
    stages.set(
        xlabel=say("Time, h"),
        ylabel=say("Level, m"),
        xlim=time_span_h(routed["time_h"], routed["inflow_m3s"], routed["outflow_m3s"]),
    )
    legend_beside(flows)
    legend_beside(stages)
    return figure
