import base64
import re
from pathlib import Path
from xml.etree import ElementTree

from support import DAM

HOSTILE = "<script>alert(1)</script> $x^$ {y}"


def page_of(result):
    return Path(result["report"]).read_text(encoding="utf-8")


def test_the_report_opens_with_the_verdict_and_needs_nothing_else(site):
    result = site.run({"levels.crest": 102}, report=True)
    page = page_of(result)
    assert re.findall(r'id="(\w+)"', page) == [
        "verdict",
        "checks",
        "floods",
        "routing",
        "findings",
        "sources",
    ]
    verdict = page[page.index('id="verdict"') : page.index('id="checks"')]
    worst_m = min(check["margin"] for check in result["checks"] if check["governs"] and check["unit"] == "m")
    assert "FAIL" in verdict
    assert f"{worst_m:.2f} m" in verdict
    assert all(link.startswith(("#", "data:")) for link in re.findall(r'(?:src|href)="([^"]*)"', page))
    assert re.findall(r'<img [^>]*alt="(\w+)', page) == ["Peak", "Laws", "Routing", "Routing"]


def test_names_show_as_typed(site):
    changes = {"name": HOSTILE, "floods": {HOSTILE: DAM["floods"]["gauged"]}, "scenarios": {HOSTILE: {}}}
    page = page_of(site.run(changes, report=True))
    assert "<script>" not in page
    assert "&lt;script&gt;alert(1)&lt;/script&gt;" in page
    first_figure = ElementTree.fromstring(base64.b64decode(re.search(r'base64,([^"]+)', page)[1]))
    assert HOSTILE in "".join(first_figure.itertext())
