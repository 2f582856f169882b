"""The sections of the report. Each is a folder whose `__init__` declares what it has, and is listed here once."""

from resguardo.findings import phrase
from resguardo.report.language import say
from resguardo.report.section import ReportSection
from resguardo.report.sections import (
    chutes,
    dam_body,
    estimates,
    floods,
    frequency,
    pool_levels,
    records,
    remedies,
    risk,
    routing,
    rules,
    runoff,
    spillways,
    storms,
    waves,
)
from resguardo.report.words import Row
from resguardo.verdict import WHOLE_DAM

# This is the order of the page after the verdict, and of the workbook's sheets.
SECTIONS = (
    records.SECTION,
    floods.SECTION,
    frequency.SECTION,
    storms.SECTION,
    estimates.SECTION,
    routing.SECTION,
    runoff.SECTION,
    spillways.SECTION,
    rules.SECTION,
    waves.SECTION,
    pool_levels.SECTION,
    chutes.SECTION,
    dam_body.SECTION,
    risk.SECTION,
    remedies.SECTION,
    ReportSection(package=__name__, templates=("changes.html", "sources.html")),
)
_CHECK_TITLES = {name: title for section in SECTIONS for name, title in section.check_titles.items()}


def title_of(check: Row) -> str:
    """What a check is called in the report. A check of the user's own rule set takes the title of its family."""
    name, structure = check["check"], check["structure"]
    title = say(_CHECK_TITLES.get(name) or _CHECK_TITLES.get(name.partition(".")[0]) or phrase("Check"))
    return title if structure in WHOLE_DAM else f"{title} ({structure})"
