"""The storage that a demand needs, from monthly volumes: the sequent peak, and a water balance with losses.

References
----------
.. [1] The thesis that reviews the Bachoco dam (the copy consulted names no author or year), §2.4 and §2.5. It names
       both steps but gives no formulas. Those here are common practice, and were not checked against a published
       example.
"""

import math
from dataclasses import dataclass

import numpy as np

from resguardo.methods import Array
from resguardo.methods.routing.storage import StorageCurve

_LEVEL_TOLERANCE_M = 1e-3
_AREA_ROWS = 400


@dataclass(frozen=True)
class Months:
    """The inflow X_t, the demand D_t and the net depth lost e_t, in each month of a record."""

    inflow_m3: Array
    demand_m3: Array
    loss_m: Array  # evaporation and seepage less rain, as a depth over the pool


@dataclass(frozen=True)
class Operated:
    """The result of each month. `volume_m3` is the storage at the end of the month."""

    volume_m3: Array
    deficit_m3: Array
    spill_m3: Array
    loss_m3: Array


def sequent_peak_m3(inflow_m3: Array, demand_m3: Array) -> float:
    """Give the active storage that meets a demand with no losses, by the sequent peak method.

        K_0 = 0,   K_t = max(0, K_(t-1) + D_t - X_t),   storage = max K_t

    The record is run twice, so that a drought at its end continues into its start. For a steady demand the result
    equals that of Rippl's mass curve.

    Parameters
    ----------
    inflow_m3, demand_m3 : Array
        Inflow X_t and demand D_t in each month. [1] advises 20 years or more. [m³]

    Returns
    -------
    float
        The active storage, which is infinite if the total demand exceeds the total inflow. [m³]
    """
    if demand_m3.sum() > inflow_m3.sum() * (1 + 1e-12):
        return math.inf
    surplus_m3 = np.append(0, np.cumsum(np.tile(inflow_m3 - demand_m3, 2)))
    return float((np.maximum.accumulate(surplus_m3) - surplus_m3).max())


def operate(months: Months, storage: StorageCurve, lowest_m: float, top_m: float) -> Operated:
    """Give the storage, deficit, spill and loss of each month, by a water balance.

        V_(t+1) = V_t + X_t - e_t A - release - spill

    A is the area of the pool at the month's mean storage, found by iteration. The release is the demand D_t, reduced as
    needed to hold the lowest level, and the reduction is the deficit. Losses can still draw the pool below that level.
    The record is run twice from a full pool, and only the second pass is returned, so that the full start does not hide
    a deficit.

    Parameters
    ----------
    months : Months
        The inflow X_t [m³], the demand D_t [m³] and the net depth lost e_t [m], which is negative for a net gain.
    storage : StorageCurve
        The storage V at each level.
    lowest_m, top_m : float
        The lowest level from which water is released (NAMINO), and the level above which it spills. [m]
    """
    lowest_m3, top_m3 = map(float, storage.volume_m3([lowest_m, top_m]))
    edges_m = np.linspace(storage.empty_level_m, top_m, _AREA_ROWS)
    edges_m3 = storage.volume_m3(edges_m)
    centres_m3, areas_m2 = (edges_m3[1:] + edges_m3[:-1]) / 2, np.diff(edges_m3) / np.diff(edges_m)
    rows, volume_m3 = [], top_m3
    for inflow_m3, demand_m3, loss_m in (
        2 * np.column_stack([months.inflow_m3, months.demand_m3, months.loss_m]).tolist()
    ):
        end_m3 = volume_m3
        for _ in range(4 if loss_m else 1):  # the month's mean area depends on where it ends
            area_m2 = float(np.interp((volume_m3 + end_m3) / 2, centres_m3, areas_m2)) if loss_m else 0.0
            loss_m3 = min(loss_m * area_m2, volume_m3 + inflow_m3)
            held_m3 = volume_m3 + inflow_m3 - loss_m3
            release_m3 = min(demand_m3, max(held_m3 - lowest_m3, 0))
            end_m3 = min(held_m3 - release_m3, top_m3)
        rows.append((end_m3, demand_m3 - release_m3, held_m3 - release_m3 - end_m3, loss_m3))
        volume_m3 = end_m3
    return Operated(*np.array(rows[len(rows) // 2 :]).T)


def conservation_level_m(
    months: Months, storage: StorageCurve, lowest_m: float, highest_m: float, accepted_deficit: float
) -> float | None:
    """Give the lowest top of the pool (NAMO) that keeps the deficit acceptable, by bisection on `operate`.

        Σ deficit ≤ accepted deficit × Σ D_t

    Parameters
    ----------
    months, storage : Months, StorageCurve
        The monthly record and the storage curve, as in `operate`.
    lowest_m, highest_m : float
        The lowest operating level (NAMINO), and the highest top to try. [m]
    accepted_deficit : float
        Share of the total demand that may go unmet. [-]

    Returns
    -------
    float | None
        The level, to 1 mm. It is None if `highest_m` is not enough, or if the inflow less the losses is smaller than
        the demand to be met, so that the supply would depend on the water stored at the start. [m]
    """

    def suffices(top_m: float) -> bool:
        deficit_m3 = operate(months, storage, lowest_m, top_m).deficit_m3.sum()
        return bool(deficit_m3 <= (accepted_deficit + 1e-12) * months.demand_m3.sum())

    if not suffices(highest_m):
        return None
    low_m, high_m = lowest_m, highest_m
    while high_m - low_m > _LEVEL_TOLERANCE_M:
        middle_m = (low_m + high_m) / 2
        low_m, high_m = (low_m, middle_m) if suffices(middle_m) else (middle_m, high_m)
    supplied_m3 = months.inflow_m3.sum() - operate(months, storage, lowest_m, high_m).loss_m3.sum()
    return high_m if supplied_m3 >= (1 - accepted_deficit - 1e-9) * months.demand_m3.sum() else None
