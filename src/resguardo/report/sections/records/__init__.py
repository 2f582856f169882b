"""The records of a dam, their gaps and their screening."""

from resguardo.report.section import ReportSection

SECTION = ReportSection(package=__name__, templates=("records/records.html",), plots="plots")
