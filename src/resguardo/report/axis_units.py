"""Figures are drawn in SI units. This module marks their axes in the reader's units and number format."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import Formatter, FuncFormatter, Locator, LogLocator, MaxNLocator, NullFormatter

from resguardo.report.display_units import US
from resguardo.report.language import Display, current_display, localised

_FACTORS = {unit.name: unit.factor for si, unit in US.items() if si not in ("cm", "MPa")}
_NUMBER = re.compile(r"[-−+]?\d[\d,.]*( ?%)?")


class _RoundInOtherUnit(Locator):
    def __init__(self, factor: float, is_log: bool) -> None:
        self._factor = factor
        self._round = LogLocator(subs=(1, 2, 5)) if is_log else MaxNLocator(6, steps=[1, 2, 5, 10])

    def __call__(self) -> Any:
        assert self.axis is not None
        low, high = sorted(self.axis.get_view_interval())
        return np.asarray(self._round.tick_values(low * self._factor, high * self._factor)) / self._factor


class _LocalMarks(Formatter):
    def __init__(self, inner: Formatter) -> None:
        self._inner = inner

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        labels = self._inner.format_ticks(list(values))
        return [localised(label) if _NUMBER.fullmatch(label) else label for label in labels]

    def get_offset(self) -> str:
        return self._inner.get_offset()


def mark_axes(figure: Figure) -> None:
    """An axis is converted when its label ends in a US unit. An axis that shares its scale is converted with it."""
    if current_display() == Display():
        return
    every = [axis for axes in figure.axes for one in (axes, *axes.child_axes) for axis in (one.xaxis, one.yaxis)]
    for axis in every:
        if factor := _FACTORS.get(axis.get_label_text().rpartition(", ")[2]):
            _convert(axis, factor)
    for axis in every:
        if not isinstance(axis.get_major_formatter(), _LocalMarks):
            axis.set_major_formatter(_LocalMarks(axis.get_major_formatter()))


def _convert(axis: Axis, factor: float) -> None:
    axis.set_major_locator(_RoundInOtherUnit(factor, axis.get_scale() == "log"))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{round(value * factor, 9):,.10g}"))
    axis.set_minor_formatter(NullFormatter())
