import pandas as pd
import pytest
import yaml
from hypothesis import given as for_all
from hypothesis import settings
from hypothesis import strategies as st

from resguardo.dam.reading.loading import load_dam
from resguardo.dam.rules.plan import gates_out, plan_for
from resguardo.methods.pool_levels.size import USACE_SIZES, is_large, usace_size
from resguardo.methods.waves.usbr import wind_waves
from resguardo.sources import Sources
from resguardo.tasks.rules import freeboard
from resguardo.tasks.rules.context import Context
from resguardo.tasks.waves.allowance import WaveModel, WaveSettings
from support import ACRE_FT, CFS, FILES, FT, Site, assert_matches, cases, codes, errors, given, one

CASES = cases("criteria")
TYPES = {"concrete": "concrete_gravity", "embankment": "earthfill"}
GATED = {"kind": "weir", "crest": 97, "length": 20, "coefficient": 2, "gates": 2}


def planned(site, inputs, **changes):
    criteria = {"rules": inputs["code"], "category": inputs["category"]}
    site.dam({"type": TYPES[inputs["dam_type"]], "criteria": criteria, **changes})
    file = load_dam(Sources(site.root), "config/dams/dam.yaml")
    return file.dam, plan_for(file.dam, file.rules, storage_m3=20e6)[0]


def governing(result, check, scenario="base", **wanted):
    return one(result["checks"], check=check, governs=True, scenario=scenario, **wanted)


@pytest.mark.reference("criteria")
@pytest.mark.parametrize("name", [name for name, case in CASES.items() if "design" in case["expected"]])
def test_return_periods(site, name):
    design, extreme = planned(site, CASES[name]["inputs"])[1].requirements.values()
    lowest_yr = min([extreme.return_period_yr, *extreme.also_yr])
    assert_matches(
        CASES[name],
        design=design.return_period_yr,
        extreme_min=lowest_yr,
        extreme_max=extreme.return_period_yr,
    )


@pytest.mark.reference("criteria")
def test_gates_out_and_large_dams():
    case = CASES["gates-nts2"]
    assert_matches(case, out=[gates_out(gates, 0.25) for gates in case["inputs"]["gates"]])
    case = CASES["size-classes"]
    sizes = [(height_m, 1e6 * volume_hm3) for height_m, volume_hm3 in zip(*case["inputs"].values(), strict=True)]
    usace = [USACE_SIZES.index(usace_size(*size)) for size in sizes]
    assert_matches(case, usace=usace, spain_large=[is_large(*size) for size in sizes])


@pytest.mark.reference("criteria")
@pytest.mark.parametrize("name", ["freeboard-guide-embankment", "freeboard-nts2-core"])
def test_freeboard_margins(site, name):
    case, inputs = CASES[name], CASES[name]["inputs"]
    levels = {"normal": inputs["nmn"], "crest": inputs["crest"], "core_top": 103.9}
    waves = {"allowance": {"normal": inputs["wave_normal"], "flood": inputs["wave_flood"]}}
    dam, plan = planned(site, inputs, levels=levels, settlement=inputs["settlement"], waves=waves)
    context = Context(dam, WaveModel(WaveSettings.of(dam), {}))
    pools = {"design": inputs["nap"], "extreme": inputs["nae"]}
    outcomes = {
        rule.check.partition(".")[2]: freeboard.check(
            rule, context, rule.role and dict.fromkeys(("checked_level_m", "peak_level_m"), pools[rule.role])
        )
        for rule in plan.checks
        if rule.kind == "freeboard"
    }
    assert_matches(case, **{f"margin_{pool}": outcomes[pool].margin for pool in ("normal", "design", "extreme")})
    assert outcomes["extreme"].status == "fail"
    assert_matches(case, reference=pools["design"] + outcomes["design"].capacity)
    if "margin_floor" in case["expected"]:
        [rule], floor = [rule for rule in plan.checks if rule.check == "freeboard.floor"], outcomes["floor"]
        assert_matches(case, margin_floor=[floor.margin, floor.capacity - rule.recommended])
        assert floor.status == "warn"


