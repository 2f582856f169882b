"""The shape of an ogee crest. The origin is at the apex, x points downstream and z points upward.

References
----------
.. [1] A. Parrales Castillo, Análisis hidráulico de las obras de excedencias de la Planta Hidroeléctrica Cachí.
   Universidad de Costa Rica, 2015. The WES, Hager and USBR shapes are taken from it, so they are second-hand.
.. [2] The thesis that reviews the Bachoco dam, Sonora, Mexico. Its copy names no author or year.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import minimize_scalar

from resguardo.methods import Array
from resguardo.methods.roots import root_between

# K and n of the WES shapes [1], for each slope of the upstream face, horizontal over vertical.
_FACE_SLOPE = (0.0, 1 / 3, 2 / 3, 1.0)
_K = (2.0, 1.936, 1.939, 1.873)
_N = (1.85, 1.836, 1.81, 1.776)
# The arcs upstream of the apex, in design heads: the radius of each, and how far from the apex it ends.
# The arcs of the vertical face are from [1]. Those of the sloping faces are unconfirmed readings.
_ARCS = (
    ((0.5, 0.175), (0.2, 0.276), (0.04, 0.2818)),
    ((0.68, 0.139), (0.21, 0.237)),
    ((0.48, 0.115), (0.22, 0.214)),
    ((0.45, 0.119),),
)
_FACE_X, _FACE_Z = -0.2818, -0.136  # where the crest meets a vertical face, in design heads [1]


def _slope(z_m: Callable[[Array], Array], x_m: Array) -> Array:
    return np.asarray((z_m(x_m + 1e-4) - z_m(x_m - 1e-4)) / 2e-4)


class Profile(ABC):
    """A profile gives the height z of the crest above its apex at each distance x, in metres."""

    @property
    @abstractmethod
    def extent_m(self) -> tuple[float, float]:
        """Return the least and the greatest x at which the shape is known."""

    @abstractmethod
    def z_m(self, x_m: Array) -> Array: ...

    def slope(self, x_m: Array) -> Array:
        return _slope(self.z_m, x_m)


@dataclass(frozen=True)
class DrawnProfile(Profile):
    """A drawn crest follows a standard curve as far as its tangent to the chute.

    Downstream of a gate's seat it may follow the jet of a small opening instead, which avoids suction [1, 2]:

        drop = s tan θ + s² / (4 Hs cos²θ)

    s is the horizontal distance from the seat, θ is the downward angle of the crest there, and Hs is the design head
    plus the drop from the apex to the seat.

    Parameters
    ----------
    design_head_m
        hd, the head for which the crest is shaped. [m]
    face_slope, chute_slope
        The slopes of the upstream face and of the chute, horizontal over vertical. With no chute slope, the curve has
        no end. [-]
    jet_from_m
        The x of the seat, if the crest follows the jet from there. [m]
    """

    design_head_m: float
    face_slope: float = 0.0  # H:V
    chute_slope: float | None = None  # H:V
    jet_from_m: float | None = None

    @abstractmethod
    def _z(self, x: Array) -> Array:
        """Return z of the standard curve. Both x and z are in design heads."""

    def standard_m(self, x_m: Array) -> Array:
        return self.design_head_m * self._z(np.maximum(x_m, self.extent_m[0]) / self.design_head_m)

    def curve_m(self, x_m: Array) -> Array:
        if self.jet_from_m is None:
            return self.standard_m(x_m)
        seat_m, tangent = (float(one) for one in self._at_seat)
        past_m, head_m = x_m - self.jet_from_m, self.design_head_m - seat_m
        jet_m = seat_m + tangent * past_m - past_m**2 * (1 + tangent**2) / (4 * head_m)
        return np.where(past_m > 0, jet_m, self.standard_m(x_m))

    @cached_property
    def _at_seat(self) -> tuple[Array, Array]:
        return self.standard_m(np.array(self.jet_from_m)), _slope(self.standard_m, np.array(self.jet_from_m))

    @cached_property
    def tangent_x_m(self) -> float:
        if not (chute_slope := self.chute_slope):
            return np.inf
        found_m = root_between(lambda x_m: _slope(self.curve_m, x_m) + 1 / chute_slope, 0, 50 * self.design_head_m)
        return float(np.nan_to_num(found_m, nan=np.inf))

    def z_m(self, x_m: Array) -> Array:
        down_chute_m = np.maximum(x_m - self.tangent_x_m, 0) / (self.chute_slope or 1)
        return np.asarray(self.curve_m(np.minimum(x_m, self.tangent_x_m)) - down_chute_m)


@dataclass(frozen=True)
class WesProfile(DrawnProfile):
    """The WES crest follows z = −(hd/K) (x/hd)^n downstream of its apex, and tangent arcs upstream of it [1].

    K and n are interpolated in the slope of the face, from 0 to 1. The arcs are known only for slopes of 0, 1/3, 2/3
    and 1. For any other slope, the shape starts at the apex.
    """

    @cached_property
    def _shape(self) -> tuple[float, float]:
        return float(np.interp(self.face_slope, _FACE_SLOPE, _K)), float(np.interp(self.face_slope, _FACE_SLOPE, _N))

    @cached_property
    def _arcs(self) -> tuple[tuple[float, float], ...]:
        pairs = zip(_FACE_SLOPE, _ARCS, strict=True)
        return next((arcs for slope, arcs in pairs if abs(slope - self.face_slope) <= 0.011 * bool(slope)), ())

    @property
    def extent_m(self) -> tuple[float, float]:
        return -self._arcs[-1][1] * self.design_head_m if self._arcs else 0.0, np.inf

    def _z(self, x: Array) -> Array:
        k, n = self._shape
        return np.where(x < 0, self._upstream(x), -(np.maximum(x, 0) ** n) / k)

    def _upstream(self, x: Array) -> Array:
        z, start_x, start_z, sine = np.zeros_like(x, dtype=float), 0.0, 0.0, 0.0
        for radius, reach in self._arcs:
            centre_x, centre_z = start_x + radius * sine, start_z - radius * math.sqrt(1 - sine**2)
            z = np.where(x < start_x, centre_z + np.sqrt(np.maximum(radius**2 - (x - centre_x) ** 2, 0)), z)
            start_x, sine = -reach, min((centre_x + reach) / radius, 1)
            start_z = centre_z + radius * math.sqrt(1 - sine**2)
        return z


@dataclass(frozen=True)
class WesEquationProfile(WesProfile):
    """This WES crest has one equation in place of the upstream arcs, as in Mexican practice ([2], chapter 3).

        z/hd = 0.4315 u^0.625 − 0.724 u^1.85 − 0.126,  with u = x/hd + 0.27

    It holds for a vertical face, from x = −0.27 hd to the apex.
    """

    @property
    def extent_m(self) -> tuple[float, float]:
        return -0.27 * self.design_head_m, np.inf

    def _upstream(self, x: Array) -> Array:
        u = np.maximum(x + 0.27, 0)
        return np.asarray(0.4315 * u**0.625 - 0.724 * u**1.85 - 0.126)


@dataclass(frozen=True)
class HagerProfile(DrawnProfile):
    """Hager's crest is one curve from a vertical face onward, with no jump in its curvature [1].

        z/Hd = −X ln(X) / 2.7050 − 0.136,  with X = 1.3055 (x/Hd + 0.2818)

    It holds from x = −0.2818 Hd. Here `design_head_m` is Hd, the total design head.
    """

    @property
    def extent_m(self) -> tuple[float, float]:
        return _FACE_X * self.design_head_m, np.inf

    def _z(self, x: Array) -> Array:
        stretched = np.maximum(1.3055 * (x - _FACE_X), 1e-12)
        return np.asarray(_FACE_Z - stretched * np.log(stretched) / 2.7050)


@dataclass(frozen=True, kw_only=True)
class UsbrProfile(DrawnProfile):
    """The USBR's crest follows z/Hd = −k (x/Hd)^n downstream of its apex, with Hd the total design head [1].

    Parameters
    ----------
    k, n
        The user's readings of the charts in the USBR's Design of Small Dams. [-]
    """

    k: float
    n: float

    @property
    def extent_m(self) -> tuple[float, float]:
        return 0.0, np.inf

    def _z(self, x: Array) -> Array:
        return np.asarray(-self.k * x**self.n)


@dataclass(frozen=True)
class SurveyedProfile(Profile):
    """A surveyed crest is a smooth curve through its points, extended along its end tangents."""

    table_x_m: Array
    table_z_m: Array

    @property
    def extent_m(self) -> tuple[float, float]:
        return float(self.table_x_m[0]), float(self.table_x_m[-1])

    @cached_property
    def _curve(self) -> PchipInterpolator:
        return PchipInterpolator(self.table_x_m, self.table_z_m)

    def z_m(self, x_m: Array) -> Array:
        inside_m = np.clip(x_m, *self.extent_m)
        return np.asarray(self._curve(inside_m) + self._curve(inside_m, 1) * (x_m - inside_m))

    def design_head_m(self, face_slope: float = 0.0) -> float:
        """Return the design head whose WES shape best fits the points downstream of the apex, by least squares."""
        x_m, z_m = self.table_x_m[self.table_x_m > 0], self.table_z_m[self.table_x_m > 0]

        def misfit(head_m: float) -> float:
            return float(((WesProfile(head_m, face_slope).z_m(x_m) - z_m) ** 2).sum())

        return float(minimize_scalar(misfit, bounds=(0.1, 100)).x)
