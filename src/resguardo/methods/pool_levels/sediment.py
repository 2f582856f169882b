"""Sediment in a reservoir: how much arrives, and the storage that remains.

References
----------
.. [1] The thesis that reviews the Bachoco dam (the copy consulted names no author or year), §2.4 and §2.5. It names
       these ways to estimate the sediment but gives no formulas. Those here are common practice, and were not checked
       against a published example.
"""

from dataclasses import dataclass

import numpy as np

from resguardo.methods import Array
from resguardo.methods.interpolation import extrapolate_linear
from resguardo.methods.routing.storage import StorageCurve

_ROWS_FOR_AREAS = 200  # a curve built from areas is not straight between its rows


def eroded_t(factors: tuple[float, ...], area_km2: float, delivery_ratio: float) -> float:
    """Give the yearly sediment load Y by the universal soil loss equation, in tonnes.

        Y = R K LS C P × 100 A × delivery ratio

    Parameters
    ----------
    factors : tuple[float, ...]
        Erosivity R, erodibility K, topography LS, cover C and practice P. Their product must be in t/ha per year.
    area_km2 : float
        Area A of the basin; the 100 converts it to hectares. [km²]
    delivery_ratio : float
        Share of the eroded soil that reaches the reservoir. [-]
    """
    return float(np.prod(factors)) * 100 * area_km2 * delivery_ratio


def gauged_t(concentration_kgm3: float, runoff_m3: float, bed_load_share: float) -> float:
    """Give the yearly sediment load from gauging, Y = c V (1 + b) / 1000, in tonnes.

    Parameters
    ----------
    concentration_kgm3 : float
        Mean concentration c of suspended sediment. [kg/m³, which equals g/l]
    runoff_m3 : float
        Yearly runoff V. [m³]
    bed_load_share : float
        Bed load over suspended load, b. [-]
    """
    return concentration_kgm3 * runoff_m3 * (1 + bed_load_share) / 1000


def level_holding(storage: StorageCurve, volume_m3: float) -> float:
    """Give the highest level that has a given volume under it. Beyond the table, its end segments are extended."""
    level_m = _levels_m(storage)
    table_m3 = storage.volume_m3(level_m)
    rising = np.append(np.diff(table_m3) > 0, True)
    return float(extrapolate_linear(volume_m3, table_m3[rising], level_m[rising]))


@dataclass(frozen=True)
class Deposit:
    """The sediment in a reservoir, in two parts.

    Parameters
    ----------
    level_m3 : float
        Volume that fills the reservoir from the bottom and has a level surface. [m³]
    delta_m3 : float
        Volume that lies as a delta between the normal level and the crest. It takes the same share of the storage at
        every level there, which is resguardo's own choice. [m³]
    """

    level_m3: float
    delta_m3: float

    def left_of(self, storage: StorageCurve, normal_m: float, crest_m: float) -> StorageCurve:
        """Give the storage curve that remains. Its first row is the top of the level deposit.

            V'(E) = V(E) - V_level - V_delta f,   f = (V(E) - V(normal)) / (V(crest) - V(normal)),  from 0 to 1

        Parameters
        ----------
        storage : StorageCurve
            The storage V(E) at each level E before the deposit.
        normal_m, crest_m : float
            The normal level and the level of the crest. The level deposit must stay below the crest. [m]
        """
        level_m = np.union1d(_levels_m(storage), [normal_m, crest_m, crest_m + 1])
        volume_m3 = storage.volume_m3(level_m)
        in_delta_m3 = np.interp(volume_m3, storage.volume_m3([normal_m, crest_m]), [0, self.delta_m3])
        without_delta = StorageCurve(level_m, volume_m3 - in_delta_m3)
        dead_m = level_holding(without_delta, self.level_m3)
        level_m = np.append(dead_m, level_m[level_m > dead_m + 1e-6])
        return StorageCurve(level_m, np.append(0, without_delta.volume_m3(level_m[1:]) - self.level_m3))


def _levels_m(storage: StorageCurve) -> Array:
    if storage.area_m2 is None:
        return storage.level_m
    return np.union1d(
        storage.level_m, np.linspace(storage.level_m[0], storage.level_m[-1], _ROWS_FOR_AREAS)[1:-1].round(3)
    )
