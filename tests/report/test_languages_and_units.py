import ast
import re
import runpy
from pathlib import Path
from string import Formatter

import pytest
from python_calamine import CalamineWorkbook

from resguardo.report.display_units import UNIT, US
from resguardo.report.language import Display, catalogue, displayed, say
from support import CFS, FT, ROOT, one

SPANISH = catalogue("es")


def fields(template):
    return {(name, style) for _, name, style, _ in Formatter().parse(template) if name is not None}


def quantities(template):
    """Each field that a unit follows, and the unit that ends a label: these are what gets converted."""
    return {*re.findall(rf"\{{(\w+)(?::[^{{}}]*)?\}} {UNIT}", template), *re.findall(rf", {UNIT}$", template)}


def test_every_message_has_its_spanish_and_none_is_left_over():
    messages = runpy.run_path(str(ROOT / "scripts/messages.py"))["find_messages"]()
    assert [text for text in messages if not SPANISH.get(text)] == []
    assert sorted(SPANISH.keys() - messages.keys()) == []


def test_every_text_is_marked_and_written_whole():
    """Babel cannot see a text that is put together at run time, or kept in a variable without `N_`."""
    positions = {"phrase": 0, "say": 0, "N_": 0, "refuse": 0}
    positions |= dict.fromkeys(("error", "unsafe", "safe", "neutral", "voiding", "info"), 1)
    unfit = []
    for path in (path for folder in ("src", "flows", "tasks") for path in (ROOT / folder).rglob("*.py")):
        for scope in (node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.FunctionDef)):
            calls = [node for node in ast.walk(scope) if isinstance(node, ast.Call)]
            named = [(call, positions.get(getattr(call.func, "id", None), len(call.args))) for call in calls]
            texts = [text for call, position in named for text in call.args[position : position + 1]]
            names = {text.id for text in texts if isinstance(text, ast.Name)}
            kept = [
                node.value
                for node in ast.walk(scope)
                if isinstance(node, ast.Assign) and getattr(node.targets[0], "id", None) in names
            ]
            wrong = [text for text in texts + kept if isinstance(text, ast.JoinedStr | ast.BinOp)]
            wrong += [text for text in kept if isinstance(text, ast.Constant) and text.value not in SPANISH]
            unfit += [
                f"{path.name}:{text.lineno}"
                for text in wrong
                if " " in re.sub(r"{.*?}", "", ast.unparse(text)).strip("' ")
            ]
    assert unfit == []


@pytest.mark.parametrize("parts", [fields, quantities, lambda text: set(re.findall("`[^`]+`", text))])
def test_a_translation_keeps_the_values_units_and_keys(parts):
    assert [english for english, spanish in SPANISH.items() if parts(english) != parts(spanish)] == []


@pytest.mark.parametrize(
    ("unit", "in_si"),
    [
        # NIST Special Publication 811, appendix B.
        *(("m", 0.3048), ("mm", 25.4), ("km", 1.609344), ("ha", 0.4046873), ("km²", 2.589988)),
        *(("hm³", 1.233489e-3), ("m³/s", 2.831685e-2), ("kg", 0.4535924), ("kPa", 6.894757), ("kN", 4.448222)),
        *(("MPa", 6.894757e-3), ("kN/m", 14.59390), ("kN/m³", 0.1570875), ("m²/s", 9.290304e-2)),
    ],
)
def test_us_units_match_the_published_factors(unit, in_si):
    assert US[unit].factor * in_si == pytest.approx(1, rel=1e-5)


def test_numbers_follow_the_language_and_units_and_keep_their_precision():
    text, values = "{low:.2f} to {high:.2f} m, {flow:,.0f} m³/s", {"low": 3.048, "high": 30.48, "flow": 1000.0}
    with displayed(Display("en", "us")):
        assert say(text, **values) == "10.00 to 100.00 ft, 35,315 cfs"
    with displayed(Display("es", "si")):
        assert say(text, **values) == "3,05 to 30,48 m, 1\u202f000 m³/s"


def test_a_report_in_us_units_converts_what_it_shows_and_stores_si(site):
    in_si, in_us = site.run(), site.run(report=True, units="us")
    assert in_us["routings"] == in_si["routings"]
    routed = one(in_si["routings"], return_period_yr=1000)
    page = Path(in_us["report"]).read_text(encoding="utf-8")
    assert f"{routed['peak_level_m'] / FT:.2f}" in page
    assert re.findall(rf"(?:\d |, ){UNIT}", re.sub(r'<style>.*</style>|base64,[^"]+', "", page, flags=re.S)) == []
    book = CalamineWorkbook.from_path(in_us["workbook"])
    cells = [cell for name in book.sheet_names for row in book.get_sheet_by_name(name).to_python() for cell in row]
    numbers = [cell for cell in cells if isinstance(cell, float)]
    for value in (routed["peak_level_m"] / FT, routed["peak_inflow_m3s"] / CFS):
        assert pytest.approx(value) in numbers


def test_spanish_changes_the_words_of_findings_and_no_result(site):
    english, spanish = site.run({"levels.crest": 102}), site.run(language="es")
    assert [check["margin"] for check in spanish["checks"]] == [check["margin"] for check in english["checks"]]
    assert english["findings"]
    for before, after in zip(english["findings"], spanish["findings"], strict=True):
        assert before["code"] == after["code"] and before["message"] != after["message"]
