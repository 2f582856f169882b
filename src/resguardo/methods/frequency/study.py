"""The frequency study of one site, from its observations and whatever the engineer adds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from resguardo.findings import N_, Finding, InputError, error
from resguardo.methods.frequency.cautions import coded_site_findings, sample_findings
from resguardo.methods.frequency.comparison import Comparison, Options, check_choice, compare_distributions
from resguardo.methods.frequency.continuous.over_threshold import compare_excess_distributions
from resguardo.methods.frequency.continuous.peak_series import DailyMaxima, PeakRule, peaks_over
from resguardo.methods.frequency.regional.region import (
    Region,
    compare_regional_distributions,
    region_findings,
    region_of,
)
from resguardo.methods.frequency.regional.station_year import compare_pooled_distributions
from resguardo.methods.frequency.sample.evidence import Evidence, History, Observation, evidence_of, gauged_values


@dataclass(frozen=True)
class Study:
    evidence: Evidence
    comparison: Comparison
    region: Region | None
    findings: list[Finding]

    @property
    def years_of_information(self) -> int:
        """The number of years on which the chosen distribution rests: gauged, historical and at the other sites."""
        own = len(self.evidence.lower if self.comparison.chosen.censored else self.evidence.sample)
        return own + (int(self.region.years[1:].sum()) if self.region else 0)


def study_of(
    sites: Mapping[str, Sequence[Observation]],
    distribution: str | None,
    estimator: str | None,
    options: Options,
    rng: np.random.Generator,
) -> Study:
    """Make the frequency study of the first of `sites`. Any other sites form a region with it."""
    check_choice(distribution, estimator)
    if len(sites) > 1:
        return _regional(sites, distribution, estimator, options, rng)
    if options.station_year:
        raise InputError(error("region.site", "`station_year` pools several records. Name the others in `region`."))
    [observations] = sites.values()
    evidence = evidence_of(observations, options.history)
    if distribution is None and (estimator == "ema" or (estimator is None and options.asks_for_ema)):
        distribution = "lp3"
    comparison = compare_distributions(evidence, distribution, estimator, options)
    # What the record's codes imply matters only to a fit that uses them.
    is_used = comparison.chosen.censored is not None
    notes = [finding for finding in evidence.findings if is_used or finding.severity != "info"]
    return Study(evidence, comparison, None, [*notes, *comparison.findings])


def _regional(
    sites: Mapping[str, Sequence[Observation]],
    distribution: str | None,
    estimator: str | None,
    options: Options,
    rng: np.random.Generator,
) -> Study:
    has_history = options.history != History()
    if options.asks_for_ema or (has_history and not options.station_year):
        text = N_(
            "A region is fitted to gauged years alone, unless `station_year` pools it with the site's history. "
            "Add that key; or study the history, or Bulletin 17C, as a flood of its own."
        )
        raise InputError(error("region.with_history", text))
    samples = {name: gauged_values(own) for name, own in sites.items()}
    region, (own, *others) = region_of(samples, rng), samples.values()
    observations = sites[region.sites[0]]
    evidence = evidence_of(observations, options.history) if has_history else Evidence.without_history(observations)
    findings = list(evidence.findings)
    if options.station_year:
        comparison = compare_pooled_distributions(evidence, others, distribution, estimator, options)
        findings += [*sample_findings(own), *region_findings(region)]
    else:
        comparison = compare_regional_distributions(
            region, [own, *others], evidence.largest, distribution, estimator, options
        )
    findings += coded_site_findings({name: sites[name] for name in region.sites[has_history:]})
    return Study(evidence, comparison, region, [*findings, *comparison.findings])


def study_over_threshold(
    observations: Sequence[Observation],
    daily: DailyMaxima,
    rule: PeakRule,
    distribution: str | None,
    estimator: str | None,
) -> Study:
    """Make a study of the peaks over a threshold. The annual maxima are only plotted and used to test the fit."""
    sample = gauged_values(observations)
    findings = [finding for finding in sample_findings(sample) if finding.code != "frequency.zero_years"]
    evidence = Evidence.without_history(observations)
    comparison = compare_excess_distributions(peaks_over(daily, rule), evidence, distribution, estimator)
    return Study(evidence, comparison, None, [*findings, *comparison.findings])
