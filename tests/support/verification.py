"""docs/reference/verification.md, written from what the tests marked `reference` compare."""

import hashlib
import math
import re
from collections import defaultdict
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import pytest
import yaml

CASES = Path(__file__).parent.parent / "cases"
PAGE = CASES.parent.parent / "docs/reference/verification.md"
SUBJECTS = {
    "examples": "The example dams, from a dam file",
    "frequency": "Flood frequency",
    "storms": "Design storms",
    "runoff": "Runoff",
    "river": "River routing",
    "reservoir": "Reservoir routing",
    "ratings": "Ratings and outlets",
    "gates": "Gates and gate rules",
    "chutes": "Chutes and terminal structures",
    "criteria": "Design criteria",
    "waves": "Waves and freeboard",
    "stability": "Gravity sections",
    "rockfill": "Rockfill under overflow",
    "risk": "Stage frequency",
}
TABLES = {"published": "Published", "indicative": "Published", "corrected": "Corrected", "recomputed": "Recomputed"}
KINDS = ("Published", "Corrected", "Recomputed")
MOST_ROWS_OF_A_CASE = 3
UNITS = {"m3s": "m³/s", "m2s": "m²/s", "ms": "m/s", "kmh": "km/h", "hm3": "hm³", "m3": "m³", "deg": "°", "pct": "%"}
UNITS |= {"m3s_mm": "m³/s per mm", "cm_s": "cm/s", "acft": "acre-ft", "yr": "years", "per_mm": "per mm"}
UNITS |= {unit: unit for unit in ("m", "mm", "km", "h", "s", "t", "ft", "cfs")}
SYMBOLS = {"h_m", "tau_m", "lambda_m", "q_s"}
GREEK = ("eta", "lambda", "sigma", "tau")
INTRODUCTION = """\
# Verification

The tests make {total:,} comparisons with reference values, and each is within its tolerance.
The references are of three kinds, kept in separate tables:

- **Published**: printed in the source, or the output of the program that it names. Many were read second-hand, as the
  [sources](#sources) say. † marks one that rests on inputs since lost, and is only indicative.
- **Corrected**: the source prints a wrong value, and the reference is a recomputation that replaces it.
- **Recomputed**: an exact solution, or a calculation made apart from resguardo, on the source's inputs. It checks the
  arithmetic, and has no outside authority.

{summary}

Agreement shows that a method is computed as its source computes it, not that it suits a given dam. A method that is
not on this page has no reference case, and is tested only against hand calculations and its own properties.

A row of several values shows the worst: the one that takes the largest share of its tolerance. Symbols and units are
the source's. The inputs are in `tests/cases`. `make verification` writes this page; it needs the data
of rfaR 0.5.1 and of CLASH under `RESGUARDO_REFERENCE_DATA`.
"""


class Comparison(NamedTuple):
    case: str
    quantity: str
    provenance: str
    source: str
    reference: float | str
    ours: float | str
    tolerance: float
    is_relative: bool
    printed: float | None

    @property
    def is_exact(self):
        """But for the rounding of floating point."""
        return self.tolerance <= 1e-9 and not self.is_relative

    @property
    def size(self):
        """Of values that agree equally well, the largest says most."""
        return 0 if isinstance(self.reference, str) else abs(self.reference)

    @property
    def share_of_tolerance(self):
        """Rounded, so that the last bits of a result do not decide which value is the worst."""
        return round(abs(self.ours - self.reference) / self.tolerance, 2) if self.tolerance else 0


compared: list[Comparison] = []


def fingerprint():
    """Of the case files, whatever their line endings."""
    files = sorted(path.relative_to(CASES).as_posix() for path in CASES.rglob("*") if path.suffix in (".yaml", ".csv"))
    files = [name for name in files if not name.startswith("misreads/")]  # The page does not show those.
    text = "".join(name + (CASES / name).read_text(encoding="utf-8") for name in files)
    return f"<!-- cases {hashlib.sha256(text.encode()).hexdigest()[:12]} -->"


class PageWriter:
    """A pytest plugin. It runs only the reference tests, and writes the page if every one of them passes."""

    def __init__(self):
        self.by_subject = defaultdict(list)

    def pytest_collection_modifyitems(self, items):
        items[:] = [item for item in items if item.get_closest_marker("reference")]

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self, item):
        compared.clear()
        try:
            result = yield
        except pytest.skip.Exception as skipped:
            pytest.fail(f"The page needs every case: {skipped}", pytrace=False)
        assert compared, "This test is marked `reference`, but compares nothing with a case."
        self.by_subject[item.get_closest_marker("reference").args[0]] += compared
        return result

    def pytest_sessionfinish(self, exitstatus):
        if exitstatus != pytest.ExitCode.OK:
            return
        if odd := self.by_subject.keys() ^ SUBJECTS.keys():
            pytest.exit(f"The page is not written: no case ran, or no heading is known, for {sorted(odd)}", 1)
        PAGE.write_text(page(self.by_subject), encoding="utf-8", newline="\n")


