"""Overwash: the still level, with setup and run-up, passes the crest."""

from resguardo.dam.risk import OVERWASH, FloodWind
from resguardo.dam.waves.wind import STRONGEST_WIND_MS
from resguardo.findings import N_, Finding, info
from resguardo.methods.risk.simulation import Event
from resguardo.methods.risk.wind import lowest_overwashed_m, overwash_chance
from resguardo.tasks.job import Inputs
from resguardo.tasks.risk.sampled.events import SETTLED_OVERWASH, Named, still_level
from resguardo.tasks.risk.settings import Settings
from resguardo.tasks.waves.allowance import WaveModel


def overwash(settings: Settings, inputs: Inputs) -> tuple[list[Named], list[Finding]]:
    """Return the event of overwash. There is none if the dam file has neither a wind nor an allowance for floods."""
    model, crest_m = WaveModel.of(settings.waves, inputs), settings.levels.crest
    if model.rise("flood", crest_m) is None:
        return [], []
    event, finding = _over(OVERWASH, crest_m, model, settings.risk.wind)
    if not settings.settlement_m:
        return [event], [finding]
    return [event, _over(SETTLED_OVERWASH, crest_m - settings.settlement_m, model, settings.risk.wind)[0]], [finding]


def _over(name: str, crest_m: float, model: WaveModel, wind: FloodWind | None) -> tuple[Named, Finding]:
    if wind:

        def rise_m(wind_ms: float, level_m: float) -> float:
            return model.setup_and_runup_m(wind_ms, level_m) or 0.0

        event = Event(*overwash_chance(crest_m, rise_m, wind.mean, wind.deviation, STRONGEST_WIND_MS))
        text = N_(
            "The wind is taken as independent of the flood's magnitude, which is resguardo's own choice, and the wave "
            "method is used at every speed. Overwash is counted at the peak of the year's flood alone, not in gales at "
            "other times."
        )
        return Named(name, name, None, event), info("risk.wind_model", text).at(key="risk.wind")

    def design_rise_m(level_m: float) -> float:
        rise = model.rise("flood", level_m)
        return rise.height_m if rise else 0.0

    level_m = lowest_overwashed_m(crest_m, design_rise_m)
    text = N_(
        "The probability of overwash is conditional on the design wind for floods, which adds {rise:.2f} m to every "
        "flood. `risk.wind` would give the wind a distribution."
    )
    return still_level(name, name, level_m), info("risk.design_wind", text, rise=crest_m - level_m)
