"""The verification page stays in step with the cases, and a comparison cannot pass by accident."""

import re

import pytest

from support import Case, cases, compare
from support.verification import CASES, PAGE, SUBJECTS, compared, fingerprint, page

MADE_UP = Case.of({"title": "Made up", "source": "A book", "provenance": "published"}, "made_up", {})


def titles(node):
    if isinstance(node, Case):
        yield node.about.get("title", "")
    if isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from titles(child)


def test_the_page_was_written_from_these_cases():
    assert fingerprint() in PAGE.read_text(encoding="utf-8"), "The cases have changed. Run `make verification`."


def test_every_case_is_on_the_page():
    first_cells = "\n".join(re.findall(r"^\| (.+?) \|", PAGE.read_text(encoding="utf-8"), re.MULTILINE))
    every = {title for file in CASES.glob("*.yaml") for title in titles(cases(file.stem))}
    # This one is reproduced by the tests' copy of the thesis's iteration, and is listed as not compared.
    assert {title for title in every if title not in first_cells} == {"Velocities (Appendix 5.2)"}


@pytest.mark.parametrize("ours", [9.8, 10.2, float("nan")])
def test_a_value_outside_its_tolerance_fails(ours):
    with pytest.raises(AssertionError, match="not 10 ±"):
        compare(MADE_UP, "level_m", ours, 10, {"abs": 0.1, "rel": 0.01})


def test_the_page_shows_the_worst_value_and_keeps_the_kinds_apart():
    compared.clear()
    compare(MADE_UP, "level_m", [1.01, 2.08, 3.02], [1, 2, 3], {"abs": 0.1})
    compare(MADE_UP, "level_m", 4, 4, {"abs": 0.1}, provenance="recomputed")
    text = page({subject: compared if subject == "waves" else [] for subject in SUBJECTS})
    sections = {section.partition("\n")[0]: section for section in re.split(r"\n#+ ", text)}
    assert "| level, m | 3 | 2 | 2.08 | 0.1 |" in sections["Published"]
    assert "| level, m | 1 | 4 | 4.00 | 0.1 |" in sections["Recomputed"]
    assert "(#waves-and-freeboard) | 3 | – | 1 |" in text
