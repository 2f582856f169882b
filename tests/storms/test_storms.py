import numpy as np
import pandas as pd
import pytest
from scipy import stats

from support import cases, codes, errors, one, report_text
from support.made_up_records import observed_storm

FLOOD = {
    "kind": "rainfall_runoff",
    "table": "data/rain.csv",
    "basin": {"area": 100, "concentration_time": 2},
    "losses": {"curve_number": 60},
}
DAILY_MM = 120  # at 1,000 years
FILES = {
    "rain.csv": "return_period_yr,rain_mm\n10,60\n1000,120\n10000,150\n",
    "idf.csv": "Duration (h),T10 (mm),T1000 (mm),T10000 (mm)\n1,30,70,90\n6,55,120,150\n24,80,170,210\n",
    "mass.csv": "time,rain\n0,0\n0.5,20\n1,100\n",
    "areal.csv": "area_km2,duration_h,factor\n10,1,0.9\n1000,1,0.5\n10,36,1\n1000,36,0.8\n",
}
HOURS = pd.date_range("2001-01-01", "2010-12-31 23:00", freq="h", name="date")


def run(site, storm, flood=None, report=False, **changes):
    for name, text in FILES.items():
        if not (site.root / "data" / name).exists():
            site.write(f"data/{name}", text)
    own = FLOOD | {"storm": {"duration": 6, "areal_reduction": 1} | storm} | (flood or {})
    floods = {"rain": {key: value for key, value in own.items() if value is not None}}
    return site.run({"records": {}, "floods": floods, **changes}, report=report)


def table(result, name):
    assert not errors(result)
    return pd.read_parquet(result["tables"][name])


def design(result, name="storms"):
    return table(result, f"floods.rain.{name}").query("return_period_yr == 1000 and estimate == 'central'")


def gumbel_mm(maxima_mm):
    """At 1,000 years, by moments."""
    scale = np.std(maxima_mm, ddof=1) * np.sqrt(6) / np.pi
    return stats.gumbel_r.isf(0.001, np.mean(maxima_mm) - np.euler_gamma * scale, scale)


def with_record(site, rain_mm, variable):
    site.write("data/gauge.csv", rain_mm.rename("rain_mm").to_csv())
    return {"gauge": {"path": "data/gauge.csv", "variable": variable}}


FITTED = {"table": None, "record": "gauge", "distribution": "gumbel", "estimator": "mom"}
FORMULA = {"c": 900, "m": 0.2, "e": 0.75, "b": 10, "duration_unit": "min"}


@pytest.mark.parametrize(
    ("storm", "flood", "depth_mm"),
    [
        ({"exponent": 0.5}, {}, DAILY_MM * 1.13 / 2),
        ({"exponent": 0.5, "reading_factor": 1}, {}, DAILY_MM / 2),
        ({"formula": FORMULA}, {}, DAILY_MM * 1.13 / 4 * (1450 / 370) ** 0.75),
        ({"formula": FORMULA}, {"table": None}, 900 * 1000**0.2 / 370**0.75 * 6),
        ({"idf": "data/idf.csv"}, {"table": None}, 120),
        ({"idf": "data/idf.csv"}, {}, np.interp(DAILY_MM * 1.13, [80, 170], [55, 120])),
        ({"exponent": 0.5, "areal_reduction": "data/areal.csv"}, {}, DAILY_MM * 1.13 / 2 * 0.8),
    ],
)
def test_depth_of_the_storm(site, storm, flood, depth_mm):
    result = run(site, storm, flood)
    assert design(result)["rain_mm"].item() == pytest.approx(depth_mm)
    is_smaller = flood == {} and "exponent" not in storm
    assert ("storm.below_curves" in codes(result)) == is_smaller


@pytest.mark.parametrize(
    ("keys", "first_half"),
    [
        ({"mass_curve": "data/mass.csv"}, 0.2),
        ({"pattern": "triangle", "peak_position": 1}, 0.25),
        ({"pattern": "keifer_chu", "peak_position": 0}, 0.5**0.5),
    ],
)
def test_pattern_of_the_storm(site, keys, first_half):
    blocks_mm = design(run(site, {"exponent": 0.5} | keys, {"time_step": 0.25}), "hyetographs")["rain_mm"]
    assert blocks_mm[:12].sum() / blocks_mm.sum() == pytest.approx(first_half)


