"""Log-Pearson III law: log10 of the maxima follows Pearson III. A negative skew bounds the floods."""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from resguardo.methods import Array
from resguardo.methods.frequency.law import Law
from resguardo.methods.frequency.statistics import mean_and_deviation, skew


@dataclass(frozen=True)
class LogPearson3:
    log10_mean: Array
    log10_sd: Array
    log10_skew: Array

    def isf(self, aep: Array) -> Array:
        return np.asarray(10 ** stats.pearson3.isf(aep, self.log10_skew, self.log10_mean, self.log10_sd))

    def sf(self, value: Array) -> Array:
        return np.asarray(stats.pearson3.sf(np.log10(value), self.log10_skew, self.log10_mean, self.log10_sd))


def by_log_moments(samples: Array) -> tuple[Array, Array, Array]:
    logs = np.log10(samples)
    return *mean_and_deviation(logs), skew(logs)


LAW = Law(
    name="lp3",
    title="Log-Pearson III",
    parameters=("log10_mean", "log10_sd", "log10_skew"),
    estimators={"log_mom": by_log_moments},
    distribution=LogPearson3,
)
