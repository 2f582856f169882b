"""Every estimate of a dam's floods in one figure."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from resguardo.findings import phrase
from resguardo.methods.frequency.sample.statistics import gumbel_variate
from resguardo.report.drawing import INK, Drawn, legend_beside, line_style
from resguardo.report.language import say
from resguardo.report.sections.frequency.plots import paper
from resguardo.store.artefacts import Tables

_METHODS = {
    "gradex": phrase("GRADEX"),
    "rational": phrase("Rational formula"),
    "chow": phrase("Chow's method"),
    "formula": phrase("Empirical formula"),
}
_ENVELOPES = {
    "world": (phrase("World envelope, K = 6.5"), ":"),
    "creager": (phrase("Creager, C = 100"), "-."),
    "region": (phrase("Envelope of the region"), "--"),
}


def figures(dam: Mapping[str, Any], tables: Tables) -> Iterator[Drawn]:
    if "estimates.peaks" not in tables:
        return
    peaks = tables["estimates.peaks"]
    points = pd.concat([peaks, *([tables["estimates.curves"]] if "estimates.curves" in tables else [])])
    points = points[points["peak_m3s"] > 0].astype({"return_period_yr": float}).fillna({"flood": ""})
    rarest_yr = max(10_000, points["return_period_yr"].max())
    figure, axes, _ = paper(points, phrase("Peak inflow, m³/s"), rarest_yr)
    for index, ((flood, method), own) in enumerate(points.groupby(["flood", "method"], sort=False)):
        label, style = str(flood) or say(_METHODS[str(method)]), line_style(index)
        curve = (
            own.dropna(subset="return_period_yr").drop_duplicates("return_period_yr").sort_values("return_period_yr")
        )
        if len(curve):
            marker = "o" if flood else ""
            variates = gumbel_variate(curve["return_period_yr"])
            axes.plot(variates, curve["peak_m3s"], marker=marker, ms=4, lw=2 if flood else 1.2, label=label, **style)
        for peak_m3s in own.loc[own["return_period_yr"].isna(), "peak_m3s"].unique() if flood else ():
            axes.axhline(peak_m3s, linewidth=2, label=say("{flood}, with no return period", flood=flood), **style)
    # An estimate that has no return period is marked at the end of its line.
    governing = (
        peaks[peaks["governs"]].astype({"return_period_yr": float}).fillna({"return_period_yr": 1.2 * rarest_yr})
    )
    if len(governing):
        variates = gumbel_variate(governing["return_period_yr"])
        axes.plot(variates, governing["peak_m3s"], "o", ms=11, mfc="none", color=INK, label=say("Highest that counts"))
    for row in tables.rows("estimates.envelopes") if "estimates.envelopes" in tables else ():
        title, dashes = _ENVELOPES[row["envelope"]]
        axes.axhline(row["peak_m3s"], color=INK, linewidth=0.9, linestyle=dashes, label=say(title))
    axes.set_yscale("log")
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.set_xlim(*gumbel_variate([min(8, points["return_period_yr"].min()), 1.4 * rarest_yr]))
    legend_beside(axes)
    yield "estimates", None, say("Every estimate of the peak inflow at the dam."), figure
