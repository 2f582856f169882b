"""A record through time, with its gaps and the years used."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from resguardo.findings import Phrase, phrase
from resguardo.methods import Array
from resguardo.names import record_key
from resguardo.report.drawing import COLOURS, INK, Drawn, legend_beside, line_style, new_figure
from resguardo.report.language import say
from resguardo.store.artefacts import Tables

_QUANTITIES = {
    "m3/s": ("flow_m3s", phrase("Flow, m³/s")),
    "mm": ("rain_mm", phrase("Daily rain, mm")),
    "m": ("level_m", phrase("Level, m")),
    "m/s": ("wind_ms", phrase("Wind, m/s")),
}
# Each kind of maximum, used or not, has a label, a marker and a colour. Those that are measured and used are filled.
_MARKS = {
    ("systematic", True): (phrase("Maximum, used"), "o", INK),
    ("less_than", True): (phrase("Less than this, used"), "v", INK),
    ("greater_than", True): (phrase("Greater than this, used"), "^", INK),
    ("converted", True): (phrase("From the daily mean, used"), "s", COLOURS[3]),
    ("historic", False): (phrase("Historic"), "D", COLOURS[2]),
    ("excluded", False): (phrase("Excluded"), "X", COLOURS[1]),
}
_INCOMPLETE = (phrase("Incomplete year, not used"), "o", COLOURS[1])
_BINS = 900  # There is about one bin for each point of the plot's width.


def figures(dam: Mapping[str, Any], tables: Tables) -> Iterator[Drawn]:
    for name in dam["records"]:
        key = record_key(name)
        [summary], maxima = tables.rows(f"{key}.summary"), tables[f"{key}.annual_maxima"]
        column, label = _QUANTITIES[summary["unit"]]
        figure = new_figure(3)
        axes = figure.subplots()
        if summary["cadence"] == "annual":
            years = maxima["year"].to_numpy(float)
            axes.vlines(years, 0 if column != "level_m" else maxima[column].min(), maxima[column], color=COLOURS[5])
            missing = maxima["years_missing_before"].to_numpy()
            _shade(axes, (years - missing - 0.5)[missing > 0], missing[missing > 0])
        else:
            years, gaps = _in_years(maxima["time"]), tables[f"{key}.gaps"]
            _draw_values(axes, tables[f"{key}.values"], column)
            _shade(axes, _in_years(gaps["first"]), gaps["days"].to_numpy() / 365.25)
        _mark_maxima(axes, years, maxima, column)
        axes.set(xlabel=say("Year"), ylabel=say(label))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        if column != "level_m" and maxima[column].min() >= 0:
            axes.set_ylim(bottom=0)
        legend_beside(axes)
        yield "records", name, say("Record {name}, with its gaps and the years used.", name=name), figure
        if f"{key}.gauges" in tables:
            yield from _gauge_figures(name, tables)
        if f"{key}.paired_years" in tables:
            yield _peak_line(name, tables[f"{key}.paired_years"], tables.rows(f"{key}.peak_line")[0])
        if f"{key}.neighbours.curve" in tables:
            yield _double_mass(name, tables[f"{key}.neighbours.curve"], tables.rows(f"{key}.neighbours.test")[0])


def _peak_line(name: str, years: pd.DataFrame, line: Mapping[str, Any]) -> Drawn:
    figure = new_figure(3.5)
    axes = figure.subplots()
    daily_m3s = np.linspace(0, years["daily_m3s"].max(), 60)
    axes.plot(daily_m3s, line["coefficient"] * daily_m3s ** line["exponent"], color=COLOURS[0], label=say("Regression"))
    for kind, chosen in (("systematic", ~years["converted"]), ("converted", years["converted"])):
        _mark(axes, years["daily_m3s"][chosen], years["peak_m3s"][chosen], _MARKS[kind, True])
    axes.set(xlabel=say("Largest daily mean, m³/s"), ylabel=say("Peak, m³/s"), xlim=(0, None), ylim=(0, None))
    legend_beside(axes)
    return "records", name, say("Each year's peak against its largest daily mean."), figure


def _double_mass(name: str, curve: pd.DataFrame, test: Mapping[str, Any]) -> Drawn:
    figure = new_figure(3.5)
    axes = figure.subplots()
    axes.plot(curve["others"], curve["own"], ".-", color=COLOURS[0], label=name)
    last = curve[curve["year"] < test["break_year"]].iloc[-1]
    label = say("Slope before {year}", year=test["break_year"])
    end = curve["others"].iloc[-1]
    axes.plot([0, end], [0, end * last["own"] / last["others"]], ":", color=INK, label=label)
    axes.set(xlabel=say("Neighbours, cumulative, in mean years"), ylabel=say("Record, in mean years"))
    legend_beside(axes)
    return "records", name, say("Double-mass curve. A bend marks a change."), figure


def _gauge_figures(name: str, tables: Tables) -> Iterator[Drawn]:
    key = record_key(name)
    if f"{key}.outline" in tables:
        figure = new_figure(4)
        axes = figure.subplots()
        for _, ring in tables[f"{key}.outline"].groupby("ring"):
            axes.plot(ring["x_km"], ring["y_km"], color=COLOURS[0])
        for gauge in tables.rows(f"{key}.gauges"):
            axes.plot(gauge["x_km"], gauge["y_km"], "^", color=INK)
            label = say("{name}: {weight:.2f}", name=gauge["gauge"], weight=gauge["weight"])
            axes.annotate(label, (gauge["x_km"], gauge["y_km"]), xytext=(6, 4), textcoords="offset points")
        axes.set(xlabel=say("East, km"), ylabel=say("North, km"))
        axes.set_aspect("equal", adjustable="datalim")
        axes.margins(0.1)
        yield "gauges", name, say("The basin, and the weight of each gauge when all report."), figure
    if len(curves := tables[f"{key}.double_mass"]):
        figure = new_figure(3.5)
        axes = figure.subplots()
        for index, (gauge_name, curve) in enumerate(curves.groupby("gauge", sort=False)):
            axes.plot(curve["others_mm"], curve["own_mm"], label=gauge_name, **line_style(index))
        axes.set(xlabel=say("Cumulative rain of the other gauges, mm"), ylabel=say("Cumulative rain, mm"))
        legend_beside(axes)
        caption = say("Double-mass curves, with the other gauges scaled to each one's mean. A bend marks a change.")
        yield "gauges", name, caption, figure


def _in_years(times: pd.Series) -> Array:
    return np.asarray(1970 + times.to_numpy("datetime64[s]").astype(float) / (365.2425 * 86400))


def _draw_values(axes: Axes, values: pd.DataFrame, column: str) -> None:
    """Draw the range of the values in each short interval, so that a long record does not make a large file."""
    counted = values[values["flag"] != "excluded"].dropna(subset=column)
    if counted.empty:
        return
    years = _in_years(counted["time"])
    width = max(np.ptp(years) / _BINS, 1 / 365)
    ranges = counted[column].groupby(years // width).agg(["min", "max"])
    low = ranges["min"].clip(upper=counted[column].min() if column == "level_m" else 0)
    strokes = np.column_stack([low, ranges["max"], np.full(len(ranges), np.nan)]).ravel()
    axes.plot(np.repeat((ranges.index + 0.5) * width, 3), strokes, color=COLOURS[5], linewidth=0.7, label=say("Values"))


def _shade(axes: Axes, starts: Array, lengths: Array) -> None:
    if len(starts):
        spans = list(zip(starts, lengths, strict=True))
        style: dict[str, Any] = {"color": "#d4d4d4", "linewidth": 0.3, "zorder": 0.6, "label": say("No values")}
        axes.broken_barh(spans, (0, 1), transform=axes.get_xaxis_transform(), **style)


def _mark_maxima(axes: Axes, years: Array, maxima: pd.DataFrame, column: str) -> None:
    kinds = maxima["kind"].mask(maxima["flag"] == "converted", "converted")
    marks = [_MARKS.get(state, _INCOMPLETE) for state in zip(kinds, maxima["used"], strict=True)]
    for mark in (*_MARKS.values(), _INCOMPLETE):
        chosen = np.array([one == mark for one in marks])
        _mark(axes, years[chosen], maxima[column][chosen], mark)


def _mark(axes: Axes, x: Array | pd.Series, y: pd.Series, mark: tuple[Phrase, str, str]) -> None:
    label, marker, colour = mark
    if len(y):
        axes.plot(x, y, marker, color=colour, mfc=colour if colour == INK else "white", ms=4.5, label=say(label))
