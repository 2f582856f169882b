"""The shape of a chute, from its table of stations."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from resguardo.findings import N_, InputError, error
from resguardo.methods import Array

Mask = NDArray[np.bool_]

# These limits are resguardo's own choices.
SHARP_TURN_RAD = float(np.arctan(1 / 16))  # the steepest local slope that the finest finish, T3, allows
_STEEPEST_RAD = np.radians(85)
_ANGLE_MISMATCH_RAD = np.radians(10)
_STEP_M, _FEWEST_STEPS, _MOST_STEPS = 2.0, 40, 400


@dataclass(frozen=True)
class Bed:
    """The bed of a chute is described at its given stations and at points between them.

    Parameters
    ----------
    station_m, along_m
        The station of each point as the table measures it, and its distance along the bed from the first point. [m]
    level_m, width_m
        The level and the width of the bed. [m]
    angle_rad
        The angle of the bed, which is negative downhill. [rad]
    curvature_1m
        1/R, which is positive where the bed is concave. Like `flare_rad`, it belongs to the reach that ends at the
        point. The reach that leads to the first point is taken as straight. [1/m]
    is_given
        Whether the point is a station of the table.
    """

    station_m: Array
    along_m: Array
    level_m: Array
    angle_rad: Array
    width_m: Array
    curvature_1m: Array
    is_given: Mask

    @property
    def leaving_curvature_1m(self) -> Array:
        return np.append(self.curvature_1m[1:], self.curvature_1m[-1])

    @property
    def flare_rad(self) -> Array:
        """Return the angle of each wall to the axis, which is negative where the chute narrows."""
        return np.append(0.0, np.arctan(np.diff(self.width_m) / 2 / np.diff(self.along_m)))

    def sharp_turn_m(self, sign: int, last: int | None = None) -> float | None:
        """Return the first station where the bed has turned by over 1:16 more than its radii explain, if there is one.

        `sign` is +1 for upward turns and -1 for downward turns. `last` is the index of the last point to look at.
        """
        turn_rad = np.diff(self.angle_rad) - np.diff(self.along_m) * self.curvature_1m[1:]
        unexplained_rad = sign * np.append(0.0, np.cumsum(turn_rad))[self.is_given]
        stations_m = self.station_m[self.is_given]
        is_sharp = unexplained_rad - np.minimum.accumulate(unexplained_rad) > SHARP_TURN_RAD
        is_sharp &= stations_m <= self.station_m[-1 if last is None else last]
        return float(stations_m[is_sharp][0]) if is_sharp.any() else None


def runs(reaches: Mask) -> list[tuple[int, int]]:
    """Return the first and last point of each unbroken run of reaches, which are marked at their downstream ends."""
    edges = np.flatnonzero(np.diff(np.concatenate([[False], reaches[1:], [False]])))
    return [(int(first), int(last)) for first, last in edges.reshape(-1, 2)]


def lay_out(
    station_m: Array, level_m: Array, width_m: Array, radius_m: Array, angle_deg: Array, horizontal: bool = False
) -> Bed:
    """Return the bed that joins the stations by straight lines and circular arcs.

    Points are put about 2 m apart, or as far apart as gives about 40 to 400 steps in all. An `InputError` is raised if
    a reach is too long for its radius, if the bed is steeper than 85°, or if a given angle is over 10° from what the
    levels imply.

    Parameters
    ----------
    station_m, level_m, width_m
        The rising stations, and the level and the width of the bed at each. [m]
    radius_m
        The radius of the reach that ends at each station: positive if concave, negative if convex, and NaN or 0 if
        straight. [m]
    angle_deg
        The angle of the bed, negative downhill. Where it is NaN, it follows from the levels. [degrees]
    horizontal
        Whether the stations are measured horizontally, and not along the bed.
    """
    curvature_1m = np.divide(1, radius_m, out=np.zeros(len(radius_m)), where=np.nan_to_num(radius_m) != 0)
    length_m, chord_rad = _reaches(station_m, level_m, curvature_1m[1:], horizontal)
    turn_rad = length_m * curvature_1m[1:]
    implied_rad = np.append(chord_rad[0] - turn_rad[0] / 2, chord_rad + turn_rad / 2)
    angle_rad = _angles(station_m, np.radians(angle_deg), implied_rad, chord_rad - turn_rad / 2)

    step_m = np.clip(_STEP_M, length_m.sum() / _MOST_STEPS, length_m.sum() / _FEWEST_STEPS)
    pieces = np.ceil(length_m / step_m).astype(int)
    reach = np.append(0, np.repeat(np.arange(len(pieces)), pieces))
    share = np.concatenate([[0.0], *(np.arange(1, count + 1) / count for count in pieces)])
    is_given = share % 1 == 0

    def between(values: Array) -> Array:
        return np.asarray(values[reach] * (1 - share) + values[reach + 1] * share)

    def rise_m(part: Array) -> Array:
        """Return the rise of the bed from the start of each point's reach, over this part of its arc."""
        turn = turn_rad[reach] * part
        mean_rad = chord_rad[reach] + (turn - turn_rad[reach]) / 2
        return np.asarray(length_m[reach] * part * np.sinc(turn / (2 * np.pi)) * np.sin(mean_rad))

    tangent_rad = chord_rad[reach] + (share - 0.5) * turn_rad[reach]
    tangent_rad[is_given] = angle_rad
    return Bed(
        between(station_m),
        between(np.append(0.0, np.cumsum(length_m))),
        np.where(is_given, between(level_m), level_m[reach] + rise_m(share)),
        tangent_rad,
        np.where(np.diff(width_m)[reach] == 0, width_m[reach], between(width_m)),
        np.append(0.0, curvature_1m[reach[1:] + 1]),
        is_given,
    )


