"""From the keys of a frequency study to its methods. The frequency stage and `fit` both go through here."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from resguardo.dam.frequency import Fitting
from resguardo.findings import N_, InputError, error
from resguardo.methods import Array
from resguardo.methods.frequency.amounts import with_unit
from resguardo.methods.frequency.bulletin17c.analysis import RegionalSkew
from resguardo.methods.frequency.cautions import unused_year_findings
from resguardo.methods.frequency.comparison import Options
from resguardo.methods.frequency.continuous.peak_series import DailyMaxima, PeakRule
from resguardo.methods.frequency.fitting import Fit, Limits
from resguardo.methods.frequency.sample.evidence import History, Observation, PastFlood, Period
from resguardo.methods.frequency.study import Study, study_of, study_over_threshold
from resguardo.records.inputs.psf import Specification


@dataclass(frozen=True)
class Request:
    """All that a study depends on, beside its records."""

    distribution: str | None
    estimator: str | None
    options: Options
    confidence: float
    plotting_position: str
    random_state: int

    @classmethod
    def of(cls, keys: Fitting, psf: Specification | None, random_state: int) -> "Request":
        """The keys add to a PeakFQ file, and win over it.

        With that file and no distribution named, it is Bulletin 17C.
        """
        distribution, estimator = keys.distribution, keys.estimator
        if psf and distribution in (None, "lp3") and estimator is None:
            distribution, estimator = "lp3", "ema"
        psf = psf or Specification()
        periods = (
            Period(one.first_year, one.last_year, one.threshold, one.exceedances) for one in keys.history.periods
        )
        floods = [
            PastFlood(one.year, one.value or one.lower or 0.0, one.value or one.upper or math.inf)
            for one in keys.history.floods
        ]
        kept = (flood for flood in psf.history.floods if flood.year not in {one.year for one in floods})
        options = Options(
            tuple(keys.compare),
            History((*psf.history.periods, *periods), (*kept, *floods)),
            RegionalSkew(**dict(keys.regional_skew)) if keys.regional_skew else psf.regional_skew,
            psf.low_threshold_m3s if keys.low_outlier_threshold is None else keys.low_outlier_threshold,
            keys.station_year,
            PeakRule(**dict(keys.over_threshold)) if keys.over_threshold else None,
        )
        confidence = keys.confidence if "confidence" in keys.model_fields_set else psf.confidence or keys.confidence
        return cls(distribution, estimator, options, confidence, keys.plotting_position, random_state)

    def study(
        self,
        sites: Mapping[str, Sequence[Observation]],
        unused: Mapping[int, float] | None = None,
        daily: DailyMaxima | None = None,
    ) -> Study:
        """Of the first site, `unused` are the maxima left out, by year, and `daily` serves peaks over a threshold."""
        if rule := self.options.over_threshold:
            if daily is None or len(sites) > 1 or self.options != Options(over_threshold=rule):
                text = N_(
                    "Peaks over a threshold are fitted to one daily or finer record alone. Remove the region, the "
                    "history, `compare` and the settings of Bulletin 17C."
                )
                raise InputError(error("threshold.alone", text))
            [observations] = sites.values()
            return study_over_threshold(observations, daily, rule, self.distribution, self.estimator)
        rng = np.random.default_rng(self.random_state)
        study = study_of(sites, self.distribution, self.estimator, self.options, rng)
        return replace(study, findings=[*study.findings, *unused_year_findings(unused or {}, self.options.history)])

    def limits(self, fit: Fit, return_periods_yr: Array) -> Limits:
        return fit.confidence_limits(return_periods_yr, np.random.default_rng(self.random_state), self.confidence)


def observations_of(rows: Iterable[Mapping[str, Any]], column: str) -> list[Observation]:
    """Build the observations from a record's annual maxima, whose values are in `column`."""
    return [
        Observation(
            int(row["year"]),
            float(row[column]),
            row["kind"],
            None if pd.isna(row["highest_since"]) else int(row["highest_since"]),
        )
        for row in rows
    ]


def described_observations(record: Mapping[str, Any]) -> list[Observation]:
    """Build the observations from a result of `describe_record`."""
    years = (year for year in record["annual_maxima"] if year["used"] or year["kind"] == "historic")
    return observations_of(years, "value")


def unused_years(annual_maxima: Iterable[Mapping[str, Any]], column: str) -> dict[int, float]:
    """The maxima of the years that a record excludes, or finds incomplete."""
    return {row["year"]: row[column] for row in annual_maxima if not row["used"] and row["kind"] != "historic"}


def values_of(values: pd.DataFrame, sample: pd.DataFrame) -> pd.DataFrame:
    """A record's stored values under the name `value`, and whether their year is `used`."""
    return values.rename(columns={sample.columns[1]: "value"}).assign(used=values["year"].isin(sample["year"]))


def counted(values: pd.DataFrame) -> pd.DataFrame:
    return values[values["value"].notna() & (values["flag"] != "excluded")]


def daily_maxima_of(values: pd.DataFrame, peak_factor: float | None) -> DailyMaxima:
    """Return the daily maxima of the years that are used."""
    known = counted(values[values["used"]])
    days = known.groupby(known["time"].dt.floor("D")).agg(value=("value", "max"), year=("year", "first"))
    day = days.index.to_numpy().astype("datetime64[D]")
    return DailyMaxima(day, days["value"].to_numpy(), days["year"].to_numpy(), peak_factor or 1.0)


@contextmanager
def refusals_in(unit: str) -> Iterator[None]:
    """Give the record's unit to the values of the problems raised inside."""
    try:
        yield
    except InputError as refusal:
        raise InputError(*with_unit(refusal.findings, unit)) from None
