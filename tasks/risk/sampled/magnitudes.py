"""How large the sampled floods are."""

import json
from typing import Any

import numpy as np

from resguardo.dam.floods.flows import FittedFlood
from resguardo.findings import N_, Finding, info
from resguardo.methods.frequency import DISTRIBUTIONS
from resguardo.methods.frequency.curve import QuantileCurve
from resguardo.methods.frequency.fitting import CONFIDENCE
from resguardo.methods.risk.magnitudes import FloodMagnitudes, LimitCurves, ParameterSets
from resguardo.methods.risk.strata import NODES, variate_of
from resguardo.tasks.frequency.fit import curve_of
from resguardo.tasks.job import Inputs
from resguardo.tasks.risk.settings import Settings

NO_BOUNDS = "risk.no_bounds"


def magnitudes_of(settings: Settings, inputs: Inputs) -> tuple[FloodMagnitudes, list[Finding]]:
    """Return the magnitudes from the bootstrap refits if there are any, or else from curves that match the limits."""
    if "refits" in inputs:
        fit, refits = next(fit for fit in inputs.rows("fits") if fit["chosen"]), inputs["refits"].to_numpy()
        best, sets = np.array([*json.loads(fit["parameters"]).values()]), refits[:, :-1]
        magnitudes = ParameterSets(
            DISTRIBUTIONS[fit["distribution"]], best, sets if len(sets) > 1 else sets[:0], refits[0, -1]
        )
        if "quantiles" not in inputs or _gives(magnitudes, inputs.rows("quantiles")):
            return magnitudes, []
    quantiles = inputs["quantiles"]
    known = quantiles[(quantiles.iloc[:, 1:4] > 0).all(axis=1)].to_numpy()[:, :4].astype(float)
    if len(known) < 2:
        text = N_(
            "The flood has no confidence limits at two or more return periods, so its curve is taken as certain. The "
            "probability has no bounds, and leaves out an uncertainty that would raise it."
        )
        return LimitCurves(curve_of(quantiles), None, CONFIDENCE), [info(NO_BOUNDS, text, flood=settings.flood_name)]
    is_fitted = isinstance(settings.flood, FittedFlood) and settings.flood.record is not None
    confidence = inputs.rows("study")[0]["confidence"] if is_fitted else CONFIDENCE
    limits = QuantileCurve(known[:, 0], known[:, 2]), QuantileCurve(known[:, 0], known[:, 3])
    text = N_(
        "The plausible frequency curves are made from the flood's confidence limits, taken as two-sided at "
        "{confidence:.0%}, with the logarithm of a quantile normal on each side. That is resguardo's own choice."
    )
    finding = info("risk.from_limits", text, confidence=confidence)
    return LimitCurves(curve_of(quantiles), limits, confidence), [finding]


def _gives(magnitudes: ParameterSets, quantiles: list[dict[str, Any]]) -> bool:
    """Whether the flood's quantiles are those of its distribution, and have not been carried further."""
    periods_yr, values = np.array([[*row.values()][:2] for row in quantiles if 10 <= row["return_period_yr"] <= 1e6]).T
    return np.allclose(np.interp(variate_of(1 / periods_yr), NODES, magnitudes.at_nodes()), values, rtol=0.01)
