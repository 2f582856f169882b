"""Whether the sites of a region share one growth curve, and which law suits it.

References
----------
.. [1] J. R. M. Hosking and J. R. Wallis, Regional Frequency Analysis. Cambridge University Press, 1997.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special, stats

from resguardo.findings import InputError, error
from resguardo.methods import Array
from resguardo.methods.frequency import logistic
from resguardo.methods.frequency.distributions import Distribution
from resguardo.methods.frequency.statistics import l_moments

SIMULATED_REGIONS = 2000
FEWEST_FOR_DISCORDANCY = 5


def l_ratios(samples: Array, count: int = 4) -> Array:
    """L-CV, L-skew, L-kurtosis and so on up to the L-moment `count`, along the last axis."""
    l1, l2, *higher = l_moments(samples, count)
    return np.stack([l2 / l1, *higher], axis=-1)


def regional_ratios(years: Array, ratios: Array) -> Array:
    """The sites' ratios (next to last axis), weighted by their years."""
    return np.asarray(np.average(ratios, axis=-2, weights=years))


def l_kurtosis(distribution: Distribution) -> Array:
    """Of any law, by quadrature of its quantiles over the normal variate."""
    z = np.linspace(-7.5, 7.5, 301)
    aep = special.ndtr(-z)
    weighted = distribution.isf(aep) * np.exp(-(z**2) / 2)
    second, fourth = (weighted @ special.eval_sh_legendre(order, 1 - aep) for order in (1, 3))
    return np.asarray(fourth / second)


def discordancy(ratios: Array) -> Array:
    """How far each site's three ratios lie from the others' [1]. NaN where the sites are too few to tell."""
    centred = ratios - ratios.mean(axis=0)
    if len(ratios) < FEWEST_FOR_DISCORDANCY or np.linalg.matrix_rank(centred, tol=1e-9) < 3:
        return np.full(len(ratios), np.nan)
    return np.asarray(len(ratios) / 3 * (centred * np.linalg.solve(centred.T @ centred, centred.T).T).sum(axis=1))


def discordancy_limit(sites: int) -> float:
    """3 for fifteen sites or more; for fewer, the value that the largest passes one time in ten [1]."""
    z = stats.f.isf(0.1 / sites, 3, sites - 4)
    return float(min(3, (sites - 1) * z / (sites - 4 + 3 * z)))


def _kappa_terms(k: float, h: float) -> Array:
    r = np.arange(1, 5)
    second = r / h if h > 0 else -k - r / h
    return np.asarray(r * np.exp(special.betaln(1 + k, second)) / abs(h) ** (1 + k))


def fit_kappa(t: float, t3: float, t4: float) -> tuple[float, float, float, float]:
    """Location, scale, k and h of the kappa law with mean 1 [1].

    No kappa law lies above the generalised logistic (h = −1), which then stands for it, as in [1].
    """
    if t4 >= (1 + 5 * t3**2) / 6:
        location, scale, shape = map(float, logistic.from_l_moments(*np.array([1, t, t3])))
        return location, scale, shape, -1.0

    def misfit(shapes: Array) -> Array:
        g = _kappa_terms(*shapes)
        return np.asarray(np.array([g @ (-1, 3, -2, 0), g @ (1, -6, 10, -5)]) / (g[0] - g[1]) - (t3, t4))

    for start in ((0.001 - t3, -0.9), ((1 - 3 * t3) / (1 + t3) + 0.001, 1.0), (0.1, 0.3)):
        with np.errstate(all="ignore"):
            solution = optimize.root(misfit, start)
        k, h = solution.x
        if np.abs(solution.fun).max() < 1e-6 and k > -1 and h >= -1 and (h > 0 or k * h > -1):
            g = _kappa_terms(k, h)
            scale = t * k / (g[0] - g[1])
            return float(1 - scale * (1 - g[0]) / k), float(scale), float(k), float(h)
    text = "No kappa law has the region's L-skew, {t3:.3f}, and L-kurtosis, {t4:.3f}. Check the records of the region."
    raise InputError(error("region.no_kappa", text, t3=t3, t4=t4))


def dispersion(years: Array, ratios: Array) -> Array:
    """V1, the deviation of the sites' t; V2 and V3, their mean distances in the planes (t, t3) and (t3, t4)."""
    t, t3, t4 = np.moveaxis(ratios - regional_ratios(years, ratios)[..., None, :], -1, 0)
    shares = years / years.sum()
    return np.stack([np.sqrt(t**2 @ shares), np.hypot(t, t3) @ shares, np.hypot(t3, t4) @ shares], axis=-1)


@dataclass(frozen=True)
class Homogeneity:
    """A region set against homogeneous ones with the same years, drawn from its kappa law."""

    kappa: tuple[float, float, float, float]
    heterogeneity: Array  # H1, H2, H3
    unbiased_l_kurtosis: float
    l_kurtosis_error: float

    def z(self, distribution: Distribution) -> float:
        """The goodness of fit of a law with the regional L-skew; it is accepted within ±1.64 [1]."""
        return float((l_kurtosis(distribution) - self.unbiased_l_kurtosis) / self.l_kurtosis_error)


def homogeneity_of(
    years: Array, ratios: Array, rng: np.random.Generator, regions: int = SIMULATED_REGIONS
) -> Homogeneity:
    """`ratios` has one row of L-CV, L-skew and L-kurtosis for each site. The sites are taken as independent."""
    t, t3, t4 = map(float, regional_ratios(years, ratios))
    location, scale, k, h = kappa = fit_kappa(t, t3, t4)
    draws = (stats.kappa4.ppf(rng.uniform(1e-12, 1, (regions, int(n))), h, k, location, scale) for n in years)
    simulated = np.stack([l_ratios(samples) for samples in draws], axis=-2)
    spreads, kurtoses = dispersion(years, simulated), regional_ratios(years, simulated)[:, 2]
    heterogeneity = (dispersion(years, ratios) - spreads.mean(axis=0)) / spreads.std(axis=0, ddof=1)
    return Homogeneity(kappa, heterogeneity, float(2 * t4 - kurtoses.mean()), float(kurtoses.std(ddof=1)))
