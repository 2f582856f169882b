"""Frequency studies in the reader's language and units."""

import re

import pandas as pd
import pytest

from resguardo.findings import phrase
from resguardo.methods.frequency import DISTRIBUTIONS
from resguardo.report.axis_units import mark_axes
from resguardo.report.language import Display, displayed
from resguardo.report.sections.frequency.plots import paper
from support import CFS, command, command_json
from support.frequency import flood_keys, page_of

OPTIONS = ("--variable=peak_flow", "--distribution=gumbel", "--return-period=100")


def test_fit_prints_us_units_and_its_json_stays_in_si(site):
    path = site.root / "data/peaks.csv"
    [quantile] = command_json("fit", path, *OPTIONS, "--units=us")["fits"][0]["quantiles"]
    assert quantile == command_json("fit", path, *OPTIONS)["fits"][0]["quantiles"][0]
    printed = command("fit", path, *OPTIONS, "--units=us").stdout
    row = re.search(r"(?m)^ *100 .*", printed)[0].replace(",", "").split()
    expected_cfs = [quantile[name] / CFS for name in ("value", "lower", "upper")]
    assert "Quantile, cfs" in printed and [float(cell) for cell in row[1:4]] == pytest.approx(expected_cfs, abs=0.5)


def test_fit_speaks_spanish(site):
    printed = command("fit", site.root / "data/peaks.csv", *OPTIONS, "--lang=es").stdout
    assert all(
        words in printed for words in ("Cuantil, m³/s", "escala 1", "bootstrap paramétrico", "años de información")
    )


def test_every_estimator_has_its_own_title():
    titles = {
        name: str(family.estimator_title(name)) for family in DISTRIBUTIONS.values() for name in family.estimator_names
    }
    assert len(set(titles.values())) == len(titles)
    assert str(DISTRIBUTIONS["gev"].estimator_title("regional_lmom")) == "L-moments, on the region"


def test_gumbel_paper_has_spanish_marks():
    with displayed(Display("es")):
        figure, axes, _ = paper(pd.DataFrame({"return_period_yr": [2]}), phrase("Flow, m³/s"), 10_000)
        mark_axes(figure)
        labels = [label.get_text() for label in axes.get_xticklabels()]
    assert (labels[0], labels[-1]) == ("1,1", "10\u202f000")


def test_the_report_lists_the_historical_floods(site):
    floods = [{"year": 1920, "lower": 121.3, "upper": 143.7}]
    history = {"periods": [{"first_year": 1900, "last_year": 1980, "threshold": 110}], "floods": floods}
    page = page_of(site.run(flood_keys(history=history), report=True))
    assert re.search(r"known only within limits</caption>.{0,400}>121\.3<.{0,30}>143\.7<", page)
