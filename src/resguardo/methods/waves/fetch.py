"""The fetch from a fan of rays, and the rays from a shoreline.

References
----------
.. [1] NC 972-1:2013, Presa. Protección contra el oleaje. Parte 1. Oficina Nacional de Normalización, Cuba, §7.
.. [2] Saville, McClendon and Cochran (1962), second-hand from Fell et al., Geotechnical Engineering of Dams, ch. 13.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from resguardo.methods import Array

# Angles from the central ray: seven rays 7.5° apart ([1], §7.2), and fifteen rays 6° apart [2].
NC972_FAN_DEG: Array = np.linspace(-22.5, 22.5, 7)
SAVILLE_FAN_DEG: Array = np.linspace(-42, 42, 15)
# The step of a sweep is resguardo's own choice. Every ray of both fans falls on a step.
STEP_DEG = 0.25
_SHELTERING_HEADLAND_DEG = 7.5  # the narrowest headland that stops a ray ([1], §7)


def is_complex(rays_km: ArrayLike) -> bool:
    """Tell whether a reservoir is complex: the shortest of its five middle rays is at most half their longest.

    Parameters
    ----------
    rays_km : ArrayLike
        Lengths F_n of seven rays 7.5° apart, in order of angle. [km]

    References
    ----------
    NC 972-1 [1], §7.2.
    """
    middle = np.asarray(rays_km)[1:-1]
    return bool(round(middle.min() / middle.max(), 9) <= 0.5)


def nc972_fetch_km(rays_km: ArrayLike) -> float:
    """Give the fetch F of NC 972-1, which serves for the waves, the setup and the run-up.

        simple reservoir:   F = F_0
        complex reservoir:  F = max(F_eq, 0.7 F_0),   F_eq = Σ F_n cos(7.5° n) / Σ cos(7.5° n),   n = -3 … 3

    The cosines are exact. The standard prints rounded weights, which differ by less than 0.5 %.

    Parameters
    ----------
    rays_km : ArrayLike
        Lengths F_n of seven rays 7.5° apart, in order of angle. F_0 is the central ray. [km]

    References
    ----------
    NC 972-1 [1], §7.2, equation (2).
    """
    rays = np.asarray(rays_km, dtype=float)
    if not is_complex(rays):
        return float(rays[3])
    return float(max(np.average(rays, weights=np.cos(np.radians(NC972_FAN_DEG))), 0.7 * rays[3]))


def saville_fetch_km(rays_km: ArrayLike) -> float:
    """Give Saville's effective fetch, in km.

        F_e = Σ r_i cos² α_i / Σ cos α_i,   α_i = -42°, -36°, … 42°

    Parameters
    ----------
    rays_km : ArrayLike
        Lengths r_i of fifteen rays 6° apart. They are the rays' own lengths, not their projections on the central ray.
        [km]

    References
    ----------
    Saville, McClendon and Cochran [2], second-hand.
    """
    cosines = np.cos(np.radians(SAVILLE_FAN_DEG))
    return float(np.asarray(rays_km) @ cosines**2 / cosines.sum())


@dataclass(frozen=True)
class Sweep:
    """The length of open water around a point, every `STEP_DEG` of azimuth, clockwise from north."""

    lengths_km: Array

    @classmethod
    def of(cls, shores_m: Sequence[Array]) -> "Sweep":
        """Measure the distance from a point in the water to the nearest shore in every direction.

        Parameters
        ----------
        shores_m : Sequence[Array]
            Closed rings of the shore and of its islands. Each row holds the distances east and north of the point. [m]
        """
        start = np.concatenate([ring[:-1] for ring in shores_m])
        along = np.concatenate([np.diff(ring, axis=0) for ring in shores_m])
        moment = start[:, 0] * along[:, 1] - start[:, 1] * along[:, 0]
        lengths_m = []
        for azimuth in np.radians(np.arange(0, 360, STEP_DEG)):
            east, north = np.sin(azimuth), np.cos(azimuth)
            crossing = east * along[:, 1] - north * along[:, 0]
            with np.errstate(divide="ignore", invalid="ignore"):  # a shore parallel to the ray is not met
                distance_m, share = moment / crossing, (start[:, 0] * north - start[:, 1] * east) / crossing
            lengths_m.append(distance_m[(distance_m > 0) & (abs(share - 0.5) <= 0.5 + 1e-9)].min())
        return cls(np.array(lengths_m) / 1000)

    @property
    def longest_deg(self) -> float:
        """The azimuth of the longest line of open water."""
        return float(self.lengths_km.argmax() * STEP_DEG)

    @property
    def saville_deg(self) -> float:
        """The azimuth in which Saville's effective fetch is largest."""
        azimuths_deg = np.arange(0, 360, STEP_DEG)
        return float(max(azimuths_deg, key=lambda azimuth: saville_fetch_km(self.rays_km(azimuth, SAVILLE_FAN_DEG))))

    def rays_km(self, azimuth_deg: float, fan_deg: Array) -> Array:
        """Give the lengths of a fan of rays, at the angles `fan_deg` from a central azimuth."""
        return np.asarray(self.lengths_km.take(np.rint((azimuth_deg + fan_deg) / STEP_DEG).astype(int), mode="wrap"))

    def over_narrow_headlands(self) -> "Sweep":
        """Let the rays cross any headland or island that subtends less than 7.5° ([1], §7).

        Such a ray takes the length of the rays beside it. The standard also lets a slightly narrower headland stop a
        ray if it is high enough to block the wind. That is left out, because a shoreline has no heights.
        """
        from scipy.ndimage import grey_closing

        return Sweep(grey_closing(self.lengths_km, size=round(_SHELTERING_HEADLAND_DEG / STEP_DEG), mode="wrap"))
