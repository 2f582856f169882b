"""Where an outlet could pass for the wrong reason."""

import numpy as np
import pytest

from resguardo.methods.routing.reservoir import Outlet, Reservoir
from resguardo.methods.routing.storage import StorageCurve
from resguardo.methods.spillways.gates import GatedCrest, OrificeGates
from resguardo.methods.spillways.rating import Weir, weir_flow_ratio
from support import codes, given, one

FLOODS = {"floods": {role: given(role, 100, return_period=10_000) for role in ("design", "extreme")}, "records": None}
GATES = {"kind": "weir", "crest": 97, "length": 10, "coefficient": 2, "gates": 2}
OGEE = {"kind": "ogee", "crest": 100, "length": 20, "design_head": 2, "approach_height": 8}


def test_one_conduit_of_two_runs_too_fast_where_a_staged_rule_opens_it_alone(site):
    reaches = [{"length": 5, "diameter": 1, "losses": 0.05}]
    pipes = {"kind": "conduit", "count": 2, "exit_invert": 40, "roughness": 0.05, "reaches": reaches}
    site.write("data/storage.csv", "level_m,volume_hm3\n30,0\n120,90\n")
    # One pipe passes a little over 25 m³/s fully open.
    floods = {role: given(role, 25, return_period=10_000) for role in ("design", "extreme")}
    dam = FLOODS | {"floods": floods, "height": 75, "outlets": {"pipes": pipes | {"reliable_in_flood": True}}}
    staged = {"kind": "staged", "trigger": 1, "stages": [{"outlet": "pipes", "gates": 1}]}
    together, alone = (
        one(site.run(dam | {"operation.rule": rule})["checks"], check="cavitation.outlet", role="design")
        for rule in ("classic", staged)
    )
    assert (together["status"], alone["status"]) == ("pass", "warn")
    # Alone it runs at 31.8 m/s, 51.6 m of velocity head, and has lost 0.05 + 4 f of that, with f = 0.0106.
    assert alone["capacity"] == pytest.approx((59.5 - 51.6 * 1.0924 + 9.97) / 51.6, abs=0.005)


@pytest.mark.parametrize(("atmosphere_m", "status"), [(10, "pass"), (5.5, "fail")])
def test_a_siphon_cannot_suck_harder_than_the_atmosphere_pushes(site, atmosphere_m, status):
    siphon = {"kind": "siphon", "crest": 100, "width": 9, "height": 1, "coefficient": 0.7, "exit": 89.5}
    result = site.run(FLOODS | {"outlets.spillway": siphon, "atmospheric_head": atmosphere_m})
    check = one(result["checks"], check="spillway.siphon_suction")
    assert (check["status"], check["demand"]) == (status, pytest.approx(9.81 * 0.7**2 * 11.5))


def test_the_check_on_opening_all_gates_says_which_flood_it_lacks(site):
    result = site.run(FLOODS | {"outlets.spillway": GATES, "criteria.rules": "guide4", "operation.rule": "classic"})
    check = one(result["checks"], check="operation.all_gates_open")
    assert (check["status"], check["governs"]) == ("not_evaluated", False)
    assert "`kind: quantiles`" in one(result["findings"], code="operation.no_frequent_flood")["message"]


@pytest.mark.parametrize(("more", "is_flagged"), [({}, True), ({"low_level": True}, False)])
def test_an_opening_that_would_empty_the_pool_ahead_of_the_flood_is_flagged(site, more, is_flagged):
    orifice = {"kind": "orifice", "sill": 95, "diameter": 2, "coefficient": 0.6, "reliable_in_flood": True}
    assert ("outlet.drains_pool" in codes(site.run(FLOODS | {"outlets.hole": orifice | more}))) == is_flagged


def test_a_column_of_the_gate_table_that_is_not_used_is_named(site):
    site.write("data/orders.csv", "level_m,opening_pct,flow_m3s\n100,0,0\n101,100,5\n")
    rule = {"kind": "table", "outlets": {"spillway": "data/orders.csv"}}
    result = site.run(FLOODS | {"outlets.spillway": GATES, "operation.rule": rule})
    assert "`flow_m3s` is not used" in one(result["findings"], code="operation.column_unused")["message"]


def test_an_ogee_says_what_it_takes_for_its_altitude_and_doubts_a_narrow_approach(site):
    found = codes(site.run(FLOODS | {"outlets.spillway": OGEE | {"approach_width": 15}}))
    assert {"cavitation.atmosphere", "outlet.narrow_approach"} <= found


def test_adding_the_velocity_head_is_a_doubt_and_an_idle_key_is_named(site):
    def found(**keys):
        result = site.run(FLOODS | {"outlets.spillway": OGEE | keys})
        rows = [row for row in result["findings"] if row["code"] in ("outlet.velocity_head_added", "dam.key_unused")]
        return [(row["code"], row["key"], row["direction"]) for row in rows]

    assert found(approach_width=20) == []
    assert found(approach_width=20, add_velocity_head=True) == [
        ("outlet.velocity_head_added", "outlets.spillway", None)  # tested, and lifted
    ]
    assert found(add_velocity_head=True) == [("dam.key_unused", "outlets.spillway.add_velocity_head", "neutral")]


def test_water_flows_over_gates_that_are_lower_than_the_level_they_hold():
    gates = GatedCrest(Weir(97, 10, 2), OrificeGates(97, 10, 0.65), 2, overflow=Weir(99, 10, 1.8))
    storage = StorageCurve(np.array([80.0, 120]), np.array([0, 4e7]))
    table = Reservoir(storage, (Outlet("gates", gates, holds_level_m=100),)).table(104)
    assert np.interp(99.5, table.level_m, table.outflow_m3s[0]) == pytest.approx(18 * 0.5**1.5, rel=1e-3)


def test_the_weir_law_is_inverted_and_scaled():
    """By hand: 2 × 10 × 4^1.5 = 160 m³/s, and four times the head gives eight times the flow."""
    assert Weir(100, 10, 2).level_passing_m(160) == pytest.approx(104)
    assert weir_flow_ratio(4, 1) == pytest.approx(8)