def _reaches(station_m: Array, level_m: Array, curvature_1m: Array, horizontal: bool) -> tuple[Array, Array]:
    """Return the length of each reach along the bed, and the angle of its chord."""
    run_m, rise_m = np.diff(station_m), np.diff(level_m)
    chord_m = np.hypot(run_m, rise_m) if horizontal else run_m * np.sinc(run_m * curvature_1m / (2 * np.pi))
    half_turn = (chord_m if horizontal else run_m) * curvature_1m / 2
    if (is_tight := np.abs(half_turn) >= (1 if horizontal else _STEEPEST_RAD)).any():
        text = N_(
            "The reach that ends at station {station:.2f} m is too long for its radius. A radius belongs on the "
            "rows inside a curve and at its end. Correct it."
        )
        raise InputError(error("chute.geometry", text, station=float(station_m[1:][is_tight][0])))
    if horizontal:
        half_turn = np.arcsin(half_turn)
    chord_rad = np.arcsin(np.clip(rise_m / chord_m, -1, 1))
    if (is_steep := np.abs(chord_rad) + np.abs(half_turn) > _STEEPEST_RAD).any():
        text = N_(
            "The bed would have to be vertical, or nearly, to reach station {station:.2f} m. Correct its level or "
            "radius, or set `distances: horizontal` if the stations are not measured along the bed."
        )
        raise InputError(error("chute.geometry", text, station=float(station_m[1:][is_steep][0])))
    return chord_m / np.sinc(half_turn / np.pi), chord_rad


def _angles(station_m: Array, given_rad: Array, arriving_rad: Array, leaving_rad: Array) -> Array:
    """Return the angle at each station. At a break of slope, a given angle may be that of either side."""
    leaving_rad = np.append(leaving_rad, arriving_rad[-1])
    mismatch_rad = np.minimum(np.abs(given_rad - arriving_rad), np.abs(given_rad - leaving_rad))
    if (wrong := np.flatnonzero(mismatch_rad > _ANGLE_MISMATCH_RAD)).size:
        raise InputError(
            error(
                "chute.geometry",
                "At station {station:.2f} m the angle is {given:.1f}°, but the levels give {implied:.1f}°. Angles are "
                "negative downhill. Correct the table, or leave the angles out.",
                station=float(station_m[wrong[0]]),
                given=float(np.degrees(given_rad[wrong[0]])),
                implied=float(np.degrees(arriving_rad[wrong[0]])),
            )
        )
    return np.where(np.isnan(given_rad), arriving_rad, given_rad)
