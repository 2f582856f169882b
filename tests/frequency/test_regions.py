import numpy as np
import pytest
from scipy import stats

from resguardo import InputError
from resguardo.methods.frequency import DISTRIBUTIONS
from resguardo.methods.frequency.comparison import Options
from resguardo.methods.frequency.regional.homogeneity import (
    discordancy,
    dispersion,
    fit_kappa,
    homogeneity_of,
    l_kurtosis,
    regional_ratios,
)
from resguardo.methods.frequency.regional.index_flood import fit_region, index_flood
from resguardo.methods.frequency.sample.evidence import Observation
from resguardo.methods.frequency.study import study_of
from support import assert_matches, cases, compare

CASCADES = cases("l_moments")["cascades"]
PUBLISHED = CASCADES["expected"]
SITES = np.array([site[1:] for site in CASCADES["input"]["sites"]])
YEARS, RATIOS = SITES[:, 0], SITES[:, 2:5]
NAMES = {"glo": "glo", "gev": "gev", "gno": "lognormal3", "pe3": "p3", "gpa": "gpa", "wakeby": "wakeby"}


def assert_published(name, ours):
    case = PUBLISHED[name]
    values = [value for key, value in case.items() if not key.endswith("_tol")]
    compare(case, name, ours, values, {"abs": case["abs_tol"], "rel": case.get("rel_tol", 0)})


def growth(name):
    family = DISTRIBUTIONS[NAMES[name]]
    parameters = index_flood(family, 1.0, YEARS, SITES[:, 2:])
    return parameters, family.distribution(*parameters)


def studied(samples, distribution=None):
    sites = {f"site {n}": [Observation(*row) for row in enumerate(sample, 1950)] for n, sample in enumerate(samples)}
    return study_of(sites, distribution, None, Options(), np.random.default_rng(0))


def gev_sites(count, years, seed=0):
    rng = np.random.default_rng(seed)
    return [(n + 1) * stats.genextreme.rvs(-0.1, 100, 30, years, random_state=rng) for n in range(count)]


@pytest.mark.reference("frequency")
def test_ratios_discordancy_and_kappa_of_the_north_cascades():
    assert_published("discordancy", discordancy(RATIOS))
    assert_published("regional_ratios", regional_ratios(YEARS, RATIOS))
    assert_published("kappa", np.array(fit_kappa(*regional_ratios(YEARS, RATIOS))))
    assert_published("observed_dispersion", dispersion(YEARS, RATIOS))
    assert_published("fitted_l_kurtosis", np.array([l_kurtosis(growth(name)[1]) for name in list(NAMES)[:5]]))


@pytest.mark.reference("frequency")
def test_heterogeneity_and_goodness_of_fit_of_the_north_cascades():
    homogeneity = homogeneity_of(YEARS, RATIOS, np.random.default_rng(0), regions=10_000)
    assert_published("heterogeneity", homogeneity.heterogeneity)
    z = {name: homogeneity.z(growth(name)[1]) for name in list(NAMES)[:5]}
    assert_published("goodness_of_fit_z", list(z.values()))
    assert [name for name in z if abs(z[name]) <= 1.64] == PUBLISHED["accepted_at_abs_z_1_64"]


@pytest.mark.reference("frequency")
@pytest.mark.parametrize("name", ["gno", "pe3", "wakeby"])
def test_growth_curves_of_the_north_cascades(name):
    (parameters, distribution), expected, curve = growth(name), PUBLISHED["parameters"], PUBLISHED["growth_curve"]
    compare(curve, "growth_curves.parameters", parameters, list(expected[name].values()), {"abs": expected["abs_tol"]})
    factors = distribution.isf(1 - np.array(curve["non_exceedance"]))
    compare(curve, "growth_curves.factors", factors, curve[name], {"abs": curve["abs_tol"]})


