"""The made-up pool has vertical sides from 80 m up and covers 1 km², so that each hm³ is a metre."""

import numpy as np
import pandas as pd
import pytest

from resguardo.methods.pool_levels.conservation import Months, operate, sequent_peak_m3
from resguardo.methods.pool_levels.sediment import level_holding
from resguardo.methods.routing.storage import StorageCurve
from support import ROOT, codes, errors, given, one

DAM = {"records": {}, "floods": {"small": given("design", 100), "large": given("extreme", 200)}}
SOIL = {"erosivity": 400, "erodibility": 0.25, "topography": 2, "cover": 0.1, "practice": 0.5, "area": 300}
SEASONS = "ano;mes;Aportación (hm3)\n" + "".join(
    f"{2000 + n // 12};{n % 12 + 1};{4 * (n % 12 < 6)}\n" for n in range(240)
)
SUPPLY = {"minimum_level": 85, "table": "data/months.csv", "demand": "1.5 hm3"}


@pytest.fixture
def run(site):
    site.write("data/months.csv", SEASONS)
    return lambda changes, report=False: site.run(DAM | changes, report=report)


def rows(result, name):
    return pd.read_parquet(result["tables"][name]).to_dict("records")


def test_a_plain_dam_runs_neither_stage(run):
    assert not [name for name in run({})["tables"] if name.startswith(("sediment", "supply"))]


@pytest.mark.parametrize(
    "source",
    [
        {"rate": "0.1 hm3"},
        {"survey": {"lost": "1.2 hm3", "years": 12}},
        {"soil_loss": SOIL | {"delivery_ratio": 0.5}, "density": 1.2, "trap_efficiency": 0.8},  # 10 t/ha
        {"gauging": {"concentration": 2, "runoff": "50 hm3", "bed_load": 0.25}, "density": 1.25},
    ],
)
def test_a_level_deposit_sets_the_dead_level_and_leaves_the_floods_alone(run, source):
    result = run({"sediment": {"years": 50, **source}})
    [summary] = rows(result, "sediment.summary")
    assert (summary["dead_level_m"], summary["normal_left_m3"], summary["flood_lost_m3"]) == pytest.approx(
        (85, 15e6, 0)
    )
    assert [row["rise_m"] for row in rows(result, "sediment.routed")] == [0, 0]


def test_a_delta_routes_like_a_smaller_pool_and_warns_of_the_checks_it_will_cost(run, site):
    dam = {"waves.allowance": 3.55, "sediment": {"years": 50, "rate": "0.1 hm3", "above_normal": 0.5}}
    result = run(dam, report=True)
    assert rows(result, "sediment.summary")[0]["flood_lost_m3"] == 2.5e6
    site.write("data/storage.csv", "level_m,volume_hm3\n80,0\n100,20\n120,30\n")
    smaller = run({"waves.allowance": 3.55})
    for row in rows(result, "sediment.routed"):
        assert row["silted_level_m"] == pytest.approx(
            one(smaller["routings"], flood=row["flood"])["peak_level_m"], abs=0.001
        )
    assert (result["status"], smaller["status"]) == ("warn", "fail")
    assert [row["check"] for row in result["checks"] if "sediment.silted" in row["flags"]] == ["freeboard.design"]


def test_sediment_above_the_normal_level_takes_flood_storage(run):
    result = run({"sediment": {"years": 100, "rate": "0.22 hm3"}})
    [summary] = rows(result, "sediment.summary")
    assert (summary["dead_level_m"], summary["flood_lost_m3"]) == pytest.approx((102, 2e6))
    assert {"sediment.above_normal", "sediment.outlet_buried"} <= codes(result)
    # The spillway passes 113 m³/s at the dead level, so the smaller flood runs straight through.
    assert one(rows(result, "sediment.routed"), flood="small")["silted_level_m"] == pytest.approx(102)


def test_levels_from_volumes():
    table = pd.read_csv(ROOT / "data/bachoco/storage.csv")
    bachoco = StorageCurve(table.iloc[:, 0].to_numpy(float), table.iloc[:, 1].to_numpy(float))
    assert [level_holding(bachoco, volume) for volume in (0.23e6, 3e6, 13e6)] == pytest.approx([92, 98.2, 105.2])
    wedge = StorageCurve.from_areas(np.array([0.0, 10]), np.array([0.0, 100]))  # V = 5 h²
    assert level_holding(wedge, 80) == pytest.approx(4, abs=1e-3)


def test_the_sequent_peak_follows_its_recursion_across_the_end_of_the_record():
    inflow, demand = np.random.default_rng(3).gamma(2, (6, 4), (120, 2)).T
    inflow[-5:] = inflow[:5] = 0
    shortfalls = [0.0]
    for gain in 2 * list(inflow - demand):
        shortfalls.append(max(0, shortfalls[-1] - gain))
    assert sequent_peak_m3(inflow, demand) == pytest.approx(max(shortfalls))
    assert sequent_peak_m3(demand, inflow) == np.inf


