"""Published routings, each from a dam file."""

import numpy as np
import pandas as pd
import pytest
import yaml

from resguardo.api.scaffold import copy_examples
from resguardo.workspace import Workspace
from support import ACRE_FT, CFS, FT, Site, cases, codes, compare, one, reference_file, within

CACHI, BACHOCO, HMS = cases("cachi")["checks"], cases("bachoco")["corrected"], cases("hec_hms")


@pytest.fixture(scope="module")
def examples(tmp_path_factory, shared_results):
    site = Site(tmp_path_factory.mktemp("examples"), shared_results)
    copy_examples(Workspace(site.root))
    return site


def variant(site, name, change):
    """The example with a change, and without the costly studies that have no part in its routing."""
    dam = yaml.safe_load((site.root / f"config/dams/{name}.yaml").read_bytes())
    dam = {key: value for key, value in dam.items() if key not in ("alternatives", "remedies")}
    change(dam)
    site.write("config/dams/variant.yaml", yaml.safe_dump(dam))
    return site.run(name="variant")


@pytest.mark.reference("examples")
def test_cachi_passes_its_flood_with_everything_open_and_fails_with_a_gate_shut(examples):
    result = examples.run(name="cachi")
    as_built = [routing for routing in result["routings"] if routing["alternative"] is None]
    routing = one(as_built, flood="regional", return_period_yr=10_000)
    published = CACHI["route-spillway-and-outlet"]["values"]
    assert routing["peak_level_m"] == within(published["max_level_m"])
    assert routing["peak_outflow_m3s"] == within(published["peak_outflow_m3s"])
    assert routing["peak_level_time_h"] == within(published["time_of_max_h"])
    extreme = {"check": "freeboard.extreme", "governs": True}
    assert one(result["checks"], **extreme)["margin"] == within(published["freeboard_m"])
    assert one(result["checks"], **extreme, scenario="one_gate")["level_m"] > 996
    assert result["status"] == "fail"
    assert one(as_built, flood="pmf")["peak_level_m"] == within(CACHI["route-pmf-2015"]["values"]["max_level_m"])
    assert one(as_built, estimate="upper")["peak_inflow_m3s"] == pytest.approx(6411)
    proposed = one(result["routings"], flood="regional", return_period_yr=10_000, alternative="auxiliary_spillway")
    assert proposed["peak_level_m"] == within(CACHI["route-both-spillways"]["values"]["max_level_m"])


@pytest.mark.reference("examples")
@pytest.mark.parametrize(("scenario", "name"), [("base", "spillway-and-outlet"), ("no_bottom", "spillway-only")])
def test_cachi_threshold_floods(examples, scenario, name):
    found = one(examples.run(name="cachi")["thresholds"], level="max_flood", scenario=scenario)
    assert found["peak_inflow_m3s"] == within(CACHI[f"threshold-{name}"]["values"]["peak_m3s"])
    assert found["return_period_yr"] == within(CACHI[f"threshold-{name}"]["values"]["return_period_yr"])


@pytest.mark.reference("examples")
def test_cachi_with_a_gate_shut_and_no_flow_over_the_dam(examples):
    result = variant(examples, "cachi", lambda dam: dam.pop("crest_length"))
    routing = one(result["routings"], return_period_yr=10_000, scenario="one_gate")
    assert routing["peak_level_m"] == within(CACHI["route-one-gate-and-outlet"]["values"]["max_level_m"])
    assert {"routing.no_crest_flow", "routing.rating_extrapolated", "routing.storage_extrapolated"} <= codes(result)
    assert "routing.rating_extrapolated" in routing["flags"]


@pytest.mark.reference("examples")
def test_bachoco_project_flood_and_navojoa_rain(examples):
    result = examples.run(name="bachoco")
    routing = one(result["routings"], flood="project")
    assert routing["peak_level_m"] == within(BACHOCO["project_flood.peak_level_m"])
    assert routing["peak_outflow_m3s"] == within(BACHOCO["project_flood.peak_outflow_m3s"])
    freeboard = one(result["checks"], check="freeboard.design", flood="project")
    assert (freeboard["capacity"], freeboard["status"]) == (
        within(BACHOCO["project_flood.available_freeboard_m"]),
        "pass",
    )
    quantiles = pd.read_parquet(result["tables"]["floods.rain.quantiles"]).set_index("return_period_yr")
    assert quantiles["rain_mm"][500] == within(BACHOCO["navojoa.p500_mm"])
    for section in ("ogee", "non_overflow"):
        for check, case in (("stability.sliding", "ordinary"), ("stability.seismic.sliding", "extreme")):
            factor = one(result["checks"], check=check, structure=section, flood=None)["capacity"]
            assert factor == within(cases("gravity")["corrected"][f"{section}.{case}.shear_friction"])