@pytest.mark.reference("frequency")
def test_index_flood_by_gev():
    case = cases("frequency")["cascades-index-flood"]
    assert_matches(
        case,
        regional=regional_ratios(YEARS, RATIOS),
        discordancy=discordancy(RATIOS),
        V=dispersion(YEARS, RATIOS)[0],
        growth=growth("gev")[1].isf(1 / np.array(case["inputs"]["T"])),
    )


@pytest.mark.parametrize(("k", "h"), [(-0.3, -0.6), (-0.1, 0.02), (0.2, 0.5), (0.4, 1.3), (-0.35, 0.8)])
def test_the_kappa_fit_inverts_scipys_kappa(k, h):
    u = (np.arange(400_000) + 0.5) / 400_000
    x = stats.kappa4.ppf(u, h, k, 3)
    l1, l2, l3, l4 = (np.mean(x * np.polynomial.legendre.legval(2 * u - 1, np.eye(4)[r])) for r in range(4))
    assert fit_kappa(l2 / l1, l3 / l2, l4 / l2) == pytest.approx([3 / l1, 1 / l1, k, h], abs=0.01)


def test_a_homogeneous_region_recovers_its_distribution_with_narrower_limits_than_one_site():
    samples, periods_yr = gev_sites(12, 200), np.array([1000.0])
    regional, alone = studied(samples), studied(samples[:1], "gev").comparison.chosen
    chosen = regional.comparison.chosen
    assert chosen.family.name == "gev" and regional.region.homogeneity.heterogeneity[0] < 2
    limits = [fit.confidence_limits(periods_yr, np.random.default_rng(0)) for fit in (chosen, alone)]
    assert limits[0].lower < stats.genextreme.isf(0.001, -0.1, 100, 30) < limits[0].upper
    assert limits[0].upper - limits[0].lower < (limits[1].upper - limits[1].lower) / 2


def test_a_different_site_is_discordant_and_makes_the_region_heterogeneous():
    study = studied([*gev_sites(9, 60), np.random.default_rng(1).lognormal(4, 1.2, 60)], "gev")
    messages = {finding.code: finding.message for finding in study.findings}
    assert "region.heterogeneous" in messages and "'site 9'" in messages["region.discordant"]


def test_regional_tcev_recovers_the_distribution_of_the_site():
    distribution, rng, periods_yr = (
        DISTRIBUTIONS["tcev"].distribution(30, 40, 0.25, 220),
        np.random.default_rng(0),
        np.array([100, 1e3]),
    )
    fit = fit_region(DISTRIBUTIONS["tcev"], [scale * distribution.sample(rng, (1500,)) for scale in (1, 3, 0.2, 10)])
    assert fit.quantile(periods_yr) == pytest.approx(distribution.isf(1 / periods_yr), rel=0.1)
    short = fit_region(DISTRIBUTIONS["tcev"], [scale * distribution.sample(rng, (50,)) for scale in range(1, 7)])
    lower, upper = short.confidence_limits(periods_yr, rng)
    assert np.all((lower < short.quantile(periods_yr)) & (short.quantile(periods_yr) < upper))


def test_regional_lp3_takes_only_its_skew_from_the_region():
    first, second = np.log10(gev_sites(1, 20)[0]), np.log10(gev_sites(1, 60, seed=1)[0])
    skew = (stats.skew(first, bias=False) + 3 * stats.skew(second, bias=False)) / 4
    fit = fit_region(DISTRIBUTIONS["lp3"], [10**first, 10**second])
    assert fit.parameters == pytest.approx([first.mean(), first.std(ddof=1), skew])


@pytest.mark.parametrize(
    ("samples", "distribution", "message"),
    [
        ([*gev_sites(2, 30), *gev_sites(1, 8)], None, "'site 2' cannot be part of the region. Only 8"),
        (gev_sites(1, 30) * 2, None, "count twice"),
        (gev_sites(3, 30), "sqrt_etmax", "no regional form"),
    ],
)
def test_refusals(samples, distribution, message):
    with pytest.raises(InputError, match=message):
        studied(samples, distribution)
