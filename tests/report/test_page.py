import base64
import html
import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from resguardo.flows.ranking import rank_dams
from resguardo.report import markdown
from resguardo.workspace import Workspace
from support import DAM, one

HOSTILE = "<script>alert(1)</script> $x^$ {y}"


def page_of(result):
    return Path(result["report"]).read_text(encoding="utf-8")


def sheet_cells(result, name):
    sheet = CalamineWorkbook.from_path(result["workbook"]).get_sheet_by_name(name)
    return [cell for row in sheet.to_python() for cell in row]


def test_the_report_opens_with_the_verdict_and_needs_nothing_else(site):
    result = site.run({"levels.crest": 102}, report=True)
    page = page_of(result)
    sections = ["verdict", "records", "floods", "routing", "checks", "findings", "sources"]
    assert [name for name in re.findall(r'id="(\w+)"', page) if name in sections] == sections
    verdict = page[page.index('id="verdict"') : page.index('id="records"')]
    worst_m = min(check["margin"] for check in result["checks"] if check["governs"] and check["unit"] == "m")
    assert "FAIL" in verdict
    assert f"{worst_m:.2f} m" in verdict
    assert all(link.startswith(("#", "data:")) for link in re.findall(r'(?:src|href)="([^"]*)"', page))
    assert set(re.findall(r'<img [^>]*alt="(\w+)', page)) >= {"Peak", "Record", "Distributions", "Routing"}


def test_names_show_as_typed(site):
    changes = {"name": HOSTILE, "floods": {HOSTILE: DAM["floods"]["gauged"]}, "scenarios": {HOSTILE: {}}}
    page = page_of(site.run(changes, report=True))
    assert "<script>" not in page
    assert "&lt;script&gt;alert(1)&lt;/script&gt;" in page
    figures = [ElementTree.fromstring(base64.b64decode(svg)) for svg in re.findall(r'base64,([^"]+)', page)]
    assert any(HOSTILE in "".join(figure.itertext()) for figure in figures)


@pytest.mark.parametrize(
    ("name", "in_html", "in_markdown"),
    [
        ("<script>alert(1)</script>", "&lt;script&gt;alert(1)&lt;/script&gt;", r"\<script\>alert(1)\</script\>"),
        ("=1+1", "=1+1", "=1+1"),
    ],
)
def test_a_dam_keeps_its_name_in_every_medium(own_site, name, in_html, in_markdown):
    result = own_site.run({"name": name, "floods": {name: DAM["floods"]["gauged"]}}, report=True)
    assert f"<h1>{in_html}</h1>" in page_of(result)
    assert markdown.verdict(result).startswith(f"## {in_markdown}: ")
    rank_dams(Workspace(own_site.root), name)
    portfolio = (own_site.results.root / "portfolio.html").read_text(encoding="utf-8")
    assert f">{in_html}</a>" in portfolio and "<script>" not in portfolio
    assert name in sheet_cells(result, "Verdict") and name in sheet_cells(result, "Checks")
    with zipfile.ZipFile(result["workbook"]) as book:
        assert not any(b"<f>" in book.read(part) for part in book.namelist())


def test_the_workbook_has_every_table_of_the_page_with_all_its_digits(site):
    result = site.run(report=True)
    book = CalamineWorkbook.from_path(result["workbook"])
    cells = [cell for name in book.sheet_names for cell in sheet_cells(result, name)]
    assert set(map(html.unescape, re.findall("<caption>(.*?)</caption>", page_of(result)))) <= set(cells)
    level_m = one(result["routings"], return_period_yr=1000)["peak_level_m"]
    assert pytest.approx(level_m, rel=1e-12) in [cell for cell in cells if isinstance(cell, float)]


def test_the_report_says_what_changed_since_the_last_run(own_site):
    assert "This is the first run." in page_of(own_site.run(report=True))
    page = page_of(own_site.run({"levels.crest": 102}, report=True))
    assert re.search("The verdict was (PASS|WARN), with a margin of", page) and "levels.crest: 105 → 102" in page


def test_a_record_shows_its_gaps_its_years_and_the_reasons_for_its_edits(site):
    flows = pd.Series(1.0, pd.date_range("2000-10-01", "2012-09-30"), name="flow_m3s").rename_axis("date")
    flows[flows.index.strftime("%m-%d") == "01-15"] = range(50, 62)
    site.write("data/daily.csv", flows.drop(pd.date_range("2001-03-01", "2001-04-30")).to_csv())
    edit = {"date": "2005-06-01", "reason": "Logger <tested> that day"}
    record = {"path": "data/daily.csv", "variable": "daily_flow", "exclude": [edit]}
    page = page_of(site.run({"records.gauge": record}, report=True))
    section = page[page.index('id="records"') : page.index('id="floods"')]
    for words in ("11 of 12 years used", "62 days, in 2 gaps", "Logger &lt;tested&gt; that day", "Mann-Kendall"):
        assert words in section
    figure = "".join(ElementTree.fromstring(base64.b64decode(re.search(r'base64,([^"]+)', section)[1])).itertext())
    assert all(label in figure for label in ("No values", "Maximum, used", "Incomplete year, not used"))


def test_the_sheets_follow_the_headings_of_the_page(site):
    result = site.run(report=True)
    page = page_of(result)
    headings = re.findall(r'<h2 id="(\w+)">(.*?)</h2>', page)
    assert re.findall(r'<a href="#(\w+)">(.*?)</a>', page[page.index("<nav>") : page.index("</nav>")]) == headings
    sheets = [title for anchor, title in headings if anchor not in ("changes", "stability")]  # These have no table.
    assert CalamineWorkbook.from_path(result["workbook"]).sheet_names == ["Verdict", *sheets]
    assert " hidden>" not in page
