"""Floods where there is no gauge: regression on the properties of gauged basins, and an empirical formula.

References
----------
.. [1] Comité Nacional Español de Grandes Presas, Guía Técnica de Seguridad de Presas n.º 4, Avenida de Proyecto.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import stats

from resguardo.findings import N_, Finding, InputError, error, refuse_if_errors, unsafe
from resguardo.methods import Array
from resguardo.methods.frequency import DISTRIBUTIONS
from resguardo.methods.frequency.sample.statistics import gumbel_variate

MOMENT_DISTRIBUTIONS = ("gumbel", "gamma", "lognormal")
_SPARE_SITES = 3  # resguardo's own choice: the sites must outnumber the coefficients by this many
_DRAWS = 20_000


def formula_peak_m3s(a: float, b: float, exponent: float, area_km2: float, return_period_yr: Array) -> Array:
    """Return the peak flow Q = (a + b log10 T) Aⁿ, in m³/s.

    It gives an order of magnitude, and only in the region that the coefficients come from.

    Parameters
    ----------
    a, b, exponent
        The user's coefficients a, b and n, for Q in m³/s and A in km².
    area_km2
        Area A of the basin. [km²]
    return_period_yr
        Return period T, above 1. [years]

    References
    ----------
    Guía Técnica n.º 4 names such formulas without their coefficients. This general form is resguardo's own choice.
    """
    return np.asarray((a + b * np.log10(return_period_yr)) * area_km2**exponent)


@dataclass(frozen=True)
class PowerLaws:
    """The regressions y = constant · Π property^exponent of several variables, with values at the ungauged basin."""

    coefficients: Array  # ln constant, then the exponents; one column for each variable
    residuals: Array
    r_squared: Array
    log_value: Array
    leverage: float

    @property
    def degrees(self) -> int:
        return len(self.residuals) - len(self.coefficients)

    @property
    def log_error(self) -> Array:
        """The standard error of each regression, √(Σ residual² / degrees of freedom), in natural logarithms."""
        return np.asarray(np.sqrt((self.residuals**2).sum(axis=0) / self.degrees))


@dataclass(frozen=True)
class Basins:
    """Rows of 1 and the logarithms of the properties, for the gauged basins and the ungauged one."""

    gauged: Array
    ungauged: Array

    @classmethod
    def of(cls, gauged: Sequence[Mapping[str, float]], ungauged: Mapping[str, float]) -> "Basins":
        """Refuse too few basins, properties that follow from each other, and a basin outside the others' range."""
        if len(gauged) < (fewest := len(ungauged) + 1 + _SPARE_SITES):
            text = N_("This regression needs {fewest} sites, and has {sites}. Add sites, or use fewer properties.")
            raise InputError(error("regression.few_sites", text, fewest=fewest, sites=len(gauged)))
        values = np.array([[basin[name] for name in ungauged] for basin in gauged])
        text = N_(
            "The dam's `{name}`, {value:g}, is outside that of the sites, {low:g} to {high:g}, where the regression "
            "does not hold. Add sites on that side."
        )
        refuse_if_errors(
            error("regression.outside_range", text, name=name, value=value, low=min(own), high=max(own))
            for (name, value), own in zip(ungauged.items(), values.T.tolist(), strict=True)
            if not min(own) <= value <= max(own)
        )
        rows = np.column_stack([np.ones(len(values)), np.log(values)])
        if np.linalg.matrix_rank(rows, rtol=1e-6) < rows.shape[1]:
            text = N_(
                "A property is the same at every site, or follows from the others. Remove it, or add other sites."
            )
            raise InputError(error("regression.collinear", text))
        return cls(rows, np.append(1.0, np.log(list(ungauged.values()))))

    def _leverage(self, rows: Array) -> Array:
        return np.asarray(((rows @ np.linalg.pinv(self.gauged)) ** 2).sum(axis=-1))

    @property
    def findings(self) -> list[Finding]:
        text = N_(
            "No site has the dam's combination of properties, so the regression is extrapolated. Use fewer of them."
        )
        is_outside = self._leverage(self.ungauged) > self._leverage(self.gauged).max() * (1 + 1e-9)
        return [unsafe("regression.extrapolated", text)] if is_outside else []

    def regress(self, values: Array) -> PowerLaws:
        """Fit ln y = ln constant + Σ exponent · ln property, by ordinary least squares.

        Parameters
        ----------
        values
            The variables y, all above zero, with a row for each gauged basin and a column for each variable.

        References
        ----------
        Guía Técnica n.º 4.
        """
        logs = np.log(values)
        coefficients = np.linalg.lstsq(self.gauged, logs)[0].astype(float)
        residuals = logs - self.gauged @ coefficients
        with np.errstate(all="ignore"):
            r_squared = 1 - residuals.var(axis=0) / logs.var(axis=0)
        leverage = float(self._leverage(self.ungauged))
        return PowerLaws(coefficients, residuals, r_squared, self.ungauged @ coefficients, leverage)


