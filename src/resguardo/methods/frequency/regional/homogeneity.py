"""Tests of whether the sites of a region share one growth curve, and of which distribution suits it.

t is the L-CV, t3 the L-skew and t4 the L-kurtosis. None of them has a unit.

References
----------
.. [1] J. R. M. Hosking and J. R. Wallis, Regional Frequency Analysis. Cambridge University Press, 1997. Cited
   second-hand.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special, stats

from resguardo.findings import N_, InputError, error
from resguardo.methods import Array
from resguardo.methods.frequency.distributions import logistic
from resguardo.methods.frequency.distributions.frozen import FrozenDistribution
from resguardo.methods.frequency.sample.statistics import l_moments

SIMULATED_REGIONS = 2000  # standard practice asks for 500 or more
FEWEST_FOR_DISCORDANCY = 5


def l_ratios(samples: Array, count: int = 4) -> Array:
    """Return t = l2 / l1, t3, t4 and so on, up to the L-moment of order `count`, along the last axis."""
    l1, l2, *higher = l_moments(samples, count)
    return np.stack([l2 / l1, *higher], axis=-1)


def regional_ratios(years: Array, ratios: Array) -> Array:
    """Return the regional average Σ nᵢ tᵢ / Σ nᵢ of each L-moment ratio.

    Parameters
    ----------
    years
        Length nᵢ of each site's record. [years]
    ratios
        The ratios tᵢ, with the sites along the last axis but one. [-]
    """
    return np.asarray(np.average(ratios, axis=-2, weights=years))


def l_kurtosis(distribution: FrozenDistribution) -> Array:
    """Return the L-kurtosis of any distribution, by integrating its quantiles over the normal variate."""
    z = np.linspace(-7.5, 7.5, 301)
    aep = special.ndtr(-z)
    weighted = distribution.isf(aep) * np.exp(-(z**2) / 2)
    second, fourth = (weighted @ special.eval_sh_legendre(order, 1 - aep) for order in (1, 3))
    return np.asarray(fourth / second)


def discordancy(ratios: Array) -> Array:
    """Return the discordancy D of each site, which measures how far its ratios lie from those of the others.

        Dᵢ = (N / 3) (uᵢ − ū)ᵀ A⁻¹ (uᵢ − ū),  with A = Σ (uᵢ − ū) (uᵢ − ū)ᵀ

    ū is the unweighted mean over the N sites. D is NaN for fewer than five sites, or if A is singular.

    Parameters
    ----------
    ratios
        One row uᵢ = (t, t3, t4) for each site. [-]

    References
    ----------
    Hosking and Wallis (1997), second-hand.
    """
    centred = ratios - ratios.mean(axis=0)
    if len(ratios) < FEWEST_FOR_DISCORDANCY or np.linalg.matrix_rank(centred, tol=1e-9) < 3:
        return np.full(len(ratios), np.nan)
    return np.asarray(len(ratios) / 3 * (centred * np.linalg.solve(centred.T @ centred, centred.T).T).sum(axis=1))


def discordancy_limit(sites: int) -> float:
    """Return the discordancy above which a site is flagged.

        limit = min(3, (N − 1) Z / (N − 4 + 3 Z))

    Z is exceeded with probability 0.1 / N in Fisher's F distribution with 3 and N − 4 degrees of freedom. The limit is
    3 for fifteen sites or more. It is the customary one, and has not been checked against [1].

    Parameters
    ----------
    sites
        Number N of sites, five or more.
    """
    z = stats.f.isf(0.1 / sites, 3, sites - 4)
    return float(min(3, (sites - 1) * z / (sites - 4 + 3 * z)))


def _kappa_terms(k: float, h: float) -> Array:
    r = np.arange(1, 5)
    second = r / h if h > 0 else -k - r / h
    return np.asarray(r * np.exp(special.betaln(1 + k, second)) / abs(h) ** (1 + k))


def fit_kappa(t: float, t3: float, t4: float) -> tuple[float, float, float, float]:
    """Return the location u, the scale a and the shapes k and h of the kappa distribution with mean 1.

        x = u + (a / k) (1 − ((1 − F^h) / h)^k)
        t3 = (−g₁ + 3 g₂ − 2 g₃) / (g₁ − g₂)
        t4 = (g₁ − 6 g₂ + 10 g₃ − 5 g₄) / (g₁ − g₂)
        a = t k / (g₁ − g₂),  u = 1 − a (1 − g₁) / k

    gᵣ is r B(1 + k, r/h) / h^(1+k) for h > 0, and r B(1 + k, −k − r/h) / |h|^(1+k) for h < 0, where B is the beta
    function. If t4 ≥ (1 + 5 t3²) / 6, the generalised logistic distribution (h = −1) is used instead. InputError is
    raised if there is no solution.

    Parameters
    ----------
    t, t3, t4
        The regional L-CV, L-skew and L-kurtosis. [-]

    References
    ----------
    Hosking and Wallis (1997), second-hand.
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
    text = N_(
        "No kappa distribution has the region's L-skew, {t3:.3f}, and L-kurtosis, {t4:.3f}. Check the records of the "
        "region."
    )
    raise InputError(error("region.no_kappa", text, t3=t3, t4=t4))


