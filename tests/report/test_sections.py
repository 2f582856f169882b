"""How the report is put together from its sections and their tables."""

import re

import pytest

from resguardo.report.grid import grid, optional
from resguardo.report.sections import SECTIONS
from support import ROOT

REPORT = ROOT / "src/resguardo/report"
ROWS = [{"year": 1990, "flow_m3s": None}, {"year": 1991, "flow_m3s": None, "days": 360}]


def test_a_mistyped_column_is_an_error():
    with pytest.raises(KeyError, match=r"'Maxima' has no column yaer\. Its columns are year, flow_m3s"):
        grid("Maxima", ROWS, [("Year", "yaer")])


def test_a_column_that_is_optional_or_empty_is_left_out():
    columns = [("Year", "year"), ("Flow", "flow_m3s"), ("Rain", optional("rain_mm")), ("Days", optional("days"))]
    shown = {column.header: column.values for column in grid("Maxima", ROWS, columns).columns}
    assert shown == {"Year": [1990, 1991], "Days": [None, 360]}


def test_every_optional_column_is_written_by_some_stage():
    """A mistyped one would vanish in silence. A stage may build the name by adding an ending to a shorter one."""
    sources = [*(ROOT / "tasks").rglob("*.py"), *(ROOT / "src/resguardo/methods").rglob("*.py")]
    written = {word for path in sources for word in re.findall(r"\w+", path.read_text(encoding="utf-8"))}
    texts = (path.read_text(encoding="utf-8") for path in REPORT.rglob("*.html"))
    keys = {key for text in texts for key in re.findall(r'optional\("(\w+)"\)', text)}
    assert len(keys) > 30
    assert [key for key in keys if not {key, re.sub("_(m3s|mm|m|radius_m)$", "", key)} & written] == []


def test_every_folder_is_listed_once_with_its_figures():
    folders = [path.parent for path in REPORT.glob("sections/*/__init__.py")]
    listed = [(section.package.rpartition(".")[2], bool(section.plots)) for section in SECTIONS[:-1]]
    assert sorted(listed) == sorted((folder.name, (folder / "plots.py").exists()) for folder in folders)


def test_no_check_has_a_title_in_two_sections():
    names = [name for section in SECTIONS for name in section.check_titles]
    assert len(names) == len(set(names))


def test_no_section_writes_a_main_heading_of_its_own():
    """Only `parts.heading` gives a heading its link and its sheet."""
    assert [path.name for path in REPORT.glob("sections/*/*.html") if "<h2" in path.read_text(encoding="utf-8")] == []
