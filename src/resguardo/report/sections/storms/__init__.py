"""Design storms and the rain over a basin. Its templates are shown under each flood and each record."""

from resguardo.report.section import ReportSection

SECTION = ReportSection(package=__name__, plots="plots")
