"""Wind, waves and freeboard, and the cross-section beside the verdict."""

from resguardo.findings import phrase
from resguardo.report.section import ReportSection

SECTION = ReportSection(
    package=__name__,
    templates=("waves/waves.html",),
    plots="plots",
    helpers=("wave_methods",),
    check_titles={"waves.overtopping": phrase("Discharge that waves throw over the crest")},
)
