"""Spillway geometry, gate rules and the operators' log, from the dam file to the report."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from support import ROOT, codes, errors, given, one, stored, within
from support.cachi_works import CASE, table

GATES = {"kind": "weir", "crest": 97, "length": 10, "coefficient": 2, "gates": 2, "each_gate": {"height": 3.5}}
OGEE = {"kind": "ogee", "crest": 100, "length": 20, "design_head": 2, "approach_height": 8, "abutment_coefficient": 0}
RADIAL = OGEE | {"gates": 2, "each_gate": {"height": 2, "radius": 3, "trunnion": 100.7, "trunnion_x": 3.3}}
PIPE = {"kind": "conduit", "exit_invert": 82, "roughness": 1, "reaches": [{"length": 40, "diameter": 1, "losses": 0.2}]}
SIDE = {"kind": "side_channel", "crest": 100, "length": 40}
SIPHON = {"kind": "siphon", "crest": 100, "width": 9, "height": 1, "coefficient": 0.7}
FLOODS = {"floods": {"design": given("design", 100), "extreme": given("extreme", 200)}, "records": None}
GATED = FLOODS | {"outlets": {"spillway": GATES}}
STAGED = {"kind": "staged", "trigger": 0.3, "stages": [{"outlet": "spillway", "gates": 1, "opening": 0.2}]}


def checks(result, name):
    return [check for check in result["checks"] if check["check"] == name]


def cachi(site):
    for file in (ROOT / "data/cachi").glob("*.csv"):
        site.write(f"data/cachi/{file.name}", file.read_bytes())
    flood = {"kind": "quantiles", "table": "data/cachi/quantiles.csv", "shape": "data/cachi/pmf.csv"}
    dam = {"levels": {"normal": 990, "max_flood": 995, "crest": 996}, "height": 75, "storage": "data/cachi/storage.csv"}
    dam |= {"outlets": {name: CASE["outlets"][name] for name in ("main", "auxiliary")}, "operation.rule": "linear"}
    return dam | {"floods": {"regional": flood}, "records": None, "criteria.rules": "guide4"}


def test_the_operators_own_curve_of_the_free_lip_gives_their_table(site):
    def run(polynomials):
        return site.run(cachi(site) | {"operation.rule": {"kind": "linear", "release_lips": polynomials}})

    marks = stored(run(CASE["release_lip_polynomials"]), "operation.operators").query("outlet == 'auxiliary'")
    published = table("linear_rule").set_index("level_m")["auxiliary_lip_m"].dropna()
    both = marks.set_index(marks["level_m"].round(2))["lip_m"].reindex(published.index).dropna()
    assert both.index.max() > 994
    assert both.to_numpy() == pytest.approx(published[both.index].to_numpy(), abs=0.011)
    rounded = [round(value, 5) for value in CASE["release_lip_polynomials"]["main"]]
    assert "every digit" in errors(run({"main": rounded}))[0]["message"]
    assert "that this rule operates" in errors(run({"other": [1, 0]}))[0]["message"]


def test_the_curve_of_a_study_that_added_the_velocity_head_is_accepted_without_it(site):
    rule = {"kind": "linear", "release_lips": CASE["release_lip_polynomials"]}
    plain = {f"outlets.{name}.add_velocity_head": None for name in ("main", "auxiliary")}
    assert errors(site.run(cachi(site) | {"operation.rule": rule} | plain)) == []


@pytest.mark.reference("examples")
def test_cachi_with_its_auxiliary_spillway_under_the_linear_rule(site):
    dam = cachi(site)
    result = site.run(dam | {"units": "si", "outlets.main.each_gate.speed": "1 ft/min"}, report=True)

    values = {name: check["values"] for name, check in CASE["checks"].items()}
    routing = one(result["routings"], return_period_yr=10_000)
    assert one(result["findings"], code="operation.single_gate")["key"] == "outlets.auxiliary"
    assert routing["peak_level_m"] == within(values["route-both-spillways"]["max_level_m"])
    [opens] = stored(result, "operation.first_openings").query("outlet == 'auxiliary'").itertuples()
    assert opens.level_m == pytest.approx(990.55)
    assert opens.return_period_yr == within(values["threshold-auxiliary-opens"]["return_period_yr"])
    marks = stored(result, "operation.operators").query("outlet == 'main'")
    assert np.interp(990.5, marks["level_m"], marks["lip_m"]) == pytest.approx(984.47, abs=0.05)
    [gates] = checks(result, "operation.all_gates_open")
    assert (gates["status"], gates["governs"]) == ("warn", True)
    assert gates["demand"] == within(values["both-spillways-at-normal"]["q_m3s"])
    assert gates["capacity"] == pytest.approx(1477)
    suction = one(checks(result, "spillway.crest_pressure"), structure="main", return_period_yr=10_000)
    assert (suction["status"], suction["demand"]) == ("warn", pytest.approx(9.81 * 14.82 * 2.82 / 12, rel=0.02))
    hoist = one(checks(result, "operation.hoist_speed"), return_period_yr=10_000)
    assert (hoist["status"], hoist["capacity"]) == ("pass", pytest.approx(0.3048))
    assert checks(result, "operation.amplification")[0]["status"] == "pass"
    page = Path(result["report"]).read_text(encoding="utf-8")
    assert all(text in page for text in ("Settings of auxiliary", "Gate openings through", "Crest of main"))


def test_a_plain_dam_runs_none_of_these_stages(site):
    stages = {stage["name"].partition(":")[0] for stage in site.run(FLOODS | {"outlets.spillway.gates": 2})["stages"]}
    assert stages.isdisjoint({"spillways", "openings", "operation", "review"})


def test_an_optimistic_table_is_used_and_doubted(site):
    site.write("data/rating.csv", "level_m,flow_m3s\n100,0\n101,50\n105,600\n")
    result = site.run(FLOODS | {"outlets.spillway": OGEE | {"rating": "data/rating.csv"}})
    assert {"outlet.rating_optimistic", "routing.rating_optimistic"} <= codes(result)
    [check] = checks(result, "spillway.rating")
    assert (check["status"], check["demand"], check["governs"]) == ("warn", 600, False)
    assert (one(result["doubts"], code="routing.rating_optimistic")["state"], result["status"]) == ("lifted", "pass")


@pytest.mark.parametrize(
    ("outlet", "name", "status"),
    [
        (OGEE | {"design_head": 4}, "spillway.crest_pressure", "pass"),
        (OGEE | {"design_head": 0.3}, "spillway.crest_pressure", "fail"),
        (
            RADIAL | {"each_gate": RADIAL["each_gate"] | {"radius": 1, "trunnion_x": 1, "trunnion": 100.4}},
            "spillway.trunnion_clearance",
            "warn",
        ),
        (SIDE | {"trough_width": 4, "trough_bed": 97}, "spillway.submergence", "warn"),
        (SIDE | {"trough_width": 15, "trough_bed": 92}, "spillway.submergence", "pass"),
        (SIPHON | {"exit": 85}, "spillway.siphon_suction", "fail"),
        (SIPHON | {"exit": 92}, "spillway.siphon_suction", "pass"),
    ],
)
def test_checks_of_a_structure(site, outlet, name, status):
    assert checks(site.run(FLOODS | {"outlets.spillway": outlet}), name)[-1]["status"] == status


def test_flow_over_a_stuck_gate_counts_once_its_top_is_given(site):
    stuck = GATED | {"scenarios.stuck": {"out_of_service": {"spillway": "all"}}}
    without, with_top = site.run(stuck), site.run(stuck | {"outlets.spillway.each_gate.top": 100.5})
    assert one(without["routings"], flood="design", scenario="stuck")["peak_outflow_m3s"] == 0
    routing = one(with_top["routings"], flood="design", scenario="stuck")
    assert routing["peak_outflow_m3s"] == pytest.approx(18 * (routing["peak_level_m"] - 100.5) ** 1.5, rel=1e-3)
    assert "spillway.gate_overtopped" in codes(without) & codes(with_top)


def test_a_staged_rule_outruns_a_slow_hoist_and_releases_more_than_flows_in(site):
    result = site.run(GATED | {"operation.rule": STAGED, "outlets.spillway.each_gate.speed": 0.15})
    hoist = one(checks(result, "operation.hoist_speed"), flood="design")
    # The second gate rises from its seat to the water, 3.3 m, at once.
    assert (hoist["status"], hoist["demand"]) == ("warn", pytest.approx(0.33, abs=0.01))
    [check] = checks(result, "operation.amplification")
    assert (check["status"], check["demand"]) == ("warn", pytest.approx(20 * 3.3**1.5, rel=0.01))
    [check] = checks(result, "operation.all_gates_open")
    assert (check["status"], check["governs"]) == ("not_evaluated", False)


@pytest.mark.parametrize("table", ["cota (m);apertura (%)\n100;0\n101;10\n", "level_m,lift_cm\n100,0\n101,35\n"])
def test_a_table_that_never_opens_the_gates_is_followed_and_flagged(site, table):
    site.write("data/orders.csv", table)
    result = site.run(GATED | {"operation.rule": {"kind": "table", "outlets": {"spillway": "data/orders.csv"}}})
    routing = one(result["routings"], flood="extreme")
    head_m = routing["peak_level_m"] - 97
    assert routing["peak_outflow_m3s"] == pytest.approx(2.953 * 6.5 * (head_m**1.5 - (head_m - 0.35) ** 1.5), rel=1e-3)
    assert "operation.throttled_at_peak" in codes(result)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"operation.rule": "lineal"}, "Did you mean 'linear'"),
        ({"operation.rule": {"kind": "linear", "outlets": "spilway"}}, "Did you mean 'spillway'"),
        ({"operation.rule": {"kind": "linear", "surcharge": 5}}, "overtopped before the gates are open"),
        ({"operation.rule": {"kind": "linear", "step": 0.001}}, "1 to 100 marks"),
        ({"operation.rule": "linear", "outlets.spillway": OGEE}, "No spillway has gates"),
        ({"operation.rule": STAGED, "outlets.spillway": OGEE | {"gates": 2, "operation": "free"}}, "flows freely"),
        ({"operation.rule": STAGED | {"stages": [{"outlet": "spillway", "opening": 20}]}}, "write 0.2"),
        ({"operation.rule": STAGED | {"stages": [{"outlet": "spillway", "gates": 3}]}}, "does not have 3 gates"),
        ({"operation.rule": {"kind": "table", "outlets": {"spillway": "data/heads.csv"}}}, "must give pool levels"),
        ({"operation.rule": {"kind": "table", "outlets": {"spillway": "data/closing.csv"}}}, "close as the pool rises"),
        ({"outlets.spillway.gates": 0}, "Add `gates`"),
        ({"outlets.spillway.each_gate.top": 3.5}, "its top is near 100.50 m"),
        ({"outlets.spillway.each_gate.highest_lip": 4}, "not above the crest"),
        ({"outlets.spillway.each_gate.radius": 4}, "Give all three"),
        ({"outlets.spillway": RADIAL, "outlets.spillway.each_gate.trunnion": 0.7}, "never seats"),
        ({"outlets.spillway": OGEE | {"apron": 101}}, "at or under the crest"),
        ({"outlets.spillway": OGEE | {"coefficient": 3.95}}, "ft0.5/s"),
        ({"outlets.spillway": OGEE | {"profile": "data/rising.csv"}}, "highest point at x = 0"),
        ({"outlets.pipe": PIPE | {"exit_height": 3, "exit_width": 3}}, "larger than the last reach"),
        ({"outlets.pipe": PIPE | {"reaches": [{"length": 40}]}}, "or `diameter`"),
        (
            {"outlets.wall": {"kind": "labyrinth", "crest": 100, "length": 99, "width": 9, "height": 3, "cycles": 2}},
            "6°",
        ),
        ({"outlets.side": SIDE | {"trough_width": 4, "trough_bed": 101}}, "under the crest"),
        ({"operation.log": {"path": "data/heads.csv"}}, "No header with a date"),
        ({"operation.log": {"path": "data/heads.csv", "outlets": {"main": "A"}}}, "Did you mean 'spillway'"),
    ],
)
def test_impossible_input_is_refused_where_it_stands(site, changes, words):
    site.write("data/heads.csv", "level_m,opening_pct\n0,0\n3,100\n")
    site.write("data/closing.csv", "level_m,opening_pct\n100,50\n103,20\n")
    site.write("data/rising.csv", "x_m,z_m\n0,0.1\n1,-0.3\n2,-1\n3,-2\n")
    [error] = errors(site.run(GATED | changes))
    assert words in error["message"]
    assert error["line"]


def made_up_log():
    """A flood of 20 m³/s on a base of 5, stored in the made-up pool of 1 km² while 5 m³/s is turbined."""
    hours = np.arange(120)
    inflow_m3s = 5 + np.interp(hours, [30, 40, 50], [0, 20, 0])
    stored_m = np.append(0, np.cumsum((inflow_m3s[1:] + inflow_m3s[:-1]) / 2 - 5)) * 3600 / 1e6
    columns = {"Fecha": pd.date_range("2020-03-01", periods=120, freq="h"), "Cota (msnm)": 99.5 + stored_m}
    columns |= {"spillway left (%)": 0, "spillway right (%)": 0, "Turbinado (m3/s)": 5, "Aforo (m3/s)": inflow_m3s / 2}
    return pd.DataFrame(columns)


def review(site, log, changes=None, report=False, **keys):
    site.write("data/log_1.csv", log.to_csv(index=False))
    keys = {"path": "data/log_*.csv", "gauges": "Aforo (m3/s)", "gauge_factor": 2, **keys}
    return site.run({"outlets": {"spillway": GATES}, "operation.log": keys} | (changes or {}), report=report)


def test_a_log_gives_back_its_flood_and_the_gates_that_stayed_shut(site):
    result = review(site, made_up_log(), report=True)
    [event] = stored(result, "operation.log.events").itertuples()
    assert (event.peak_inflow_m3s, event.peak_gauged_m3s) == pytest.approx(
        (24, 25)
    )  # the mean of an hour, and the peak
    assert (event.peak_level_m, event.peak_release_m3s, event.is_doubtful) == (pytest.approx(100.22), 5, False)
    [departure] = stored(result, "operation.log.departures").itertuples()
    assert (departure.kind, departure.start) == ("under_rule", "2020-03-02 20:00")
    [check] = checks(result, "operation.departures")
    assert (check["status"], check["governs"]) == ("warn", False)
    assert "gives 1.00 times the volume" in Path(result["report"]).read_text(encoding="utf-8")


def test_openings_go_through_the_rating_and_are_held_to_the_stages(site):
    log = made_up_log().iloc[:20].assign(**{"Cota (msnm)": 100.0, "pipe (%)": 0})
    log.loc[3:4, "spillway left (%)"] = 20
    log.loc[8:9, ["spillway left (%)", "spillway right (%)"]] = 20
    log.loc[14:15, "pipe (%)"] = 30
    rule = STAGED | {"stages": [*STAGED["stages"], {"outlet": "pipe", "opening": 0.3}]}
    result = review(site, log, {"operation.rule": rule, "outlets.pipe": PIPE | {"reliable_in_flood": True}})
    one_gate_m3s = 2.953 * 0.65 * 5 * (3**1.5 - 2.3**1.5)
    inflow_m3s = stored(result, "operation.log.series")["inflow_m3s"]
    assert inflow_m3s[[4, 9]].tolist() == pytest.approx([5 + one_gate_m3s, 5 + 2 * one_gate_m3s], rel=1e-3)
    departures = stored(result, "operation.log.departures")[["kind", "outlet", "duration_h"]]
    assert departures.to_numpy().tolist() == [["over_cap", "spillway", 1], ["out_of_turn", "pipe", 1]]


def test_a_new_file_is_read_with_the_old_and_routes_nothing_again(site):
    log = made_up_log()
    review(site, log)
    later = log.assign(Fecha=log["Fecha"] + pd.DateOffset(years=2))
    later.loc[10, "Cota (msnm)"], later.loc[80, "spillway left (%)"] = 98.5, np.nan
    site.write("data/log_2.csv", later.to_csv(index=False, sep=";", decimal=","))
    result = site.run()
    assert {"log.gaps", "log.missing_years", "log.negative_inflow", "log.missing_values"} <= codes(result)
    assert all(stage["cached"] for stage in result["stages"] if stage["name"].startswith("routing"))
    assert stored(result, "operation.log.series")["inflow_m3s"].isna().sum() == 4


@pytest.mark.parametrize(
    ("column", "value", "code"),
    [
        ("Cota (msnm)", -999, "log.out_of_range"),
        ("Cota (msnm)", "9g.5", "table.not_a_number"),
        ("spillway left (%)", 0.2, "log.ambiguous_opening"),
        ("spillway left (%)", 2000, "log.out_of_range"),
        ("Turbinado (m3/s)", -5, "log.negative"),
        ("Fecha", "2020-03-01 06:00:00", "record.conflicting_duplicate"),
        ("Fecha", "2020-02-30 06:00:00", "table.not_a_date"),
        ("spillway middle (%)", 0, "log.gate_count"),
    ],
)
def test_a_faulty_log_is_refused_at_its_line(site, column, value, code):
    log = made_up_log().astype(object)
    log.loc[40, column] = value
    found = errors(review(site, log))
    assert {(error["code"], error["file"]) for error in found} == {(code, "data/log_1.csv")}
    assert found[-1]["line"] in (1, 42)


def test_a_jump_in_the_operators_table_is_pointed_out(site):
    def found(openings):
        rows = "".join(f"{100 + row / 10},{opening}\n" for row, opening in enumerate(openings))
        site.write("data/rule.csv", "level_m,opening_pct\n" + rows)
        return codes(site.run(GATED | {"operation.rule": {"kind": "table", "outlets": {"spillway": "data/rule.csv"}}}))

    assert found([0, 5, 10, 60, 65, 70]) - found([0, 10, 25, 40, 55, 70]) == {"operation.not_smooth"}


def test_a_sluice_and_a_charted_gate_reach_the_report(site):
    sluice = {"kind": "sluice", "sill": 85, "width": 2, "height": 1, "contraction": 0.61, "reliable_in_flood": True}
    ogee = RADIAL | {"shape": "hager", "each_gate": RADIAL["each_gate"] | {"coefficients": [[50, 0.67], [110, 0.73]]}}
    result = site.run(FLOODS | {"outlets": {"spillway": ogee, "bottom": sluice}}, report=True)
    assert stored(result, "ratings")["outlet_bottom_m3s"][0] == pytest.approx(1.22 * (19.62 * 14.39) ** 0.5)
    assert stored(result, "spillways.gates")["suction_m"][0] == pytest.approx(2 * (0.10 + 0.03 * 1.5 / 0.33))
    page = Path(result["report"]).read_text(encoding="utf-8")
    assert all(words in page for words in ("radial, after USACE", "sluice", "formula for a high crest"))


def test_only_a_jet_from_the_seat_removes_the_suction_under_gates(site):
    def gates(jet_from_m):
        ogee = RADIAL | {"shape": {"kind": "wes", "jet_from": jet_from_m}}
        return stored(site.run(FLOODS | {"outlets": {"spillway": ogee}}), "spillways.gates")

    assert ["suction_m" in gates(jet_from_m) for jet_from_m in (0.2, 2)] == [False, True]


def test_a_sluice_has_one_number_of_gates(site):
    sluice = {"kind": "sluice", "sill": 85, "width": 2, "height": 1, "contraction": 0.61, "count": 2, "gates": 8}
    assert "has `count` gates" in errors(site.run({"outlets.bottom": sluice}))[0]["message"]
