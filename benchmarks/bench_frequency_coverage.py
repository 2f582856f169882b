"""How often the 90 % limits hold the true flood, in records of 50 years drawn from a known distribution."""

import numpy as np

from resguardo import InputError
from resguardo.methods.frequency import DISTRIBUTIONS
from resguardo.methods.frequency.bulletin17c.analysis import fit_bulletin17c
from resguardo.methods.frequency.continuous.over_threshold import fit_over_threshold
from resguardo.methods.frequency.continuous.peak_series import PeakSeries
from resguardo.methods.frequency.fitting import fit_distribution
from resguardo.methods.frequency.regional.station_year import fit_station_years
from resguardo.methods.frequency.sample.evidence import Evidence

YEARS, PEAKS_A_YEAR, SITES = 50, 2, 4
PERIODS_YR = np.array([100, 10_000.0])
GUMBEL, GEV, LP3 = ("gumbel", 100, 25), ("gev", 100, 25, -0.1), ("lp3", 2, 0.2, 0.2)
# The true distribution, the distribution fitted, its estimator, and the number of records.
TRIALS = [
    (GUMBEL, "gumbel", "mom", 500),
    (("sqrt_etmax", 60, 0.4), "sqrt_etmax", "mom", 500),
    (GEV, "gev", "lmom", 500),
    (GEV, "gev", "ml", 300),
    (LP3, "lp3", "log_mom", 300),
    (LP3, "lp3", "ema", 500),
    (("tcev", 12, 40, 0.25, 220), "tcev", "ml", 100),
    (GEV, "gumbel", "mom", 500),
    (GEV, "gpa", "pot_lmom", 300),
    (GEV, "gev", "station_year_lmom", 300),
]


def fitted(distribution, sample, name, estimator, rng):
    if estimator == "pot_lmom":
        # The peaks of a Poisson process whose annual maxima follow the distribution.
        count = rng.poisson(PEAKS_A_YEAR * YEARS)
        threshold, *peaks = distribution.isf(-np.expm1(-PEAKS_A_YEAR * np.append(1, rng.uniform(size=count))))
        return fit_over_threshold(name, "lmom", PeakSeries(threshold, None, np.array(peaks), YEARS, None), sample)
    if estimator == "station_year_lmom":
        others = distribution.sample(rng, (SITES - 1, YEARS))
        return fit_station_years(DISTRIBUTIONS[name], "lmom", Evidence.gauged(sample), others, "mean")
    return (
        fit_bulletin17c(Evidence.gauged(sample))
        if estimator == "ema"
        else fit_distribution(DISTRIBUTIONS[name], estimator, sample)
    )


def limits_of(distribution, sample, name, estimator, rng):
    try:
        fit = fitted(distribution, sample, name, estimator, rng)
    except InputError:
        return np.full((2, len(PERIODS_YR)), np.nan)
    return list(fit.confidence_limits(PERIODS_YR, rng))


def trial(truth, name, estimator, records, rng):
    distribution = DISTRIBUTIONS[truth[0]].distribution(*truth[1:])
    limits = np.array(
        [limits_of(distribution, sample, name, estimator, rng) for sample in distribution.sample(rng, (records, YEARS))]
    )
    lower, upper = limits[np.isfinite(limits).all(axis=(1, 2))].transpose(1, 0, 2)
    true = distribution.isf(1 / PERIODS_YR)
    held, above = 100 * ((lower <= true) & (true <= upper)).mean(axis=0), 100 * (true > upper).mean(axis=0)
    shares = "; ".join(
        f"{t:,.0f} years {h:.0f} % (above {a:.0f} %)" for t, h, a in zip(PERIODS_YR, held, above, strict=True)
    )
    print(f"{name} by {estimator} on {truth[0]}, {len(lower)} of {records} records: {shares}", flush=True)


if __name__ == "__main__":
    print("Share of the limits that hold the true flood, and of true floods above the upper limit (ideally 90 and 5)")
    for index, row in enumerate(TRIALS):
        trial(*row, np.random.default_rng(index))
