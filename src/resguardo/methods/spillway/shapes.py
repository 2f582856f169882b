"""The shape of an ogee crest. Origin at the apex, x downstream, z up.

References
----------
.. [1] US Army Corps of Engineers, Hydraulic Design of Spillways, EM 1110-2-1603, 1990.
.. [2] D. L. Vischer and W. H. Hager, Dam Hydraulics. Wiley, 1998, chapter 2.
.. [3] US Bureau of Reclamation, Design of Small Dams, 3rd ed., 1987, chapter 9.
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

# The WES shapes, by the slope of the upstream face, H:V.
_FACE_SLOPE = (0.0, 1 / 3, 2 / 3, 1.0)
_K = (2.0, 1.936, 1.939, 1.873)
_N = (1.85, 1.836, 1.81, 1.776)
# Their arcs upstream from the apex, in design heads: the radius of each, and how far from the apex it ends.
# Those of the sloping faces are unconfirmed readings.
_ARCS = (
    ((0.5, 0.175), (0.2, 0.276), (0.04, 0.2818)),
    ((0.68, 0.139), (0.21, 0.237)),
    ((0.48, 0.115), (0.22, 0.214)),
    ((0.45, 0.119),),
)
_FACE_X, _FACE_Z = -0.2818, -0.136  # where the crest meets a vertical face


def _slope(z_m: Callable[[Array], Array], x_m: Array) -> Array:
    return np.asarray((z_m(x_m + 1e-4) - z_m(x_m - 1e-4)) / 2e-4)


class Profile(ABC):
    @property
    @abstractmethod
    def extent_m(self) -> tuple[float, float]:
        """Where the shape is known."""

    @abstractmethod
    def z_m(self, x_m: Array) -> Array: ...

    def slope(self, x_m: Array) -> Array:
        return _slope(self.z_m, x_m)


@dataclass(frozen=True)
class DrawnProfile(Profile):
    """A standard curve as far as its tangent to the chute.

    From `jet_from_m` it follows the jet of a gate that seats there, so that small openings bring no suction [3].
    """

    design_head_m: float
    face_slope: float = 0.0  # H:V
    chute_slope: float | None = None  # H:V
    jet_from_m: float | None = None

    @abstractmethod
    def _z(self, x: Array) -> Array:
        """The standard curve, in design heads."""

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
    """z = −(hd/K)(x/hd)^n, after tangent arcs that are known for four slopes of the face [1]."""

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
    """For a vertical face, with one equation in place of the arcs, as Mexican practice has it [1]."""

    @property
    def extent_m(self) -> tuple[float, float]:
        return -0.27 * self.design_head_m, np.inf

    def _upstream(self, x: Array) -> Array:
        u = np.maximum(x + 0.27, 0)
        return np.asarray(0.4315 * u**0.625 - 0.724 * u**1.85 - 0.126)


@dataclass(frozen=True)
class HagerProfile(DrawnProfile):
    """One curve from a vertical face on, with no jump in its curvature [2]. The design head is the total one."""

    @property
    def extent_m(self) -> tuple[float, float]:
        return _FACE_X * self.design_head_m, np.inf

    def _z(self, x: Array) -> Array:
        stretched = np.maximum(1.3055 * (x - _FACE_X), 1e-12)
        return np.asarray(_FACE_Z - stretched * np.log(stretched) / 2.7050)


@dataclass(frozen=True, kw_only=True)
class UsbrProfile(DrawnProfile):
    """z/Hd = −k (x/Hd)^n downstream of the apex, with k and n from the charts of [3] and the total design head."""

    k: float
    n: float

    @property
    def extent_m(self) -> tuple[float, float]:
        return 0.0, np.inf

    def _z(self, x: Array) -> Array:
        return np.asarray(-self.k * x**self.n)


@dataclass(frozen=True)
class SurveyedProfile(Profile):
    """A smooth curve through points, prolonged along its end tangents."""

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
        """The head whose WES shape fits the points downstream of the apex best, by least squares."""
        x_m, z_m = self.table_x_m[self.table_x_m > 0], self.table_z_m[self.table_x_m > 0]

        def misfit(head_m: float) -> float:
            return float(((WesProfile(head_m, face_slope).z_m(x_m) - z_m) ** 2).sum())

        return float(minimize_scalar(misfit, bounds=(0.1, 100)).x)
