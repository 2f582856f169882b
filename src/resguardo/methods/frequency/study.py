"""The frequency study of one site, from its observations and whatever the engineer adds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from resguardo.findings import Finding, InputError, error, warning
from resguardo.methods.frequency.comparison import Comparison, Options, check_choice, compare_laws
from resguardo.methods.frequency.evidence import Evidence, History, Observation, evidence_of
from resguardo.methods.frequency.region import Region, compare_regional_laws, region_of


@dataclass(frozen=True)
class Study:
    evidence: Evidence
    comparison: Comparison
    region: Region | None
    findings: list[Finding]

    @property
    def years_of_information(self) -> int:
        """Those behind the chosen law: gauged, historical, and of the other sites."""
        if self.region:
            return len(self.evidence.sample) + int(self.region.years[1:].sum())
        return len(self.evidence.lower if self.comparison.chosen.censored else self.evidence.sample)


def study_of(
    sites: Mapping[str, Sequence[Observation]],
    distribution: str | None,
    estimator: str | None,
    options: Options,
    rng: np.random.Generator,
) -> Study:
    """The first of `sites` is the one studied; any others make a region with it."""
    check_choice(distribution, estimator)
    if len(sites) > 1:
        return _regional(sites, distribution, estimator, options, rng)
    [observations] = sites.values()
    evidence = evidence_of(observations, options.history)
    if distribution is None and (estimator == "ema" or (estimator is None and options.asks_for_ema)):
        distribution = "lp3"
    comparison = compare_laws(evidence, distribution, estimator, options)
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
    if options.history != History() or options.asks_for_ema:
        text = "A region is fitted to gauged years alone. Study the history, or Bulletin 17C, as a flood of its own."
        raise InputError(error("region.with_history", text))
    samples = {name: np.array([one.value for one in own if one.kind != "historic"]) for name, own in sites.items()}
    region = region_of(samples, rng)
    comparison = compare_regional_laws(region, list(samples.values()), distribution, estimator, options)
    text = (
        "In a region, the historic floods of '{site}' are left out, and values marked as less or greater than "
        "count as exact."
    )
    coded = [name for name, own in sites.items() if any(one.kind != "systematic" for one in own)]
    findings = [warning("frequency.history_unused", text, site=name) for name in coded]
    return Study(Evidence.gauged(next(iter(samples.values()))), comparison, region, [*findings, *comparison.findings])
