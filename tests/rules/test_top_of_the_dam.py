"""Crest, core, parapet and settlement, as the freeboard and the dam body each take them."""

from pathlib import Path

import pandas as pd
import pytest

from support import codes, given, one

SHELL = {"slope": 1.6, "crest_width": 4, "friction_angle": 42, "saturated_weight": 21, "stone": 0.6}
# A flood of 700 m³/s lifts the pool to between 105 m and 106.5 m.
DAM = {
    "type": "earthfill",
    "criteria": {"rules": "nc972", "category": "IV"},
    "levels": {"bed": 75, "normal": 100, "crest": 105, "parapet_top": 106.5},
    "settlement": 0,
    "records": None,
    "floods": {"small": given("design", 50), "medium": given("check", 60), "large": given("extreme", 700)},
}
SPANISH = {"criteria": {"rules": "guide4", "category": "C"}, "floods.medium": None}
RULES = """
title: A parapet against waves only
categories: [A]
floods: {design: [{}], check: [{}], extreme: [{}]}
checks:
  - {check: freeboard.design, kind: freeboard, role: design, waves: flood, to_parapet: true, basis: Art. 1}
  - {check: freeboard.check, kind: freeboard, role: check, basis: Art. 2}
  - {check: freeboard.extreme, kind: freeboard, role: extreme, shortfall: warn, basis: Art. 3}
"""


def overflow(result, flood="large"):
    return {
        row["check"]: row["status"]
        for row in result["checks"]
        if (row["check"][:8], row["flood"]) == ("overflow", flood)
    }


def test_a_credited_parapet_holds_the_pool_and_the_check_says_so(site):
    result = site.run(DAM)
    extreme = one(result["checks"], check="freeboard.extreme")
    assert 105 < extreme["level_m"] < 106.5
    assert (extreme["status"], overflow(result)) == ("pass", {})
    assert "only the parapet" in extreme["note"]
    assert [finding["code"] for finding in result["findings"]].count("freeboard.parapet_credited") == 1


def test_a_parapet_credited_against_waves_does_not_save_an_overtopped_earthfill_dam(site):
    site.write("config/rules/own.yaml", RULES)
    result = site.run(DAM | {"criteria": {"rules": "own", "category": "A"}})
    assert (result["status"], overflow(result)) == ("fail", {"overflow.overtopping": "fail"})
    assert "freeboard.parapet_credited" in codes(result)


def test_a_rockfill_shell_is_overtopped_only_above_a_credited_parapet(site):
    rockfill = DAM | {"type": "rockfill", "overflow": SHELL}
    held = site.run(rockfill)
    assert overflow(held) == {"overflow.overtopping": "warn"}
    assert list(pd.read_parquet(held["tables"]["overflow.limits"])["level_m"]) == [106.5, 106.5]
    lost = site.run(rockfill | {"levels.parapet_top": 105.1})
    assert overflow(lost)["overflow.sliding"] == "fail"
    level_m = one(lost["checks"], check="freeboard.extreme")["level_m"]
    assert pd.read_parquet(lost["tables"]["overflow.floods"])["head_m"][0] == pytest.approx(level_m - 105)


def test_a_given_flood_that_overtops_is_not_called_the_probable_maximum(site):
    result = site.run(DAM | {"type": "rockfill", "overflow": SHELL, "levels.parapet_top": None}, report=True)
    section = Path(result["report"]).read_text(encoding="utf-8").split('<h2 id="overflow">')[1].split("<h2")[0]
    assert "<td>large</td>" in section
    assert "probable maximum" not in section


def test_the_core_settles_with_the_crest(site):
    dam = DAM | {"type": "rockfill", "overflow": SHELL, "levels.crest": 106.5, "floods.large.peak": 300}
    level_m = one(site.run(dam)["checks"], check="freeboard.extreme")["level_m"]
    for settlement_m, status in ((0, "pass"), (0.2, "warn")):
        result = site.run(dam | {"levels.core_top": level_m + 0.1, "settlement": settlement_m})
        assert overflow(result) == {"overflow.overtopping": status}
        assert ("freeboard.above_core" in codes(result)) == (status == "warn")


def test_a_crest_that_settles_under_the_pool_is_overtopped(site):
    result = site.run(DAM | SPANISH | {"levels.crest": 106.5, "settlement": 1.5})
    assert overflow(result) == {"overflow.overtopping": "fail"}
    assert "once the crest settles" in one(result["checks"], check="freeboard.extreme")["note"]


def test_what_the_rule_set_does_not_count_is_said(site):
    assert "freeboard.wave_not_counted" in codes(site.run(DAM | {"waves.landslide": 2}))
    found = codes(site.run(DAM | SPANISH | {"waves.landslide": 2}))
    assert "freeboard.wave_not_counted" not in found
    assert "freeboard.parapet_not_credited" in found


def test_a_dam_stores_no_table_of_what_it_does_not_describe(site):
    families = {name.split(".")[0] for name in site.run({"waves": None})["tables"]}
    assert not families & {"waves", "exposure", "sediment", "supply", "sections", "overflow"}
