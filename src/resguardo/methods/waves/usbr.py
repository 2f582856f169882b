"""Wind setup and wave run-up as in USBR and USACE practice.

The relations are those of [1] to [4], taken from secondary sources. The result is a USBR/USACE-type
estimate, not a statement of compliance with any of them.

References
----------
.. [1] US Bureau of Reclamation, Design Standards No. 13, Embankment Dams, chapter 6: Freeboard, 2012.
.. [2] US Army Corps of Engineers, Coastal Engineering Manual, EM 1110-2-1100, parts II and VI.
.. [3] US Army Corps of Engineers, Shore Protection Manual, 1984.
.. [4] US Army Corps of Engineers, Automated Coastal Engineering System.
"""

import math
from dataclasses import dataclass

from scipy.optimize import brentq

from resguardo.findings import Finding, neutral, unsafe
from resguardo.methods import GRAVITY_MS2, SECONDS_PER_HOUR

# Run-up factor by facing: the upper end of each published range.
ROUGHNESS = {"smooth": 1.0, "grass": 1.0, "riprap_one_layer": 0.60, "riprap": 0.55}
# Of the highest run-up on riprap, a ξ / (1 + 0.247 ξ) wave heights [4].
HIGHEST_RUNUP = {"highest": 1.022, "highest_conservative": 1.286}


@dataclass(frozen=True)
class WindWaves:
    setup_m: float
    height_m: float  # significant
    period_s: float
    length_m: float
    applied_wind_ms: float  # at the height, and over the time, that the formulas take
    wind_duration_h: float  # how long the wind must blow to raise these waves
    surf_similarity: float
    runup_m: float
    findings: list[Finding]


def setup_m(wind_ms: float, fetch_km: float, mean_depth_m: float) -> float:
    """Rise of the pool at the dam, by the Zuider Zee formula: V² F / (1400 D) in mph, miles and feet."""
    return 2.063e-4 * wind_ms**2 * fetch_km / mean_depth_m


def surf_similarity(slope: float, height_m: float, length_m: float) -> float:
    return 1 / (slope * math.sqrt(height_m / length_m)) if slope > 0 else math.inf


def wind_waves(
    wind_ms: float,
    fetch_km: float,
    mean_depth_m: float,
    slope: float,
    roughness: float,
    angle_deg: float = 0,
    growth: str = "cem",
    runup: str = "two_percent",
) -> WindWaves:
    """Fetch-limited deep-water waves and their run-up on the upstream face.

    Parameters
    ----------
    wind_ms : float
        Wind 10 m over the water, above zero. [m/s]
    fetch_km, mean_depth_m : float
        Straight fetch [km] and the mean depth along it [m].
    slope : float
        Upstream face, horizontal over vertical; 0 is a wall. [-]
    roughness : float
        Run-up factor of the facing, 1 when smooth. [-]
    angle_deg : float
        Between the waves' direction and the normal to the dam. [°]
    growth : str
        `cem` [2], or the older `spm` [3].
    runup : str
        `two_percent` [2], or a key of `HIGHEST_RUNUP`, which is for riprap and takes no roughness or angle.
    """
    height_m, period_s = _significant_wave(wind_ms, fetch_km, growth)
    length_m = GRAVITY_MS2 * period_s**2 / (2 * math.pi)
    surf = surf_similarity(slope, height_m, length_m)
    findings = depth_caveats(mean_depth_m, length_m)
    if runup in HIGHEST_RUNUP:
        ratio = HIGHEST_RUNUP[runup] / (1 / surf + 0.247)
        if not 2 <= slope <= 6:
            text = "The highest run-up on riprap is stated for slopes from 2 to 6, and this one is {slope:g}."
            findings.append(neutral("waves.slope_outside_range", text, slope=slope))
    else:
        ratio = roughness * (1 - 0.0022 * angle_deg) * min(1.5 * surf, 3.0)
        findings += _runup_caveats(surf, roughness)
    return WindWaves(
        setup_m=setup_m(wind_ms, fetch_km, mean_depth_m),
        height_m=height_m,
        period_s=period_s,
        length_m=length_m,
        applied_wind_ms=wind_ms,
        wind_duration_h=_growth_time_s(wind_ms, fetch_km) / SECONDS_PER_HOUR,
        surf_similarity=surf,
        runup_m=ratio * height_m,
        findings=findings,
    )


