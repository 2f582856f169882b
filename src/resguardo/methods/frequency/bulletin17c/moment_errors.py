"""The sampling error of expected moments, and the confidence limits that follow from it.

References
----------
.. [1] T. A. Cohn, W. L. Lane and J. R. Stedinger, Confidence intervals for Expected Moments Algorithm flood quantile
   estimates. Water Resources Research 37(6), 2001. Cited second-hand: the formulas follow the USGS program PeakFQ
   8.1.0.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from resguardo.methods import Array
from resguardo.methods.frequency.bulletin17c.expected_moments import FAR, Moments, moments_within, partial_moments
from resguardo.methods.frequency.distributions.pearson3 import Pearson3

EXACT, NEAR = 1e-6, 0.02  # relative misfits of a covariance; the second is resguardo's own choice
_SMALLEST_SKEW, _LARGEST_SKEW = 0.0632, 1.41  # PeakFQ's limits on the absolute skew in the covariance
_DIFFERENCE = 1e-4
_SIGNS = 2.0 * np.array(list(np.ndindex(2, 2, 2))) - 1
_VARIANCE_FIRST = [1, 0, 2]
_LOWER = np.tril_indices(3)


@dataclass(frozen=True)
class Thresholds:
    """The log10 of each perception threshold, and the number of years to which it applies."""

    logs: Array
    years: Array

    @classmethod
    def uncensored(cls, years: int) -> "Thresholds":
        return cls(np.array([-np.inf]), np.array([float(years)]))


def _held(skew: float) -> float:
    return float(np.copysign(np.clip(abs(skew), _SMALLEST_SKEW, _LARGEST_SKEW), skew))


def _jacobian(skew: float) -> Array:
    """Return the derivatives of the raw moments of a standard variate with respect to its mean, variance and skew."""
    return np.array([[1, 0, 0], [0, 1, 0], [3, 1.5 * skew, 1]])


def _standard(fit: Moments, thresholds: Thresholds) -> Array:
    return np.asarray(((thresholds.logs - fit.mean) / np.sqrt(fit.variance)).clip(-FAR, FAR))


def _feedback(fit: Moments, thresholds: Thresholds) -> Array:
    """Return the derivatives of the censored years' expected raw moments with respect to the mean, variance and skew.

    They are divided by the number of years in the record.
    """
    skew, t = _held(fit.skew), _standard(fit, thresholds)
    steps = _DIFFERENCE * np.vstack([np.eye(3), -np.eye(3), np.zeros(3)])
    m, s, g = steps[:, :1], np.sqrt(1 + steps[:, 1:2]), skew + steps[:, 2:]
    upper = (t - m) / s
    below, (z1, z2, z3) = moments_within(np.full_like(upper, -FAR), upper, g)
    raw = np.array([m + s * z1, m**2 + 2 * m * s * z1 + s**2 * z2, m**3 + 3 * m * s * (m * z1 + s * z2) + s**3 * z3])
    slopes = (raw[:, :3] - raw[:, 3:6]) / (2 * _DIFFERENCE)
    return np.asarray(slopes @ (thresholds.years * below[6]) / thresholds.years.sum())


def skew_information(fit: Moments, thresholds: Thresholds) -> float:
    """Return PeakFQ 8's weight W, the share of the years that carries information on the skew.

        W = det(I − F) / det(the upper left 2 × 2 block of I − F)

    F holds the derivatives of the censored years' expected moments with respect to the mean, variance and skew, per
    year of record. W is 1 without censoring, and is taken as 1 if the absolute skew is under 0.04.

    Parameters
    ----------
    fit
        The station's moments of log10 of the floods.
    thresholds
        The perception thresholds, and their years.
    """
    if abs(fit.skew) < 0.04:
        return 1.0
    kept = np.eye(3) - np.linalg.solve(_jacobian(_held(fit.skew)), _feedback(fit, thresholds))
    return float(np.linalg.det(kept) / np.linalg.det(kept[:2, :2]))


def _raw_covariance(fit: Moments, thresholds: Thresholds) -> Array:
    """Return the covariance A B Aᵀ / n² of the first three raw moments of the standard variate [1].

    B (`spread`) is the covariance of the sums over the years, and A (`gain`) allows for the iteration.
    """
    skew, t, years = _held(fit.skew), _standard(fit, thresholds), thresholds.years
    below, means_below = moments_within(np.full_like(t, -FAR), t, skew)
    above = partial_moments(t, np.full_like(t, FAR), skew, 6) @ years
    powers, means = np.arange(1, 4), np.array([0, 1, skew])
    spread = (means_below * years * below) @ means_below.T + above[powers[:, None] + powers]
    spread -= years.sum() * np.outer(means, means)
    gain = np.linalg.inv(np.eye(3) - _feedback(fit, thresholds) @ np.linalg.inv(_jacobian(skew)))
    return np.asarray(gain @ spread @ gain.T / years.sum() ** 2)


def _factor(covariance: Array) -> Array:
    return np.asarray(np.linalg.cholesky(covariance[_VARIANCE_FIRST][:, _VARIANCE_FIRST]), dtype=float)


def _grid(centre: Moments, factor: Array) -> tuple[Array, Array]:
    """Return eight points of mean, variance and skew, and their weights. The variance has gamma-distributed nodes."""
    shape = (centre.variance / factor[0, 0]) ** 2
    root = np.sqrt(shape + 1)
    nodes = _SIGNS.copy()
    nodes[:, 0] = (1 + root * _SIGNS[:, 0]) / np.sqrt(shape)
    return np.array(centre) + (nodes @ factor.T)[:, _VARIANCE_FIRST], (root - _SIGNS[:, 0]) / (8 * root)


def covariance(fit: Moments, thresholds: Thresholds, tolerance: float = EXACT) -> Array:
    """Return the 3 × 3 covariance matrix of the fitted mean, variance and skew.

    It is the matrix whose eight-point grid (`_grid`), converted to raw moments, has the covariance of the raw moments
    (`_raw_covariance`). Under heavy censoring no such matrix may exist, and the nearest one is then taken.

    Parameters
    ----------
    fit
        The moments of log10 of the floods.
    thresholds
        The perception thresholds, and their years.
    tolerance
        The largest relative misfit that is accepted. Beyond it, LinAlgError is raised. [-]

    References
    ----------
    Cohn, Lane and Stedinger (2001), second-hand, as PeakFQ 8 computes it.
    """
    target, centre = _raw_covariance(fit, thresholds), Moments(0, 1, float(np.clip(fit.skew, -1.5, 1.5)))
    sizes = np.sqrt(np.outer(np.diag(target), np.diag(target)))
    inverse = np.linalg.inv(_jacobian(centre.skew))
    start = _factor(inverse @ target @ inverse.T)

    def factor_at(scaled: Array) -> Array:
        # The unknowns start at 1, since the solver's difference steps are relative to them.
        factor = start.copy()
        factor[_LOWER] += (scaled - 1) * start[0, 0]
        return factor

    def misfit(scaled: Array) -> Array:
        points, weights = _grid(centre, factor_at(scaled))
        m, v, g = points.T
        raw = np.array([m, v + m**2, g * v**1.5 + 3 * m * v + m**3])
        raw -= (raw @ weights)[:, None]
        return np.asarray((((raw * weights) @ raw.T - target) / sizes)[_LOWER])

    solution = optimize.root(misfit, np.ones(6))
    if not np.abs(solution.fun).max() < EXACT:
        solution = optimize.root(misfit, np.ones(6), method="lm")
    if not np.abs(solution.fun).max() < tolerance:
        raise np.linalg.LinAlgError("No grid has the covariance of the raw moments.")
    factor = factor_at(solution.x)[_VARIANCE_FIRST] * np.array([[np.sqrt(fit.variance)], [fit.variance], [1]])
    return np.asarray(factor @ factor.T * (1 + 1e-10 * np.eye(3)))  # the nearest one is singular


def _log_quantiles(points: Array, aep: Array) -> Array:
    return Pearson3(points[:, :1], np.sqrt(points[:, 1:2]), points[:, 2:]).isf(aep)


def log_limits(fit: Moments, covariance_at: Callable[[Moments], Array], aep: Array, confidence: float) -> Array:
    """Return the lower and upper confidence limits of log10 of the floods, as two rows.

        limit = Ŷ + t √Var(Y) / max(0.5, 1 − β t)
        β = Cov(Y, U) / Var(Y)
        ν = max(5, Var(Y) / (2 (Var(U) − Cov(Y, U)² / Var(Y))))

    Ŷ is the fitted log quantile. Y is that quantile at each point of an eight-point grid around the fit, and U is its
    standard error there. t is Student's variate with ν degrees of freedom at (1 ± confidence) / 2. For an absolute skew
    under 0.0632, the limits are interpolated between those at −0.0632 and +0.0632.

    Parameters
    ----------
    fit
        The moments of log10 of the floods.
    covariance_at
        A function that gives the covariance of the moments at any trial fit.
    aep
        Annual exceedance probabilities, strictly between 0 and 1. [-]
    confidence
        Two-sided level of the limits, such as 0.9. [-]

    References
    ----------
    Cohn, Lane and Stedinger (2001), second-hand, as PeakFQ 8 computes it.
    """
    if abs(fit.skew) < _SMALLEST_SKEW:
        negative, positive = (
            log_limits(fit._replace(skew=sign * _SMALLEST_SKEW), covariance_at, aep, confidence) for sign in (-1, 1)
        )
        return np.asarray(negative + (positive - negative) * (1 + fit.skew / _SMALLEST_SKEW) / 2)
    points, weights = _grid(fit, _factor(covariance_at(fit)))
    errors = []
    for point in map(Moments._make, points):
        inner, inner_weights = _grid(point, _factor(covariance_at(point)))
        values = _log_quantiles(inner, aep)
        errors.append(np.sqrt(inner_weights @ (values - inner_weights @ values) ** 2))
    y, u = (values - weights @ values for values in (_log_quantiles(points, aep), np.array(errors)))
    variance, joint = weights @ y**2, weights @ (y * u)
    degrees = np.maximum(5, variance / 2 / np.maximum(weights @ u**2 - joint**2 / variance, 1e-300))
    t = special.stdtrit(degrees, np.array([[(1 - confidence) / 2], [(1 + confidence) / 2]]))
    central = _log_quantiles(np.array([fit]), aep)
    return _monotone(central + t * np.sqrt(variance) / np.maximum(0.5, 1 - joint / variance * t), aep)


def _monotone(limits: Array, aep: Array) -> Array:
    """Adjust the limits so that they never fall for a rarer flood, working outward from the median."""
    order = np.argsort(-aep)
    middle = int(np.abs(aep[order] - 0.5).argmin())
    rarer, commoner = order[middle:], order[middle::-1]
    limits[:, rarer] = np.maximum.accumulate(limits[:, rarer], axis=1)
    limits[:, commoner] = np.minimum.accumulate(limits[:, commoner], axis=1)
    return limits
