import ast
import importlib
import re
import subprocess
import sys
from collections import Counter

import pytest

from support import ROOT

# A module may import from its own layer and those before it.
LAYERS = [
    {"findings", "names", "disk", "compiling"},
    {"methods"},
    {"units", "sources", "workspace", "verdict"},
    {"shared_tables"},
    {"records", "store"},
    {"dam", "report"},
    {"tasks"},
    {"flows"},
    {"api"},
    {"cli", "__init__", "__main__"},
]
# Each subject has this one name, in every layer, in the report, in the tests and in the manual.
SUBJECTS = {
    *("records", "frequency", "estimates", "storms", "runoff", "floods", "spillways", "routing", "rules", "waves"),
    *("chutes", "pool_levels", "dam_body", "risk", "remedies"),
}
# The folders that are divided by subject, each with its other folders, which serve all subjects.
DIVIDED = {
    "src/resguardo/methods": set(),
    "src/resguardo/dam": {"reading"},
    "src/resguardo/report/sections": set(),
    "tasks": {"checks", "doubts"},
    "tests": {"cases", "checks", "cli", "dam", "flows", "promises", "report", "support", "whole_dams"},
}
MOST_MODULES = 15
REGISTERS = ("distributions", "agencies")  # of like things, which may be many
RANK = {name: rank for rank, layer in enumerate(LAYERS) for name in layer}


def imports():
    """Part of the package, file and imported module, for every import."""
    for base, folder in (("src/resguardo", ""), ("", "flows"), ("", "tasks")):
        for path in (ROOT / base / folder).rglob("*.py"):
            part = path.relative_to(ROOT / base).parts[0].removesuffix(".py")
            for node in ast.walk(ast.parse(path.read_bytes())):
                if isinstance(node, ast.Import):
                    yield from ((part, path, alias.name) for alias in node.names)
                elif isinstance(node, ast.ImportFrom):
                    yield from ((part, path, f"{node.module}.{alias.name}") for alias in node.names)


def test_imports_run_one_way():
    inner = [(part, path, name) for part, path, name in imports() if name.startswith("resguardo.")]
    assert len(inner) > 100
    assert [(path, name) for part, path, name in inner if RANK[name.split(".")[1]] > RANK[part]] == []


@pytest.mark.parametrize("folder", DIVIDED)
def test_each_subject_has_one_name(folder):
    inner = {path.name for path in (ROOT / folder).iterdir() if path.is_dir() and any(path.glob("*.py"))}
    assert inner - DIVIDED[folder] <= SUBJECTS


def test_every_subject_has_its_stages_its_tests_and_its_page():
    assert {page.stem for page in (ROOT / "docs/subjects").iterdir()} == SUBJECTS
    assert [name for name in SUBJECTS if not (ROOT / "tasks" / name / "stages.py").exists()] == []
    assert [name for name in SUBJECTS if not any((ROOT / "tests" / name).glob("test_*.py"))] == []


def test_no_folder_has_too_many_modules():
    modules = (path for folder in ("src", "flows", "tasks") for path in (ROOT / folder).rglob("[!_]*.py"))
    counts = Counter(path.parent for path in modules if path.parent.name not in REGISTERS)
    assert {folder: count for folder, count in counts.items() if count > MOST_MODULES} == {}


def test_methods_know_no_files_workflow_or_plots():
    libraries = {name.split(".")[0] for part, _, name in imports() if part == "methods"}
    assert libraries <= {
        "resguardo",
        "numpy",
        "scipy",
        "shapely",
        "itertools",
        "concurrent",
        "graphlib",
        "heapq",
        "numba",
        "abc",
        "collections",
        "dataclasses",
        "contextlib",
        "functools",
        "math",
        "typing",
    }


def test_the_command_line_loads_no_heavy_library():
    code = "import sys, resguardo.cli.commands; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert {"prefect", "pandas", "numpy", "great_expectations"}.isdisjoint(loaded)


def test_the_benchmarks_import_only_what_exists():
    """No test runs them, and some of their imports are in the text of a child program."""
    text = "\n".join(path.read_text(encoding="utf-8") for path in (ROOT / "benchmarks").glob("*.py"))
    found = re.findall(r"from (resguardo[\w.]*) import (\([^)]*\)|[\w, ]+)", text)
    assert len(found) > 10
    for module, names in found:
        for name in re.findall(r"(?<!as )\b(?!as\b)\w+", names):
            assert hasattr(importlib.import_module(module), name) or importlib.import_module(f"{module}.{name}")
