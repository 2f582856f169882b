"""The plan of a fan spillway, scaled from the one published reading of the CFE chart.

References
----------
.. [1] A. Parrales Castillo, Análisis hidráulico de las obras de excedencias de la Planta Hidroeléctrica Cachí.
   Universidad de Costa Rica, 2015.
"""

import math
from dataclasses import dataclass

_CREST_M, _HEAD_M = 76.4, 3.5  # the crest length L1 and the head h of the fan in [1]
LENGTH_OVER_HEAD = _CREST_M / _HEAD_M


@dataclass(frozen=True)
class FanPlan:
    """A fan has a crest of one central arc and two side arcs, from which the flow converges on a control section.

    Parameters
    ----------
    head_m, ogee_height_m
        h, the design head, and the height of the ogee. [m]
    control_width_m, chute_width_m
        L2 and L5, the widths of the control section and of the chute. [m]
    crest_to_control_m, control_to_chute_m
        L3 and L4, the distances from the crest to the control section, and from there to the chute. [m]
    central_radius_m, side_radius_m
        R1 and R2, the radii of the central arc and of each side arc. [m]
    central_angle_deg, side_angle_deg
        α and β, the angles of those arcs, as in [1]. [degrees]
    """

    head_m: float
    control_width_m: float
    crest_to_control_m: float
    control_to_chute_m: float
    chute_width_m: float
    central_radius_m: float
    side_radius_m: float
    ogee_height_m: float
    central_angle_deg: float = 75
    side_angle_deg: float = 26

    @property
    def crest_length_m(self) -> float:
        """Return the length of the three arcs, L1 = R1 α + 2 R2 β, with the angles in radians."""
        central_m = self.central_radius_m * math.radians(self.central_angle_deg)
        return central_m + 2 * self.side_radius_m * math.radians(self.side_angle_deg)


def fan_plan(crest_length_m: float) -> FanPlan:
    """Return the plan of a fan that is geometrically similar to the published one.

    Every length of that fan is multiplied by L1/76.4 m, which is resguardo's own choice. The plan therefore holds only
    for L1/h = 21.8.

    Parameters
    ----------
    crest_length_m
        L1, the developed length of the crest. [m]

    References
    ----------
    The chart of CFE (1981), as read by Parrales Castillo (2015) [1].
    """
    scale = crest_length_m / _CREST_M
    return FanPlan(*(scale * length_m for length_m in (_HEAD_M, 38, 27, 38, 15, 23, 51, 3.9)))
