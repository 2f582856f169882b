"""The dam's own inflow record, routed. The made-up pool covers 1 km², and its weir passes 40 h^1.5."""

import math

import numpy as np
import pandas as pd
import pytest

from support import codes, errors, given, one, report_text, stored_rows

FLOOD = "record:river"
GIVEN = {"d": given("design", 300, return_period=1000), "e": given("extreme", 400, return_period=10_000)}
DAM = {"floods": GIVEN, "records": {"river": {"path": "data/river.csv", "variable": "daily_flow"}}}


def write_record(site, floods, years=3, base_m3s=2.0):
    """`floods` has the daily flows that start on some days. NaN is a gap."""
    flows = base_m3s * (1 + 0.2 * np.sin(np.arange(365 * years)))
    for day, own in floods.items():
        flows[day : day + len(own)] = own
    days = pd.date_range("2000-10-01", periods=len(flows)).strftime("%Y-%m-%d")
    rows = (f"{day},{flow:.4f}\n" for day, flow in zip(days, flows, strict=True) if not np.isnan(flow))
    site.write("data/river.csv", "date,flow_m3s\n" + "".join(rows))
    return np.nan_to_num(flows)


def highest_pool_m(daily_m3s, length_m=20, area_m2=1e6):
    """The whole record, by Euler's method at 5 minutes. The flow changes from day to day within an hour."""
    head_m = highest_m = 0.0
    for flow_m3s in np.convolve(np.repeat(daily_m3s, 288), np.full(12, 1 / 12)).tolist():
        head_m += (flow_m3s - 2 * length_m * head_m**1.5) * 300 / area_m2
        highest_m = max(highest_m, head_m)
    return 100 + highest_m


def routed_m(result, scenario="base"):
    assert not errors(result)
    return one(result["routings"], flood=FLOOD, scenario=scenario)["peak_level_m"]


def test_a_dam_that_its_own_record_overtops_fails(site):
    flows = write_record(site, {100: [125], 500: [60, *[120] * 6, 60]})
    result = site.run(DAM | {"outlets.spillway.length": 5, "floods.d.peak": 150, "floods.e.peak": 160}, report=True)
    assert routed_m(result) == pytest.approx(highest_pool_m(flows, 5), abs=0.01)
    assert {check["flood"] for check in result["checks"] if check["status"] == "fail"} == {FLOOD}
    assert (result["status"], result["flood_factor"]["flood"]) == ("fail", FLOOD)
    # The flood with the largest flow is checked beside that with the highest pool.
    assert [row["peak_inflow_m3s"] for row in stored_rows(result, f"floods.{FLOOD}.inflows")] == [125, 120]
    assert "Flood of 2002-02-19" in report_text(result)
    # The weir must pass 120 m³/s under the 4 m that the waves leave: 7.5 m, less a little for the storage.
    assert 2 < one(result["remedies"], remedy="longer_spillway")["size_m"] < 2.6


def test_a_flood_of_months_is_cut_out_whole(site):
    site.write("data/storage.csv", "level_m,volume_hm3\n80,0\n100,1000\n120,2000\n")
    flows = write_record(site, {300: 100 * np.sin(np.linspace(0.1, 3, 150))})
    result = site.run(DAM | {"outlets.spillway.length": 4})
    assert routed_m(result) == pytest.approx(highest_pool_m(flows, 4, 50e6), abs=0.01)


def test_a_record_that_the_dam_passes_changes_no_verdict(site):
    write_record(site, {100: [20, 60, 20]})
    result = site.run(DAM)
    assert (result["status"], result["doubts"]) == ("pass", [])
    assert one(stored_rows(result, f"floods.{FLOOD}.pools"), is_checked=True)["peak_level_m"] == pytest.approx(
        routed_m(result), abs=0.002
    )


@pytest.mark.parametrize("floods", [{}, {"d": GIVEN["d"]}])
def test_a_record_stands_for_no_missing_flood(site, floods):
    write_record(site, {100: [20, 60, 20]})
    assert site.run(DAM | {"floods": floods})["status"] == "incomplete"


def test_adopt_cannot_set_the_record_aside_in_the_rarest_role(site):
    adopted = DAM | {"adopt": {"design": "d", "extreme": "e"}}
    write_record(site, {100: [360] * 3})  # 104.33 m: too high only for the design flood, with its 1 m of waves
    result = site.run(adopted | {"floods.d.peak": 370})
    assert (result["status"], one(result["doubts"], code="adopt.left_out")["state"]) == ("warn", "confirmed")
    write_record(site, {100: [500] * 3})
    assert site.run(adopted)["status"] == "fail"


def test_the_record_is_routed_with_gates_out(site):
    write_record(site, {100: [200] * 5})
    result = site.run(
        DAM | {"outlets.spillway": {"kind": "weir", "crest": 97, "length": 20, "coefficient": 2, "gates": 2}}
    )
    assert routed_m(result) == pytest.approx(100)
    assert routed_m(result, "gates_out") == pytest.approx(97 + (200 / 20) ** (2 / 3), abs=0.005)


