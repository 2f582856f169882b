"""Cavitation just upstream of the gate of a conduit.

References
----------
.. [1] A. Parrales Castillo, Análisis hidráulico de las obras de excedencias de la Planta Hidroeléctrica Cachí.
   Universidad de Costa Rica, 2015. It follows H. T. Falvey, Cavitation in Chutes and Spillways, USBR Engineering
   Monograph 42, 1990.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from resguardo.methods import Array
from resguardo.methods.chutes.cavitation import cavitation_index
from resguardo.methods.spillways.conduits import Conduit, ConduitFlow
from resguardo.methods.spillways.rating import least_where

SAFE_INDEX, DAMAGING_INDEX = 0.25, 0.20  # smooth walls start to cavitate between these two indices [1]


@dataclass(frozen=True)
class GateSection:
    """The cavitation index of a conduit that runs full is taken at a section just upstream of its gate.

        p = pool level − level of the axis − losses up to the section − V²/2g
        σ = (p + H_atm − H_vap) / (V²/2g)

    The section is at the start of the last reach, as in [1], or one diameter upstream of the gate if that is nearer to
    the gate (resguardo's own choice). All local losses of that reach are counted upstream of it, and its axis is taken
    to be level with the centre of the exit. The entrance, the gate slots and the flow beyond the gate are not checked.

    Parameters
    ----------
    conduit
        The conduit, which gives the losses and the mean velocity V.
    above_vapour_m
        H_atm − H_vap, the atmospheric head less the vapour head. [m]

    References
    ----------
    Parrales Castillo (2015) [1]. Its table 25 leaves the pool at 990 m in the pressure of other levels; resguardo does
    not repeat that mistake.
    """

    conduit: Conduit
    above_vapour_m: float

    @cached_property
    def _split(self) -> Conduit:
        *before, last = self.conduit.reaches
        near_m = min(last.length_m, last.diameter_m)
        parts = replace(last, length_m=last.length_m - near_m), replace(last, length_m=near_m, losses=0.0)
        return replace(self.conduit, reaches=(*before, *parts))

    @property
    def is_narrowest(self) -> bool:
        """Say whether the last reach is the narrowest of the conduit, to within 2 % of its area."""
        areas_m2 = [reach.area_m2 for reach in self.conduit.reaches]
        return areas_m2[-1] <= 1.02 * min(areas_m2)

    def at(self, level_m: Array, opening: ArrayLike) -> ConduitFlow:
        return self._split.at(level_m, opening)

    def index(self, level_m: Array, opening: ArrayLike) -> Array:
        flow = self.at(level_m, opening)
        return cavitation_index(flow.pressure_m, flow.velocity_ms, self.above_vapour_m)

    def highest_level_m(self, opening: Array, index: float, top_m: float) -> Array:
        """Return the highest pool level, from `full_m` to `top_m`, at which each opening keeps at least this index."""
        lowest_m = np.full_like(opening, min(self.conduit.full_m, top_m))
        return least_where(lambda level_m: self.index(level_m, opening) < index, lowest_m, top_m)
