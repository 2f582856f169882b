"""Which figures a run gets."""

from collections.abc import Iterator, Mapping
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from resguardo.report import words
from resguardo.report.drawing import STYLE, to_svg
from resguardo.report.frequency_plot import fitted_plot, supplied_plot
from resguardo.report.routing_plots import hydrograph_plot, levels_plot
from resguardo.store.artefacts import Tables

_Drawn = tuple[str, str | None, str, Figure]  # section, flood, caption, figure


def draw_figures(dam: Mapping[str, Any], tables: Tables) -> list[tuple[str, str | None, str, str]]:
    """Section, flood, caption and SVG text of each figure. `dam` is the dam file as understood."""
    with mpl.rc_context(STYLE):
        return [
            (section, flood, caption, to_svg(figure))
            for section, flood, caption, figure in _figures(dam, tables)
        ]


def _figures(dam: Mapping[str, Any], tables: Tables) -> Iterator[_Drawn]:
    routings = tables.rows("routings")
    if routings:
        yield (
            "levels",
            None,
            "Peak level of every routed flood, before waves.",
            levels_plot(routings, dam["levels"]),
        )
    scenarios = list(dict.fromkeys(row["scenario"] for row in routings))
    for name, flood in dam["floods"].items():
        own = [row for row in routings if row["flood"] == name and row["estimate"] == "central"]
        rarest_yr = max(row["return_period_yr"] or 0 for row in own)
        if f"floods.{name}.quantiles" in tables:
            yield _frequency(name, flood.get("record"), tables, max(rarest_yr, 10_000))
        routed = tables[f"floods.{name}.routed"].fillna({"return_period_yr": 0})
        shown = {
            row["return_period_yr"] or 0: row
            for row in own
            if row["governs"] or (row["return_period_yr"] or 0) == rarest_yr
        }
        for period_yr, row in sorted(shown.items()):
            series = routed[(routed["return_period_yr"] == period_yr) & (routed["estimate"] == "central")]
            yield (
                "routing",
                name,
                f"Routing of {words.flood(row)}.",
                hydrograph_plot(series, scenarios, dam["levels"]),
            )


def _frequency(name: str, record: str | None, tables: Tables, rarest_yr: float) -> _Drawn:
    key = f"floods.{name}"
    if record is None:
        figure = supplied_plot(tables[f"{key}.quantiles"], tables[f"{key}.table.curve"], rarest_yr)
        return "frequency", name, f"Supplied frequency curve of {name}.", figure
    chosen = next(fit["distribution"] for fit in tables.rows(f"{key}.fits") if fit["chosen"])
    sample = tables[f"records.{record}.sample"]
    figure = fitted_plot(
        tables[f"{key}.quantiles"], tables[f"{key}.quantiles_by_law"], chosen, sample, rarest_yr
    )
    return (
        "frequency",
        name,
        f"Laws fitted to the {len(sample)} annual maxima of {record}, at Weibull positions.",
        figure,
    )
