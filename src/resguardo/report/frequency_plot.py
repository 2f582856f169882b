"""A frequency curve on Gumbel paper."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from resguardo.methods.frequency import LAWS
from resguardo.methods.frequency.fitting import CONFIDENCE
from resguardo.methods.frequency.statistics import gumbel_variate, weibull_aep
from resguardo.report import words
from resguardo.report.drawing import COLOURS, INK, Drawn, legend_beside, line_style, new_figure
from resguardo.store.artefacts import Tables

_TICKS_YR = (1.1, 2, 5, 10, 25, 100, 500, 1000, 5000, 10_000, 100_000, 1_000_000)
_LABELS = {"flow_m3s": "Flow, m³/s", "rain_mm": "Daily rain, mm"}


def figures(dam: Mapping[str, Any], tables: Tables) -> Iterator[Drawn]:
    for name, flood in dam["floods"].items():
        key, record = f"floods.{name}", flood.get("record")
        if f"{key}.quantiles" not in tables:
            continue
        quantiles = tables[f"{key}.quantiles"]
        rarest_yr = max(tables[f"{key}.inflows"]["return_period_yr"].max(), 10_000)
        if record is None:
            figure = _supplied_plot(quantiles, tables[f"{key}.table.curve"], rarest_yr)
            yield "frequency", name, f"Supplied frequency curve of {name}.", figure
            continue
        chosen = next(fit["distribution"] for fit in tables.rows(f"{key}.fits") if fit["chosen"])
        sample = tables[f"records.{record}.sample"]
        caption = f"Laws fitted to the {len(sample)} annual maxima of {record}, at Weibull positions."
        yield (
            "frequency",
            name,
            caption,
            _fitted_plot(quantiles, tables[f"{key}.quantiles_by_law"], chosen, sample, rarest_yr),
        )


def _paper(quantiles: pd.DataFrame, rarest_yr: float) -> tuple[Figure, Axes, pd.DataFrame]:
    figure = new_figure(4.2)
    axes = figure.subplots()
    ticks = [period for period in _TICKS_YR if period <= rarest_yr and period not in (500, 5000)]
    axes.set_xticks(gumbel_variate(ticks), [words.years(period) for period in ticks])
    axes.set(xlabel="Return period, years (Gumbel scale)", ylabel=_LABELS[quantiles.columns[1]])
    return figure, axes, quantiles[quantiles["return_period_yr"] <= rarest_yr]


def _fitted_plot(
    quantiles: pd.DataFrame, by_law: pd.DataFrame, chosen: str, sample: pd.DataFrame, rarest_yr: float
) -> Figure:
    figure, axes, shown = _paper(quantiles, rarest_yr)
    periods_yr, value, lower, upper = shown.iloc[:, :4].to_numpy().T
    variates = gumbel_variate(periods_yr)
    observed = sample.iloc[:, 1].sort_values(ascending=False)
    axes.plot(
        gumbel_variate(1 / weibull_aep(len(observed))),
        observed,
        "o",
        color=INK,
        ms=3.5,
        zorder=4,
        label="Annual maxima",
    )
    axes.plot(variates, value, color=COLOURS[0], linewidth=2.2, zorder=3, label=f"{LAWS[chosen].title} (used)")
    axes.fill_between(
        variates, lower, upper, color=COLOURS[0], alpha=0.15, lw=0, label=f"Its {100 * CONFIDENCE:g} % limits"
    )
    rivals = by_law[(by_law["distribution"] != chosen) & (by_law["return_period_yr"] <= rarest_yr)]
    for index, (name, rival) in enumerate(rivals.groupby("distribution", sort=False), start=1):
        axes.plot(variates, rival.iloc[:, 2], linewidth=1.1, label=LAWS[name].title, **line_style(index))
    axes.set_ylim(bottom=0)
    legend_beside(axes)
    return figure


def _supplied_plot(quantiles: pd.DataFrame, table: pd.DataFrame, rarest_yr: float) -> Figure:
    figure, axes, shown = _paper(quantiles, max(rarest_yr, table["return_period_yr"].max()))
    shown = shown[shown["return_period_yr"] >= min(table["return_period_yr"].min(), 100)]
    variates, given = gumbel_variate(shown["return_period_yr"]), gumbel_variate(table["return_period_yr"])
    axes.plot(given, table.iloc[:, 1], "o", color=INK, ms=3.5, zorder=4, label="Supplied quantiles")
    axes.plot(
        variates,
        shown.iloc[:, 1].mask(shown["extrapolated"]),
        color=COLOURS[0],
        linewidth=2,
        label="Interpolated",
    )
    if shown["extrapolated"].any():
        axes.plot(variates, shown.iloc[:, 1], "--", color=COLOURS[0], linewidth=1, label="Prolonged")
    for column in table.columns[2:]:
        is_upper = column.startswith("upper")
        axes.plot(
            given,
            table[column],
            "v" if is_upper else "^",
            color=COLOURS[1],
            label=f"{'Upper' if is_upper else 'Lower'} limit",
        )
    axes.set_ylim(bottom=0)
    legend_beside(axes)
    return figure
