"""The figures of a run. Each section of the report draws its own."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib as mpl

from resguardo.report.drawing import STYLE, to_svg
from resguardo.report.sections.chutes import plots as chutes
from resguardo.report.sections.dam_body import plots as dam_body
from resguardo.report.sections.estimates import plots as estimates
from resguardo.report.sections.frequency import plots as frequency
from resguardo.report.sections.records import plots as records
from resguardo.report.sections.risk import plots as risk
from resguardo.report.sections.routing import plots as routing
from resguardo.report.sections.runoff import plots as runoff
from resguardo.report.sections.spillways import plots as spillways
from resguardo.report.sections.storms import plots as storms
from resguardo.report.sections.waves import plots as waves
from resguardo.store.artefacts import Tables

_SECTIONS = (records, frequency, storms, runoff, estimates, routing, spillways, chutes, waves, dam_body, risk)


def draw_figures(
    dam: Mapping[str, Any], tables: Tables, only: Sequence[str] = ()
) -> list[tuple[str, str | None, str, str]]:
    """Section, subject, caption and SVG text of each figure. `dam` is the dam file as understood."""
    sections = [section for section in _SECTIONS if not only or section.__name__.split(".")[-2] in only]
    with mpl.rc_context(STYLE):
        drawn = (one for section in sections for one in section.figures(dam, tables))
        return [(section, subject, caption, to_svg(figure)) for section, subject, caption, figure in drawn]
