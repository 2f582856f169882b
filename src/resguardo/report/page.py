"""The report of one run: a single HTML file that needs nothing else, and the same tables for a workbook."""

import html
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined, pass_context
from jinja2.runtime import Context
from markupsafe import Markup

from resguardo.findings import N_, Phrase, from_json, phrase
from resguardo.methods.frequency import DISTRIBUTIONS
from resguardo.methods.frequency.fitting import CONFIDENCE, RESAMPLES
from resguardo.report import check_titles, words
from resguardo.report.filters import FILTERS, HEADING
from resguardo.report.grid import Grid, grid
from resguardo.report.language import current_display, say, translated
from resguardo.report.sections.remedies.titles import remedy_sentence, remedy_title
from resguardo.report.sections.risk import probability
from resguardo.report.sections.routing import recorded
from resguardo.report.views import as_built, of_alternative
from resguardo.store.artefacts import Store, Tables
from resguardo.store.runs import Manifest
from resguardo.verdict import governing_check

_ROWS = ("checks", "routings", "thresholds", "findings", "figures", "doubts")


@dataclass(frozen=True)
class Report:
    page: str
    sheets: dict[str, list[Grid]]  # by the heading that they stand under


def render_report(manifest: Manifest, store: Store, changes: Mapping[str, Any] | None = None) -> Report:
    """`changes` are those since the run before, if there was one."""
    grids: list[Grid] = []
    stored = Tables(store, manifest.tables)

    def parts_of(tables: Tables, dam: Mapping[str, Any]) -> dict[str, Any]:
        rows = {name: tables.rows(name) if name in tables else [] for name in _ROWS}
        return {"dam": dam, "tables": tables, "governing": governing_check(rows["checks"]), **rows}

    def alternative(row: Mapping[str, Any], template: str) -> Markup:
        """A section of the report, as it would be with the alternative built."""
        own = parts_of(of_alternative(stored, row["alternative"]), from_json(row["settings"]))
        section = _render(template, run=manifest, grids=grids, **own)
        return Markup(re.sub(r' id="[\w-]+"', "", re.sub(r"<(/?)h[23]\b", r"<\1h4", section)))

    own = parts_of(as_built(stored), manifest.settings)
    page = _render("report.html", run=manifest, grids=grids, changes=changes, alternative=alternative, **own)
    sheets: dict[str, list[Grid]] = {}
    title = say("Verdict")
    for _, heading, number in re.findall(rf'{HEADING}|<table data-grid="(\d+)"', page):
        title = html.unescape(heading) or title
        if number:
            sheets.setdefault(title, []).append(grids[int(number)])
    return Report(page, sheets)


def render_portfolio(name: str, rows: list[dict[str, Any]]) -> str:
    return _render("portfolio.html", name=name, rows=rows, grids=[])


def _render(template: str, **values: Any) -> str:
    environment = _environment()
    # The macros are made anew for each page, so that they add its tables to its own `grids`.
    parts = environment.get_template("parts.html").make_module({"grids": values["grids"]})
    page = environment.get_template(template).render(parts=parts, language=current_display().language, **values)
    return re.sub(r"\n\s*\n", "\n", page)


@pass_context
def _tabulate(context: Context, *arguments: Any) -> tuple[int, Grid]:
    made, grids = grid(*arguments), context.get("grids", [])
    grids.append(made)
    return len(grids) - 1, made


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=ChoiceLoader([PackageLoader("resguardo.report", folder) for folder in ("templates", "sections")]),
        autoescape=True,
        undefined=StrictUndefined,
        lstrip_blocks=True,
        finalize=lambda value: say(value) if isinstance(value, Phrase) else value,
    )
    environment.globals |= {"words": words, "say": say, "N_": N_, "phrase": phrase, "translated": translated}
    environment.globals |= {
        "tabulate": _tabulate,
        "probability": probability,
        "recorded": recorded,
        "title_of": check_titles.title_of,
    }
    environment.globals |= {"remedy_title": remedy_title, "remedy_sentence": remedy_sentence}
    environment.globals |= {"laws": DISTRIBUTIONS, "confidence": CONFIDENCE, "resamples": RESAMPLES}
    environment.filters |= FILTERS
    return environment
