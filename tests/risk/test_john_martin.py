import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

from resguardo.methods.floods.hydrograph import Hydrograph
from resguardo.methods.frequency import DISTRIBUTIONS
from resguardo.methods.risk.inflows import largest_mean_m3s
from resguardo.methods.risk.magnitudes import ExpectedMagnitudes, ParameterSets
from resguardo.methods.risk.strata import NODES, variate_of
from support import FT, assert_matches, cases, codes, compare, errors, reference_file
from support.john_martin import write_dam

CASES = cases("john_martin")


def run(site, **risk):
    write_dam(site.root, reference_file("rfar/john-martin"), **risk)
    result = site.run(name="john_martin")
    assert errors(result) == []
    return result


def curve_ft(result):
    return pd.read_parquet(result["tables"]["risk.stage_frequency"]).set_index("aep").filter(regex="_m$") / FT


def assert_curve(name, found_ft):
    case = CASES[name]
    for aep, level_ft in case["level_ft"].items():
        span, words = ("from_0.001", "up to") if aep >= 0.001 else ("rarer", "beyond")
        compare(case, f"level {words} 1,000 years_ft", found_ft[aep], level_ft, {"abs": case["tolerance_ft"][span]})


@pytest.mark.reference("risk")
def test_the_expected_curve_is_that_of_rmc_rfa(site):
    result = run(site, floods_per_stratum=4000)
    found_ft = curve_ft(result)["level_m"]
    assert_curve("expected_curve", found_ft)
    assert_curve("recomputed_curve", found_ft)
    aep = pd.read_parquet(result["tables"]["risk.levels"]).set_index("name")["aep"]
    assert_matches(CASES["probabilities"], overtopping=aep["overtopping"], end_of_tables=aep["end_of_tables"])
    # The published curve lies flat along the table's last row from there on.
    assert found_ft[found_ft.index < 2.5e-6].isna().all()
    assert "risk.above_tables" in codes(result)


@pytest.mark.reference("risk")
def test_the_median_curve_is_that_of_rmc_rfa(site):
    result = run(site, floods_per_stratum=4000, product="median")
    assert_curve("median_curve", curve_ft(result)["level_m"])
    assert result["overtopping"]["lower"] is None


def test_the_full_product_pools_to_the_expected_curve_and_has_the_same_bounds(site):
    full, expected = (
        run(site, product="full", realizations=1000, floods_per_stratum=40),
        run(site, floods_per_stratum=4000),
    )
    assert_curve("expected_curve", curve_ft(full)["level_m"])
    full, expected = full["overtopping"], expected["overtopping"]
    assert full["aep"] == pytest.approx(expected["aep"], abs=3 * full["standard_error"])
    for bound in ("lower", "median", "upper"):  # a thousand realizations know a percentile to about a tenth
        assert full[bound] == pytest.approx(expected[bound], rel=0.3)


def test_the_frequent_end_agrees_with_the_observed_annual_maxima(site):
    result = run(site, floods_per_stratum=4000)
    observed, found_ft = pd.read_parquet(result["tables"]["risk.observed"]), curve_ft(result)["level_m"]
    years = len(observed)
    for aep in (0.5, 0.2, 0.1):
        passed = (observed["level_m"] / FT > found_ft[aep]).sum()
        assert abs(passed - years * aep) < 3 * np.sqrt(years * aep * (1 - aep))


@pytest.mark.reference("risk")
def test_the_volume_curves_are_those_of_rmc_bestfit():
    case, table = CASES["volumes"], pd.read_csv(reference_file("rfar/john-martin/parameter_sets.csv")).to_numpy()
    magnitudes = ParameterSets(DISTRIBUTIONS["lp3"], table[table[:, 3].argmax(), :3], table[:, :3])
    variates = variate_of(np.array(case["aep"]))

    def limit_cfs(share, aep):
        return brentq(
            lambda magnitude: np.quantile(magnitudes.exceedance(np.array([magnitude])), share) - aep,
            1e4,
            1e7,
            rtol=1e-6,
        )

    assert_matches(
        case,
        expected_curve_cfs=np.interp(variates, NODES, ExpectedMagnitudes.of(magnitudes).at_nodes),
        posterior_mode_cfs=np.interp(variates, NODES, magnitudes.at_nodes()),
        lower_limit_cfs=[limit_cfs(0.05, aep) for aep in case["aep"]],
        upper_limit_cfs=[limit_cfs(0.95, aep) for aep in case["aep"]],
    )


@pytest.mark.reference("risk")
def test_the_two_day_mean_of_each_shape():
    means_cfs = []
    for name in CASES["shapes"]["names"]:
        flows = pd.read_csv(reference_file(f"rfar/john-martin/hydrographs/{name}.csv"))["Flow"].to_numpy(float)
        shape = Hydrograph(np.arange(len(flows)) * (0.25 if "15min" in name else 1.0), flows)
        means_cfs.append(largest_mean_m3s(shape, 48))
    assert_matches(CASES["shapes"], two_day_mean_cfs=means_cfs)
