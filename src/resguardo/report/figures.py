"""The figures of a run. Each section of the report draws its own."""

from collections.abc import Mapping
from typing import Any

import matplotlib as mpl

from resguardo.report.drawing import STYLE, to_svg
from resguardo.report.sections import SECTIONS
from resguardo.store.artefacts import Tables


def draw_figures(
    dam: Mapping[str, Any], tables: Tables, is_alternative: bool = False
) -> list[tuple[str, str | None, str, str]]:
    """Returns the place, subject, caption and SVG text of each figure. `dam` is the dam file as understood."""
    shown = (section for section in SECTIONS if section.is_in_alternatives or not is_alternative)
    modules = [section.module(section.plots) for section in shown if section.plots]
    with mpl.rc_context(STYLE):
        drawn = (one for module in modules for one in module.figures(dam, tables))
        return [(place, subject, caption, to_svg(figure)) for place, subject, caption, figure in drawn]
