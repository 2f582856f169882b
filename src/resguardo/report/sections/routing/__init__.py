"""The floods as routed through the reservoir."""

from resguardo.report.section import ReportSection

SECTION = ReportSection(package=__name__, templates=("routing/routing.html",), plots="plots", helpers=("recorded",))