def test_a_recording_gauge_gives_the_fitted_sliding_maxima(site):
    rng = np.random.default_rng(2)
    wet = np.repeat(rng.uniform(size=len(HOURS) // 8) < 0.02, 8)
    rain_mm = pd.Series(np.roll(wet, 3) * rng.exponential(3, len(HOURS)), HOURS).round(1)
    result = run(site, {"gauge": "gauge"}, FITTED, report=True, records=with_record(site, rain_mm, "rain"))
    maxima_mm = rain_mm.rolling(6).sum().groupby(HOURS.year).max()
    assert design(result)["rain_mm"].item() == pytest.approx(gumbel_mm(maxima_mm) * (1 + 0.13 / 6))
    assert "idf.short_record" in codes(result)


def test_the_recorded_pattern_keeps_the_peak_of_storms_that_peak_at_different_times(site):
    rain_mm = pd.Series(0.0, HOURS)
    for number, year in enumerate(range(2001, 2011)):
        shares = [5, 10, 50, 20, 8, 7] if number < 7 else [5, 10, 20, 50, 8, 7]
        rain_mm[f"{year}-05-01 10:00" : f"{year}-05-01 15:00"] = np.array(shares) * (0.5 + number / 10)
    storm = {"gauge": "gauge", "pattern": "recorded"}
    result = run(site, storm, FITTED, report=True, records=with_record(site, rain_mm, "rain"))
    blocks = design(result, "hyetographs")
    fallen = np.interp(np.arange(7), np.append(blocks["time_h"], 6), np.append(0, blocks["rain_mm"].cumsum()))
    assert np.diff(fallen) / fallen[-1] == pytest.approx([0.05, 0.10, 0.50, 0.20, 0.08, 0.07], abs=0.01)
    assert "Pilgrim and Cordery" in report_text(result)
    long = run(site, storm | {"duration": 48}, FITTED, records=with_record(site, rain_mm, "rain"))
    assert "storm.no_short_storm" in design(long)["flags"].item()
    day = table(result, "floods.rain.storm.pattern.shares").query("duration_h == 24")
    assert np.interp([9 / 24, 15 / 24], day["time"], day["rain"]) == pytest.approx([0, 1])


def test_a_sampled_storms_own_pattern_replaces_the_recorded_one(site):
    rain_mm = pd.Series(0.0, HOURS)
    for number, year in enumerate(range(2001, 2011)):
        rain_mm[f"{year}-05-01 10:00" : f"{year}-05-01 15:00"] = np.array([50, 20, 10, 8, 7, 5]) * (0.5 + number / 10)
    dam = {"records": with_record(site, rain_mm, "rain"), "risk": {"storms": {"late": {"peak_position": 1}}}}
    recorded, blocks = (
        run(site, {"gauge": "gauge", "pattern": pattern}, FITTED, **dam, **{"levels.crest": 101.5})["overtopping"][
            "aep"
        ]
        for pattern in ("recorded", "blocks")
    )
    assert recorded == blocks > 1e-6


def test_the_formula_of_a_table_is_recovered_and_smooths_a_stray_depth(site):
    hours = np.array([0.25, 1, 3, 6, 12, 24])
    depths = pd.DataFrame({f"T{T} (mm)": 30 * T**0.2 * hours / (hours**0.8 + 0.3) for T in (10, 100, 1000, 10000)})

    def fitted(depths, **storm):
        site.write("data/idf.csv", depths.set_axis(pd.Index(hours, name="Duration (h)")).to_csv())
        return run(site, {"idf": "data/idf.csv", **storm}, {"table": None}, report=bool(storm))

    [formula] = table(fitted(depths), "floods.rain.storm.formula").to_dict("records")
    assert [formula[key] for key in "cmef"] == pytest.approx([30, 0.2, 0.8, 0.3], rel=1e-3)
    true_mm = depths.iloc[3, 2]
    depths.iloc[3] *= 1.08
    assert design(fitted(depths))["rain_mm"].item() == pytest.approx(1.08 * true_mm)
    assert design(fitted(depths, smoothed=True))["rain_mm"].item() == pytest.approx(true_mm, rel=0.03)
    depths.iloc[:, 2:] = depths.iloc[-1, 2:].to_numpy() * (hours[:, None] / 24) ** 0.1
    assert "idf.smoothing_lowers" in design(fitted(depths, smoothed=True))["flags"].item()


def test_the_rain_of_the_spanish_maps_follows_their_growth_factors(site):
    case = cases("frequency")["sqrt-KT-cv42"]
    result = run(site, {"torrentiality": 10}, {"table": None, "map": {"mean": 60, "cv": 0.42}}, report=True)
    rain_mm = table(result, "floods.rain.quantiles").set_index("return_period_yr")["rain_mm"]
    assert (rain_mm[case["inputs"]["T"]] / 60).tolist() == pytest.approx(case["expected"]["K_T"], **case["tolerance"])
    assert design(result)["daily_rain_mm"].item() == rain_mm[1000]
    assert "a Cv of 0.42" in report_text(result)


@pytest.mark.parametrize(
    ("storm", "flood", "words"),
    [
        ({"exponent": 0.5}, {"map": {"mean": 60, "cv": 0.4}}, "one of `record`, `table` and `map`"),
        ({"exponent": 0.5, "smoothed": True}, {}, "`smoothed` fits a formula"),
        ({"idf": "data/idf.csv", "smoothed": True}, {}, "needs 4 durations"),
        ({"exponent": 0.5, "pattern": "recorded"}, {}, "needs a `gauge`"),
    ],
)
def test_keys_that_do_not_go_together_are_refused(site, storm, flood, words):
    [refusal] = errors(run(site, storm, flood))
    assert words in refusal["message"]


def test_a_daily_gauge_carries_temez_beyond_one_day(site):
    days = pd.date_range("1991-01-01", "2010-12-31", name="date")
    rain_mm = pd.Series(
        np.select([days.day_of_year == 100, days.day_of_year == 101], [1, 0.5]) * (days.year - 1960) * 2, days
    )
    storm = {"torrentiality": 10, "gauge": "gauge", "duration": 48}
    result = run(site, storm, records=with_record(site, rain_mm, "daily_rain"))
    one_day_mm = cases("storms")["temez-idf"]["expected"]["depth"][5]
    assert design(result)["rain_mm"].item() == pytest.approx(one_day_mm * 1.5 * 1.065 / 1.13, rel=1e-4)
    assert "storm.beyond_formula" not in codes(result)


def test_annual_maxima_by_duration_are_fitted(site):
    six_mm = np.array([31.0, 44, 28, 60, 37, 52, 33, 41, 26, 48])
    maxima = pd.DataFrame({"1 h": six_mm / 2, "6 h": six_mm / 6, "24 h": six_mm / 16}, range(1990, 2000))
    site.write("data/maxima.csv", maxima.rename_axis("year").to_csv())
    result = run(
        site,
        {"maxima": {"path": "data/maxima.csv", "unit": "mm/h"}},
        {"table": None, "distribution": "gumbel", "estimator": "mom"},
    )
    assert design(result)["rain_mm"].item() == pytest.approx(gumbel_mm(six_mm))


def test_the_probable_maximum_allows_once_for_reading_hours(site):
    given, expected = cases("rainfall")["hershfield-15"]["inputs"], cases("rainfall")["hershfield-curve"]["expected"]
    records = with_record(site, pd.Series(given["data"], pd.RangeIndex(1953, 2013, name="year")), "max_rain")
    flood = FITTED | {"probable_maximum": {"role": "extreme"}}
    result = run(site, {"exponent": 0.5, "duration": 24, "pmp": True}, flood, report=True, records=records)
    assert "Km of the largest on record" in report_text(result)
    assert table(result, "floods.rain.pmp")["rain_24h_mm"].item() == pytest.approx(expected["pmp"], rel=1e-4)
    assert table(result, "floods.rain.storms")["rain_mm"].max() == pytest.approx(expected["pmp"], rel=1e-4)
    assert "pmp.exceeded" in codes(run(site, {"exponent": 0.5, "pmp": {"km": 3}}, FITTED, records=records))


def test_means_of_monthly_totals_give_no_clean_pass(site):
    means_mm = pd.Series(np.arange(400, 900, 25) / 12, pd.RangeIndex(1966, 1986, name="year")).round(4)
    result = run(site, {"torrentiality": 10}, FITTED, records=with_record(site, means_mm, "max_rain"))
    assert "storm.not_maxima" in codes(result)
    assert result["status"] == "warn"


@pytest.mark.parametrize(
    ("storm", "file", "cause"),
    [
        ({}, "", "Give the depth by duration"),
        ({"torrentiality": 10, "exponent": 0.5}, "", "one of `torrentiality`, `exponent`."),
        ({"torrentiality": 10, "reading_factor": 1.13}, "", "already allows"),
        ({"torrentiality": 24, "duration": 100}, "", "stops growing"),
        ({"exponent": 0.5, "areal_reduction": 85}, "", "write 0.85"),
        ({"exponent": 0.5, "pmp": True}, "", "needs annual maxima"),
        ({"gauge": "pluvio"}, "", "'pluvio' is not defined"),
        ({"exponent": 0.5, "mass_curve": "data/x.csv"}, "time,rain\n0,0\n1,5\n2,3\n", "since the start"),
        ({"exponent": 0.5, "mass_curve": "data/x.csv"}, "time,rain\n1,2\n2,3\n", "first row of 0 and 0"),
        ({"exponent": 0.5, "areal_reduction": "data/x.csv"}, "area_km2,factor\n0,1\n50,0.9\n", "does not reach"),
        ({"exponent": 0.5, "areal_reduction": "data/x.csv"}, "area_km2,factor\n1,0.8\n500,0.9\n", "rises with it"),
    ],
)
def test_refusals(site, storm, file, cause):
    site.write("data/x.csv", file)
    [refusal] = errors(run(site, storm))
    assert cause in refusal["message"]


def calibrating(site, **keys):
    site.write("data/wet.csv", observed_storm(12, 1).to_csv(index=False))
    site.write("data/dry.csv", observed_storm(20, 1.5).to_csv(index=False))
    observed = {"storms": {"wet": "data/wet.csv", "dry": "data/dry.csv"}, **keys}
    return {"observed": observed, "losses": None, "basin": {"area": 100}}


TYPED = {
    "losses": {"threshold": 12},
    "basin": {"area": 100, "response": {"kind": "nash", "reservoirs": 3, "storage_time": 1.5}},
}


def peak_m3s(result):
    assert not errors(result)
    return one(result["routings"], return_period_yr=1000)["peak_inflow_m3s"]


@pytest.mark.parametrize(
    ("response", "tolerance"), [("nash", 0.01), ("derived", 0.03), ("transfer", 0.03), ("clark", 0.06)]
)
def test_observed_storms_give_the_flood_of_their_basin_on_its_wettest_ground(site, response, tolerance):
    """Clark's shape only resembles Nash's."""
    result = run(site, {"exponent": 0.5}, calibrating(site, response=response), report=response == "transfer")
    assert table(result, "floods.rain.observed.fit")["threshold_mm"].item() == pytest.approx(12, rel=0.01)
    assert (table(result, "floods.rain.observed.events")["efficiency"] > 0.95).all()
    assert peak_m3s(result) == pytest.approx(peak_m3s(run(site, {"exponent": 0.5}, TYPED)), rel=tolerance)


@pytest.mark.parametrize("losses", ["phi_index", "initial_and_constant", "horton", "philip", "green_ampt"])
def test_the_flood_runs_with_the_calibrated_losses(site, losses):
    result = run(site, {"exponent": 0.5}, calibrating(site, losses=losses, response="scs"))
    fit, used = table(result, "floods.rain.observed.fit"), table(result, "floods.rain.basins")
    parameters = [column for column in fit.select_dtypes(float) if column != "loss_factor"]
    assert len(parameters) > 2
    assert used[parameters].to_numpy() == pytest.approx(fit[parameters].to_numpy())


def test_the_flood_runs_with_larrieus_calibrated_times(site):
    result = run(site, {"exponent": 0.5}, calibrating(site, response="larrieu"))
    fit, used = table(result, "floods.rain.observed.fit"), table(result, "floods.rain.basins")
    assert used[["concentration_time_h", "scale_h"]].values == pytest.approx(fit[["concentration_h", "scale_h"]].values)


def test_a_dam_upstream_brings_its_calibration(site):
    peaks_m3s = []
    for keys in (calibrating(site, response="nash"), TYPED):
        upper = FLOOD | {"storm": {"exponent": 0.5}} | keys
        site.dam({"records": {}, "floods": {"rain": {key: value for key, value in upper.items() if value}}}, "upper")
        lower = {"basin": {"area": 100}, "network": {"upper": {"kind": "dam", "dam": "upper"}}}
        peaks_m3s.append(peak_m3s(run(site, {"exponent": 0.5}, lower)))
    assert peaks_m3s[0] == pytest.approx(peaks_m3s[1], rel=0.01)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda storm: storm.assign(rain_mm=storm["rain_mm"] / 25.4), "more than the rain"),
        (lambda storm: storm.assign(rain_mm=storm["rain_mm"].cumsum()), "running total"),
        (lambda storm: storm.drop(index=9), "even steps"),
        (lambda storm: storm.drop(columns="rain_mm"), "time, rain and flow"),
        (lambda storm: storm.assign(flow_m3s=4), "No flood follows"),
        (lambda storm: storm[:9], "No flood follows"),
    ],
)
def test_observed_storms_that_are_refused(site, spoil, cause):
    flood = calibrating(site)
    site.write("data/wet.csv", spoil(observed_storm(12, 1)).to_csv(index=False))
    [refusal] = errors(run(site, {"exponent": 0.5}, flood))
    assert (cause in refusal["message"], refusal["file"]) == (True, "data/wet.csv")


