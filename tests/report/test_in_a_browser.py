"""The examples' reports and the portfolio, in both languages."""

import base64
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from resguardo.api.scaffold import copy_examples
from resguardo.flows.ranking import rank_dams
from resguardo.report.language import Display, displayed
from resguardo.workspace import Workspace
from support import Site
from support.browsing import chromium

EXAMPLES = ("cachi", "bachoco", "moose")
PAGES = [(name, language) for language in ("en", "es") for name in (*EXAMPLES, "portfolio")]
ENGLISH = re.compile(
    r"(?<![\w.`/-])(?:the|and|with|from|is|are|by|for|not|than|under|above|years?|flood|level|peak|flow|yes|its|at)"
    r"(?![\w.`/:-])",
    re.IGNORECASE,
)
# Keys and codes are the same in every language.
PROSE = """() => {
    document.querySelectorAll("details").forEach(fold => fold.open = true);
    document.querySelectorAll("code, pre, .digests").forEach(key => key.remove());
    return document.body.innerText;
}"""


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("examples"))
    (site.root / "config/dams/dam.yaml").unlink()
    workspace, found = Workspace(site.root), {}
    copy_examples(workspace)
    for language in ("en", "es"):
        for name in EXAMPLES:
            found[name, language] = Path(site.run(name=name, report=True, language=language)["report"])
        with displayed(Display(language)):
            rank_dams(workspace, "ejemplos")
        found["portfolio", language] = (workspace.results / "portfolio.html").rename(
            workspace.results / f"{language}.html"
        )
    return found


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def tab(browser):
    with browser.new_context(viewport={"width": 360, "height": 740}) as context:
        yield context.new_page()


@pytest.mark.parametrize(("name", "language"), PAGES)
def test_a_page_asks_for_nothing_logs_nothing_and_fits_a_phone(pages, tab, name, language):
    address, requests, complaints = pages[name, language].as_uri(), [], []
    tab.on("request", lambda request: requests.append(request.url))
    tab.on("console", lambda message: complaints.append(message.text))
    tab.on("pageerror", lambda problem: complaints.append(problem.message))
    tab.goto(address)
    tab.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    assert [url for url in requests if not url.startswith("data:")] == [address]
    assert complaints == []
    assert tab.evaluate("document.documentElement.lang") == language
    assert tab.evaluate("document.documentElement.scrollWidth") <= 360
    assert tab.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    links = tab.eval_on_selector_all("a[href^='#']", "links => links.map(link => link.hash.slice(1))")
    assert set(links) <= set(tab.eval_on_selector_all("[id]", "found => found.map(one => one.id)"))


@pytest.mark.parametrize(("name", "language"), PAGES)
def test_nothing_is_cut_off_on_a4(pages, tab, name, language):
    width_px = round((210 - 2 * 15) / 25.4 * 96)
    tab.set_viewport_size({"width": width_px, "height": 1000})
    tab.emulate_media(media="print")
    tab.goto(pages[name, language].as_uri())
    tab.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    too_wide = "tables => tables.filter(one => one.getBoundingClientRect().right > innerWidth + 1)"
    assert tab.eval_on_selector_all("table", too_wide + ".map(one => one.innerText.slice(0, 60))") == []


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_first_screen_holds_the_verdict_and_the_cross_section(pages, tab, name):
    tab.set_viewport_size({"width": 1366, "height": 900})
    tab.goto(pages[name, "en"].as_uri())
    for part in (tab.locator("#verdict"), tab.locator(".first img")):
        box = part.bounding_box()
        assert box["y"] + box["height"] <= 900
    terms = [term.lower() for term in tab.locator("#verdict dt").all_inner_texts()]
    assert terms == ["governed by", "how sure", "since the last run", "what would fix it"]
    assert tab.locator("#doubts dt").first.inner_text().lower() == "flood factor"


@pytest.mark.parametrize("name", EXAMPLES)
def test_sentences_do_not_run_together(pages, tab, name):
    tab.goto(pages[name, "en"].as_uri())
    assert re.findall(r"\w+[a-z)]\.[A-Z]\w*", tab.evaluate(PROSE)) == []


@pytest.mark.parametrize("name", [*EXAMPLES, "portfolio"])
def test_no_english_is_left_in_spanish(pages, tab, name):
    tab.goto(pages[name, "es"].as_uri())
    drawings = re.findall(r'svg\+xml;base64,([^"]+)', pages[name, "es"].read_text(encoding="utf-8"))
    labels = (text for svg in drawings for text in ElementTree.fromstring(base64.b64decode(svg)).itertext())
    lines = [*re.split(r"[\n\t]", tab.evaluate(PROSE)), *labels]
    assert len(lines) > 20
    assert sorted({line for line in lines if ENGLISH.search(line)}) == []
