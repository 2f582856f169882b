import json
import re
import tomllib
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq
import pytest

from resguardo.store import provenance
from support import FILES, ROOT, given, gumbel_peaks

TWO_FLOODS = {"floods.pmf": given("extreme", 200)}


@pytest.fixture
def site(own_site):
    return own_site


def recomputed(result):
    return {stage["name"] for stage in result["stages"] if not stage["cached"]}


def test_a_second_run_has_every_stage_cached(site):
    first, second = site.run(TWO_FLOODS, report=True), site.run(report=True)
    assert recomputed(first) == {stage["name"] for stage in first["stages"]}
    assert recomputed(second) == set()
    assert second["run"] != first["run"]
    assert [second[part] for part in ("checks", "findings", "tables")] == [
        first[part] for part in ("checks", "findings", "tables")
    ]


def test_the_key_covers_every_declared_library_that_computes_and_those_under_them():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared = {re.match(r"[\w-]+", line)[0].lower() for line in project["dependencies"]}
    under = {"llvmlite", "pydantic-core", "python-dateutil", "flexparser", "contourpy"}
    assert (declared - provenance._NO_PART_IN_RESULTS) | under | {"hecdss", "python"} <= provenance.versions().keys()
    computing = ("src/resguardo/methods", "src/resguardo/records", "src/resguardo/dam", "tasks")
    source = "".join(path.read_text(encoding="utf-8") for one in computing for path in (ROOT / one).rglob("*.py"))
    imported = set(re.findall(r"(?m)^\s*(?:from|import) (\w+)", source))
    assert imported & provenance._NO_PART_IN_RESULTS == set()


def test_an_upgraded_library_recomputes_every_stage(site, monkeypatch):
    site.run()
    monkeypatch.setitem(provenance.versions(), "pyyaml", "99")
    assert not any(stage["cached"] for stage in site.run()["stages"])


def test_a_changed_record_recomputes_only_what_depends_on_it(site):
    site.run(TWO_FLOODS)
    site.write("data/peaks.csv", gumbel_peaks() + "2021,140\n")
    record = {"ingest:records.gauge", "validate:records.gauge"}
    flood = {f"{stage}:floods.gauged" for stage in ("frequency", "hydrographs", "routing", "thresholds")}
    of_the_dam = {
        "reservoir",
        "cases",
        "estimates:estimates",
        "checks:criteria",
        "risk:risk",
        "outlets_review",
        "flood_factor",
        "checks",
    }
    assert recomputed(site.run()) == record | flood | of_the_dam | {"plausibility", "plausibility:floods"}


def test_a_changed_crest_refits_nothing(site):
    site.run()
    stages = {name.partition(":")[0] for name in recomputed(site.run({"levels.crest": 104}))}
    assert stages == {
        "reservoir",
        "routing",
        "thresholds",
        "cases",
        "plausibility",
        "outlets_review",
        "waves",
        "risk",
        "flood_factor",
        "checks",
    }


def test_a_file_saved_again_with_the_same_values_stops_at_validation(site):
    site.run()
    site.write("data/storage.csv", "# Checked\n" + FILES["storage.csv"].replace(",", ";"))
    assert recomputed(site.run()) == {"ingest:storage", "validate:storage"}


@pytest.mark.parametrize("harm", [Path.unlink, lambda path: path.write_bytes(path.read_bytes().replace(b"a", b"b", 1))])
def test_a_deleted_or_damaged_table_is_recomputed(site, harm):
    first = site.run()
    table = Path(first["tables"]["floods.gauged.quantiles"])
    content = table.read_bytes()
    harm(table)
    second = site.run()
    assert recomputed(second) == {"frequency:floods.gauged"}
    assert table.read_bytes() == content
    assert second["checks"] == first["checks"]


@pytest.mark.parametrize("harm", [lambda text: text[:40], lambda text: "[]", lambda text: text.replace("rows", "rowz")])
def test_a_damaged_index_is_recomputed(site, harm):
    first = site.run()
    for entry in (site.root / "results/store/stages").rglob("*.json"):
        entry.write_text(harm(entry.read_text()))
    second = site.run()
    assert "ingest:storage" in recomputed(second)
    assert second["checks"] == first["checks"]


def test_a_run_keeps_its_input_bytes_and_its_versioned_tables(site):
    result = site.run()
    manifest = json.loads((site.root / "results/runs/dam" / result["run"] / "manifest.json").read_bytes())
    digest = manifest["inputs"]["data/peaks.csv"]
    assert (site.root / "results/store/inputs" / digest[:2] / digest).read_text() == FILES["peaks.csv"]
    assert {"config/dams/dam.yaml", "config/rules/nts2.yaml"} <= manifest["inputs"].keys()
    assert {pq.read_schema(path).metadata[b"resguardo_format"] for path in result["tables"].values()} == {b"1"}
    assert manifest["format"] == 1
    assert list(pd.read_parquet(result["tables"]["storage.curve"])["volume_m3"]) == pytest.approx([0, 20e6, 40e6])


def test_refused_input_leaves_earlier_results_untouched(site):
    def results():
        files = (path for folder in ("runs", "store", "latest") for path in (site.root / "results" / folder).rglob("*"))
        return {path: path.read_bytes() for path in files if path.is_file()}

    site.run(report=True)
    before = results()
    site.write("data/peaks.csv", gumbel_peaks() + "2021,-5\n")
    assert site.run()["status"] == "error"
    assert before.items() <= results().items()
    assert len(list((site.root / "results/runs/dam").iterdir())) == 1
