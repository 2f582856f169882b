"""What a section of the report declares about itself."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import import_module
from types import ModuleType

from resguardo.findings import Phrase


@dataclass(frozen=True, kw_only=True)
class ReportSection:
    """One subject of the report.

    It gives the names of its modules and does not import them, because the command line uses the titles of the checks
    and must start without Matplotlib and pandas.
    """

    package: str
    # The templates that the page shows, in order. They may include others, also those of another section.
    templates: tuple[str, ...] = ()
    # The module of the package whose function `figures(dam, tables)` draws the section's figures.
    plots: str | None = None
    # The modules of the package that templates may call, under these same names.
    helpers: tuple[str, ...] = ()
    # The title of each check, by its name. A name with no dot is a family, and serves the checks that have no title.
    check_titles: Mapping[str, Phrase] = field(default_factory=dict)
    # Whether the section is also drawn and shown for each proposed alternative.
    is_in_alternatives: bool = False

    def module(self, name: str) -> ModuleType:
        return import_module(f"{self.package}.{name}")
