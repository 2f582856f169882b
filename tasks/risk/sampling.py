"""The stage that samples floods, routes them, and says how far the result can be trusted."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from resguardo.dam.model import Dam
from resguardo.findings import N_, Finding, info, neutral, safe, unsafe
from resguardo.methods.frequency.sample.statistics import weibull_aep
from resguardo.methods.risk.products import WANTED_ERROR
from resguardo.methods.risk.strata import RAREST_AEP
from resguardo.methods.risk.time_step import NOTABLE_GAP_M
from resguardo.tasks.job import Inputs, Job, Output, TableRef
from resguardo.tasks.risk.sampled.events import NEVER_CHECKED
from resguardo.tasks.risk.settings import Settings
from resguardo.tasks.risk.spreading import RUNNER
from resguardo.tasks.risk.study import Result, Study
from resguardo.tasks.risk.tables import tables_of

_NOTABLE_ERROR = 0.2
_NOTABLE_AEP = 1e-6  # No decision depends on the error of a smaller probability.


def job(dam: Dam, flood: str | None, inputs: Mapping[str, TableRef], any_duration: bool = False) -> Job[Settings]:
    """Return the job that samples the floods. Its `inputs` are named in `tasks/risk/stages.py`."""
    return Job("risk", _compute, Settings.of(dam, flood, any_duration), inputs, key="risk")


def _compute(settings: Settings, inputs: Inputs) -> Output:
    result = Study.of(settings, inputs).estimate(RUNNER.get())
    findings = [*result.study.findings, *_of_product(result), *_of_routing(result), *_of_tables(result, inputs)]
    tables = tables_of(result)
    if "observed" in inputs and len(maxima := inputs["observed"]):
        maxima = maxima.sort_values("level_m", ascending=False, kind="stable")
        tables["observed"] = pd.DataFrame({**maxima[["year", "level_m"]], "aep": weibull_aep(len(maxima))})
    return Output(tables, findings)


def _of_product(result: Result) -> Iterator[Finding]:
    study, error = result.study, float(result.estimate.error[0])
    if study.settings.risk.product == "full" and study.product != "full":
        text = N_("The full product needs an uncertain frequency curve, and this one is taken as certain.")
        yield neutral("risk.no_full_product", text).at(key="risk.product")
    elif study.settings.risk.product == "median":
        text = N_(
            "The median product leaves out the uncertainty of the frequency curve. Base decisions on the expected "
            "product."
        )
        yield info("risk.median_product", text).at(key="risk.product")
    if result.aep > _NOTABLE_AEP and error > _NOTABLE_ERROR * result.aep:
        if result.estimate.mean.variance[0] > error**2 / 2:
            text = N_("The probability of overtopping has a sampling error of {error:.0%}. Raise `floods_per_stratum`.")
        elif study.realizations and study.realizations < study.magnitudes.count:
            text = N_("The probability of overtopping has a sampling error of {error:.0%}. Raise `realizations`.")
        else:
            text = N_(
                "The probability of overtopping has a sampling error of {error:.0%}, since a few of the plausible "
                "frequency curves give most of it. Read it as an order of magnitude."
            )
        yield neutral("risk.sampling_error", text, error=error / result.aep)


def _of_routing(result: Result) -> Iterator[Finding]:
    study = result.study
    of_likely_m = (routed.peak_level_m - flood.sampled_level_m for flood, routed in result.likely)
    gaps_m = [*study.gaps_m, *filter(math.isfinite, of_likely_m)]
    text = N_(
        "Routed alone at a converged step, a flood peaks {gap:+.2f} m from its level among the sampled floods, whose "
        "step is {step:.2g} h. Check the tables and the hydrographs for sudden jumps."
    )
    if max(gaps_m) > NOTABLE_GAP_M:
        factor = _factor_if_higher(result, max(gaps_m))
        yield unsafe("risk.step", text, gap=max(gaps_m), step=study.model.step_h, factor=factor)
    elif min(gaps_m) < -NOTABLE_GAP_M:
        yield safe("risk.step_high", text, gap=min(gaps_m), step=study.model.step_h)
    routings = [*(witness.converged for witness in study.witnesses), *(routed for _, routed in result.likely)]
    # Even if all such floods went on to pass every level, they might add less than the sampling error.
    checked = [one.kind not in NEVER_CHECKED for one in study.events]
    least_aep = max(float(result.estimate.events["expected"][checked].min()), RAREST_AEP)
    may_matter = result.estimate.mean.still_rising.item() > WANTED_ERROR * least_aep
    if may_matter and any(routed.still_rising for routed in routings):
        text = N_(
            "Sampled floods end with the pool still rising, so the probability is understated. Add the recession to "
            "their hydrographs."
        )
        yield unsafe("risk.still_rising", text)


def _factor_if_higher(result: Result, gap_m: float) -> float:
    """The most by which a probability would grow if every sampled flood peaked so much higher.

    Overwash has no level, so it takes the one that is as probable.
    """
    grid_m, exceeded = result.study.model.level_grid_m, result.estimate.levels["expected"]
    logs, factors = np.log(exceeded.clip(RAREST_AEP)), [1.0]
    for event, aep in zip(result.study.events, result.estimate.events["expected"].clip(RAREST_AEP), strict=True):
        if event.kind not in NEVER_CHECKED:
            level_m = grid_m[np.append(exceeded[:-1] <= aep, True).argmax()] if event.level_m is None else event.level_m
            factors.append(math.exp(np.interp(level_m - gap_m, grid_m, logs) - np.interp(level_m, grid_m, logs)))
    return max(factors)


def _of_tables(result: Result, inputs: Inputs) -> Iterator[Finding]:
    study = result.study
    end_m, aep = study.events[-1].level_m or 0.0, float(result.estimate.events["expected"][-1])
    highest_m = max(one.level_m or end_m for one in study.events)
    if aep >= RAREST_AEP and highest_m > end_m:
        text = N_(
            "The pool leaves the reservoir's tables, at {end:.2f} m, with a yearly probability of {aep:.1e}. The "
            "probability of each higher level depends on extrapolating them. Extend the tables to {highest:.2f} m."
        )
        found = info("risk.tables_prolonged", text, end=end_m, aep=aep, highest=highest_m)
        yield found.erring("unsafe") if end_m < study.settings.levels.crest else found
    elif aep >= RAREST_AEP:
        text = N_(
            "The pool leaves the reservoir's tables, at {end:.2f} m, with a yearly probability of {aep:.1e}. Those "
            "floods count as passing every level, and no level is given for rarer ones."
        )
        yield info("risk.above_tables", text, end=end_m, aep=aep)
    if "quantiles" in inputs and "fits" not in inputs:
        quantiles = inputs["quantiles"]
        period_yr = float(quantiles.loc[~quantiles["extrapolated"], "return_period_yr"].max())
        if result.aep < RAREST_AEP or any(flood.aep < 1 / period_yr for flood, _ in result.likely):
            text = N_(
                "The floods that overtop lie beyond the supplied quantiles, which end at {period:,.0f} years. The "
                "probability depends on extrapolating them."
            )
            yield info("risk.quantiles_prolonged", text, period=period_yr)
