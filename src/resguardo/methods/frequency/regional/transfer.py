"""Conversion of a gauge's floods into peaks at a dam.

The empirical formulas give orders of magnitude, and only in the region that they come from.

References
----------
.. [1] Comité Nacional Español de Grandes Presas, Guía Técnica de Seguridad de Presas n.º 4, Avenida de Proyecto. Its
   formulas were damaged or misprinted in the copy consulted, and are restored to their standard form.
.. [2] R. M. Hirsch, A comparison of four streamflow record extension techniques. Water Resources Research 18(4), 1982.
   Unconfirmed.
"""

import math
from dataclasses import dataclass

import numpy as np

from resguardo.methods import Array

# A₀ of each formula [1]. Fuller's is the same as 1 + 2.66 A^−0.3. No second source confirms that of Gete-Oncins.
PEAK_FORMULA_AREA_KM2 = {"fuller": 26.0, "gete_oncins": 373.0}


def peak_over_daily_mean(area_km2: float, formula: str) -> float:
    """Return the ratio of the peak flow to the largest daily mean flow, 1 + (A₀ / A)^0.3.

    Parameters
    ----------
    area_km2
        Area A of the basin. [km²]
    formula
        "fuller", with A₀ = 26 km², or "gete_oncins", with A₀ = 373 km².

    References
    ----------
    Guía Técnica n.º 4, which prefers a regression on the station's own years.
    """
    return 1 + math.pow(PEAK_FORMULA_AREA_KM2[formula] / area_km2, 0.3)


@dataclass(frozen=True)
class PeakLine:
    """The relation peak = coefficient · (largest daily mean)^exponent, with both flows in m³/s."""

    coefficient: float
    exponent: float
    correlation: float  # of the logarithms

    @classmethod
    def through(cls, daily_m3s: Array, peak_m3s: Array) -> "PeakLine":
        """Fit the line that keeps the mean and the variance of the logarithms, which is called MOVE.1.

            exponent = sd(ln Qp) / sd(ln Qd)
            ln coefficient = mean(ln Qp) − exponent · mean(ln Qd)

        Least squares would reduce the variance of the converted years, and with it every rare quantile.

        Parameters
        ----------
        daily_m3s, peak_m3s
            Largest daily mean Qd and peak Qp of the years that have both, all above zero. [m³/s]

        References
        ----------
        Guía Técnica n.º 4 asks for a regression. The use of MOVE.1 (Hirsch, 1982) is resguardo's own choice.
        """
        x, y = np.log(daily_m3s), np.log(peak_m3s)
        with np.errstate(all="ignore"):
            exponent, correlation = y.std() / x.std(), np.corrcoef(x, y)[0, 1]
            return cls(float(np.exp(y.mean() - exponent * x.mean())), float(exponent), float(correlation))

    def peak_m3s(self, daily_m3s: Array) -> Array:
        """Return the peak on the line, or the daily mean itself if that is higher."""
        return np.asarray(np.maximum(self.coefficient * daily_m3s**self.exponent, daily_m3s))


def transfer_factor(area_ratio: float, exponent: float, rain_ratio: float = 1.0) -> float:
    """Return the ratio of the peak at the site (2) to the peak at the gauge (1).

        Q₂ / Q₁ = (P₂ / P₁) (A₂ / A₁)^q

    It is Myer's rule without the rain, and Témez's with it. It is meant for interpolation and slight extrapolation.

    Parameters
    ----------
    area_ratio
        Ratio A₂ / A₁ of the areas of the basins. [-]
    exponent
        Exponent q, normally 0.5 to 0.75. [-]
    rain_ratio
        Ratio P₂ / P₁ of their mean annual rain. [-]

    References
    ----------
    Guía Técnica n.º 4.
    """
    return rain_ratio * math.pow(area_ratio, exponent)
