"""Level against yearly probability, and the floods most likely to overtop."""

import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.special import ndtri

from resguardo.report.drawing import COLOURS, INK, Drawn, legend_beside, line_style, mark_levels, new_figure
from resguardo.report.language import say
from resguardo.report.sections.risk import probability
from resguardo.store.artefacts import Tables

_TICKS_YR = (1.1, 2, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7)
_OWN_LINES = ("core_top", "parapet_top", "named", "limit", "end_of_tables")


def figures(dam: Mapping[str, Any], tables: Tables) -> Iterator[Drawn]:
    if "risk.overtopping" not in tables:
        return
    caption = say("The year's highest still level, against its probability on a normal scale.")
    yield "risk", "levels", caption, _stage_frequency_plot(dam, tables)
    if "risk.likely" in tables and len(tables.rows("risk.likely")) > 1:  # A single flood would add nothing new.
        caption = say("The floods most likely to overtop.")
        yield "risk", "likely", caption, _likely_plot(tables["risk.likely_routed"], dam["levels"])


def _stage_frequency_plot(dam: Mapping[str, Any], tables: Tables) -> Figure:
    figure, curve = new_figure(4.6), tables["risk.stage_frequency"]
    axes, deviate = figure.subplots(), -ndtri(curve["aep"])
    reached_m = float(np.nanmax([*curve.filter(regex="_m$").max(), dam["levels"]["crest"]]))
    if is_expected := curve["lower_m"].notna().any():
        # A bound that has left the tables is above every level shown.
        lower_m, upper_m = curve["lower_m"], curve["upper_m"].fillna(reached_m)
        axes.fill_between(deviate, lower_m, upper_m, color=COLOURS[0], alpha=0.15, lw=0, label=say("90 % bounds"))
        axes.plot(deviate, curve["median_m"], color=COLOURS[0], ls="--", lw=1, label=say("Median"))
    levels = tables["risk.levels"]  # These are added so that the curve reaches the highest of them.
    levels = levels[(levels["bound"] == "equal") & (levels["aep"] < 0.99)]
    points = pd.concat([one[["aep", "level_m"]] for one in (curve, levels)]).dropna()
    points = points.sort_values(["aep", "level_m"], ascending=[False, True])
    label = say("Expected") if is_expected else say("Best estimate")
    axes.plot(-ndtri(points["aep"]), points["level_m"], color=COLOURS[0], lw=2, label=label)
    if "risk.observed" in tables:
        observed = tables["risk.observed"]
        label = say("Observed annual maxima")
        axes.plot(-ndtri(observed["aep"]), observed["level_m"], "o", color=INK, mfc="white", ms=4, label=label)
    mark_levels(axes, dam["levels"])
    top_m = _highest_of_interest_m(tables.rows("risk.levels"), dam["levels"])
    _mark_events(axes, tables.rows("risk.levels"), min(reached_m, top_m))
    if reached_m > top_m:
        lowest_m = min(axes.dataLim.y0, dam["levels"]["normal"])
        axes.set_ylim(lowest_m - 0.05 * (top_m - lowest_m), top_m)
    if (tolerable := dam["risk"]["tolerable"].get("overtopping")) is not None:
        label = say("Tolerable overtopping")
        axes.plot(-ndtri(tolerable), dam["levels"]["crest"], "v", color=COLOURS[1], ms=9, zorder=4, label=label)
    axes.set_xticks(-ndtri(1 / np.array(_TICKS_YR)), [_tick(years) for years in _TICKS_YR])
    axes.set(
        xlabel=say("Passed in one year out of"), ylabel=say("Level, m"), xlim=(-1.7, -ndtri(probability.RAREST_AEP))
    )
    legend_beside(axes)
    return figure


def _highest_of_interest_m(rows: list[dict[str, Any]], levels: Mapping[str, float]) -> float:
    """Return the top of the figure. Levels far above the crest have no meaning, and would flatten the curve."""
    own_m = [row["level_m"] for row in rows if row["level_m"] is not None and row["kind"] != "end_of_tables"]
    return float(max(own_m) + (levels["crest"] - levels["normal"]) / 2)


def _tick(years: float) -> str:
    return f"{years:,g}" if years < 1e4 else "10" + "⁴⁵⁶⁷"[round(np.log10(years)) - 4]


def _mark_events(axes: Axes, rows: list[dict[str, Any]], reached_m: float) -> None:
    """Mark the levels of interest. Where one part fails at several levels, only the lowest is marked."""
    shown: dict[str, dict[str, Any]] = {}
    for row in rows:
        if row["kind"] in _OWN_LINES and row["level_m"] <= reached_m:
            shown[row["name"]] = min(shown.get(row["name"], row), row, key=lambda one: one["level_m"])
    for index, row in enumerate(shown.values()):
        label = say("{name}: {level:.2f} m", name=probability.event(row), level=row["level_m"])
        axes.axhline(row["level_m"], lw=1, label=textwrap.fill(label, 38), **line_style(index % 5 + 1))


def _likely_plot(routed: pd.DataFrame, levels: Mapping[str, float | None]) -> Figure:
    figure = new_figure(4.2)
    flows, stages = figure.subplots(2, sharex=True)
    for index, (rank, series) in enumerate(routed.groupby("rank")):
        time_h = series["time_h"] - series["time_h"].iloc[0]
        flows.plot(time_h, series["inflow_m3s"], label=say("No. {rank}", rank=rank), **line_style(index))
        stages.plot(time_h, series["level_m"], **line_style(index))
    mark_levels(stages, levels)
    flows.set(ylabel=say("Flow, m³/s"), ylim=(0, None))
    stages.set(xlabel=say("Time, h"), ylabel=say("Level, m"), xlim=(0, None))
    legend_beside(flows)
    legend_beside(stages)
    return figure
