"""Figures of the cross-section of the dam, and of the fetch on the shoreline."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from resguardo.report.drawing import COLOURS, INK, Drawn, legend_beside, new_figure
from resguardo.report.language import say
from resguardo.report.sections.waves.cross_section import section_figure
from resguardo.store.artefacts import Tables


def figures(dam: Mapping[str, Any], tables: Tables) -> Iterator[Drawn]:
    yield "section", None, *section_figure(dam, tables)
    captions = {"normal": say("Fetch at the normal level."), "flood": say("Fetch in a flood.")}
    if dam["waves"]["shoreline"]["normal"] == dam["waves"]["shoreline"]["flood"]:
        captions = dict.fromkeys(captions, say("Fetch, measured on the shoreline."))
    pools = {caption: pool for pool, caption in captions.items() if f"waves.shoreline.{pool}.shore" in tables}
    for caption, pool in pools.items():
        rays = tables["rays"]
        yield "fetch", pool, caption, _fetch_plot(tables[f"waves.shoreline.{pool}.shore"], rays[rays["pool"] == pool])


def _fetch_plot(shore: pd.DataFrame, rays: pd.DataFrame) -> Figure:
    figure = new_figure(4.5)
    axes = figure.subplots()
    for number, (_, ring) in enumerate(shore.groupby("ring")):
        label = say("Shoreline") if number == 0 else None
        axes.plot(ring["east_m"] / 1000, ring["north_m"] / 1000, color=COLOURS[0], linewidth=1.2, label=label)
    for ray in rays.to_dict("records"):
        east_km, north_km = ray["length_km"] * np.sin(np.radians(ray["azimuth_deg"] + np.array([0, 90])))
        central = {"linewidth": 2, "label": say("Central ray, {length:.2f} km", length=ray["length_km"])}
        axes.plot(
            [0, east_km], [0, north_km], color=COLOURS[1], **({"linewidth": 0.7} if ray["offset_deg"] else central)
        )
    axes.plot(0, 0, "s", color=INK, label=say("Dam"))
    axes.set(xlabel=say("East of the dam, km"), ylabel=say("North of the dam, km"))
    axes.set_aspect("equal", adjustable="datalim")
    legend_beside(axes)
    return figure
