"""Wind setup and wave run-up as in USBR and USACE practice.

The relations are those of [1] and [2], taken from secondary sources. The result is a USBR/USACE-type
estimate, not a statement of compliance with either document.

References
----------
.. [1] US Bureau of Reclamation, Design Standards No. 13, Embankment Dams, chapter 6: Freeboard, 2012.
.. [2] US Army Corps of Engineers, Coastal Engineering Manual, EM 1110-2-1100, parts II and VI.
"""

import math
from dataclasses import dataclass

from resguardo.findings import Finding, warning
from resguardo.methods import GRAVITY_MS2, SECONDS_PER_HOUR

# Run-up factor by facing: the upper end of each published range.
ROUGHNESS = {"smooth": 1.0, "grass": 1.0, "riprap_one_layer": 0.60, "riprap": 0.55}


@dataclass(frozen=True)
class WindWaves:
    setup_m: float
    height_m: float  # significant
    period_s: float
    wind_duration_h: float  # how long the wind must blow to raise these waves
    surf_similarity: float
    runup_m: float  # exceeded by 2 % of the waves
    findings: list[Finding]


def setup_m(wind_ms: float, fetch_km: float, mean_depth_m: float) -> float:
    """Rise of the pool at the dam, by the Zuider Zee formula: V² F / (1400 D) in mph, miles and feet."""
    return 2.063e-4 * wind_ms**2 * fetch_km / mean_depth_m


def wind_waves(
    wind_ms: float, fetch_km: float, mean_depth_m: float, slope: float, roughness: float, angle_deg: float = 0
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
    """
    g, fetch_m = GRAVITY_MS2, 1000 * fetch_km
    friction_ms = wind_ms * math.sqrt(0.001 * (1.1 + 0.035 * wind_ms))
    x = g * fetch_m / friction_ms**2
    height_m = min(0.0413 * math.sqrt(x), 211.5) * friction_ms**2 / g
    period_s = min(0.751 * x ** (1 / 3), 239.8) * friction_ms / g
    length_m = g * period_s**2 / (2 * math.pi)
    surf = 1 / (slope * math.sqrt(height_m / length_m)) if slope > 0 else math.inf
    return WindWaves(
        setup_m=setup_m(wind_ms, fetch_km, mean_depth_m),
        height_m=height_m,
        period_s=period_s,
        wind_duration_h=77.23 * fetch_m**0.67 / (wind_ms**0.34 * g**0.33) / SECONDS_PER_HOUR,
        surf_similarity=surf,
        runup_m=roughness * (1 - 0.0022 * angle_deg) * height_m * min(1.5 * surf, 3.0),
        findings=_caveats(surf, roughness, mean_depth_m, length_m),
    )


def _caveats(surf: float, roughness: float, mean_depth_m: float, length_m: float) -> list[Finding]:
    findings = []
    if mean_depth_m < length_m / 2:
        findings.append(
            warning(
                "waves.shallow_water",
                "The mean depth, {depth:.1f} m, is under half the wave length of {length:.1f} m, "
                "so the deep-water formulas are outside their range.",
                depth=mean_depth_m,
                length=length_m,
            )
        )
    if surf > 4:
        findings.append(
            warning(
                "waves.steep_face",
                "The face is steeper than the run-up formula covers (surf similarity above 4). "
                "Its ceiling, three wave heights, is used.",
            )
        )
    elif surf > 2:
        findings.append(
            warning(
                "waves.runup_may_be_low",
                "The surf similarity is {surf:.2f}. Above 2, coefficients attributed to USBR Design "
                "Standard 13 give up to a third more run-up.",
                surf=surf,
            )
        )
    elif surf < (1 if roughness < 1 else 0.5):
        findings.append(
            warning(
                "waves.flat_face",
                "The surf similarity is {surf:.2f}: the run-up formula holds from 0.5, "
                "and the credit for a rough facing from 1.",
                surf=surf,
            )
        )
    return findings
