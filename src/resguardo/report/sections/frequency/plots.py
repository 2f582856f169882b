"""Frequency curves on Gumbel paper, and a region's L-moment ratios."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from resguardo.findings import Phrase, phrase
from resguardo.methods.frequency import DISTRIBUTIONS
from resguardo.methods.frequency.sample.statistics import gumbel_variate
from resguardo.names import flood_key
from resguardo.report.drawing import COLOURS, INK, Drawn, legend_beside, line_style, new_figure
from resguardo.report.language import say
from resguardo.store.artefacts import Tables

_TICKS_YR = (1.1, 2, 5, 10, 25, 100, 500, 1000, 5000, 10_000, 100_000, 1_000_000)
_LABELS = {"flow_m3s": phrase("Flow, m³/s"), "rain_mm": phrase("Daily rain, mm")}
_POINTS: dict[str, dict[str, Any]] = {
    "gauged": {"marker": "o", "ms": 3.5, "label": phrase("Annual maxima")},
    "low": {"marker": "o", "ms": 3.5, "mfc": "white", "label": phrase("Low floods, censored")},
    "historic": {"marker": "D", "ms": 5, "mfc": COLOURS[4], "label": phrase("Historical floods")},
}
# A rival curve or a limit that is more than this many times the curve would flatten the rest of the figure.
_HEADROOM = 2


def figures(dam: Mapping[str, Any], tables: Tables) -> Iterator[Drawn]:
    for name, flood in dam["floods"].items():
        key = flood_key(name)
        if f"{key}.quantiles" not in tables:
            continue
        quantiles = tables[f"{key}.quantiles"]
        rarest_yr = max(tables[f"{key}.inflows"]["return_period_yr"].max(), 10_000)
        if f"{key}.table.curve" in tables:
            figure = _supplied_plot(quantiles, tables[f"{key}.table.curve"], rarest_yr)
            yield "frequency", name, say("Supplied frequency curve of {flood}.", flood=name), figure
            continue
        if f"{key}.fits" not in tables:
            yield "frequency", name, say("Frequency curve of {flood}.", flood=name), _curve_plot(quantiles, rarest_yr)
            continue
        years, positions = tables.rows(f"{key}.study")[0]["years"], flood["plotting_position"].capitalize()
        values = {"years": years, "record": flood.get("record") or name, "positions": positions}
        if f"{key}.peaks" in tables:
            caption = say(
                "Distributions fitted to the peaks of {record} over a threshold, with its {years} annual maxima.",
                **values,
            )
        elif f"{key}.censored" in tables:
            caption = say(
                "Distributions fitted to the {years} annual maxima of {record}, at {positions} positions, spaced "
                "around the thresholds after Hirsch and Stedinger.",
                **values,
            )
        else:
            caption = say(
                "Distributions fitted to the {years} annual maxima of {record}, at {positions} positions.", **values
            )
        yield "frequency", name, caption, _fitted_plot(tables, key, rarest_yr)
        if f"{key}.sites" in tables:
            yield (
                "region",
                name,
                say("L-moment ratios of the region of {flood}.", flood=name),
                _ratio_diagram(tables, key),
            )
        if f"{key}.volumes" in tables:
            caption = say("Volume frequency of {flood}, at the gauge.", flood=name)
            yield "volumes", name, caption, _volume_plot(tables, key, rarest_yr)


def paper(table: pd.DataFrame, label: Phrase, rarest_yr: float) -> tuple[Figure, Axes, pd.DataFrame]:
    figure = new_figure(4.2)
    axes = figure.subplots()
    ticks = [period for period in _TICKS_YR if period <= rarest_yr and period not in (500, 5000)]
    axes.set_xticks(gumbel_variate(ticks), [f"{period:,.10g}" for period in ticks])  # `mark_axes` localises these.
    axes.set(xlabel=say("Return period, years (Gumbel scale)"), ylabel=say(label))
    return figure, axes, table[table["return_period_yr"] <= rarest_yr]


def _fitted_plot(tables: Tables, key: str, rarest_yr: float) -> Figure:
    quantiles, by_distribution = tables[f"{key}.quantiles"], tables[f"{key}.quantiles_by_law"]
    chosen = next(fit["distribution"] for fit in tables.rows(f"{key}.fits") if fit["chosen"])
    figure, axes, shown = paper(quantiles, _LABELS[quantiles.columns[1]], rarest_yr)
    periods_yr, value, lower, upper = shown.iloc[:, :4].to_numpy().T
    variates = gumbel_variate(periods_yr)
    _observations(axes, tables, key)
    highest = max(axes.dataLim.ymax, _HEADROOM * value.max())
    axes.plot(
        variates,
        value,
        color=COLOURS[0],
        linewidth=2.2,
        zorder=3,
        label=say("{law} (used)", law=DISTRIBUTIONS[chosen].title),
    )
    label = say("Its {confidence:g} % limits", confidence=100 * tables.rows(f"{key}.study")[0]["confidence"])
    axes.fill_between(variates, lower, upper, color=COLOURS[0], alpha=0.15, lw=0, label=label)
    rivals = by_distribution[
        (by_distribution["distribution"] != chosen) & (by_distribution["return_period_yr"] <= rarest_yr)
    ]
    for index, (name, rival) in enumerate(rivals.groupby("distribution", sort=False), start=1):
        axes.plot(variates, rival.iloc[:, 2], linewidth=1.1, label=say(DISTRIBUTIONS[name].title), **line_style(index))
    axes.set_ylim(0, 1.05 * min(axes.dataLim.ymax, highest))
    legend_beside(axes)
    return figure


def _observations(axes: Axes, tables: Tables, key: str) -> None:
    points = tables[f"{key}.points"]
    periods_yr, value, lower, upper = points.iloc[:, :4].to_numpy().T
    variates = gumbel_variate(periods_yr)
    for kind, style in _POINTS.items():
        if (own := points["kind"] == kind).any():
            axes.plot(
                variates[own], value[own], linestyle="", color=INK, zorder=4, **style | {"label": say(style["label"])}
            )
    is_range, is_open = (points["kind"] == "range").to_numpy(), np.isinf(upper)
    if (own := is_range & ~is_open).any():
        spread = (upper[own] - lower[own]) / 2
        axes.errorbar(
            variates[own], value[own], spread, fmt="none", color=INK, capsize=3, zorder=4, label=say("Known as a range")
        )
    if is_open.any():
        axes.plot(variates[is_open], value[is_open], "^", color=INK, mfc="white", zorder=4, label=say("At least this"))
    if f"{key}.peaks" in tables:
        peaks = tables[f"{key}.peaks"].query("return_period_yr > 1.01")
        variates = gumbel_variate(peaks["return_period_yr"])
        axes.plot(variates, peaks.iloc[:, 1], "x", color=COLOURS[2], ms=5, label=say("Peaks over the threshold"))
    if f"{key}.censored" in tables:
        censored = tables[f"{key}.censored"]
        label = say("Years under a threshold: {years:,}", years=int(censored["years"].sum()))
        for index, threshold in enumerate(censored.iloc[:, 0]):
            axes.axhline(threshold, color=INK, linewidth=0.8, linestyle=(0, (1, 3)), label=None if index else label)


def _ratio_diagram(tables: Tables, key: str) -> Figure:
    figure = new_figure(4.2)
    axes = figure.subplots()
    sites, [region] = tables[f"{key}.sites"], tables.rows(f"{key}.region")
    for index, (name, curve) in enumerate(tables[f"{key}.ratio_curves"].groupby("distribution", sort=False)):
        axes.plot(
            curve["l_skew"],
            curve["l_kurtosis"],
            linewidth=1.2,
            label=say(DISTRIBUTIONS[name].title),
            **line_style(index),
        )
    skew, kurtosis = sites["l_skew"].to_numpy(), sites["l_kurtosis"].to_numpy()
    axes.plot(skew[0], kurtosis[0], "o", color=INK, label=say("This site"))
    axes.plot(skew[1:], kurtosis[1:], "o", color=INK, mfc="white", label=say("Other sites"))
    axes.plot(region["l_skew"], region["l_kurtosis"], "P", color=COLOURS[1], mec=INK, ms=11, label=say("Regional mean"))
    axes.set(xlabel=say("L-skew"), ylabel=say("L-kurtosis"))
    legend_beside(axes)
    return figure


def _volume_plot(tables: Tables, key: str, rarest_yr: float) -> Figure:
    figure, axes, shown = paper(tables[f"{key}.volumes"], phrase("Volume, hm³"), rarest_yr)
    for index, (days, curve) in enumerate(shown.groupby("days")):
        variates, style = gumbel_variate(curve["return_period_yr"]), line_style(index)
        axes.plot(variates, curve["volume_m3"] / 1e6, label=say("{days}-day volume", days=days), **style)
        axes.fill_between(
            variates, curve["lower_m3"] / 1e6, curve["upper_m3"] / 1e6, color=style["color"], alpha=0.12, lw=0
        )
    axes.set_ylim(bottom=0)
    legend_beside(axes)
    return figure


def _curve_plot(quantiles: pd.DataFrame, rarest_yr: float) -> Figure:
    figure, axes, shown = paper(quantiles, _LABELS[quantiles.columns[1]], rarest_yr)
    periods_yr, value, lower, upper = shown.iloc[:, :4].to_numpy().T
    variates = gumbel_variate(periods_yr)
    axes.plot(variates, value, color=COLOURS[0], linewidth=2.2, label=say("Estimate"))
    if np.isfinite(upper).any():
        axes.fill_between(variates, lower, upper, color=COLOURS[0], alpha=0.15, lw=0, label=say("Its limits"))
    axes.set_ylim(bottom=0)
    legend_beside(axes)
    return figure


def _supplied_plot(quantiles: pd.DataFrame, table: pd.DataFrame, rarest_yr: float) -> Figure:
    figure, axes, shown = paper(
        quantiles, _LABELS[quantiles.columns[1]], max(rarest_yr, table["return_period_yr"].max())
    )
    shown = shown[shown["return_period_yr"] >= min(table["return_period_yr"].min(), 100)]
    variates, given = gumbel_variate(shown["return_period_yr"]), gumbel_variate(table["return_period_yr"])
    axes.plot(given, table.iloc[:, 1], "o", color=INK, ms=3.5, zorder=4, label=say("Supplied quantiles"))
    axes.plot(
        variates,
        shown.iloc[:, 1].mask(shown["extrapolated"]),
        color=COLOURS[0],
        linewidth=2,
        label=say("Interpolated"),
    )
    if shown["extrapolated"].any():
        axes.plot(variates, shown.iloc[:, 1], "--", color=COLOURS[0], linewidth=1, label=say("Prolonged"))
    for column in table.columns[2:]:
        is_upper = column.startswith("upper")
        axes.plot(
            given,
            table[column],
            "v" if is_upper else "^",
            color=COLOURS[1],
            label=say("Upper limit") if is_upper else say("Lower limit"),
        )
    axes.set_ylim(bottom=0)
    legend_beside(axes)
    return figure