def _significant_wave(wind_ms: float, fetch_km: float, growth: str) -> tuple[float, float]:
    """Height and period, no larger than in a fully grown sea."""
    g = GRAVITY_MS2
    if growth == "spm":
        stress_ms = 0.71 * wind_ms**1.23
        x = g * 1000 * fetch_km / stress_ms**2
        return min(0.0016 * math.sqrt(x), 0.2433) * stress_ms**2 / g, min(0.2857 * math.cbrt(x), 8.134) * stress_ms / g
    friction_ms = wind_ms * math.sqrt(0.001 * (1.1 + 0.035 * wind_ms))
    x = g * 1000 * fetch_km / friction_ms**2
    return min(0.0413 * math.sqrt(x), 211.5) * friction_ms**2 / g, min(0.751 * math.cbrt(x), 239.8) * friction_ms / g


def _growth_time_s(wind_ms: float, fetch_km: float) -> float:
    return float(77.23 * (1000 * fetch_km) ** 0.67 / (wind_ms**0.34 * GRAVITY_MS2**0.33))


def from_hourly_ms(hourly_ms: float, fetch_km: float) -> float:
    """The mean wind over the time that the waves take to grow, from its mean over an hour [2]."""

    def mean_ms(wind_ms: float) -> float:
        time_s = _growth_time_s(wind_ms, fetch_km)
        if time_s < SECONDS_PER_HOUR:
            return hourly_ms * (1.277 + 0.296 * math.tanh(0.9 * math.log10(45 / time_s)))
        return hourly_ms * (1.5334 - 0.15 * math.log10(time_s))

    return float(brentq(lambda wind_ms: mean_ms(wind_ms) - wind_ms, hourly_ms / 2, 2 * hourly_ms))


def stevenson_height_m(fetch_km: float) -> float:
    """For screening only: it has no wind, period or stated exceedance."""
    return float(0.76 + 0.34 * math.sqrt(fetch_km) - 0.26 * fetch_km**0.25)


def molitor_height_m(wind_ms: float, fetch_km: float) -> float:
    """Stevenson's formula with Molitor's wind term. For screening only."""
    return float(0.0322 * math.sqrt(3.6 * wind_ms * fetch_km) + (0.762 - 0.271 * fetch_km**0.25) * (fetch_km < 32))


def depth_caveats(mean_depth_m: float, length_m: float) -> list[Finding]:
    if mean_depth_m >= length_m / 2:
        return []
    text = (
        "The mean depth, {depth:.1f} m, is under half the wave length of {length:.1f} m, "
        "so the deep-water formulas are outside their range."
    )
    return [neutral("waves.shallow_water", text, depth=mean_depth_m, length=length_m)]


def _runup_caveats(surf: float, roughness: float) -> list[Finding]:
    findings = []
    if surf > 4:
        findings.append(
            neutral(
                "waves.steep_face",
                "The face is steeper than the run-up formula covers (surf similarity above 4). "
                "Its ceiling, three wave heights, is used.",
            )
        )
    elif surf > 2:
        findings.append(
            unsafe(
                "waves.runup_may_be_low",
                "The surf similarity is {surf:.2f}. Above 2, coefficients attributed to USBR Design "
                "Standard 13 give up to a third more run-up.",
                surf=surf,
            )
        )
    elif surf < (1 if roughness < 1 else 0.5):
        findings.append(
            neutral(
                "waves.flat_face",
                "The surf similarity is {surf:.2f}: the run-up formula holds from 0.5, "
                "and the credit for a rough facing from 1.",
                surf=surf,
            )
        )
    return findings
