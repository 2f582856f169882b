"""A pattern flood scaled to a peak."""

from collections.abc import Mapping

import pandas as pd

from resguardo.dam.floods import GaugedFlood, QuantileFlood
from resguardo.findings import info, warning
from resguardo.tasks.floods.source import FloodSource, hydrograph_of


def from_quantiles(flood: QuantileFlood, tables: Mapping[str, pd.DataFrame]) -> FloodSource:
    finding = info("flood.supplied", "Between the supplied quantiles, ln Q is taken as linear in the Gumbel variate.")
    return FloodSource(hydrograph_of(tables["shape"]).scaled_to, [finding])


def from_gauge(flood: GaugedFlood, tables: Mapping[str, pd.DataFrame]) -> FloodSource:
    shape = hydrograph_of(tables["shape"])
    findings = []
    if tables["source"]["variable"][0] == "daily_flow" and flood.peak_factor is None:
        text = (
            "The record holds daily means, which are lower than the peaks, and they are used as peaks. "
            "Give `peak_factor`, the ratio of peak to daily mean."
        )
        findings.append(warning("flood.daily_mean_as_peak", text))
    return FloodSource(lambda quantile: shape.scaled_to(quantile * (flood.peak_factor or 1)), findings)
