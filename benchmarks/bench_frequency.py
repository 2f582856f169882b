"""Fitting speed against lmoments3, SciPy and flowfreq, as ratios of CPU time in one run."""

import logging
import time
import warnings
from pathlib import Path

import numpy as np
import yaml
from flowfreq import Bulletin17C
from lmoments3 import distr
from scipy import stats

from resguardo.methods.frequency import DISTRIBUTIONS
from resguardo.methods.frequency.bulletin17c.analysis import RegionalSkew, fit_bulletin17c
from resguardo.methods.frequency.comparison import compare_distributions
from resguardo.methods.frequency.fitting import RESAMPLES, fit_distribution
from resguardo.methods.frequency.sample.evidence import History, Observation, PastFlood, Period, evidence_of
from resguardo.tasks.frequency.fit import with_standard

CASES = yaml.safe_load((Path(__file__).parent.parent / "tests/cases/bulletin17c.yaml").read_bytes())
PERIODS_YR = np.array([2, 5, 10, 25, 50, 100, 500, 1000, 5000, 10_000.0])
YEARS = 60
GEV = (-0.1, 1500, 600)  # shape, location and scale of flood-sized numbers


def timed(function, *arguments):
    started = time.process_time()
    result = function(*arguments)
    return time.process_time() - started, result


def report(title, ours_s, peer, theirs_s, target):
    times = f"{1e3 * ours_s:.2f} ms; {peer} {1e3 * theirs_s:.0f} ms"
    print(f"{title}: {times}; {theirs_s / ours_s:.0f} times as fast (target {target})")


def bootstrap(rng):
    sample = stats.genextreme.rvs(*GEV, YEARS, random_state=rng)

    def ours():
        return list(fit_distribution(DISTRIBUTIONS["gev"], "lmom", sample).confidence_limits(PERIODS_YR, rng))

    def theirs():
        """The draws and the quantiles are each one call, so that only its fits are in a loop."""
        resamples = stats.genextreme.rvs(**distr.gev.lmom_fit(sample), size=(RESAMPLES, YEARS), random_state=rng)
        fitted = np.array([list(distr.gev.lmom_fit(resample).values()) for resample in resamples])
        return np.quantile(stats.genextreme.isf(1 / PERIODS_YR, *fitted.T[:, :, None]), [0.05, 0.95], axis=0)

    (ours_s, own), (theirs_s, other) = (
        min((timed(f) for _ in range(5)), key=lambda run: run[0]) for f in (ours, theirs)
    )
    report(f"Bootstrap of GEV by L-moments, {RESAMPLES} resamples", ours_s, "lmoments3", theirs_s, 10)
    print(f"  the limits differ by up to {100 * np.abs(own / other - 1).max():.1f} %, with other random draws")


def likelihood(rng):
    samples = stats.genextreme.rvs(*GEV, (200, YEARS), random_state=rng)
    ours_s, own = timed(lambda: [DISTRIBUTIONS["gev"].estimators["ml"](sample) for sample in samples])
    theirs_s, other = timed(lambda: [stats.genextreme.fit(sample) for sample in samples])
    report("GEV by likelihood, one sample at a time", ours_s / 200, "SciPy", theirs_s / 200, 30)
    gains = np.array(
        [
            stats.genextreme.nnlf(theirs, sample) - stats.genextreme.nnlf((shape, location, scale), sample)
            for (location, scale, shape), theirs, sample in zip(own, other, samples, strict=True)
        ]
    )
    lower, higher = (~(gains >= -1e-9)).sum(), (gains > 0.01).sum()
    print(f"  of 200 log-likelihoods, {lower} are lower than SciPy's and {higher} higher; least gain {gains.min():.1e}")


def bulletin(name, rng):
    given = CASES[name]["input"]
    peaks, past, skew = given["systematic_peaks_cfs"], given.get("historical_peaks_cfs", {}), given.get("regional_skew")
    ranges = [(year, *ends) for year, ends in given.get("historical_intervals_cfs", {}).items()]
    periods = [Period(*period.values()) for period in given.get("perception_thresholds", [])]

    def ours():
        floods = [PastFlood(*row) for row in [*ranges, *((year, peak, peak) for year, peak in past.items())]]
        evidence = evidence_of([Observation(*row) for row in peaks.items()], History(tuple(periods), tuple(floods)))
        return list(fit_bulletin17c(evidence, skew and RegionalSkew(**skew)).confidence_limits(PERIODS_YR, rng))

    def theirs():
        analysis = Bulletin17C(
            np.array(list(peaks.values()), dtype=float),
            np.array(list(peaks)),
            *(skew or {}).values(),
            historical_peaks=list(past.items()) or None,
            perception_thresholds={period[:2]: period.threshold for period in periods} or None,
            historical_interval_peaks=ranges or None,
        )
        analysis.run_analysis()
        return analysis.compute_confidence_limits(1 / PERIODS_YR).filter(regex="^(lower|upper)").to_numpy().T

    # Once each, since both keep intermediate results.
    (ours_s, own), (theirs_s, other) = timed(ours), timed(theirs)
    report(f"Bulletin 17C with limits, {name}", ours_s, "flowfreq", theirs_s, 3)
    print(f"  the limits differ by up to {100 * np.abs(own / other - 1).max():.2f} %")


def stage(rng):
    """The fits and the limits of one flood, at every return period that the stage stores."""
    samples, periods_yr = stats.genextreme.rvs(*GEV, (20, YEARS), random_state=rng), np.array(with_standard([]))

    def study(sample, distribution):
        compare_distributions(sample, distribution, None).chosen.confidence_limits(periods_yr, rng)

    for distribution in (None, "gumbel", "sqrt_etmax", "gev", "lp3"):
        seconds = [timed(study, sample, distribution)[0] for sample in samples]
        print(f"One flood, {distribution or 'auto'}: {np.mean(seconds):.3f} s on average, {max(seconds):.3f} s at most")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    logging.disable(logging.WARNING)
    generator = np.random.default_rng(0)
    bootstrap(generator)
    likelihood(generator)
    for example in ("moose", "orestimba", "arkansas", "big_sandy"):
        bulletin(example, generator)
    stage(generator)
