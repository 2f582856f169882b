"""Chow's method for the peak flow of rural basins under 250 km².

References
----------
.. [1] V. T. Chow, Hydrologic determination of waterway areas for the design of drainage structures in small drainage
   basins. University of Illinois Engineering Experiment Station Bulletin 462, 1962. Cited second-hand.
.. [2] The thesis on the review of Bachoco dam, chapter 1, from which the method is taken. The copy consulted names no
   author or year, and lacks the chart of Z.
"""

import numpy as np

from resguardo.methods import Array

LARGEST_AREA_KM2 = 250  # [2]
_CHART = (0.05, 2.0)  # the span of the chart of Z, as the storm's duration over the lag [2]
_TRIALS = 60


def peak_reduction(duration_over_lag: Array) -> Array:
    """Return Chow's peak reduction factor Z, which has no unit.

        Z = 0.73 r^0.97           for r up to 0.4
        Z = 1.89 r^0.23 − 1.23    for r over 0.4 and up to 2
        Z = 1                     for r over 2

    This is the customary fit to Chow's chart. It is unconfirmed, because it has not been checked against the chart.

    Parameters
    ----------
    duration_over_lag
        Ratio r of the duration of the net rain to the lag of the basin. The chart starts at 0.05, and under that the
        first line is extrapolated. [-]
    """
    r = duration_over_lag
    return np.select([r <= 0.4, r <= _CHART[1]], [0.73 * r**0.97, 1.89 * r**0.23 - 1.23], 1.0)


def chow_peak_m3s(net_rain_mm: Array, duration_h: Array, reduction: Array, area_km2: float) -> Array:
    """Return the peak flow Q = Pe A Z / (3.6 d), in m³/s.

    It is Z times the flow that the net rain would give if it went on. The source rounds 1 / 3.6 to 0.278.

    Parameters
    ----------
    net_rain_mm
        Net rain Pe of a steady storm. [mm]
    duration_h
        Duration d of that rain. [h]
    reduction
        Peak reduction factor Z. [-]
    area_km2
        Area A of the basin. The method is meant for under 250 km², which the caller checks. [km²]

    References
    ----------
    Chow (1962), as given in the Bachoco thesis, whose copy names no author or year.
    """
    return net_rain_mm * area_km2 * reduction / (3.6 * duration_h)


def trial_durations_h(lag_h: float, longest_h: float) -> Array:
    """Return the storm durations among which the largest peak is sought, in hours.

    They span the chart and go on to the longest storm, because on permeable ground a longer storm may give more.

    Parameters
    ----------
    lag_h, longest_h
        The lag of the basin, and the duration of the longest storm. [h]
    """
    return np.geomspace(_CHART[0] * lag_h, max(_CHART[1] * lag_h, longest_h), _TRIALS)