def test_a_gap_invents_no_water(site):
    flows = write_record(site, {100: [150, *[math.nan] * 6, 150]})
    result = site.run(DAM | {"outlets.spillway.length": 5})
    assert routed_m(result) == pytest.approx(highest_pool_m(flows, 5), abs=0.01)


def test_a_dam_with_no_outlet_stores_ten_days_and_not_years(site):
    write_record(site, {100: [3.0] * 10}, base_m3s=1)
    assert routed_m(site.run(DAM | {"outlets": None})) == pytest.approx(100 + 3 * 0.864, abs=0.005)


def test_an_outlet_that_is_not_counted_still_empties_the_pool_between_floods(site):
    write_record(site, {100: [4.0] * 10})
    result = site.run(DAM | {"levels.normal": 96, "outlets.intake": {"kind": "constant", "flow": 6}})
    assert routed_m(result) == pytest.approx(96 + 4 * 0.864, abs=0.005)


def test_readings_finer_than_a_day_keep_their_peak(site):
    times = pd.date_range("2020-01-01", periods=4 * 24 * 40, freq="15min")
    flows = np.interp(np.arange(len(times)), [2000, 2002, 2008], [1, 90, 1]) + 0.01 * np.sin(np.arange(len(times)))
    rows = (f"{time:%Y-%m-%d %H:%M},{flow:.3f}\n" for time, flow in zip(times, flows, strict=True))
    site.write("data/river.csv", "time,flow_m3s\n" + "".join(rows))
    result = site.run(DAM | {"records.river.variable": "flow"})
    assert one(result["routings"], flood=FLOOD)["peak_inflow_m3s"] == pytest.approx(90, abs=0.02)


def test_which_records_are_the_inflow(site):
    write_record(site, {100: [500] * 3})
    for elsewhere in ({"records.river.inflow": False}, {"records.river.basin_area": 900, "cross_checks.area": 60}):
        assert site.run(DAM | elsewhere)["status"] == "pass"
    refused = site.run({"records.gauge.inflow": False})
    assert [found["key"] for found in errors(refused)] == ["records.gauge.inflow"]


BESIDE = {"records.river": DAM["records"]["river"], "floods.gauged.continuous_record": "river"}


def test_a_record_is_carried_to_the_dam_by_its_transfer(site):
    write_record(site, {100: [100] * 5})
    result = site.run(
        BESIDE | {"floods.gauged.area": 60, "floods.gauged.transfer": {"gauge_area": 100, "exponent": 0.5}}
    )
    assert routed_m(result) == pytest.approx(100 + (60 / 40) ** (2 / 3), abs=0.005)


def test_a_pattern_with_far_less_volume_than_the_recorded_floods(site):
    long = {365 * year + 100: [40, 80, 80, 80, 40] for year in range(5)}
    write_record(site, long, years=5)
    tight = BESIDE | {"levels.crest": 103.2}
    result = site.run(tight)
    assert (result["status"], one(result["doubts"], code="flood.shorter_than_record")["state"]) == ("warn", "confirmed")
    assert site.run(BESIDE)["status"] == "pass"
    # The same peaks, with little water behind them.
    write_record(site, {day: [20] for day in long}, years=5)
    assert "flood.shorter_than_record" not in codes(site.run(tight))


def test_a_peak_factor_of_one(site):
    write_record(site, {365 * year + 100: [30 + 3 * (7 * year % 12)] for year in range(12)}, years=12)
    daily = {"records.gauge": DAM["records"]["river"] | {"peak_factor": 1}}
    assert one(site.run(daily)["doubts"], code="record.low_peak_factor")["state"] == "lifted"
    assert "record.low_peak_factor" not in codes(site.run(daily | {"records.gauge.peak_factor": 1.5}))


def test_a_quiet_new_day_routes_nothing_again(own_site):
    write_record(own_site, {100: [20, 60, 20]})
    own_site.run(DAM)
    own_site.write("data/river.csv", (own_site.root / "data/river.csv").read_text(encoding="utf-8") + "2003-10-01,2\n")
    again = {stage["name"].partition(":")[0] for stage in own_site.run()["stages"] if not stage["cached"]}
    assert again <= {"ingest", "validate", "recorded_floods", "plausibility", "checks"}


def test_a_recorded_flood_that_outgrows_a_reach_does_not_refuse_the_dam_file(site):
    write_record(site, {100: [280] * 5})
    site.write("data/lake.csv", "flow_m3s,volume_hm3\n0,0\n50,0.2\n275,1\n")
    channel = {"kind": "muskingum_cunge", "length": 2, "slope": 0.01, "width": 20, "roughness": 0.03}
    reaches = [channel, {"kind": "puls", "storage": "data/lake.csv"}]
    result = site.run(DAM | {"floods.e.peak": 310, "downstream": {"reaches": reaches}})
    assert (errors(result), one(result["findings"], code="reach.beyond_table")["direction"]) == ([], "unsafe")