def dispersion(years: Array, ratios: Array) -> Array:
    """Return three measures of the scatter of the sites around the regional ratios.

        V1 = √(Σ nᵢ Δt² / Σ nᵢ)
        V2 = Σ nᵢ √(Δt² + Δt3²) / Σ nᵢ
        V3 = Σ nᵢ √(Δt3² + Δt4²) / Σ nᵢ

    Δ is a site's ratio minus the regional one.

    Parameters
    ----------
    years
        Length nᵢ of each site's record. [years]
    ratios
        One row of t, t3 and t4 for each site. [-]
    """
    t, t3, t4 = np.moveaxis(ratios - regional_ratios(years, ratios)[..., None, :], -1, 0)
    shares = years / years.sum()
    return np.stack([np.sqrt(t**2 @ shares), np.hypot(t, t3) @ shares, np.hypot(t3, t4) @ shares], axis=-1)


@dataclass(frozen=True)
class Homogeneity:
    """A region compared with simulated homogeneous regions that have the same lengths of record."""

    kappa: tuple[float, float, float, float]
    heterogeneity: Array  # H1, H2, H3
    unbiased_l_kurtosis: float
    l_kurtosis_error: float

    def z(self, distribution: FrozenDistribution) -> float:
        """Return the goodness of fit Z = (τ4 − t4 + B4) / σ4. A distribution is accepted if |Z| ≤ 1.64.

        t4 is the regional L-kurtosis. B4 and σ4 are its bias and its standard deviation in the simulated regions.

        Parameters
        ----------
        distribution
            A distribution fitted to the regional L-skew. τ4 is its L-kurtosis.

        References
        ----------
        Hosking and Wallis (1997), second-hand.
        """
        return float((l_kurtosis(distribution) - self.unbiased_l_kurtosis) / self.l_kurtosis_error)


def homogeneity_of(
    years: Array, ratios: Array, rng: np.random.Generator, regions: int = SIMULATED_REGIONS
) -> Homogeneity:
    """Simulate homogeneous regions from the regional kappa distribution, and measure the heterogeneity.

        H = (V − μ) / σ

    V is each measure of `dispersion`, and μ and σ are its mean and standard deviation in the simulated regions. The
    sites are taken as independent. H1 under 1 is homogeneous, and 2 or more is heterogeneous. These customary limits
    are unconfirmed.

    Parameters
    ----------
    years
        Length of each site's record. [years]
    ratios
        One row of t, t3 and t4 for each site. [-]
    rng, regions
        The source of random numbers, and the number of regions to simulate.

    References
    ----------
    Hosking and Wallis (1997), second-hand.
    """
    t, t3, t4 = map(float, regional_ratios(years, ratios))
    location, scale, k, h = kappa = fit_kappa(t, t3, t4)
    draws = (stats.kappa4.ppf(rng.uniform(1e-12, 1, (regions, int(n))), h, k, location, scale) for n in years)
    simulated = np.stack([l_ratios(samples) for samples in draws], axis=-2)
    spreads, kurtoses = dispersion(years, simulated), regional_ratios(years, simulated)[:, 2]
    heterogeneity = (dispersion(years, ratios) - spreads.mean(axis=0)) / spreads.std(axis=0, ddof=1)
    return Homogeneity(kappa, heterogeneity, float(2 * t4 - kurtoses.mean()), float(kurtoses.std(ddof=1)))
