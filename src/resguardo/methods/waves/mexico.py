"""Setup and run-up as in Mexican practice, after the review of the Bachoco dam.

The relations of Saville, McClendon and Cochran (1962), from secondary sources, stand in for their charts.
"""

import math
from collections.abc import Callable

from resguardo.findings import error, info, neutral
from resguardo.methods import GRAVITY_MS2, SECONDS_PER_HOUR
from resguardo.methods.waves.usbr import WindWaves, depth_caveats, setup_m, surf_similarity

WIND_HEIGHT_M = 7.5
LEAST_RESERVE_M = 0.5

# Run-up over wave height, from the surf similarity.
RUNUP_LAWS: dict[str, Callable[[float], float]] = {
    "rubble": lambda surf: 0.692 / (0.504 + 1 / surf),  # permeable, with no core (Ahrens and McCartney)
    "riprap": lambda surf: 1 / (0.4 + 1 / surf),
    "smooth": lambda surf: min(surf, 2.3),  # Hunt's law
}


def wind_waves(
    wind_ms: float,
    fetch_km: float,
    straight_fetch_km: float,
    mean_depth_m: float,
    slope: float,
    law: str,
    runup_ratio: float | None = None,
) -> WindWaves:
    """The significant wave and its run-up. The angle of the waves earns no credit.

    Parameters
    ----------
    wind_ms : float
        Wind 7.5 m over the water, above zero. [m/s]
    fetch_km, straight_fetch_km : float
        Effective fetch, for the waves, and straight fetch, for the setup. [km]
    slope : float
        Upstream face, horizontal over vertical. [-]
    law, runup_ratio
        A key of `RUNUP_LAWS`, and a chart reading of run-up over wave height that takes its place.
    """
    g = GRAVITY_MS2
    x = g * 1000 * fetch_km / wind_ms**2
    height_m, period_s = 0.0026 * x**0.47 * wind_ms**2 / g, 0.46 * x**0.28 * wind_ms / g
    length_m = 1.57 * period_s**2
    surf = surf_similarity(slope, height_m, length_m)
    ratio = runup_ratio or RUNUP_LAWS[law](surf)

    findings = depth_caveats(mean_depth_m, length_m)
    if not 10 < x < 4000:
        text = "The dimensionless fetch is {reach:,.1f}; Saville's data are thought to run from 10 to 4,000."
        findings.append(neutral("waves.outside_data", text, reach=x))
    if runup_ratio is None and slope < 1:
        text = "The run-up laws of the Mexican method do not cover a face this steep. Give `waves.mexico.runup_ratio`."
        findings.append(error("waves.chart_needed", text))
    elif runup_ratio is None:
        text = "Run-up over wave height, {ratio:.2f}, comes from a formula in place of Saville's chart."
        findings.append(info("waves.runup_substitute", text, ratio=ratio))
        if law == "riprap" and not 2 <= slope <= 5:
            text = "The run-up law for riprap is stated for slopes from 2 to 5, and this one is {slope:g}."
            findings.append(neutral("waves.slope_outside_range", text, slope=slope))
        if law == "smooth" and surf > 2.3:
            text = "The run-up is held at 2.3 wave heights, a ceiling that is unconfirmed."
            findings.append(neutral("waves.steep_face", text))
    return WindWaves(
        setup_m=setup_m(wind_ms, straight_fetch_km, mean_depth_m),
        height_m=height_m,
        period_s=period_s,
        length_m=length_m,
        applied_wind_ms=wind_ms,
        wind_duration_h=4 * math.pi * 1000 * fetch_km / (0.72 * g * period_s) / SECONDS_PER_HOUR,
        surf_similarity=surf,
        runup_m=ratio * height_m,
        findings=findings,
    )
