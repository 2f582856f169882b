"""Wind, waves and freeboard, and the cross-section beside the verdict."""

from resguardo.report.section import ReportSection

SECTION = ReportSection(package=__name__, templates=("waves/waves.html",), plots="plots")
