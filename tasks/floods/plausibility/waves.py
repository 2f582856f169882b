"""Inputs of the waves that would make them far smaller than is usual. The limits are own choices."""

from collections.abc import Iterator

from resguardo.dam.model import Dam
from resguardo.findings import N_, Finding, unsafe
from resguardo.store.artefacts import Tables

_CALM_MS = {"normal": 12.0, "flood": 5.0}  # some manuals take an everyday wind during a flood
_GUST_TO_MEAN = 0.65
_STEEPEST_EMBANKMENT = 1.0
_SMOOTH_FACINGS = ("smooth", "concrete")


def review(dam: Dam, tables: Tables) -> Iterator[Finding]:
    """`tables` has the `exposure` of a dam whose waves are computed."""
    waves = dam.waves
    if not waves.windy_pools or "exposure" not in tables:
        return
    winds_ms = {row["pool"]: row["wind_ms"] for row in tables.rows("exposure")}
    if calm := [pool for pool, wind_ms in winds_ms.items() if wind_ms < _CALM_MS[pool]]:
        text = N_("A wind of {wind:.3g} m/s is a breeze, and not a design wind. Check it and its unit.")
        yield unsafe("waves.calm_wind", text, wind=winds_ms[calm[0]], pools=calm).at(key="waves.wind")
    if waves.wind.factor < _GUST_TO_MEAN:
        text = N_("A `factor` of {factor:g} lowers the wind by more than the step from gusts to a mean does. Check it.")
        yield unsafe("waves.low_wind_factor", text, factor=waves.wind.factor).at(key="waves.wind.factor")
    is_smooth = waves.facing in _SMOOTH_FACINGS
    if dam.material == "concrete" and ((waves.slope or 0) > _STEEPEST_EMBANKMENT or not is_smooth):
        text = N_(
            "The waves meet a face of `{facing}` with a slope of {slope:g}, as on an embankment, but this dam is of "
            "concrete. Check `slope` and `facing`."
        )
        yield unsafe("waves.face_unlike_dam", text, facing=waves.facing, slope=waves.slope).at(key="waves")
