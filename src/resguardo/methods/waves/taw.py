"""Wave run-up and the mean overtopping discharge on a plain slope, by TAW (2002).

The formulas were read in [1] itself. They were fitted to model tests of sea dikes. [1] gives no wind setup and no
growth of waves, so those are taken from `usbr`. Berms and crest walls are left out, so the factors γ_b and γ_v of [1]
are 1.

References
----------
.. [1] Technical Advisory Committee on Flood Defence (TAW), Technical Report Wave Run-up and Wave Overtopping at Dikes.
       Delft, 2002.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from resguardo.findings import N_, Finding, safe, unsafe
from resguardo.methods import GRAVITY_MS2
from resguardo.methods.waves import usbr

# "mean" is the best fit to the tests. "design" adds a margin, and is the one for a deterministic check.
Fit = Literal["design", "mean"]

_RUNUP = {"design": (1.75, 4.3, 1.6), "mean": (1.65, 4.0, 1.5)}  # A, B and C of `runup_m`
_DISCHARGE = {"design": (4.3, 2.3), "mean": (4.75, 2.6)}  # b and d of `discharge_ls_m`; [1], equations 22 to 25
_PEAK_OVER_SPECTRAL_PERIOD = 1.1
_ARMOUR_ROCK = 0.55  # γ_f of two layers of armour rock
_WIDEST_ANGLE_DEG = 80
_RUNUP_RANGE = (0.5, 8)  # of ξ
_DISCHARGE_UP_TO = 5  # of ξ


@dataclass(frozen=True)
class TawWaves:
    """The wind setup, the waves at the toe and their run-up."""

    setup_m: float
    height_m: float  # significant
    period_s: float  # at the peak of the spectrum
    spectral_period_s: float
    surf_similarity: float
    roughness_factor: float
    runup_m: float  # exceeded by 2 % of the waves
    findings: list[Finding]


def breaker_parameter(slope: float, height_m: float, spectral_period_s: float) -> float:
    """Give the breaker parameter, or surf similarity, which is infinite at a vertical wall.

        ξ = tan α / √(2π H / (g T²)),   tan α = 1 / m

    α is the angle between the face and the horizontal, and g is 9.81 m/s². ξ has no unit.

    Parameters
    ----------
    slope : float
        Slope m of the face, horizontal over vertical. [-]
    height_m : float
        Spectral significant height H = H_m0 at the toe. [m]
    spectral_period_s : float
        Spectral period T = T_m-1,0, which is the peak period divided by 1.1. [s]
    """
    return usbr.surf_similarity(slope, height_m, GRAVITY_MS2 * spectral_period_s**2 / (2 * math.pi))


def rock_roughness(surf: float) -> float:
    """Give γ_f of armour rock. It is 0.55 up to ξ = 1.8, and rises linearly to 1 at ξ = 10 [1]."""
    return float(np.interp(surf, (1.8, 10), (_ARMOUR_ROCK, 1)))


def runup_m(height_m: float, surf: float, roughness: float = 1, angle_deg: float = 0, fit: Fit = "design") -> float:
    """Give the run-up that 2 % of the waves exceed, measured vertically from the still level, in m.

        R_2% = H γ_f γ_β min(A ξ, B - C / √ξ)
        γ_β = 1 - 0.0022 β

    A, B and C are 1.75, 4.3 and 1.6 for design, and 1.65, 4.0 and 1.5 for the mean. The formula holds for ξ from 0.5
    to about 8, which `wind_waves` checks. The second term is a ceiling for waves that do not break. It would turn
    negative at a very small ξ, so it is evaluated at no less than ξ = 0.5, where the first term governs anyway.

    Parameters
    ----------
    height_m : float
        Spectral significant height H at the toe. [m]
    surf : float
        The `breaker_parameter` ξ. [-]
    roughness : float
        Factor γ_f of the facing, which is 1 when it is smooth, and `rock_roughness` for armour rock. [-]
    angle_deg : float
        Angle β between the direction in which the waves travel and the normal to the dam. It is 0 for waves that come
        straight at the dam, and must not be negative. Above 80° it is taken as 80°. [°]
    fit : str
        "mean" is the best fit to the tests. "design" adds a margin, and is the one that `wind_waves` uses.

    References
    ----------
    TAW (2002) [1], the general formula for wave run-up, and its influence factor for the angle of attack.
    """
    a, b, c = _RUNUP[fit]
    obliquity = 1 - 0.0022 * min(angle_deg, _WIDEST_ANGLE_DEG)
    return height_m * roughness * obliquity * min(a * surf, b - c / math.sqrt(max(surf, _RUNUP_RANGE[0])))


def discharge_ls_m(
    freeboard_m: float,
    height_m: float,
    spectral_period_s: float,
    slope: float,
    roughness: float = 1,
    angle_deg: float = 0,
    fit: Fit = "design",
) -> float:
    """Give the mean discharge q that waves throw over the crest, in l/s per metre of crest.

    With q in m³/s per metre, q / √(g H³) is the smaller of

        0.067 / √(tan α) ξ exp(-b R_c / (ξ H γ_f γ_β))      for waves that break; equations 22 and 24
        0.2 exp(-d R_c / (H γ_f γ_β))                       for those that do not; equations 23 and 25

    Here γ_β = 1 - 0.0033 β. The coefficients b and d are 4.3 and 2.3 for design (equations 22 and 23), and 4.75 and
    2.6 for the mean (24 and 25). The formulas hold for R_c above zero and for ξ under 5, which `discharge_caveats`
    checks. At a vertical wall only the second term is finite.

    On 453 tests of smooth slopes in the CLASH database, the design discharge is 1.4 times the measured one at the
    median, is within a factor of 3 in 82 % of the tests, and is still too low in 30 %.

    Parameters
    ----------
    freeboard_m : float
        Height R_c of the crest above the still level, with the wind setup included in that level. [m]
    height_m : float
        Spectral significant height H at the toe. [m]
    spectral_period_s : float
        Spectral period T_m-1,0, from which the `breaker_parameter` ξ is computed. [s]
    slope : float
        Slope of the face, horizontal over vertical, which is 1 / tan α. [-]
    roughness : float
        Factor γ_f of the facing, which is 1 when it is smooth. [-]
    angle_deg : float
        Angle β between the waves and the normal to the dam. Above 80° it is taken as 80°. [°]
    fit : str
        "design" or "mean".

    References
    ----------
    TAW (2002) [1], equations 22 to 25.
    """
    if freeboard_m <= 0:
        raise ValueError(f"freeboard_m must be above zero, got {freeboard_m}; the water then flows over the crest")
    b, d = _DISCHARGE[fit]
    surf = breaker_parameter(slope, height_m, spectral_period_s)
    relative_freeboard = freeboard_m / (height_m * roughness * (1 - 0.0033 * min(angle_deg, _WIDEST_ANGLE_DEG)))
    breaking = 0.067 * math.sqrt(slope) * surf * math.exp(-b * relative_freeboard / surf) if slope else math.inf
    not_breaking = 0.2 * math.exp(-d * relative_freeboard)
    return 1000 * math.sqrt(GRAVITY_MS2 * height_m**3) * min(breaking, not_breaking)


def wind_waves(
    wind_ms: float, fetch_km: float, mean_depth_m: float, slope: float, is_rock: bool, angle_deg: float = 0
) -> TawWaves:
    """Give the wind setup, the fetch-limited waves and their design run-up on the upstream face.

    The height H and the peak period are those of `usbr.significant_wave` in deep water, and are taken as those at the
    toe. The setup is that of `usbr.setup_m`. The result carries a warning in shallow water, for ξ outside 0.5 to 8,
    and for an angle above 80°.

    Parameters
    ----------
    wind_ms : float
        Wind speed at 10 m over the water, above zero. [m/s]
    fetch_km : float
        Straight fetch. [km]
    mean_depth_m : float
        Mean depth along the fetch. [m]
    slope : float
        Slope of the upstream face, horizontal over vertical; 0 is a wall. [-]
    is_rock : bool
        Whether the facing is armour rock of two layers or more. Any other facing is taken as smooth.
    angle_deg : float
        Angle between the waves and the normal to the dam. It must not be negative. [°]
    """
    height_m, period_s = usbr.significant_wave(wind_ms, fetch_km, "cem")
    spectral_period_s = period_s / _PEAK_OVER_SPECTRAL_PERIOD
    surf = breaker_parameter(slope, height_m, spectral_period_s)
    roughness = rock_roughness(surf) if is_rock else 1.0
    findings = usbr.depth_caveats(mean_depth_m, GRAVITY_MS2 * period_s**2 / (2 * math.pi))
    if not _RUNUP_RANGE[0] <= surf <= _RUNUP_RANGE[1]:
        text = N_(
            "The run-up formula of TAW holds for a surf similarity from 0.5 to 8. With a slope of {slope:g}H:1V "
            "these waves are outside that range, and the run-up may be higher."
        )
        findings.append(unsafe("waves.runup_outside_range", text, slope=slope))
    if angle_deg > _WIDEST_ANGLE_DEG:
        text = N_("The reduction of TAW for oblique waves is applied only up to 80°, so the waves are taken at 80°.")
        findings.append(safe("waves.wide_angle", text))
    return TawWaves(
        setup_m=usbr.setup_m(wind_ms, fetch_km, mean_depth_m),
        height_m=height_m,
        period_s=period_s,
        spectral_period_s=spectral_period_s,
        surf_similarity=surf,
        roughness_factor=roughness,
        runup_m=runup_m(height_m, surf, roughness, angle_deg),
        findings=findings,
    )


def discharge_caveats(surf: float, slope: float) -> list[Finding]:
    """Warn if the breaker parameter is 5 or more, because `discharge_ls_m` is then outside its range."""
    if surf < _DISCHARGE_UP_TO:
        return []
    text = N_(
        "The overtopping formula of TAW holds for a surf similarity under 5. With a slope of {slope:g}H:1V "
        "these waves are outside that range, and the discharge may be larger."
    )
    return [unsafe("waves.discharge_outside_range", text, slope=slope)]
