"""The GRADEX method, in which all the rain beyond that of a pivot flood runs off.

Flood volumes then grow with the return period as the rain does. The method is meant for rain floods in basins of up to
a few thousand km². It underestimates floods if the tail of the rain is heavier than Gumbel's.

References
----------
.. [1] P. Guillot and D. Duband, La méthode du gradex pour le calcul de la probabilité des crues à partir des pluies.
   IAHS Publication 84, 1967. Cited second-hand, as Wikhydro describes it.
"""

from resguardo.methods import Array
from resguardo.methods.frequency.sample.statistics import gumbel_variate

LARGEST_AREA_KM2 = 5000  # resguardo's own reading of "a few thousand"
USUAL_PIVOT_YR = (10, 50)  # the higher values are for permeable basins


def flow_gradex_m3s(rain_gradex_mm: float, area_km2: float, duration_h: float) -> float:
    """Return the gradex of the mean flow over a duration, aQ = aP A / (3.6 D), in m³/s.

    A gradex is the scale of a Gumbel distribution. The equation is the volume balance of the extra rain.

    Parameters
    ----------
    rain_gradex_mm
        Gradex aP of the basin's mean rain over the duration. [mm]
    area_km2
        Area A of the basin. [km²]
    duration_h
        Duration D, near the base time of the direct runoff. [h]

    References
    ----------
    Guillot and Duband (1967), second-hand.
    """
    return rain_gradex_mm * area_km2 / (3.6 * duration_h)


def gradex_peak_m3s(
    pivot_m3s: float, pivot_yr: float, gradex_m3s: float, peak_ratio: float, return_period_yr: Array
) -> Array:
    """Return the peak flow Q = c (Q₀ + aQ (y − y₀)), in m³/s, where y and y₀ are the Gumbel variates of T and T₀.

    Parameters
    ----------
    pivot_m3s
        Mean flow Q₀ of the pivot flood over the duration. It is not the peak. [m³/s]
    pivot_yr
        Return period T₀ of the pivot, usually 10 to 50. [years]
    gradex_m3s
        Gradex aQ of the mean flow. [m³/s]
    peak_ratio
        Average ratio c of the peak to the mean flow in recorded floods. [-]
    return_period_yr
        Return period T. The method holds for T ≥ T₀, which this function does not check. [years]

    References
    ----------
    Guillot and Duband (1967), second-hand.
    """
    return peak_ratio * (pivot_m3s + gradex_m3s * (gumbel_variate(return_period_yr) - gumbel_variate(pivot_yr)))
