"""The verdict on an overtopped rockfill shell, and the design of a shell that would withstand the overflow.

References
----------
.. [1] M. A. Toledo, Presas de escollera sometidas a sobrevertido, doctoral thesis, Universidad Politécnica de Madrid,
       1997, §6.3 and §7.3 to §7.5.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.integrate import cumulative_trapezoid

from resguardo.methods import SECONDS_PER_HOUR, Array
from resguardo.methods.dam_body.face_flow import Face, slope_holding, stone_for
from resguardo.methods.dam_body.shell_sliding import Fill, slope_for

Verdict = Literal["fails_both", "fails_sliding", "fails_erosion", "below_margin", "withstands"]


@dataclass(frozen=True)
class Factors:
    """The safety factors against mass sliding and against erosion of the face."""

    sliding: float  # F, which divides tan φ
    erosion: float  # F_q = q_c / q, the critical discharge over the overflow

    @property
    def stone_size(self) -> float:
        """The factor against erosion as a ratio of stone sizes, F_q^(2/3), because q_c is proportional to d^1.5."""
        return float(self.erosion ** (2 / 3))

    @property
    def stone_weight(self) -> float:
        """The factor against erosion as a ratio of stone weights, F_q², because the weight is proportional to d³."""
        return self.erosion**2


@dataclass(frozen=True)
class Design:
    """A slope and a stone size. Both are None if the largest stone is too small on every slope."""

    governs: Literal["sliding", "erosion", "infeasible"]
    sliding_slope: float
    slope: float | None = None
    stone_m: float | None = None


def verdict(found: Factors, required: Factors) -> Verdict:
    """Say whether the shell fails, by which mechanism, or whether it has the required margins.

    A factor under 1 is a failure. If neither fails but one is under its required value, the verdict is "below_margin".
    This classification is resguardo's own, built on [1], and has not been tested on dams.

    Parameters
    ----------
    found, required : Factors
        The computed and the required safety factors. [-]
    """
    if found.sliding < 1:
        return "fails_both" if found.erosion < 1 else "fails_sliding"
    if found.erosion < 1:
        return "fails_erosion"
    return "withstands" if found.sliding >= required.sliding and found.erosion >= required.erosion else "below_margin"


def design(fill: Fill, largest: Face, discharge_m2s: float, required: Factors) -> Design:
    """Give the steepest slope that neither slides nor loses the largest stone, and the stone size that it needs.

        N = max(N_sliding, N_erosion)

    N_sliding is `slope_for` the required F. N_erosion is the slope on which the largest stone withstands F_q q. The
    stone size is the one that withstands F_q q on the slope N. Slip circles and tailwater are not considered.

    Parameters
    ----------
    fill : Fill
        Friction angle and saturated unit weight of the shell.
    largest : Face
        A face with the largest stone available. Its slope is not used.
    discharge_m2s : float
        Peak overflow q per metre of crest. [m²/s]
    required : Factors
        The required factors F and F_q. [-]

    References
    ----------
    Toledo [1], §7.3 to §7.5.
    """
    sliding_slope, withstood_m2s = slope_for(required.sliding, fill), required.erosion * discharge_m2s
    erosion_slope = slope_holding(largest, withstood_m2s)
    if erosion_slope is None:
        return Design("infeasible", sliding_slope)
    slope = max(sliding_slope, erosion_slope)
    stone_m = stone_for(replace(largest, slope=slope), withstood_m2s)
    return Design("sliding" if slope == sliding_slope else "erosion", sliding_slope, slope, stone_m)


def filling_time_h(time_h: Array, discharge_m2s: Array, saturation_m2s: float, voids_m2: float) -> float | None:
    """Give the earliest time t at which the voids of the shell could be full.

        ∫ min(q, q_s) dt = V_voids,  from the start of the overflow to t

    No water is taken to drain out. The estimate is resguardo's own; [1], §6.3, describes the filling only in words.

    Parameters
    ----------
    time_h : Array
        Rising times. [h]
    discharge_m2s : Array
        Overflow q per metre of crest at those times. [m²/s]
    saturation_m2s : float
        Saturation discharge q_s, which is the most that the shell takes in. [m²/s]
    voids_m2 : float
        Volume of voids V_voids per metre of dam. [m³/m]

    Returns
    -------
    float | None
        The time since the overflow started, or None if the voids never fill. [h]
    """
    taken_m2 = cumulative_trapezoid(np.minimum(discharge_m2s, saturation_m2s), time_h * SECONDS_PER_HOUR, initial=0)
    if taken_m2[-1] < voids_m2:
        return None
    return float(np.interp(voids_m2, taken_m2, time_h) - time_h[taken_m2 == 0][-1])
