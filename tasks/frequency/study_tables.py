"""A frequency study as rows. The frequency stage stores them, and `fit` prints them."""

import json
import math
from typing import Any

import numpy as np
import pandas as pd

from resguardo.methods.frequency import DISTRIBUTIONS
from resguardo.methods.frequency.bulletin17c.analysis import ExpectedMomentsFit
from resguardo.methods.frequency.continuous.over_threshold import OverThresholdFit, annual_return_period_yr
from resguardo.methods.frequency.fitting import Fit, Limits, wet_years
from resguardo.methods.frequency.goodness import STATISTICS
from resguardo.methods.frequency.regional.homogeneity import l_kurtosis
from resguardo.methods.frequency.regional.region import Z_TESTED, Region
from resguardo.methods.frequency.sample.positions import PLOTTING_POSITIONS, positions_of
from resguardo.methods.frequency.sample.statistics import skew, weibull_aep
from resguardo.methods.frequency.study import Study

Row = dict[str, Any]

# These findings are about the curve itself, so they go with every flood taken from it.
_RATIOS = ("l_cv", "l_skew", "l_kurtosis")
_IN_RECORD_UNIT = {
    "standard_error",
    "value",
    "lower",
    "upper",
    "threshold",
    "largest",
    "low_outlier_threshold",
    "mean",
    "scale",
}


def fit_row(study: Study, fit: Fit, limits: Limits | None) -> Row:
    """The p-values come with the limits, and are NaN without them."""
    comparison, p_values = study.comparison, limits.p_values if limits else {}
    gauged, _ = wet_years(study.evidence.sample)
    return {
        "distribution": fit.family.name,
        "estimator": fit.estimator,
        "chosen": fit is comparison.chosen,
        "parameters": dict(zip(fit.family.parameters, fit.parameters, strict=True)),
        "standard_error": fit.standard_error,
        "kolmogorov_smirnov": fit.kolmogorov_smirnov,
        "anderson_darling": fit.anderson_darling,
        **{f"{name}_p": p_values.get(name, math.nan) for name in STATISTICS},
        "aic": fit.aic,
        "skew": fit.skew_in(len(gauged)),
        "record_skew": float(skew(gauged)),
        "z": comparison.z.get(fit.family.name, math.nan),
        "plausible": any(fit is other for other in comparison.plausible),
    }


def limits_row(limits: Limits) -> Row:
    return {"method": str(limits.method), "confidence": limits.confidence, "resamples": limits.resamples}


def point_rows(study: Study, plotting_position: str) -> list[Row]:
    """The ranked years, falling. `lower` and `upper` differ where a flood is known only within limits."""
    evidence, chosen = study.evidence, study.comparison.chosen
    points = positions_of(evidence, PLOTTING_POSITIONS[plotting_position])
    lower, upper = evidence.lower[points.index], evidence.upper[points.index]
    is_low = upper < (chosen.low_threshold if isinstance(chosen, ExpectedMomentsFit) else 0)
    kinds = np.select([is_low, lower < upper, evidence.is_gauged[points.index]], ["low", "range", "gauged"], "historic")
    columns = (1 / points.aep, points.value, lower, upper, kinds)
    names = ("return_period_yr", "value", "lower", "upper", "kind")
    return [dict(zip(names, row, strict=True)) for row in zip(*(column.tolist() for column in columns), strict=True)]


def censored_rows(study: Study) -> list[Row]:
    """The years known only to lie under each threshold."""
    evidence = study.evidence
    thresholds, years = np.unique(evidence.upper[(evidence.lower == 0) & ~evidence.is_exact], return_counts=True)
    return [
        {"threshold": value, "years": count} for value, count in zip(thresholds.tolist(), years.tolist(), strict=True)
    ]


def bulletin_row(fit: ExpectedMomentsFit) -> Row:
    return {
        "station_skew": fit.station_skew,
        "station_skew_mse": fit.station_skew_mse,
        "skew": fit.parameters[2],
        "low_outliers": fit.low_floods,
        "low_outlier_threshold": fit.low_threshold or math.nan,
    }


def low_flood_rows(fit: ExpectedMomentsFit) -> list[Row]:
    if fit.test is None:
        return []
    ranks = zip(fit.test.peaks.tolist(), fit.test.statistic.tolist(), fit.test.p_value.tolist(), strict=True)
    return [{"rank": rank, "value": value, "statistic": w, "p_value": p} for rank, (value, w, p) in enumerate(ranks, 1)]


