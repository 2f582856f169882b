"""The yearly probability of overtopping and of other levels."""

from resguardo.findings import phrase
from resguardo.report.section import ReportSection

SECTION = ReportSection(
    package=__name__,
    templates=("risk/risk.html",),
    plots="plots",
    helpers=("probability",),
    check_titles={
        "risk": phrase("Yearly probability"),
        "risk.overtopping": phrase("Yearly probability of overtopping"),
        "risk.overwash": phrase("Yearly probability of overwash"),
        "risk.level": phrase("Yearly probability of reaching a level"),
    },
)