def test_a_sound_dam_passes_and_its_upper_limit_is_only_information(site):
    result = site.run()
    upper = [check for check in result["checks"] if check["estimate"] == "upper"]
    assert result["status"] == "pass"
    assert len(upper) == 4
    assert not any(check["governs"] for check in upper)
    assert (
        one(upper, check="freeboard.design", estimate="upper")["margin"]
        < governing(result, "freeboard.design")["margin"]
    )


@pytest.mark.parametrize(
    ("changes", "check", "key"),
    [
        ({"waves": None}, "freeboard.design", "waves.wind.flood"),
        ({"waves.allowance": {"flood": 1}}, "freeboard.normal", "waves.allowance.normal"),
        ({"type": "rockfill"}, "freeboard.extreme", "levels.core_top"),
        ({"floods": {"project": given("design", 100)}}, "freeboard.extreme", "floods"),
        ({"floods": None}, "freeboard.design", "floods"),
        (
            {"floods.old": given("design", 100, return_period=100), "adopt.design": "old"},
            "freeboard.design",
            "1,000 years",
        ),
    ],
)
def test_a_missing_input_is_never_a_pass(site, changes, check, key):
    result = site.run(changes, report=True)
    found = governing(result, check)
    assert (result["status"], found["status"], found["margin"]) == ("incomplete", "not_evaluated", None)
    assert key in found["note"]


def test_still_water_over_the_crest_fails_whatever_the_wind(site):
    result = site.run({"waves": None, "floods": {"big": given("design", 2000)}})
    assert result["status"] == governing(result, "freeboard.design")["status"] == "fail"


def test_under_nts2_a_margin_of_zero_is_not_enough(site):
    assert governing(site.run({"waves.allowance": {"normal": 5, "flood": 1}}), "freeboard.normal")["status"] == "fail"


def test_waves_from_wind_with_reserve_seismic_waves_and_settlement(site):
    waves = {"wind": "108 km/h", "fetch": 2, "slope": 2, "facing": "riprap", "reserve": 0.3, "seismic": 0.4}
    result = site.run({"waves": waves, "settlement": 0.25})
    expected = wind_waves(30, 2, mean_depth_m=20, slope=2, roughness=0.55)
    check = governing(result, "freeboard.normal")
    assert check["demand"] == pytest.approx(expected.setup_m + expected.runup_m + 0.7)
    assert check["capacity"] == 4.75
    assert governing(result, "freeboard.design")["demand"] == pytest.approx(check["demand"] - 0.4)


def test_the_flood_that_routes_highest_governs_unless_another_is_adopted(site):
    site.write("data/spike.csv", "time_h,flow_m3s\n0,0\n0.2,900\n0.5,0\n5,0\n")
    floods = {"floods.spike": {"kind": "hydrograph", "file": "data/spike.csv", "role": "design"}}
    assert governing(site.run(floods), "freeboard.design")["flood"] == "gauged"
    adopted = site.run({**floods, "adopt.design": "spike"})
    assert governing(adopted, "freeboard.design")["flood"] == "spike"
    assert "adopt.not_highest" in codes(adopted)


def test_floods_and_scenarios_that_do_not_govern_cannot_fail_the_dam(site):
    scenario = {"out_of_service": {"spillway": "all"}}
    changes = {"floods.pmf": given("info", 5000), "scenarios.blocked": {**scenario, "governs": False}}
    result = site.run(changes)
    assert result["status"] == "pass"
    assert "scenario.fails" in codes(result)
    assert one(result["routings"], flood="pmf")["peak_level_m"] > 105
    assert site.run({"scenarios.blocked": scenario})["status"] == "fail"


def test_nts2_shuts_a_quarter_of_the_gates_the_largest_first_under_the_design_flood(site):
    result = site.run({"outlets": {"small": {**GATED, "length": 6, "gates": 4}, "large": {**GATED, "length": 12}}})
    availability = pd.read_parquet(result["tables"]["availability"]).query("scenario == 'gates_out'")
    assert dict(zip(availability["outlet"], availability["shut"], strict=True)) == {"small": 0, "large": 2}
    assert {row["return_period_yr"] for row in result["routings"] if row["scenario"] == "gates_out"} == {1000}
    assert governing(result, "spillway.capacity", "gates_out")["capacity"] == pytest.approx(2 * 6 * 8**1.5)


