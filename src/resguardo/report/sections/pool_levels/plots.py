"""The figure of the storage, month by month, as the reservoir serves its demand."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from resguardo.report.drawing import COLOURS, Drawn, legend_beside, new_figure
from resguardo.report.language import say
from resguardo.store.artefacts import Tables


def figures(dam: Mapping[str, Any], tables: Tables) -> Iterator[Drawn]:
    if "supply.months" in tables:
        caption = say("Storage at the end of each month, up to the normal level.")
        yield "supply", None, caption, _supply_plot(tables["supply.months"])


def _supply_plot(months: pd.DataFrame) -> Figure:
    figure = new_figure(3)
    axes = figure.subplots()
    years, volume_hm3 = (np.arange(len(months)) + 1) / 12, months["volume_m3"].to_numpy() / 1e6
    axes.plot(years, volume_hm3, color=COLOURS[0], linewidth=1.2, label=say("Storage"))
    if (short := months["deficit_m3"].to_numpy() > 1).any():
        axes.plot(years[short], volume_hm3[short], "v", color=COLOURS[1], ms=5, label=say("Demand not met"))
    axes.set(xlabel=say("Years from the start of the inflows"), ylabel=say("Storage, hm³"), ylim=(0, None))
    legend_beside(axes)
    return figure
