"""The diagnostics of a region, and the choice of its distribution."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from resguardo.findings import N_, Finding, InputError, error, first_error, info, neutral, unsafe
from resguardo.methods import Array
from resguardo.methods.frequency import DISTRIBUTIONS
from resguardo.methods.frequency.cautions import left_out, sample_findings, tail_findings
from resguardo.methods.frequency.comparison import Comparison, Options, distributions_named, first_that_reaches
from resguardo.methods.frequency.regional.homogeneity import (
    Homogeneity,
    discordancy,
    discordancy_limit,
    homogeneity_of,
    l_ratios,
    regional_ratios,
)
from resguardo.methods.frequency.regional.index_flood import fit_region, regional_estimator

# Z can distinguish these distributions of three parameters. Guía Técnica n.º 4 also recommends two more for a region.
Z_TESTED = ("glo", "gev", "lognormal3", "p3", "gpa")
_RECOMMENDED = (*Z_TESTED, "lp3", "tcev")
_ACCEPTED_Z = 1.64  # the two-sided 10 % point of the normal distribution


@dataclass(frozen=True)
class Region:
    """One entry for each site, the dam's own first. `ratios` are L-CV, L-skew and L-kurtosis."""

    sites: list[str]
    years: Array
    means: Array
    ratios: Array
    discordancy: Array
    homogeneity: Homogeneity

    @property
    def average(self) -> Array:
        return regional_ratios(self.years, self.ratios)


def region_of(samples: Mapping[str, Array], rng: np.random.Generator) -> Region:
    """Compute a region's diagnostics from the years above zero. An unusable or repeated record is refused."""
    for site, sample in samples.items():
        try:
            sample_findings(sample)
        except InputError as refusal:
            text = N_("'{site}' cannot be part of the region. {cause}")
            raise InputError(error("region.site", text, site=site, cause=first_error(refusal))) from None
    wet = [sample[sample > 0] for sample in samples.values()]
    years, ratios = np.array([len(sample) for sample in wet], dtype=float), np.array([l_ratios(one) for one in wet])
    if len(np.unique(ratios.round(10), axis=0)) < len(ratios):
        text = N_("Two records of the region hold the same floods, which would count twice. Remove one.")
        raise InputError(error("region.site", text))
    means = np.array([sample.mean() for sample in wet])
    return Region(list(samples), years, means, ratios, discordancy(ratios), homogeneity_of(years, ratios, rng))


def compare_regional_distributions(
    region: Region,
    samples: list[Array],
    largest: float,
    distribution: str | None,
    estimator: str | None,
    options: Options,
) -> Comparison:
    """Rank the regional fits, and choose the one named, or else the first that can exceed the largest flood.

    The distributions in `Z_TESTED` come first, by the absolute value of Z. The others follow, by their standard error
    of fit at the site.

    Parameters
    ----------
    region
        The region's diagnostics.
    samples
        The annual maxima of each site, with the studied site first.
    largest
        The largest flood known at that site, in the unit of the record.
    distribution, estimator
        The names that the engineer gave, or None.
    options
        `options.compare` lists the distributions to fit.
    """
    findings, fits = [*sample_findings(samples[0]), *region_findings(region)], []
    for family in distributions_named(distribution, options.compare or _RECOMMENDED):
        own = regional_estimator(family)
        if own is None or (estimator not in (None, own) and distribution in (None, family.name)):
            if family.name == distribution:
                raise _not_regional()
            continue
        try:
            fits.append(fit_region(family, samples))
        except InputError as refusal:
            if family.name == distribution:
                raise
            findings.append(left_out(family, refusal))
    if not fits:
        raise _not_regional()
    z = {fit.family.name: region.homogeneity.z(fit.distribution) for fit in fits if fit.family.name in Z_TESTED}
    fits.sort(key=lambda fit: (abs(z.get(fit.family.name, np.inf)), fit.standard_error))
    if distribution:
        chosen = next(fit for fit in fits if fit.family.name == distribution)
    else:
        chosen = first_that_reaches(fits, largest)
        text = N_(
            "No distribution is named, so {law} is used: it ranks first by Hosking and Wallis's Z, then by standard "
            "error, among the distributions that can reach the largest value on record. Name it, so that it cannot "
            "change."
        )
        findings.append(info("frequency.law_chosen", text, law=chosen.family.title))
    if abs(z.get(chosen.family.name, 0)) > _ACCEPTED_Z:
        text = N_(
            "{law} does not suit the region's L-kurtosis: Z is {z:.2f}, outside ±1.64. Compare the other distributions."
        )
        findings.append(unsafe("region.poor_fit", text, law=chosen.family.title, z=z[chosen.family.name]))
    if chosen.family.name == "tcev":
        text = N_(
            "A flood is set aside as exceptional if the site's ordinary Gumbel distribution gives it in one record of "
            "ten."
        )
        findings.append(info("region.exceptional_floods", text))
    plausible = [
        fit
        for fit in fits
        if fit is chosen or (abs(z.get(fit.family.name, 0)) <= _ACCEPTED_Z and fit.upper_bound > largest)
    ]
    return Comparison(fits, chosen, plausible, [*findings, *tail_findings(chosen, plausible, largest)], z)


def _not_regional() -> InputError:
    pairs = ", ".join(
        f"{name} ({own})" for name, distribution in DISTRIBUTIONS.items() if (own := regional_estimator(distribution))
    )
    text = N_(
        "That distribution and estimator have no regional form. With a region, the choices are: {pairs}; or add "
        "`station_year`."
    )
    return InputError(error("region.law", text, pairs=pairs))


def region_findings(region: Region) -> Iterator[Finding]:
    """Warn of heterogeneity and of discordant sites. The limits of 1 and 2 for H are customary, and unconfirmed."""
    h = float(region.homogeneity.heterogeneity[0])
    values = {"sites": len(region.sites), "years": int(region.years.sum()), "h": h}
    if h >= 2:
        text = N_(
            "The region is heterogeneous (H = {h:.2f}), so its growth curve may not hold here. Remove the "
            "sites that differ."
        )
        yield unsafe("region.heterogeneous", text, **values)
    elif h >= 1:
        yield neutral("region.possibly_heterogeneous", "The region may be heterogeneous (H = {h:.2f}).", **values)
    text = N_(
        "The region has {sites} sites and {years} years, taken as independent, and H = {h:.2f}. The limits of 1 and 2 "
        "for H, and those of the discordancy, are the customary ones and have not been checked against their source."
    )
    yield info("region.limits_unconfirmed", text, **values)
    if region.homogeneity.kappa[3] == -1:
        text = N_(
            "The region's L-kurtosis is above any kappa distribution's, so H and Z are simulated with the generalised "
            "logistic."
        )
        yield info("region.no_kappa", text)
    if np.isnan(region.discordancy).any():
        yield info("region.few_sites", "Discordancy needs five different sites or more, and is not computed.")
        return
    limit = discordancy_limit(len(region.sites))
    for site, value in zip(region.sites, region.discordancy.tolist(), strict=True):
        if value > limit:
            text = N_("'{site}' is discordant with the region (D = {value:.2f}, above {limit:.2f}). Check its record.")
            yield neutral("region.discordant", text, site=site, value=value, limit=limit)