def predicted_quantiles(laws: PowerLaws, confidence: float) -> Array:
    """Return three rows: the quantiles at the ungauged basin, and their lower and upper limits of prediction.

        limits = exp(ln Q ± t s √(1 + h))

    Q is the regression's value, s its standard error in logarithms, and h the leverage of the ungauged basin. t is
    Student's variate at (1 + confidence) / 2. The sites are taken as independent and equally well known.

    Parameters
    ----------
    laws
        The regressions, one for each quantile. The result is in the unit of those quantiles.
    confidence
        Two-sided level of the limits, such as 0.9. [-]
    """
    reach = stats.t.ppf((1 + confidence) / 2, laws.degrees) * laws.log_error * np.sqrt(1 + laws.leverage)
    return np.asarray(np.exp(laws.log_value + np.outer([0, -1, 1], reach)))


def quantiles_from_moments(
    laws: PowerLaws, distribution: str, return_period_yr: Array, confidence: float, rng: np.random.Generator
) -> Array:
    """Return three rows: the quantiles that follow from a regressed mean and Cv, and their lower and upper limits.

        Gumbel:     x = mean (1 + Cv (√6 / π) (y − 0.5772))
        gamma:      shape = 1 / Cv²,  scale = mean Cv²
        lognormal:  σ² = ln(1 + Cv²),  μ = ln mean − σ² / 2

    y is the Gumbel variate. The limits are simulated from the joint Student distribution of the errors of prediction in
    ln mean and ln Cv. A negative result is given as zero.

    Parameters
    ----------
    laws
        The regressions of the mean and of Cv, in that order. The result is in the unit of the mean.
    distribution
        "gumbel", "gamma" or "lognormal".
    return_period_yr
        Return period T, above 1. [years]
    confidence
        Two-sided level of the limits, such as 0.9. [-]
    rng
        The source of random numbers.

    References
    ----------
    Guía Técnica n.º 4 gives the method. The limits are resguardo's own addition.
    """
    covariance = laws.residuals.T @ laws.residuals / laws.degrees * (1 + laws.leverage)
    errors = rng.multivariate_normal([0, 0], covariance, _DRAWS)
    errors /= np.sqrt(rng.chisquare(laws.degrees, (_DRAWS, 1)) / laws.degrees)
    mean, cv = np.exp(laws.log_value + np.vstack([[0, 0], errors])).T[..., None]
    if distribution == "gumbel":
        values = mean * (1 + cv * np.sqrt(6) / np.pi * (gumbel_variate(return_period_yr) - np.euler_gamma))
    else:
        variance = np.log1p(cv**2)
        parameters = (
            (cv**-2, mean * cv**2) if distribution == "gamma" else (np.log(mean) - variance / 2, np.sqrt(variance))
        )
        values = DISTRIBUTIONS[distribution].distribution(*parameters).isf(1 / return_period_yr)
    limits = np.nanquantile(values[1:], [(1 - confidence) / 2, (1 + confidence) / 2], axis=0)
    return np.asarray(np.maximum([values[0], *limits], 0))
