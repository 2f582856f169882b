"""The style and the drawing tools that all figures share."""

import io
import warnings
from collections.abc import Mapping
from typing import Any

from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

from resguardo.findings import phrase
from resguardo.report.axis_units import mark_axes
from resguardo.report.language import say

# This is Okabe and Ito's palette, which colour-blind readers can tell apart. Lines also differ by their dashes.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
DASHES = ("-", "--", "-.", ":")
INK = "#222222"
STYLE: Any = {
    "font.size": 10,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "svg.fonttype": "none",
    "svg.hashsalt": "resguardo",
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e6e6e6",
    "axes.axisbelow": True,
    "legend.frameon": False,
    "legend.fontsize": 9,
}
_LEVELS = {
    "normal": (phrase("Normal level"), ":"),
    "max_flood": (phrase("Maximum flood level"), "--"),
    "crest": (phrase("Crest"), "-"),
}


# A figure comes with its place in the report, the name of its flood or record, and its caption.
Drawn = tuple[str, str | None, str, Figure]


def new_figure(height_in: float) -> Figure:
    return Figure(figsize=(9, height_in), layout="constrained")


def line_style(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}


def mark_levels(axes: Axes, levels: Mapping[str, float | None], vertical: bool = False) -> None:
    for key, (name, dashes) in reversed(_LEVELS.items()):
        if (level_m := levels[key]) is not None:
            draw = axes.axvline if vertical else axes.axhline
            label = say("{name}: {level:.2f} m", name=name, level=level_m)
            draw(level_m, color=INK, linestyle=dashes, linewidth=1, label=label)


def legend_beside(axes: Axes) -> None:
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), borderaxespad=0)


def to_svg(figure: Figure) -> str:
    mark_axes(figure)
    text = io.StringIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # The browser draws the text with its own fonts.
        # `savefig` is not used, because it would draw the figure twice.
        canvas: Any = FigureCanvasSVG(figure)
        canvas.print_svg(text, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    svg = text.getvalue()
    return svg[svg.index("<svg") :]
