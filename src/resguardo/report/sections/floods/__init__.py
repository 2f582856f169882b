"""The inflow floods. Its template includes, under each flood, those of frequency, storms, runoff and estimates."""

from resguardo.report.section import ReportSection

SECTION = ReportSection(package=__name__, templates=("floods/floods.html",))
