from pathlib import Path

import pandas as pd
import pytest

from support import codes, errors, one

WIDER = {"outlets": {"spillway": {"length": 80}}}


def rows_of(result, table, alternative):
    return [row for row in result[table] if row["alternative"] == alternative]


def test_an_alternative_is_judged_like_a_dam_built_that_way_and_never_counts(site):
    built = site.run({"levels.crest": 102.2, "outlets.spillway.length": 80})
    result = site.run({"levels.crest": 102.2, "alternatives.wider": WIDER}, report=True)
    assert (result["status"], built["status"]) == ("fail", "pass")
    proposed = rows_of(result, "checks", "wider")
    assert [check["margin"] for check in proposed] == [check["margin"] for check in built["checks"]]
    assert not any(row["governs"] for row in [*proposed, *rows_of(result, "routings", "wider")])
    assert pd.read_parquet(result["tables"]["alternatives"])["status"].tolist() == ["pass"]
    assert 'id="alternatives"' in Path(result["report"]).read_text(encoding="utf-8")


def test_a_failing_alternative_leaves_a_pass_alone(site):
    result = site.run({"alternatives.lower": {"levels": {"crest": 101}}})
    assert result["status"] == "pass"
    assert "fail" in {check["status"] for check in rows_of(result, "checks", "lower")}


def test_an_empty_key_removes_and_a_kind_replaces(site):
    release = {"kind": "constant", "flow": 500, "reliable_in_flood": True}
    changes = {"replaced": {"outlets": {"spillway": release}}, "moved": {"outlets": {"spillway": None, "new": release}}}
    result = site.run({"alternatives": changes})
    for name in changes:
        routing = one(rows_of(result, "routings", name), return_period_yr=1000)
        assert routing["peak_outflow_m3s"] == pytest.approx(500)


def test_a_mistake_in_an_alternative_is_refused_at_its_own_line(site):
    file = site.dam({"alternatives.wider": {"outlets": {"spillway": {"lenght": 80}}}})
    [problem] = errors(site.run())
    assert problem["key"] == "alternatives.wider.outlets.spillway.lenght"
    assert "lenght" in file.read_text(encoding="utf-8").splitlines()[problem["line"] - 1]
    assert "Did you mean 'length'" in problem["message"]


def test_alternatives_do_not_nest(site):
    assert "dam.invalid" in codes(site.run({"alternatives.a": {"alternatives": {"b": WIDER}}}))
