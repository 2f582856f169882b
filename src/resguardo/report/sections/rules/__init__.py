"""The table of all checks, and the titles of those that rule sets make."""

from resguardo.findings import phrase
from resguardo.report.section import ReportSection

SECTION = ReportSection(
    package=__name__,
    templates=("rules/checks.html",),
    check_titles={
        "freeboard": phrase("Freeboard"),
        "spillway.capacity": phrase("Discharge capacity"),
        "spillway.max_flood_level": phrase("Pool under the maximum flood level"),
        "freeboard.normal": phrase("Freeboard at the normal level"),
        "freeboard.design": phrase("Freeboard in the design flood"),
        "freeboard.floor": phrase("Least freeboard for the dam's category"),
        "freeboard.check": phrase("Freeboard in the check flood"),
        "freeboard.crest": phrase("Crest under the parapet"),
        "freeboard.extreme": phrase("Freeboard in the extreme flood"),
    },
)
