"""The mean inflow of each day, from a reservoir's daily outflow and storage."""

import numpy as np

from resguardo.methods import Array

_DAY_S = 86_400


def daily_inflow_m3s(days: np.ndarray, outflow_m3s: Array, read_on: np.ndarray, volume_m3: Array) -> Array:
    """The balance of each of `days`. Each volume is that at the start of its day in `read_on`.

        I = O + (V₁ − V₀) / 86,400

    I and O are the day's mean inflow and outflow in m³/s, and V₀ and V₁ the storage at its start and its end in m³.
    The inflow is net of evaporation and leaks, and is NaN where a volume is unknown. This is the balance that CEDEX
    gives in the description of the tables of its Anuario de Aforos.
    """
    known = {day: volume for day, volume in zip(read_on.tolist(), volume_m3, strict=True) if not np.isnan(volume)}
    gain_m3 = np.array([known.get(day + 1, np.nan) - known.get(day, np.nan) for day in days.tolist()])
    return np.asarray(outflow_m3s + gain_m3 / _DAY_S)