@pytest.mark.reference("examples")
def test_bachoco_with_a_constant_coefficient_and_no_orifices(examples):
    def change(dam):
        dam["outlets"]["spillway"] = {"kind": "weir", "crest": 105.2, "length": 12, "coefficient": 2.262}
        del dam["outlets"]["orifices"]["reliable_in_flood"]

    result = variant(examples, "bachoco", change)
    routing = one(result["routings"], flood="project")
    assert routing["peak_level_m"] == within(BACHOCO["crest_only.peak_level_m"])
    assert routing["peak_outflow_m3s"] == within(BACHOCO["crest_only.peak_outflow_m3s"])
    assert "outlet.not_counted" in codes(result)


def test_moose_passes_its_design_flood_and_is_overtopped_by_its_extreme_one(examples):
    result = examples.run(name="moose")
    failing = {(row["role"], row["check"]) for row in result["checks"] if row["governs"] and row["status"] != "pass"}
    assert {role for role, _ in failing} == {"extreme"}
    assert {("extreme", "freeboard.extreme"), ("extreme", "overflow.sliding")} <= failing
    assert 1000 < one(result["thresholds"], level="crest")["return_period_yr"] < 10_000


def hms_run(site, inputs, inflow, crest_ft, step="1 h"):
    table = str(reference_file(inputs["reservoir"]))
    dam = {
        "levels": {"normal": f"{inputs['initial_stage_ft']} ft", "crest": f"{crest_ft} ft"},
        "height": None,
        "storage": table,
        "outlets": {"all": {"kind": "table", "rating": table}},
        "records": None,
        "floods": {"hms": {"kind": "hydrograph", "role": "design", **inflow}},
        "routing.time_step": step,
    }
    result = site.run(dam)
    return result, pd.read_parquet(result["tables"]["floods.hms.routed"]).set_index("time_h")


def assert_hms(case, routed, stage_ft, outflow_cfs):
    tolerance = case["tolerance"]
    compare(case, "level_ft", routed["level_m"] / FT, stage_ft, {"abs": tolerance["stage_ft"]})
    compare(case, "outflow_cfs", routed["outflow_m3s"] / CFS, outflow_cfs, {"abs": tolerance["outflow_cfs"]})


@pytest.mark.reference("reservoir")
def test_cherry_creek_matches_hec_hms_at_every_hour(site):
    inputs, expected = HMS["cherry_creek"].values()
    _, routed = hms_run(site, inputs, {"file": str(reference_file(inputs["inflow"]))}, crest_ft=5644)
    published = pd.read_csv(reference_file(expected["series"]))
    assert_hms(expected, routed, published["elevation_ft"], published["outflow_cfs"])


def may_1955(site, peak_cfs):
    """The published file, with the zeros that HEC-HMS was given after it."""
    table = pd.read_csv(reference_file(HMS["may_1955"]["input"]["inflow"]))
    flow_cfs = table["Flow"].reindex(range(HMS["may_1955"]["input"]["duration_h"] + 1), fill_value=0)
    site.write("data/may.csv", flow_cfs.rename("flow_cfs").rename_axis("time_h").to_csv())
    return {"file": "data/may.csv", "peak": f"{peak_cfs} cfs"}


@pytest.mark.reference("reservoir")
@pytest.mark.parametrize("run", HMS["may_1955"]["expected"]["runs"], ids=lambda run: str(run["inflow_factor"]))
def test_john_martin_matches_hec_hms(site, run):
    case = HMS["may_1955"]["expected"]
    result, routed = hms_run(site, HMS["may_1955"]["input"], may_1955(site, run["peak_inflow_cfs"]), crest_ft=3881.8)
    peaks, by_hour = routed.max(), run["stage_ft_and_outflow_cfs_by_hour"]
    assert_hms(case, peaks, run["peak_stage_ft"], run["peak_outflow_cfs"])
    assert_hms(case, routed.loc[list(by_hour)], *np.transpose(list(by_hour.values())))
    storage_acft, tolerance = peaks["volume_m3"] / ACRE_FT, {"rel": case["tolerance"]["storage_rel"]}
    compare(case, "peak_storage_acft", storage_acft, run["peak_storage_acft"], tolerance)
    assert ("routing.step_too_long" in codes(result)) == (run["peak_outflow_cfs"] > run["peak_inflow_cfs"])


def test_john_martin_does_not_overshoot_at_the_chosen_step(site):
    _, routed = hms_run(site, HMS["may_1955"]["input"], may_1955(site, 447_280), crest_ft=3881.8, step=None)
    assert routed["outflow_m3s"].max() / CFS == pytest.approx(423_667, rel=0.002)  # SWMM 5.2.4, at 10 s


def test_a_hydrograph_timed_by_date_and_hour_is_read_as_published(site):
    inputs = HMS["may_1955"]["input"]
    inflow = {"file": {"path": str(reference_file(inputs["inflow"])), "units": {"flow": "cfs"}}}
    result, routed = hms_run(site, inputs, inflow, crest_ft=3881.8)
    assert routed["level_m"][120] / FT == pytest.approx(3856.9, abs=0.06)
    assert "routing.still_rising" in codes(result)