def page(by_subject):
    sources, everything = {}, [one for subject in SUBJECTS for one in by_subject[subject]]
    left_out = yaml.safe_load((CASES / "left_out.yaml").read_text(encoding="utf-8"))
    lines = ["", "## Not compared", "", *markdown([["Values", "Why not"], *left_out.items()], words=2)]
    for subject, heading in SUBJECTS.items():
        lines += ["", f"## {heading}"]
        for kind in KINDS:
            if comparisons := of_kind(by_subject[subject], kind):
                lines += ["", f"### {kind}", "", *table(comparisons, sources)]
    lines += ["", "## Sources", "", *(f"{number}. {source}" for source, number in sources.items()), "", fingerprint()]
    return INTRODUCTION.format(summary="\n".join(summary(by_subject)), total=len(everything)) + "\n".join(lines) + "\n"


def of_kind(comparisons, kind):
    return [one for one in comparisons if TABLES[one.provenance] == kind]


def summary(by_subject):
    rows = [["Subject", *KINDS]]
    for subject, heading in SUBJECTS.items():
        own, anchor = by_subject[subject], heading.lower().replace(",", "").replace(" ", "-")
        counts = [len(of_kind(own, kind)) for kind in KINDS]
        rows.append([f"[{heading}](#{anchor})", *(f"{count:,}" if count else "–" for count in counts)])
    return markdown(rows, words=1)


def markdown(rows, words):
    """A table whose first `words` columns are text, and the rest numbers."""
    header, *body = rows
    alignment = ["---"] * words + ["--:"] * (len(header) - words)
    return ["| " + " | ".join(map(str, row)) + " |" for row in (header, alignment, *body)]


def grouped(comparisons, field):
    groups = defaultdict(list)
    for one in comparisons:
        groups[getattr(one, field)].append(one)
    return list(groups.values())


def table(comparisons, sources):
    """Of comparisons of one kind, which heads the column of their references."""
    kind = TABLES[comparisons[0].provenance]
    with_printed = kind == "Corrected"
    rows = [["Case", "Quantity", "Values", *["Printed"] * with_printed, kind, "Ours", "Tolerance", "Source"]]
    for of_case in grouped(comparisons, "case"):
        by_quantity = grouped(of_case, "quantity")
        is_folded = len(by_quantity) > MOST_ROWS_OF_A_CASE and not with_printed
        for index, group in enumerate([of_case] if is_folded else by_quantity):
            worst = max(group, key=lambda one: (one.share_of_tolerance, one.size))
            name = in_words(worst.quantity) + " †" * (worst.provenance == "indicative")
            numbers = [sources.setdefault(own[0].source, len(sources) + 1) for own in grouped(group, "source")]
            rows.append(
                [
                    "" if index else worst.case,
                    f"{len(by_quantity)} quantities; worst: {name}" if is_folded else name,
                    len(group),
                    *([as_given(worst.printed)] if with_printed else []),
                    as_given(worst.reference),
                    our_value(worst),
                    tolerance(worst),
                    ", ".join(map(str, numbers)),
                ]
            )
    return markdown(rows, words=2)


def in_words(quantity):
    """A name such as peak_outflow_m3s is spelled out; a symbol such as h_m or k_W stays."""
    name, unit = re.fullmatch(rf"(.+?)(?:_({'|'.join(UNITS)}))?", quantity).groups()
    if unit and quantity not in SYMBOLS:
        return f"{name.replace('_', ' ')}, {UNITS[unit]}"
    first = quantity.partition("_")[0]
    return quantity if len(first) < 3 or first in GREEK else quantity.replace("_", " ")


def as_given(value):
    return str(value) if isinstance(value, str | bool) else f"{Decimal(f'{value:.10g}'):,f}"


def our_value(one):
    """To the reference's last digit, or a tenth of the tolerance if that is finer."""
    if one.is_exact:
        return as_given(one.ours)
    given = -Decimal(f"{one.reference:.10g}").as_tuple().exponent
    decimals = max(given, 1 - math.floor(math.log10(one.tolerance) + 1e-9))
    return f"{round(one.ours, decimals) + 0:,.{decimals}f}"


def tolerance(one):
    if one.is_relative:
        return f"{100 * one.tolerance / abs(one.reference):.3g} %"
    return "exact" if one.is_exact else as_given(one.tolerance)
