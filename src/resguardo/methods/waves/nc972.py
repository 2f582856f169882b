"""Wind setup and wave run-up at one pool level by NC 972-1.

Three values come from charts of the standard that were not available. Each is either the user's reading of the chart or
a substitute formula, and the result says which.

References
----------
.. [1] NC 972-1:2013, Presa. Protección contra el oleaje. Parte 1. Oficina Nacional de Normalización, Cuba, §8 and §9.1.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from resguardo.findings import N_, Finding, error, info, neutral, safe, unsafe
from resguardo.methods import GRAVITY_MS2
from resguardo.methods.waves import nc972_runup as runup
from resguardo.methods.waves import nc972_waves as waves


@dataclass(frozen=True)
class Face:
    """The upstream face of the dam.

    Parameters
    ----------
    slope : float
        Slope m, horizontal over vertical. [-]
    lining : str
        A key of `nc972_runup.LININGS`, which is Table 15.
    angle_deg : float
        Angle θ between the waves and the normal to the dam. [°]
    stone_m, bedding_m : float | None
        Mean stone sizes of the cover layer and its bedding. With both, Table 14 replaces Table 15. [m]
    """

    slope: float
    lining: str
    angle_deg: float = 0
    stone_m: float | None = None
    bedding_m: float | None = None


@dataclass(frozen=True)
class Readings:
    """The values that the user has read from the charts, or measured. Each replaces a formula.

    Parameters
    ----------
    shallow_height : float | None
        Dimensionless mean height g h_m / W² in shallow water, from Figure 5. [-]
    k_ola : float | None
        Factor of the run-up, from Figure 10. [-]
    crest_ratio : float | None
        Share of the wave's height that is above the still level, from Figure 9. [-]
    setup_m : float | None
        Wind setup ΔH measured on site. [m]
    """

    shallow_height: float | None = None
    k_ola: float | None = None
    crest_ratio: float | None = None
    setup_m: float | None = None


@dataclass(frozen=True)
class Nc972Waves:
    """Every step of the calculation. An error among `findings` means that the method does not cover the case."""

    depth_m: float
    wind_duration_h: float
    reach: float  # the dimensionless fetch X
    relative_depth: float  # g H / W²
    deep_height_m: float
    deep_length_m: float
    height_from: str  # "deep", "reading" or "substitute"
    mean_height_m: float
    period_s: float
    length_m: float
    height_1_m: float
    exceedance_percent: int
    height_m: float  # h_p%, which that percentage of the waves exceed
    length_over_height: float  # in deep water, the argument of Figure 10
    setup_m: float
    setup_from: str
    k_wind: float
    k_angle: float
    k_ola: float
    k_ola_from: str
    k_lining: float
    runup_m: float  # h_run1%, without the factor of a parapet
    crest_ratio: float | None
    crest_ratio_from: str | None
    wave_crest_m: float | None  # above the still level, setup included
    findings: list[Finding]


def wind_waves(
    wind_ms: float, fetch_km: float, duration_h: float, depth_m: float, category: str, face: Face, read: Readings
) -> Nc972Waves:
    """Give the wind setup, the waves and their 1 % run-up at one pool level.

        h_p% = R_p% K_1% h_m
        h_run1% = k_W k_θ k_ola k_rug h_p%          (17)

    The mean height h_m is that of deep water where H / λ_m > 0.5, and that of shallow water otherwise. The wave is 7 to
    14 % lower just on the shallow side, so the result is not continuous in the depth. `nc972_waves` gives the waves and
    the setup, and `nc972_runup` gives p and the factors k. The factor k_cor of a parapet, which is also part of (17),
    is applied later by the checks.

    Equation (17) is stated for a depth of at least three deep-water 1 % waves. A smaller depth gives a warning, because
    Annex B itself applies the equation there. A dimensionless fetch outside 0.5 to 30,000 gives an error among the
    findings, and so does a missing reading of k_ola where its substitute does not hold.

    Parameters
    ----------
    wind_ms : float
        Wind speed W at 10 m, above zero. [m/s]
    fetch_km : float
        Fetch F. [km]
    duration_h : float
        Duration T_W of the wind. [h]
    depth_m : float
        Depth H at the dam, without the setup. [m]
    category : str
        Category of the dam, from "I" to "IV".
    face : Face
        Slope and lining of the upstream face, and the angle of the waves.
    read : Readings
        The user's readings of the charts.

    References
    ----------
    NC 972-1 [1], §8, §9.1.1 and §9.1.2, equation (17).
    """
    relative_depth = GRAVITY_MS2 * depth_m / wind_ms**2
    reach = waves.reach(wind_ms, fetch_km, duration_h)
    tabulated = min(max(reach, waves.TABULATED_REACH[0]), waves.TABULATED_REACH[1])
    wave = deep = waves.MeanWave(waves.deep_relative_height(tabulated), wind_ms)
    k1 = deep_k1 = waves.k1_by_fetch(GRAVITY_MS2 * fetch_km / wind_ms**2)
    height_from = "deep"
    if depth_m / deep.length_m <= waves.DEEP_FROM:
        wave = waves.MeanWave(read.shallow_height or waves.shallow_relative_height(tabulated, relative_depth), wind_ms)
        k1, height_from = min(k1, waves.k1_by_depth(relative_depth)), _origin(read.shallow_height)

    percent = runup.design_wave_percent(category, face.lining)
    height_1_m = k1 * wave.height_m
    height_m = waves.exceedance_ratio(percent) * height_1_m
    length_over_height = deep.length_m / (deep_k1 * deep.height_m)
    k_wind, k_angle = runup.k_wind(wind_ms, face.slope), runup.k_angle(face.angle_deg)
    k_ola = read.k_ola or runup.k_wave(length_over_height, face.slope)
    k_lining = runup.LININGS[face.lining]
    if face.stone_m and face.bedding_m:
        k_lining = runup.k_riprap(face.stone_m, face.bedding_m, height_1_m)
    setup_m = waves.setup_m(wind_ms, fetch_km, depth_m, face.angle_deg) if read.setup_m is None else read.setup_m
    ratio = read.crest_ratio or waves.crest_ratio(height_m / (GRAVITY_MS2 * wave.period_s**2), depth_m / deep.length_m)
    result = Nc972Waves(
        depth_m=depth_m,
        wind_duration_h=duration_h,
        reach=reach,
        relative_depth=relative_depth,
        deep_height_m=deep.height_m,
        deep_length_m=deep.length_m,
        height_from=height_from,
        mean_height_m=wave.height_m,
        period_s=wave.period_s,
        length_m=wave.length_m,
        height_1_m=height_1_m,
        exceedance_percent=percent,
        height_m=height_m,
        length_over_height=length_over_height,
        setup_m=setup_m,
        setup_from="formula" if read.setup_m is None else "measured",
        k_wind=k_wind,
        k_angle=k_angle,
        k_ola=k_ola,
        k_ola_from=_origin(read.k_ola),
        k_lining=k_lining,
        runup_m=k_wind * k_angle * k_ola * k_lining * height_m,
        crest_ratio=ratio,
        crest_ratio_from=_origin(read.crest_ratio) if ratio else None,
        wave_crest_m=setup_m + ratio * height_m if ratio else None,
        findings=[],
    )
    return replace(result, findings=[*_out_of_range(result, face), *_on_charts(result, face, read)])


def _origin(reading: float | None) -> str:
    return "substitute" if reading is None else "reading"


def _out_of_range(result: Nc972Waves, face: Face) -> Iterator[Finding]:
    if not waves.TABULATED_REACH[0] <= result.reach <= waves.TABULATED_REACH[1]:
        text = N_(
            "The dimensionless fetch is {reach:,.2f}, and the tables of NC 972-1 run from 0.5 to 30,000. "
            "Check the wind, the fetch and their units, or name another `method`."
        )
        yield error("waves.outside_tables", text, reach=result.reach)
    deep_1_m = result.deep_length_m / result.length_over_height
    if result.depth_m < 3 * deep_1_m:
        text = N_(
            "The run-up formula of NC 972-1 is stated for a depth of three 1 % waves, {least:.1f} m, "
            "and there are {depth:.1f} m."
        )
        yield unsafe("waves.shallow_toe", text, least=3 * deep_1_m, depth=result.depth_m)
    if abs(face.angle_deg) > runup.WIDEST_ANGLE_DEG:
        yield safe("waves.wide_angle", "Table 13 of NC 972-1 ends at 60°; its last factor, 0.76, is used.")


def _on_charts(result: Nc972Waves, face: Face, read: Readings) -> Iterator[Finding]:
    steepest, flattest = runup.SUBSTITUTE_SLOPES
    has_substitute = steepest <= face.slope <= flattest and result.depth_m > 2 * result.height_1_m
    substitute = runup.k_wave(result.length_over_height, face.slope)
    if read.k_ola is None and not has_substitute:
        text = N_(
            "The substitute for Figure 10 of NC 972-1 needs a slope from 2 to 5 and a depth over two 1 % waves. "
            "Read the chart at slope {slope:g}, length over height {ratio:.1f} and a depth of {waves:.1f} waves, "
            "and give `k_ola` under `waves.nc972.readings`."
        )
        values = {"slope": face.slope, "ratio": result.length_over_height, "waves": result.depth_m / result.height_1_m}
        yield error("waves.chart_needed", text, **values)
    elif read.k_ola is None:
        text = N_(
            "`k_ola`, {value:.2f}, comes from a substitute for Figure 10 of NC 972-1, good to about 15 %. "
            "The chart is read at a length over height of {ratio:.1f}."
        )
        yield info("waves.runup_substitute", text, value=result.k_ola, ratio=result.length_over_height)
    elif has_substitute and abs(read.k_ola / substitute - 1) > 2 * runup.SUBSTITUTE_ERROR:
        text = N_(
            "The reading of `k_ola`, {read:g}, is far from the {expected:.2f} of the substitute formula. Check it."
        )
        note = unsafe if read.k_ola < substitute else safe
        yield note("waves.unusual_reading", text, read=read.k_ola, expected=substitute)

    if result.height_from == "substitute":
        text = N_(
            "The wave in shallow water comes from a substitute for Figure 5 of NC 972-1, with an unconfirmed depth "
            "factor; it ran up to 6 % high in the standard's examples. The chart is read at a dimensionless fetch "
            "of {reach:,.1f} and depth of {depth:.3f}."
        )
        yield info("waves.height_substitute", text, reach=result.reach, depth=result.relative_depth)
    elif read.shallow_height and result.height_from == "deep":
        yield neutral("waves.reading_unused", "The water is deep, so the reading of `shallow_height` is not used.")
    elif read.shallow_height:
        expected = waves.shallow_relative_height(result.reach, result.relative_depth)
        if abs(read.shallow_height / expected - 1) > 0.2:
            text = N_(
                "The reading of `shallow_height`, {read:g}, is far from the {expected:.4f} of the substitute formula. "
                "Check it."
            )
            note = unsafe if read.shallow_height < expected else safe
            yield note("waves.unusual_reading", text, read=read.shallow_height, expected=expected)
