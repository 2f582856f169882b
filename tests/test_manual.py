"""The manual says what the product does: its examples run, its links lead somewhere, its lists are whole."""

import inspect
import re
import runpy
import shlex
import textwrap
from pathlib import Path

import pytest
from pydantic import ValidationError
from typer.main import get_command

import resguardo
from resguardo.cli.commands import app
from resguardo.dam.model import Dam
from resguardo.dam.reading.yaml_file import read_yaml
from resguardo.dam.rules.rule_set import RuleSet
from resguardo.dam.schedule import WorkspaceSettings
from support import ROOT, command

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*/*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
OTHER_PROGRAMS = ("prefect ", "systemctl ")
REFERENCE = runpy.run_path(str(ROOT / "scripts/reference.py"))
# Where the lines of an example may belong: the file, and what comes before them in it.
PLACES = [
    (Dam, ""),
    (Dam, "floods:\n  "),
    (Dam, "floods:\n  flood:\n    kind: flow_frequency\n    "),
    (Dam, "floods:\n  flood:\n    kind: rainfall_runoff\n    "),
    (Dam, "waves:\n  "),
    (RuleSet, ""),
    (WorkspaceSettings, ""),
]


def text_of(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


def prose_of(page):
    return BLOCK.sub("", text_of(page))


def examples(page, language):
    return [code for found, code in BLOCK.findall(text_of(page)) if found == language]


def first_cells(page):
    """The first word of each table row that starts with code."""
    return re.findall(r"(?m)^\| `(\w+)", text_of(page))


def follow(steps, monkeypatch):
    """Types the commands, saves each file where the sentence before it says, and looks for the output that is shown."""
    printed = ""
    for block in BLOCK.finditer(steps):
        language, code = block.groups()
        if language == "sh":
            for program, *arguments in map(shlex.split, code.splitlines()):
                assert program in ("cd", "resguardo")
                if program == "cd":
                    monkeypatch.chdir(*arguments)
                    continue
                result = command(*arguments)
                assert result.exit_code == 0, result.output
                printed = " ".join(result.stdout.split())
        elif language == "text":
            assert [line for line in code.splitlines() if " ".join(line.split()) not in printed] == [], printed
        else:
            where, path = re.findall(r"(contents|end) of\s`([^`]+)`", steps[: block.start()])[-1]
            with Path(path).open("w" if where == "contents" else "a", encoding="utf-8") as file:
                file.write(code)


def test_the_tutorial_and_then_the_python_examples_run_as_written(tmp_path, monkeypatch, api_url, capsys):
    (tmp_path / "repository").mkdir()
    monkeypatch.chdir(tmp_path / "repository")
    follow(text_of("guide/tutorial.md").partition("## 2.")[2], monkeypatch)
    assert [run["status"] for run in resguardo.history("my_dam")["runs"]] == ["incomplete", "fail"]
    named = re.findall(r"`((?:results|data|config)/[^`]+)`", prose_of("guide/tutorial.md"))
    assert named and [path for path in named if not Path(path).exists()] == []

    for page in PAGES:
        names = {}
        for code in examples(page, "python"):
            exec(code, names)
            assert capsys.readouterr().out, code


def test_the_tutorials_gauge_file_holds_the_peaks_of_bulletin_17c():
    def peaks(file):
        return {year["year"]: year["value"] for year in resguardo.read(ROOT / file)["annual_maxima"] if year["used"]}

    assert peaks("config/template/data/moose_river.txt") == pytest.approx(peaks("data/moose/peaks.csv"))


def mistakes(example):
    """The problems of an example in the place where it has fewest. It may leave keys out."""
    found = []
    for model, before in PLACES:
        indent = before.rpartition("\n")[2]
        file = read_yaml((before + textwrap.dedent(example).replace("\n", f"\n{indent}")).encode())
        try:
            model.model_validate(file.content, context=file.findings)
        except ValidationError as problems:
            file.findings.extend(one for one in problems.errors(include_input=False) if one["type"] != "missing")
        found.append(file.findings)
    return min(found, key=len)


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page, "yaml")], ids=lambda page: page.name)
def test_the_yaml_examples_have_known_keys_and_valid_values(page):
    for example in examples(page, "yaml"):
        if not example.startswith("deployments:"):  # Prefect's own file
            assert mistakes(example) == [], example


@pytest.mark.parametrize("example", ["wavs: {fetch: 1}", "waves: {fetch: 1 kg}", "losses: {curve_numbr: 70}"])
def test_a_wrong_example_would_be_noticed(example):
    assert mistakes(example)


@pytest.mark.parametrize("file", ["dams/my_dam.yaml", "workspace.yaml"])
def test_the_lines_that_the_template_comments_out_are_valid(file):
    template = (ROOT / "config/template/config" / file).read_text(encoding="utf-8")
    uncommented, count = re.subn(r"(?m)^( *)# (?= *[a-z_]+:)", r"\1", template)
    assert count and mistakes(uncommented) == []


def test_the_reference_is_current():
    assert text_of("reference/keys.md") == REFERENCE["page"](), "Run python scripts/reference.py"


def test_the_reference_describes_every_key():
    assert [row for row in text_of("reference/keys.md").splitlines() if row.endswith("|  |")] == []


def test_the_python_page_lists_the_public_names_with_their_arguments():
    assert sorted(first_cells("guide/python.md")) == sorted(resguardo.__all__)
    for name, arguments in re.findall(r"(?m)^\| `(\w+)` \| (`[^|]+)", text_of("guide/python.md")):
        named = set(re.findall(r"`(\w+)`", arguments)) - set(resguardo.__all__)
        assert named <= set(inspect.signature(getattr(resguardo, name)).parameters), name


def test_every_command_is_listed_and_every_option_mentioned_exists():
    commands = get_command(app).commands
    assert sorted(first_cells("reference/commands.md")) == sorted(commands)
    options = {"--help", *(option for one in commands.values() for each in one.params for option in each.opts)}
    for page in PAGES:
        typed = re.findall(r"(?m)^resguardo (?:.*\\\n)*.*", text_of(page))
        quoted = [code for code in re.findall(r"`([^`]+)`", prose_of(page)) if not code.startswith(OTHER_PROGRAMS)]
        mentioned = set(re.findall(r"--[a-z][a-z-]+", " ".join(typed + quoted)))
        assert mentioned - {"--compile-bytecode"} <= options, page.name


@pytest.mark.parametrize("page", ["contributing/architecture.md", "../CONTRIBUTING.md"])
def test_the_pages_for_contributors_name_what_is_in_the_code(page):
    places = re.findall(r"(?:`(\w+)` in )?`((?:src|flows|tasks|tests|config)/[^`]*)`", prose_of(page))
    assert len(places) > 10
    for name, path in places:
        assert (ROOT / path).exists(), path
        assert not name or re.search(rf"(?m)^(class |def )?{name}\b", (ROOT / path).read_text(encoding="utf-8")), name


def links(page):
    found = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose_of(page))
    return [((page.parent / path).resolve() if path else page, anchor) for path, anchor in found]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    for file, anchor in set(links(page)):
        assert file.exists(), file
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", prose_of(file))
            assert anchor in map(REFERENCE["anchor"], headings), f"{file.name}#{anchor}"


def test_the_readme_leads_to_every_page():
    assert {page.resolve() for page in PAGES[1:]} <= {file for file, _ in links(PAGES[0])}
