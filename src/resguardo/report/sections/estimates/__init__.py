"""Other estimates of the floods, and how they compare."""

from resguardo.report.section import ReportSection

SECTION = ReportSection(package=__name__, templates=("estimates/estimates.html",), plots="plots")
