"""From a gauge's floods to the peaks at a dam. The formulas give orders of magnitude.

References
----------
.. [1] Comité Nacional Español de Grandes Presas, Guía Técnica de Seguridad de Presas n.º 4.
.. [2] R. M. Hirsch, A comparison of four streamflow record extension techniques. Water Resour. Res. 18(4), 1982.
"""

import math
from dataclasses import dataclass

import numpy as np

from resguardo.methods import Array

PEAK_FORMULA_AREA_KM2 = {"fuller": 26.0, "gete_oncins": 373.0}


def peak_over_daily_mean(area_km2: float, formula: str) -> float:
    """1 + (A₀ / A)^0.3 [1]."""
    return 1 + math.pow(PEAK_FORMULA_AREA_KM2[formula] / area_km2, 0.3)


@dataclass(frozen=True)
class PeakLine:
    """Peak = coefficient · (largest daily mean)^exponent, both in m³/s, from a station's own years [1]."""

    coefficient: float
    exponent: float
    correlation: float  # of the logarithms

    @classmethod
    def through(cls, daily_m3s: Array, peak_m3s: Array) -> "PeakLine":
        """The line that keeps the mean and the variance of the logarithms, MOVE.1 of [2].

        Least squares would shrink the variance of the converted years, and with it every rare quantile.
        """
        x, y = np.log(daily_m3s), np.log(peak_m3s)
        with np.errstate(all="ignore"):
            exponent, correlation = y.std() / x.std(), np.corrcoef(x, y)[0, 1]
            return cls(float(np.exp(y.mean() - exponent * x.mean())), float(exponent), float(correlation))

    def peak_m3s(self, daily_m3s: Array) -> Array:
        """Never under the daily mean."""
        return np.asarray(np.maximum(self.coefficient * daily_m3s**self.exponent, daily_m3s))


def transfer_factor(area_ratio: float, exponent: float, rain_ratio: float = 1.0) -> float:
    """Peak at the site over peak at the gauge, from the same ratios of basin area and mean annual rain [1].

    The exponent is normally 0.5 to 0.75. It is Myer's rule without the rain, and Témez's with it.
    """
    return rain_ratio * math.pow(area_ratio, exponent)