def test_the_guide_lets_a_lesser_concrete_dam_overflow_with_a_justification(site):
    changes = {"floods.pmf": given("extreme", 900), "crest_length": 100}
    result = site.run({**changes, "criteria": {"rules": "guide4", "category": "B"}})
    assert result["status"] == "warn"
    assert "m³/s/m" in governing(result, "freeboard.extreme")["note"]
    assert site.run({**changes, "criteria": {"rules": "nts2", "category": "B"}})["status"] == "fail"


def test_flow_over_the_crest_follows_the_weir_law(site):
    routing = one(site.run({"floods.pmf": given("extreme", 1500), "crest_length": 100})["routings"], flood="pmf")
    head_m = routing["peak_level_m"] - 105
    assert routing["over_crest_m3s"] == pytest.approx(1.5 * 100 * head_m**1.5, rel=1e-4)
    assert routing["peak_outflow_m3s"] == pytest.approx(routing["over_crest_m3s"] + 40 * (5 + head_m) ** 1.5, rel=1e-4)


def test_the_low_end_of_a_range_needs_a_reason(site):
    criteria = {"rules": "guide4", "category": "A", "return_periods": {"extreme": 5000}}
    assert [error["code"] for error in errors(site.run({"criteria": criteria}))] == ["criteria.no_reason"]
    result = site.run({"criteria": {**criteria, "reason": "Long record"}})
    assert governing(result, "freeboard.extreme")["return_period_yr"] == 5000
    assert "criteria.too_frequent" in codes(site.run({"criteria": {**criteria, "return_periods": {"extreme": 900}}}))


@pytest.mark.parametrize(
    ("changes", "flag"),
    [
        ({"routing.start_level": 97, "waves.allowance": 3.5}, "routing.low_start"),
        ({"outlets.spillway.crest": 96}, "outlet.drains_pool"),  # as when `gates` is forgotten
        ({"floods.gauged.shape": "data/cut.csv", "levels.crest": 103.2}, "routing.still_rising"),
        (
            {"records.gauge": {"path": "data/daily.csv", "variable": "daily_flow"}, "waves.allowance": 4},
            "flood.daily_mean_as_peak",
        ),
    ],
)
def test_a_level_that_may_be_too_low_is_not_a_plain_pass(site, changes, flag):
    site.write("data/cut.csv", "time_h,flow_m3s\n0,0\n6,100\n7,95\n")
    days = pd.date_range("1990-10-01", "2002-09-30")
    site.write("data/daily.csv", pd.DataFrame({"date": days, "flow_m3s": days.year - 1980}).to_csv(index=False))
    result = site.run(changes)
    assert result["status"] == "warn"
    assert flag in governing(result, "freeboard.design")["flags"]


def test_a_coarse_fixed_step_cannot_lower_the_level_that_is_checked(site):
    accurate, coarse = site.run({}), site.run({"routing.time_step": 18})  # the pool peaks between two steps
    level_m = governing(accurate, "freeboard.design")["level_m"]
    assert one(coarse["routings"], return_period_yr=1000)["peak_level_m"] < level_m - 0.01
    assert governing(coarse, "freeboard.design")["level_m"] == level_m
    assert "routing.step_too_long" in codes(coarse)


def test_the_threshold_flood_routed_alone_reaches_the_crest(site):
    found = one(site.run({"levels.crest": 102})["thresholds"], level="crest")
    alone = site.run({"levels.crest": 102, "criteria.rules": "own"} | own_rules(site, found["return_period_yr"]))
    assert one(alone["routings"], role="safety")["peak_level_m"] == pytest.approx(102, abs=0.002)


def own_rules(site, period_yr, **check):
    rules = {
        "title": "Own rules",
        "categories": ["A"],
        "floods": {"safety": [{"return_period": period_yr}]},
        "checks": [{"check": "freeboard.safety", "kind": "freeboard", "role": "safety", "basis": "Art. 3", **check}],
    }
    site.write("config/rules/own.yaml", yaml.safe_dump(rules, sort_keys=False))
    return {"criteria.rules": "own"}


def test_a_rule_set_of_ones_own(site):
    result = site.run(own_rules(site, 750, minimum=4))
    check = governing(result, "freeboard.safety")
    assert (result["status"], check["return_period_yr"], check["demand"], check["basis"]) == (
        "fail",
        750,
        4,
        "Art. 3",
    )


