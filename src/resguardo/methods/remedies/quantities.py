"""Rough quantities of a new chute, by the rules of Parrales Castillo (2015) for Cachí."""

_SLAB_M = 0.70
_WALL_M = (0.70, 0.30)  # thick at the foot and at the top
_ANCHOR_M_PER_M2 = 6.0  # 6 m long, on a grid of 1 m
_TREATED_CHUTE_CUT, _ANCHORED_APPROACH_CUT = 0.2, 0.5


def slab_m3(length_m: float, width_m: float) -> float:
    return _SLAB_M * length_m * width_m


def walls_m3(length_m: float, height_m: float) -> float:
    """Of both walls, at one height."""
    return sum(_WALL_M) * height_m * length_m


def shotcrete_m2(approach_cut_m2: float, chute_cut_m2: float) -> float:
    return approach_cut_m2 + _TREATED_CHUTE_CUT * chute_cut_m2


def anchors_m(approach_cut_m2: float, chute_cut_m2: float) -> float:
    return _ANCHOR_M_PER_M2 * (_ANCHORED_APPROACH_CUT * approach_cut_m2 + _TREATED_CHUTE_CUT * chute_cut_m2)
