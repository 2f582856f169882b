"""The report of one run: a single HTML file that needs nothing else, and the same tables for a workbook."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from resguardo.findings import N_, Phrase, from_json, phrase
from resguardo.methods.frequency import DISTRIBUTIONS
from resguardo.methods.frequency.fitting import CONFIDENCE, RESAMPLES
from resguardo.report import words
from resguardo.report.filters import FILTERS
from resguardo.report.grid import Grid, grid, optional
from resguardo.report.language import current_display, say, translated
from resguardo.report.section import ReportSection
from resguardo.report.sections import SECTIONS, title_of
from resguardo.report.views import as_built, of_alternative
from resguardo.store.artefacts import Store, Tables
from resguardo.store.runs import Manifest
from resguardo.verdict import governing_check

_ROWS = ("checks", "routings", "thresholds", "findings", "figures", "doubts")


@dataclass(frozen=True)
class Report:
    page: str
    sheets: dict[str, list[Grid]]  # The key is the heading under which the tables stand.


@dataclass
class _Contents:
    """Collects the headings and the tables that the sections hand over, through the macros of `parts.html`."""

    sheet: str  # This is the latest heading, and so the sheet that takes the next table.
    headings: dict[str, str] = field(default_factory=dict)
    sheets: dict[str, list[Grid]] = field(default_factory=dict)

    def add_heading(self, anchor: str, title: str) -> None:
        self.headings[anchor] = self.sheet = title

    def add_table(self, title: str, rows: Iterable[Mapping[str, Any]], columns: Sequence[Sequence[Any]]) -> Grid:
        table = grid(title, rows, columns)
        if table.columns:
            self.sheets.setdefault(self.sheet, []).append(table)
        return table


def render_report(
    manifest: Manifest, store: Store, outlet_titles: Mapping[str, str], changes: Mapping[str, Any] | None = None
) -> Report:
    """Render the report of a stored run.

    `outlet_titles` gives the title of each `kind` of outlet, because the report may not import the models of the dam
    file. `changes` are those since the previous run, if there was one.
    """
    contents, stored = _Contents(say("Verdict")), Tables(store, manifest.tables)

    def values_of(tables: Tables, dam: Mapping[str, Any], is_nested: bool = False) -> dict[str, Any]:
        rows = {name: tables.rows(name) if name in tables else [] for name in _ROWS}
        about = {"run": manifest, "dam": dam, "tables": tables, "governing": governing_check(rows["checks"])}
        return {
            "parts": _parts(contents=contents, is_nested=is_nested),
            "outlet_titles": outlet_titles,
            **about,
            **rows,
        }

    def alternative(row: Mapping[str, Any], template: str) -> Markup:
        """Renders a template with the results that the dam would have if the alternative were built."""
        own = values_of(of_alternative(stored, row["alternative"]), from_json(row["settings"]), is_nested=True)
        repeated = [section for section in SECTIONS if section.is_in_alternatives]
        return _render(template, sections=lambda: _render_sections(repeated, own), **own)

    values = values_of(as_built(stored), manifest.settings) | {"changes": changes, "alternative": alternative}
    first_screen = _render("verdict.html", **values)
    body = _render_sections(SECTIONS, values)
    page = _render("report.html", first_screen=first_screen, body=body, headings=contents.headings, **values)
    return Report(str(page), contents.sheets)


def render_portfolio(name: str, rows: list[dict[str, Any]], notices: Iterable[str] = ()) -> str:
    return str(_render("portfolio.html", name=name, notices=notices, rows=rows, parts=_parts()))


def _parts(**values: Any) -> Any:
    """The macros are made again for each page, so that they hand its tables to its own contents."""
    return _environment().get_template("parts.html").make_module(values)


def _render_sections(sections: Iterable[ReportSection], values: Mapping[str, Any]) -> Markup:
    return Markup("\n").join(_render(template, **values) for section in sections for template in section.templates)


def _render(template: str, **values: Any) -> Markup:
    text = _environment().get_template(template).render(language=current_display().language, **values)
    return Markup("\n".join(line for line in text.split("\n") if line.strip()))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=ChoiceLoader([PackageLoader("resguardo.report", folder) for folder in ("templates", "sections")]),
        autoescape=True,
        undefined=StrictUndefined,
        lstrip_blocks=True,
        finalize=lambda value: say(value) if isinstance(value, Phrase) else value,
    )
    environment.globals |= {"words": words, "say": say, "phrase": phrase, "N_": N_, "translated": translated}
    environment.globals |= {"title_of": title_of, "optional": optional}
    environment.globals |= {name: section.module(name) for section in SECTIONS for name in section.helpers}
    environment.globals |= {"distributions": DISTRIBUTIONS, "confidence": CONFIDENCE, "resamples": RESAMPLES}
    environment.filters |= FILTERS
    return environment