def test_a_role_whose_only_check_lapses_is_refused(site):
    assert "rules.incomplete" in codes(site.run(own_rules(site, 750, under_parapet=True)))


def test_a_faulty_rule_set_is_refused_at_its_own_line(site):
    [error] = errors(site.run(own_rules(site, 750, minimun=4)))
    assert (error["file"], error["line"]) == ("config/rules/own.yaml", 12)
    assert "'minimum'" in error["message"]
    assert "rules.incomplete" in codes(site.run(own_rules(site, 750, when={"material": "embankment"})))


def test_supplied_quantiles_are_prolonged_with_a_flag_and_give_no_limits_unasked(site):
    site.write("data/quantiles.csv", "Periodo de retorno (años);Caudal (m³/s)\n10;80\n100;120,5\n1.000;160\n")
    result = site.run(
        {"floods": {"study": {"kind": "quantiles", "table": "data/quantiles.csv", "shape": "data/shape.csv"}}}
    )
    assert [(row["estimate"], row["flags"]) for row in result["routings"]] == [
        ("central", ""),
        ("central", "flood.quantile_extrapolated"),
    ]
    assert result["routings"][0]["peak_inflow_m3s"] == pytest.approx(160)


def test_a_flood_from_supplied_rain_holds_the_runoff_of_that_rain(site):
    site.write("data/rain.csv", "return_period_yr,rain_mm\n100,90\n1000,120\n5000,150\n")
    flood = {
        "kind": "rainfall_runoff",
        "table": "data/rain.csv",
        "storm": {"torrentiality": 10, "areal_reduction": 1},
    }
    flood |= {"basin": {"area": 20, "concentration_time": "90 min"}, "losses": {"threshold": 25}}
    routing = one(site.run({"floods": {"rain": flood}}, report=True)["routings"], return_period_yr=1000)
    rain_mm = cases("storms")["temez-idf"]["expected"]["depth"][5]  # 24 h, from a daily 120 mm
    assert routing["inflow_volume_m3"] == pytest.approx(20_000 * (rain_mm - 25) ** 2 / (rain_mm + 100), rel=1e-4)


def in_us_units(site, length_m, crest_m):
    for name, header, factors in (
        ("storage", "stage_ft,storage_acft", (FT, ACRE_FT / 1e6)),
        ("shape", "time_min,flow_cfs", (1 / 60, CFS)),
        ("peaks", "year,peak_cfs", (1, CFS)),
    ):
        rows = [map(float, row.split(",")) for row in FILES[f"{name}.csv"].split()[1:]]
        site.write(
            f"data/{name}.csv",
            "\n".join([header, *(f"{a / factors[0]:.12g},{b / factors[1]:.12g}" for a, b in rows)]),
        )
    weir = {
        "kind": "weir",
        "crest": f"{100 / FT} ft",
        "length": f"{length_m / FT} ft",
        "coefficient": f"{2 / FT**0.5} ft0.5/s",
    }
    waves = {"wind": f"{20 / 0.44704} mph", "fetch": f"{2 / 1.609344} mi", "slope": 2, "facing": "smooth"}
    return {
        "levels": {"normal": f"{100 / FT} ft", "crest": f"{crest_m / FT} ft"},
        "height": f"{30 / FT} ft",
        "outlets.spillway": weir,
        "waves": waves,
    }


@settings(max_examples=10)
@for_all(st.floats(5, 60), st.floats(101, 106))
def test_us_units_and_si_give_the_same_verdict(tmp_path_factory, length_m, crest_m):
    si_site, us_site = (Site(tmp_path_factory.getbasetemp() / name) for name in ("si", "us"))
    waves = {"wind": 20, "fetch": 2, "slope": 2, "facing": "smooth"}
    si = si_site.run({"outlets.spillway.length": length_m, "levels.crest": crest_m, "waves": waves})
    us = us_site.run(in_us_units(us_site, length_m, crest_m))
    assert us["status"] == si["status"] != "error"
    assert [check["status"] for check in us["checks"]] == [check["status"] for check in si["checks"]]
    assert [check["margin"] for check in us["checks"]] == pytest.approx(
        [check["margin"] for check in si["checks"]], abs=0.002
    )
