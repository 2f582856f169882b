"""From the keys of a frequency study to its methods. The frequency stage and `fit` both go through here."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from resguardo.dam.frequency import Fitting
from resguardo.methods import Array
from resguardo.methods.frequency.bulletin17c import RegionalSkew
from resguardo.methods.frequency.comparison import Options
from resguardo.methods.frequency.evidence import History, Observation, PastFlood, Period
from resguardo.methods.frequency.fitting import Fit, Limits
from resguardo.methods.frequency.study import Study, study_of
from resguardo.records.psf import Specification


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
        """The keys add to a PeakFQ file, and win over it. With that file and no law named, it is Bulletin 17C."""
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
        )
        confidence = keys.confidence if "confidence" in keys.model_fields_set else psf.confidence or keys.confidence
        return cls(distribution, estimator, options, confidence, keys.plotting_position, random_state)

    def study(self, sites: Mapping[str, Sequence[Observation]]) -> Study:
        rng = np.random.default_rng(self.random_state)
        return study_of(sites, self.distribution, self.estimator, self.options, rng)

    def limits(self, fit: Fit, return_periods_yr: Array) -> Limits:
        return fit.confidence_limits(return_periods_yr, np.random.default_rng(self.random_state), self.confidence)


def observations_of(rows: Iterable[Mapping[str, Any]], column: str) -> list[Observation]:
    """From a record's annual maxima, whose values are in `column`."""
    return [
        Observation(
            int(row["year"]),
            float(row[column]),
            row["kind"],
            None if pd.isna(row["highest_since"]) else int(row["highest_since"]),
        )
        for row in rows
    ]