def test_the_monthly_balance_closes():
    inflow, demand = np.random.default_rng(4).gamma(1, (3e6, 2e6), (120, 2)).T
    storage = StorageCurve.from_areas(np.array([0.0, 20]), np.array([0.0, 2e6]))
    found = operate(Months(inflow, demand, np.full(120, 0.2)), storage, 3, 12)
    gained = inflow - demand + found.deficit_m3 - found.spill_m3 - found.loss_m3
    assert np.diff(found.volume_m3) == pytest.approx(gained[1:], abs=1e-3)
    assert found.deficit_m3.any()
    assert found.spill_m3.any()


def test_the_conservation_level_carries_the_dry_season(run):
    result = run({"supply": SUPPLY | {"evaporation": 100}}, report=True)
    [summary] = rows(result, "supply.summary")
    found = [summary[key] for key in ("first_level_m", "level_m", "deficit_percent", "loss_m3", "spill_m3")]
    assert found == pytest.approx([85 + 6 * 1.5, 85 + 6 * 1.6, 0, 1.2e6, 4.8e6], abs=0.002)
    lenient = run({"supply": SUPPLY | {"accepted_deficit": 0.1}})
    assert rows(lenient, "supply.summary")[0]["level_m"] == pytest.approx(94 - 1.8, abs=0.002)


def test_sediment_over_the_intake_raises_the_conservation_level(run):
    result = run({"supply": SUPPLY, "sediment": {"years": 100, "rate": "0.13 hm3"}})
    [summary] = rows(result, "supply.summary")
    assert (summary["level_m"], summary["deficit_percent"]) == pytest.approx((102, 100 * 2 / 18), abs=0.002)
    assert {"supply.intake_buried", "supply.level_too_low", "supply.no_evaporation"} <= codes(result)


def test_a_demand_above_the_inflow_is_never_met_from_the_first_filling(run, site):
    site.write("data/months.csv", "month,inflow_hm3,demand_hm3\n" + "".join(f"{n},1,1.1\n" for n in range(1, 13)))
    result = run({"supply": {"minimum_level": 85, "table": "data/months.csv"}}, report=True)
    assert np.isnan(rows(result, "supply.summary")[0]["level_m"])
    assert {"supply.not_met", "supply.short_record"} <= codes(result)


def test_inflow_from_a_daily_record_with_a_gap(run, site):
    days = pd.date_range("2000-01-01", "2003-12-31").drop(pd.Timestamp("2000-12-10"))
    site.write("data/daily.csv", pd.DataFrame({"date": days, "flow_m3s": 2.0 * (days.month < 7)}).to_csv(index=False))
    record = {"records.river": {"path": "data/daily.csv", "variable": "daily_flow"}}
    result = run(record | {"supply": {"minimum_level": 85, "record": "river", "demand": [0] * 6 + ["1 hm3"] * 6}})
    [summary] = rows(result, "supply.summary")
    assert (summary["years"], summary["inflow_m3"], summary["first_level_m"]) == pytest.approx((3, 181 * 172_800, 91))
    assert "supply.gaps" in codes(result)


@pytest.mark.parametrize(
    ("changes", "months", "words"),
    [
        ({"sediment": {"years": 50}}, SEASONS, "Give one of"),
        ({"sediment": {"years": 50, "rate": "1 hm3"}}, SEASONS, "after 25 years"),
        ({"sediment": {"years": 50, "rate": 1000, "density": 1.2}}, SEASONS, "already deposited"),
        ({"sediment": {"years": 50, "soil_loss": SOIL | {"delivery_ratio": 1}}}, SEASONS, "density"),
        ({"supply": SUPPLY | {"minimum_level": 101}}, SEASONS, "normal level"),
        ({"supply": SUPPLY | {"minimum_level": 5}}, SEASONS, "empty"),
        ({"supply": SUPPLY | {"demand": 1.5}}, SEASONS, "bare volume"),
        ({"supply": SUPPLY | {"demand": [1, 2]}}, SEASONS, "twelve"),
        ({"supply": SUPPLY, "supply.demand": None}, SEASONS, "demand once"),
        ({"supply": SUPPLY | {"record": "river"}, "supply.table": None}, SEASONS, "not defined"),
        ({"supply": SUPPLY}, SEASONS.replace("2001;3;4\n", ""), "Row 15"),
        ({"supply": SUPPLY}, SEASONS.replace("2019;", "2020;"), "Row 229"),
        ({"supply": SUPPLY}, SEASONS.replace("2001;3;4", "2001;3;"), "lacks a value"),
        ({"supply": SUPPLY}, SEASONS.replace("2001;3;4", "2001;13;4"), "not a month"),
        ({"supply": SUPPLY}, "month,inflow_hm3\n1,4\n2,4\n", "a year at least"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_bad_input(run, site, changes, months, words):
    site.write("data/months.csv", months)
    [error] = errors(run(changes))
    assert words in error["message"]