def over_threshold_row(fit: OverThresholdFit) -> Row:
    series = fit.series
    return {
        "threshold": series.threshold,
        "peaks": len(series.value),
        "years": series.years,
        "per_year": series.rate,
        "dispersion": series.dispersion,
        "excess_law": fit.excess_distribution,
        "scale": fit.excess_scale,
        "shape": fit.excess_shape,
    }


def peak_rows(fit: OverThresholdFit) -> list[Row]:
    """Return the peaks from the largest down, each with the annual return period of its Weibull plotting position."""
    series = fit.series
    order = np.argsort(-series.value, kind="stable")
    periods_yr = annual_return_period_yr(series.rate, weibull_aep(len(order)))
    rows = zip(periods_yr.tolist(), series.value[order].tolist(), map(str, series.day[order]), strict=True)
    return [{"return_period_yr": period, "value": value, "date": date} for period, value, date in rows]


def region_row(region: Region) -> Row:
    return {
        **dict(zip(_RATIOS, region.average.tolist(), strict=True)),
        **dict(zip(("h1", "h2", "h3"), region.homogeneity.heterogeneity.tolist(), strict=True)),
        **dict(zip(("kappa_location", "kappa_scale", "kappa_k", "kappa_h"), region.homogeneity.kappa, strict=True)),
    }


def site_rows(region: Region) -> list[Row]:
    return [
        {
            "site": site,
            "years": int(region.years[index]),
            "mean": float(region.means[index]),
            **dict(zip(_RATIOS, region.ratios[index].tolist(), strict=True)),
            "discordancy": float(region.discordancy[index]),
        }
        for index, site in enumerate(region.sites)
    ]


def _ratio_curves(region: Region) -> pd.DataFrame:
    """L-kurtosis against L-skew for each three-parameter distribution, over the range of the sites."""
    skews = region.ratios[:, 1]
    l_skew = np.linspace(max(min(skews.min() - 0.05, 0), -0.7), min(max(skews.max() + 0.05, 0.4), 0.7), 30)
    one, curves = np.ones((len(l_skew), 1)), []
    for fitted in (DISTRIBUTIONS[name] for name in Z_TESTED):
        assert fitted.from_l_moments is not None
        kurtosis = l_kurtosis(fitted.distribution(*fitted.from_l_moments(one, one, l_skew[:, None])))
        curves.append(pd.DataFrame({"distribution": fitted.name, "l_skew": l_skew, "l_kurtosis": kurtosis}))
    return pd.concat(curves)


def tables_of(study: Study, limits: Limits, plotting_position: str, unit: str) -> dict[str, pd.DataFrame]:
    """A table that would be empty is left out. Columns in the record's unit take it as a suffix."""
    chosen = study.comparison.chosen
    fits = [fit_row(study, fit, limits if fit is chosen else None) for fit in study.comparison.ranked]
    summary = {
        "years": len(study.evidence.sample),
        "years_of_information": study.years_of_information,
        "largest": study.evidence.largest,
        **limits_row(limits),
        "flags": " ".join(dict.fromkeys(finding.code for finding in study.findings if finding.is_doubt)),
    }
    rows = {
        "fits": [fit | {"parameters": json.dumps(fit["parameters"])} for fit in fits],
        "study": [summary],
        "points": point_rows(study, plotting_position),
        "censored": censored_rows(study),
    }
    if isinstance(chosen, ExpectedMomentsFit):
        rows |= {"bulletin17c": [bulletin_row(chosen)], "low_floods": low_flood_rows(chosen)}
    if isinstance(chosen, OverThresholdFit):
        rows |= {"over_threshold": [over_threshold_row(chosen)], "peaks": peak_rows(chosen)}
    if study.region:
        rows |= {"region": [region_row(study.region)], "sites": site_rows(study.region)}
    tables = {
        name: pd.DataFrame(
            [{f"{key}_{unit}" if key in _IN_RECORD_UNIT else key: row[key] for key in row} for row in own]
        )
        for name, own in rows.items()
        if own
    }
    if limits.refits is not None:
        tables["refits"] = pd.DataFrame(limits.refits, columns=chosen.family.parameters).assign(dry=chosen.zero_share)
    return tables | ({"ratio_curves": _ratio_curves(study.region)} if study.region else {})
