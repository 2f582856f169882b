"""Numbers in a dam file that cannot all be true. Most come from a slip of unit, datum or decimal mark."""

from collections.abc import Iterator
from typing import Any

from resguardo.dam.model import Dam
from resguardo.dam.runoff.basin import Basin
from resguardo.dam.runoff.network import NetworkBasin, check_links
from resguardo.dam.runoff.rain_flood import RainFlood
from resguardo.findings import N_, Finding, error, neutral, unsafe
from resguardo.methods.runoff.timing import hack_length_km
from resguardo.names import flood_key

HIGHEST_DAM_M = 350.0
_LARGEST_WEIR_COEFFICIENT = 2.5


def implausible(key: str, template: str, /, **values: Any) -> Finding:
    return error("dam.implausible", template, **values).at(key=key)


def check_levels(dam: Dam) -> Iterator[Finding]:
    levels = dam.levels
    if levels.crest <= levels.normal:
        text = N_("The crest, {crest:g} m, is not above the normal level, {normal:g} m. Check both, and their units.")
        yield implausible("levels.crest", text, crest=levels.crest, normal=levels.normal)
        return
    if levels.crest - levels.normal >= (dam.height or HIGHEST_DAM_M):
        text = N_(
            "The crest is {gap:g} m above the normal level, more than the dam can be high. Check both, and `height`."
        )
        yield implausible("levels.crest", text, gap=levels.crest - levels.normal)
    ranges = {
        "levels.max_flood": (levels.max_flood, levels.normal, levels.crest),
        "levels.core_top": (levels.core_top, levels.crest - (dam.height or HIGHEST_DAM_M), levels.crest),
        "levels.parapet_top": (levels.parapet_top, levels.crest, levels.crest + 10),
        "levels.bed": (levels.bed, levels.crest - HIGHEST_DAM_M, levels.normal),
        "routing.start_level": (dam.routing.start_level, levels.crest - HIGHEST_DAM_M, levels.crest),
        "settlement": (dam.settlement, 0, (dam.height or HIGHEST_DAM_M) / 10),
    }
    for key, (value, lowest, highest) in ranges.items():
        if value is not None and not lowest - 1e-6 <= value <= highest + 1e-6:
            text = N_(
                "{value:g} m does not fit this dam: it must lie from {lowest:g} to {highest:g} m. Check its unit."
            )
            yield implausible(key, text, value=value, lowest=lowest, highest=highest)


def check_weir_coefficients(dam: Dam) -> Iterator[Finding]:
    coefficients = {"crest_coefficient": dam.crest_coefficient} | {
        f"outlets.{name}.coefficient": outlet.unlimited_weir_coefficient for name, outlet in dam.outlets.items()
    }
    for key, coefficient in coefficients.items():
        if coefficient and coefficient > _LARGEST_WEIR_COEFFICIENT:
            text = N_(
                "No weir has a coefficient of {value:g} m^0.5/s. If it is in US units, write '{value:g} ft0.5/s'."
            )
            yield implausible(key, text, value=coefficient)


def check_scenarios(dam: Dam) -> Iterator[Finding]:
    for name, scenario in dam.scenarios.items():
        if not scenario.out_of_service:
            text = N_("This scenario puts nothing out of service, so it repeats `base`. Add `out_of_service`.")
            yield neutral("scenario.empty", text).at(key=f"scenarios.{name}")


def check_basins(dam: Dam) -> Iterator[Finding]:
    for name, flood in dam.floods.items():
        if not isinstance(flood, RainFlood):
            continue
        key = flood_key(name)
        yield from check_links(flood.network, f"{key}.network")
        yield from _check_basin(flood.basin, f"{key}.basin", answers=not (flood.network or flood.takes("response")))
        for part, element in flood.network.items():
            if isinstance(element, NetworkBasin):
                yield from _check_basin(element, f"{key}.network.{part}", answers=True)


def _check_basin(basin: Basin, key: str, answers: bool) -> Iterator[Finding]:
    """Check a basin. One that is divided into sub-basins needs no response to rain of its own."""
    if answers and basin.needs_timing and not basin.has_timing:
        text = N_("Give `channel_length` with `channel_drop` or `channel_slope`, or give `concentration_time`.")
        yield error("dam.invalid", text).at(key=key)
    if not answers and "response" in basin.model_fields_set:
        text = N_("With a `network`, each sub-basin has its own `response`. Move this key to the sub-basins.")
        yield error("dam.invalid", text).at(key=f"{key}.response")
    if basin.channel_length:
        yield from (found.at(key=f"{key}.channel_length") for found in check_stream(basin.channel_length, basin.area))


def check_stream(length_km: float, area_km2: float) -> Iterator[Finding]:
    usual_km = hack_length_km(area_km2)
    values = {"length": length_km, "area": area_km2, "usual": usual_km}
    text = N_(
        "A channel of {length:,.6g} km is out of proportion to a basin of {area:,.6g} km², where about "
        "{usual:,.1f} km is usual (Hack's law). Check both, and their units: a bare length is in km."
    )
    disproportion = max(length_km / usual_km, usual_km / length_km)
    if disproportion > 10:
        yield error("dam.implausible", text, **values)
    elif disproportion > 3:
        yield unsafe("basin.unusual_length", text, **values)
