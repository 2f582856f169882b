"""Rough quantities of a new chute, for comparing costs. Every constant is from the study of the Cachí dam.

References
----------
.. [1] A. Parrales Castillo, Análisis hidráulico de las obras de excedencias de la Planta Hidroeléctrica Cachí.
   Universidad de Costa Rica, 2015.
"""

_SLAB_M = 0.70  # the thickness of the slab
_WALL_M = (0.70, 0.30)  # the thickness of a wall at its foot and at its top
_ANCHOR_M_PER_M2 = 6.0  # anchors are 6 m long, on a grid of 1 m
_TREATED_CHUTE_CUT, _ANCHORED_APPROACH_CUT = 0.2, 0.5  # shares of the area of the cut slopes


def slab_m3(length_m: float, width_m: float) -> float:
    """Return the volume of concrete in a slab that is 0.70 m thick."""
    return _SLAB_M * length_m * width_m


def walls_m3(length_m: float, height_m: float) -> float:
    """Return the volume of concrete in two walls of uniform height, each tapering from 0.70 m to 0.30 m."""
    return sum(_WALL_M) * height_m * length_m


def shotcrete_m2(approach_cut_m2: float, chute_cut_m2: float) -> float:
    """Return the area of shotcrete, which covers all cut slopes of the approach and 20 % of those of the chute."""
    return approach_cut_m2 + _TREATED_CHUTE_CUT * chute_cut_m2


def anchors_m(approach_cut_m2: float, chute_cut_m2: float) -> float:
    """Return the total length of anchors, over 50 % of the approach's cut slopes and 20 % of the chute's."""
    return _ANCHOR_M_PER_M2 * (_ANCHORED_APPROACH_CUT * approach_cut_m2 + _TREATED_CHUTE_CUT * chute_cut_m2)
