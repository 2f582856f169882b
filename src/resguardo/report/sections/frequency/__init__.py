"""Frequency curves and flood volumes. Its templates are shown under each flood."""

from resguardo.report.section import ReportSection

SECTION = ReportSection(package=__name__, plots="plots")
