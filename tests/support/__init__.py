"""Reference cases, and a small made-up dam to vary."""

import json
import os
import sys
import time
from copy import deepcopy
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import httpx
import numpy as np
import pandas as pd
import psutil
import pytest
import yaml
from typer.testing import CliRunner

from resguardo.cli.commands import app
from resguardo.findings import BUG
from resguardo.flows.one_dam import evaluate_one
from resguardo.store.runs import Results
from support.verification import Comparison, compared

ROOT = Path(__file__).parent.parent.parent
FT = 0.3048
CFS = FT**3
ACRE_FT = 43560 * CFS


class Case(dict):
    """A mapping of a case file. The keys that describe it are set apart in `about`, and pass to those inside it."""

    DESCRIPTIONS = ("title", "source", "provenance", "provenance_of")

    @classmethod
    def of(cls, node, key, about):
        if isinstance(node, list):
            return [cls.of(item, key, about) for item in node]
        if not isinstance(node, dict):
            return node
        about = about | {name: node[name] for name in cls.DESCRIPTIONS if name in node}
        case = cls({name: cls.of(item, name, about) for name, item in node.items() if name not in cls.DESCRIPTIONS})
        case.key, case.about = key, about
        return case


yaml.SafeDumper.add_representer(Case, yaml.SafeDumper.represent_dict)


@cache
def cases(name):
    return Case.of(yaml.safe_load((ROOT / "tests/cases" / f"{name}.yaml").read_text(encoding="utf-8")), name, {})


def compare(case, quantity, ours, reference, tolerance=None, printed=None, **about):
    """Holds our values to a case's, within the larger of `abs` and `rel`, and notes them for the verification page.

    Empty references were not printed. `printed` is the wrong value that a reference corrects. What comes before the
    last dot of `quantity` is a part of the case.
    """
    __tracebackhide__ = True
    about, tolerance = case.about | about, tolerance or {}
    provenance = about.get("provenance_of", {}).get(quantity, about["provenance"]) if printed is None else "corrected"
    *parts, quantity = quantity.split(".")
    title = ", ".join([about["title"], *(part.replace("_", " ") for part in parts)])
    ours, reference = (np.ravel(values).tolist() for values in (ours, reference))
    printed = np.ravel(printed).tolist() if printed is not None else [None] * len(reference)
    rows = [row for row in zip(ours, reference, printed, strict=True) if not pd.isna(row[1])]
    assert rows, f"{title}: no reference for {quantity}"
    for found, wanted, misprint in rows:
        if isinstance(wanted, str | bool):
            allowed, is_relative, agrees = 0, False, found == wanted
        else:
            allowed = max(tolerance.get("abs", 0), tolerance.get("rel", 0) * abs(wanted))
            is_relative, agrees = allowed > tolerance.get("abs", 0), abs(found - wanted) <= allowed
        assert agrees, f"{title}: {quantity} is {found}, not {wanted} ± {allowed}"
        values = wanted, found, allowed, is_relative, misprint
        compared.append(Comparison(title, quantity, provenance, about["source"], *values))


def assert_matches(case, **results):
    """For a case with `expected` and `tolerance`, in which a result may have a tolerance of its own."""
    for name, ours in results.items():
        compare(case, name, ours, case["expected"][name], case["tolerance"].get(name, case["tolerance"]))


def assert_values(values, **results):
    """Every one of these values, each with its `tol`."""
    for name, value in values.items():
        assert results[name] == within(value)


class within:  # noqa: N801
    """Equal to what lies within the absolute tolerance of a case's value, as `pytest.approx` is."""

    __array_ufunc__ = __hash__ = None

    def __init__(self, value):
        self.value = value

    def __eq__(self, ours):
        value = self.value
        reference = value.get("expected", value.get("value"))
        compare(value, value.key, ours, reference, {"abs": value["tol"]}, value.get("printed"))
        return True


def reference_file(path):
    folder = os.environ.get("RESGUARDO_REFERENCE_DATA")
    if not folder:
        pytest.skip("RESGUARDO_REFERENCE_DATA is not set")
    return Path(folder) / path


def command(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)