def test_a_storm_that_is_cut_short_gives_no_clean_pass(site):
    flood = calibrating(site)
    site.write("data/wet.csv", observed_storm(12, 1)[:12].to_csv(index=False))
    result = run(site, {"exponent": 0.5}, flood)
    assert (result["status"], "observed.cut_short" in codes(result)) == ("warn", True)


def test_a_doubtful_calibration_upstream_gives_no_clean_pass_below(site):
    upper = FLOOD | {"storm": {"exponent": 0.5}} | calibrating(site)
    site.write("data/wet.csv", observed_storm(12, 1)[:12].to_csv(index=False))
    site.dam({"records": {}, "floods": {"rain": {key: value for key, value in upper.items() if value}}}, "upper")
    lower = {"basin": {"area": 100}, "network": {"upper": {"kind": "dam", "dam": "upper"}}}
    result = run(site, {"exponent": 0.5}, lower)
    assert (result["status"], "upstream.observed.poor_fit" in codes(result)) == ("warn", True)


def test_typed_losses_are_never_replaced_in_silence(site):
    flood = calibrating(site) | TYPED
    [refusal] = errors(run(site, {"exponent": 0.5}, flood))
    assert "take the place of `losses`, `response`" in refusal["message"]
    flood["observed"]["use"] = []
    assert peak_m3s(run(site, {"exponent": 0.5}, flood)) == peak_m3s(run(site, {"exponent": 0.5}, TYPED))


def test_a_table_of_atlas_14_gives_the_storm(site):
    rows = "60-min:, 1.0,1.5,3.0,4.0\n6-hr:, 1.6,2.5,5.0,6.5\n24-hr:, 2.1,3.5,7.0,9.0\n60-day:, 9,12,20,25\n"
    title = "Point precipitation frequency estimates (inches)\n\nby duration for ARI (years):, 1,10,1000,10000\n"
    site.write("data/idf.csv", title + rows)
    result = run(site, {"idf": "data/idf.csv"}, {"table": None})
    assert design(result)["rain_mm"].tolist() == pytest.approx([5 * 25.4])
