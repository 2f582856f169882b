"""The remedies that would make the dam pass, and the alternatives that the dam file proposes."""

from resguardo.report.section import ReportSection

SECTION = ReportSection(
    package=__name__, templates=("remedies/remedies.html", "remedies/alternatives.html"), helpers=("remedy",)
)