def command_json(*arguments):
    result = command(*arguments, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def one(rows, **wanted):
    """The only row with these values; the base scenario and the central estimate unless told otherwise."""
    defaults = {key: value for key, value in {"scenario": "base", "estimate": "central"}.items() if key in rows[0]}
    [row] = [row for row in rows if all(row[key] == value for key, value in (defaults | wanted).items())]
    return row


def codes(result):
    return {finding["code"] for finding in result["findings"]}


def errors(result):
    return [finding for finding in result["findings"] if finding["severity"] == "error"]


def codes_of(outcome):
    """Of what a method returns."""
    return {finding.code for finding in outcome.findings}


def stored(result, name):
    assert name in result["tables"], errors(result)
    return pd.read_parquet(result["tables"][name])


def stored_rows(result, name):
    return stored(result, name).to_dict("records")


def report_text(result):
    """The report's HTML, with its lines joined."""
    return " ".join(Path(result["report"]).read_text(encoding="utf-8").split())


def gumbel_peaks(years=40, first=1981):
    """Made up: the quantiles of a Gumbel distribution, shuffled."""
    peaks = 50 - 15 * np.log(-np.log((np.arange(years) + 0.5) / years))
    rows = enumerate(np.random.default_rng(1).permutation(peaks), first)
    return "year,peak_m3s\n" + "".join(f"{year},{peak:.2f}\n" for year, peak in rows)


# Made up. The pool has vertical sides and covers 1 km².
DAM = {
    "name": "Made up",
    "type": "concrete_gravity",
    "criteria": {"rules": "nts2", "category": "A"},
    "levels": {"normal": 100, "crest": 105},
    "height": 30,
    "storage": "data/storage.csv",
    "outlets": {"spillway": {"kind": "weir", "crest": 100, "length": 20, "coefficient": 2}},
    "records": {"gauge": {"path": "data/peaks*.csv", "variable": "peak_flow"}},
    "floods": {
        "gauged": {
            "kind": "flow_frequency",
            "record": "gauge",
            "distribution": "gumbel",
            "shape": "data/shape.csv",
        }
    },
    "waves": {"allowance": 1, "seismic": 0, "landslide": 0},
}
FILES = {
    "storage.csv": "level_m,volume_hm3\n80,0\n100,20\n120,40\n",
    "shape.csv": "time_h,flow_m3s\n0,0\n6,100\n18,0\n24,0\n",
    "peaks.csv": gumbel_peaks(),
}


def given(role, peak, **keys):
    return {"kind": "hydrograph", "file": "data/shape.csv", "role": role, "peak": peak, **keys}


class Site:
    """A workspace with the made-up dam. `results` is where `run` keeps its own."""

    def __init__(self, root, results=None):
        self.root = root
        self.results = Results(results or root / "results")
        for name, text in FILES.items():
            self.write(f"data/{name}", text)
        self.dam()

    def write(self, path, content):
        file = self.root / path
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        return file

    def dam(self, changes=None, name="dam"):
        """Write the dam file with changes by dotted key; None removes a key."""
        dam = deepcopy(DAM)
        for key, value in (changes or {}).items():
            *sections, last = key.split(".")
            section = dam
            for part in sections:
                section = section.setdefault(part, {})
            section[last] = deepcopy(value)
            if value is None:
                del section[last]
        return self.write(f"config/dams/{name}.yaml", yaml.safe_dump(dam, sort_keys=False, allow_unicode=True))

    def run(self, changes=None, name="dam", report=False, language="en", units="si"):
        """The stages as the flow runs them, without Prefect."""
        if changes is not None:
            self.dam(changes, name)
        path = f"config/dams/{name}.yaml"
        result = evaluate_one(
            SimpleNamespace(root=self.root, results=self.results.root), name, path, report, None, language, units
        )
        assert BUG not in codes(result), result["findings"][0]["message"]
        return result


def wait_for(condition, seconds=180):
    """The condition's first true value. The limit is there to end a hang, not to measure."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.1)
    return value


def prefect_objects(api_url, kind, **query):
    return httpx.post(f"{api_url}/{kind}/filter", json=query, timeout=60).raise_for_status().json()


def start(*arguments, log, **environment):
    """A command in a process of its own, with its output in a file."""
    inherited = {name: value for name, value in os.environ.items() if name != "PREFECT_API_URL"}
    with log.open("wb") as output:
        command = [sys.executable, "-m", "resguardo", *map(str, arguments)]
        return psutil.Popen(command, stdout=output, stderr=output, env=inherited | environment)
