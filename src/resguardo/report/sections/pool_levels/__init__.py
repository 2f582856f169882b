"""Sediment and the conservation level."""

from resguardo.report.section import ReportSection

SECTION = ReportSection(package=__name__, templates=("pool_levels/pool_levels.html",), plots="plots")
