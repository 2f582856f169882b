"""Setup and run-up at a dam, by any of the methods, for any wind and pool level."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from resguardo.dam.model import Dam
from resguardo.dam.waves.waves import Method, Waves
from resguardo.dam.waves.wind import Pool
from resguardo.findings import N_, Finding, info, phrase
from resguardo.methods.waves import mexico, nc972, nc972_runup, nc972_wind, usbr
from resguardo.methods.waves.wind import STANDARD_HEIGHT_M, by_log_law, by_power_law
from resguardo.tasks.job import Inputs, TableRef

Exposure = Mapping[str, Any]  # a row of the `exposure` table: the wind, fetch and depth of one pool and method

# The entry that each method has for a facing that it does not list. Where in doubt, the smoother one.
_NC972_LININGS = {"riprap_one_layer": "rock_placed", "riprap": "rock_dumped", "rubble": "rock_dumped"}
_USBR_FACINGS = {"rock_semiplaced": "riprap_one_layer", "rock_dumped": "riprap", "rubble": "riprap"}
_MEXICO_LAWS = {"rock_dumped": "riprap", "riprap_one_layer": "riprap"}
_DRY_M = 0.01  # the depth taken for a pool that is drawn down to the bed


def parapet_height_m(dam: Dam) -> float:
    """Zero where there is none."""
    return 0.0 if dam.levels.parapet_top is None else max(dam.levels.parapet_top - dam.levels.crest, 0.0)


def settled_crest_m(dam: Dam) -> float:
    return dam.levels.crest - (dam.settlement or 0)


def unrouted_levels_m(dam: Dam) -> dict[str, float]:
    """Of the pools that have a wind. The crest stands for a flood that is not routed."""
    return {pool: dam.levels.normal if pool == "normal" else dam.levels.crest for pool in dam.waves.windy_pools}


@dataclass(frozen=True)
class WaveSettings:
    """The part of a dam file that waves depend on."""

    waves: Waves
    method: Method
    category: str | None  # of NC 972-1
    bed_m: float | None
    parapet_foot_m: float | None  # the settled crest, where there is a parapet

    @classmethod
    def of(cls, dam: Dam) -> "WaveSettings":
        waves, levels, category = dam.waves, dam.levels, dam.criteria.category
        return cls(
            waves,
            waves.method or ("nc972" if dam.criteria.rules == "nc972" else "usbr"),
            category if category in nc972_wind.CATEGORIES else waves.nc972.category,
            levels.bed,
            settled_crest_m(dam) if parapet_height_m(dam) else None,
        )


@dataclass(frozen=True)
class Rise:
    """What wind adds to a still level. `details` are the method's own steps."""

    method: str
    setup_m: float
    runup_m: float
    details: Mapping[str, Any]
    findings: list[Finding]
    # The run-up at the two ends of the error of a substitute for a chart; both are `runup_m` where none is used.
    runup_range_m: tuple[float, float]
    design_runup_m: float  # against a parapet that it is taken to reach, as in sizing a new top

    @property
    def height_m(self) -> float:
        return self.setup_m + self.runup_m


def wave_inputs(tables: Mapping[str, TableRef]) -> dict[str, TableRef]:
    """Of the run's tables, what a job needs in order to make a `WaveModel`."""
    return {name: tables[name] for name in ("exposure",) if name in tables}


@dataclass(frozen=True)
class WaveModel:
    settings: WaveSettings
    exposures: Mapping[tuple[str, str], Exposure]  # by pool and method

    @classmethod
    def of(cls, settings: WaveSettings, inputs: Inputs) -> "WaveModel":
        rows = inputs.rows("exposure") if "exposure" in inputs else []
        return cls(settings, {(row["pool"], row["method"]): row for row in rows})

    def setup_and_runup_m(self, wind_ms: float, level_m: float) -> float | None:
        """By the governing method in a flood, for any wind 10 m over the water. None without a wind for floods.

        It holds no reserve, and refuses nothing: beyond the tables of a method their end is used.
        """
        exposure = self.exposures.get(("flood", self.settings.method))
        if exposure is None:
            return None
        return rise_of(self.settings, exposure, level_m, wind_ms).height_m if wind_ms > 0 else 0.0

    def rise(self, pool: Pool, level_m: float) -> Rise | None:
        """Under the design wind by the governing method, or as given. None where the dam file has neither."""
        if (allowance_m := getattr(self.settings.waves.allowance, pool)) is not None:
            return Rise("allowance", 0, allowance_m, {}, [], (allowance_m, allowance_m), allowance_m)
        exposure = self.exposures.get((pool, self.settings.method))
        return rise_of(self.settings, exposure, level_m) if exposure else None


def rise_of(settings: WaveSettings, exposure: Exposure, level_m: float, wind_ms: float | None = None) -> Rise:
    """Without `wind_ms`, under the design wind."""
    rise = _METHODS[exposure["method"]](settings, exposure, level_m, wind_ms or exposure["wind_ms"])
    if factor := exposure.get("runup_factor"):  # under the worse reading of a doubt
        runup_m, design_m, low_m, high_m = (
            factor * one for one in (rise.runup_m, rise.design_runup_m, *rise.runup_range_m)
        )
        rise = replace(rise, runup_m=runup_m, design_runup_m=design_m, runup_range_m=(low_m, high_m))
    return replace(rise, findings=[finding.at(key="waves") for finding in rise.findings])


def of_pool(pool: str, finding: Finding) -> Finding:
    """The finding, saying which pool it concerns."""
    text = finding.words
    words = (
        phrase("At the normal level: {text}", text=text)
        if pool == "normal"
        else phrase("In a flood: {text}", text=text)
    )
    return finding.reworded(words)


def _by_usbr(settings: WaveSettings, exposure: Exposure, _: float, wind_ms: float) -> Rise:
    waves, options, fetch_km = settings.waves, settings.waves.usbr, exposure["fetch_km"]
    assert waves.slope is not None and waves.facing is not None
    facing = _entry(waves.facing, usbr.ROUGHNESS, _USBR_FACINGS)
    applied_ms = usbr.from_hourly_ms(wind_ms, fetch_km) if options.hourly_wind else wind_ms
    face = (waves.slope, usbr.ROUGHNESS[facing], waves.angle)
    result = usbr.wind_waves(applied_ms, fetch_km, exposure["mean_depth_m"], *face, options.growth, options.runup)
    text = N_("Setup and run-up are a USBR/USACE-type estimate, with relations taken from secondary sources.")
    screening = {
        "stevenson_m": usbr.stevenson_height_m(fetch_km),
        "molitor_m": usbr.molitor_height_m(wind_ms, fetch_km),
    }
    return _plain("usbr", result, screening, [info("waves.estimate", text), *_taken_as(waves.facing, facing)])


def _by_mexico(settings: WaveSettings, exposure: Exposure, _: float, wind_ms: float) -> Rise:
    waves = settings.waves
    assert waves.slope is not None and waves.facing is not None
    law, ratio = _entry(waves.facing, mexico.RUNUP_LAWS, _MEXICO_LAWS), waves.mexico.runup_ratio
    applied_ms = mexican_wind_ms(waves, wind_ms, STANDARD_HEIGHT_M, mexico.WIND_HEIGHT_M)
    fetches_km = (exposure["fetch_km"], exposure["straight_fetch_km"])
    result = mexico.wind_waves(applied_ms, *fetches_km, exposure["mean_depth_m"], waves.slope, law, ratio)
    findings = [] if ratio else _taken_as(waves.facing, law)
    return _plain("mexico", result, {"runup_from": "reading" if ratio else "substitute"}, findings)


def mexican_wind_ms(waves: Waves, speed_ms: float, height_m: float, to_height_m: float) -> float:
    if waves.mexico.roughness_length:
        return by_log_law(speed_ms, height_m, to_height_m, waves.mexico.roughness_length)
    return by_power_law(speed_ms, height_m, to_height_m)


def _by_nc972(settings: WaveSettings, exposure: Exposure, level_m: float, wind_ms: float) -> Rise:
    waves, options, pool = settings.waves, settings.waves.nc972, exposure["pool"]
    assert waves.slope is not None and waves.facing is not None and settings.bed_m is not None
    lining = _entry(waves.facing, nc972_runup.LININGS, _NC972_LININGS)
    read = getattr(options.readings, pool)
    readings = nc972.Readings(read.shallow_height, read.k_ola, read.crest_ratio, read.setup)
    if wind_ms != exposure["wind_ms"]:  # `k_ola` changes little with the wind; the others hold for that one alone
        readings = nc972.Readings(k_ola=read.k_ola)
    result = nc972.wind_waves(
        wind_ms,
        exposure["fetch_km"],
        getattr(options.duration, pool) or nc972_wind.DURATION_H[pool],
        max(level_m - settings.bed_m, _DRY_M),
        settings.category or "I",
        nc972.Face(waves.slope, lining, waves.angle, options.stone, options.bedding),
        readings,
    )
    k_parapet = 1.0 if settings.parapet_foot_m is None else nc972_runup.PARAPETS[waves.parapet or "straight"]

    def with_parapet(runup_m: float) -> float:
        """A parapet raises only the run-up that reaches it."""
        foot_m = settings.parapet_foot_m
        return runup_m * (k_parapet if foot_m is not None and level_m + result.setup_m + runup_m > foot_m else 1)

    error = 0 if read.k_ola else nc972_runup.SUBSTITUTE_ERROR
    runup_m, low_m, high_m = (with_parapet(result.runup_m * share) for share in (1, 1 - error, 1 + error))
    details = {**vars(result), "k_parapet": runup_m / result.runup_m}
    findings = [*details.pop("findings"), *_taken_as(waves.facing, lining)]
    return Rise("nc972", result.setup_m, runup_m, details, findings, (low_m, high_m), k_parapet * result.runup_m)


def _plain(method: Method, result: usbr.WindWaves, more: Mapping[str, Any], findings: list[Finding]) -> Rise:
    details, runup_m = {**vars(result), **more}, result.runup_m
    findings = [*findings, *details.pop("findings")]
    return Rise(method, result.setup_m, runup_m, details, findings, (runup_m, runup_m), runup_m)


def _entry(facing: str, listed: Mapping[str, Any], nearest: Mapping[str, str]) -> str:
    return facing if facing in listed else nearest.get(facing, "smooth")


def _taken_as(facing: str, entry: str) -> list[Finding]:
    text = N_("The wave method has no entry for the facing `{facing}`, and takes it as `{entry}`.")
    return [] if facing == entry else [info("waves.facing_taken_as", text, facing=facing, entry=entry)]


_METHODS: dict[str, Callable[[WaveSettings, Exposure, float, float], Rise]] = {
    "usbr": _by_usbr,
    "mexico": _by_mexico,
    "nc972": _by_nc972,
}
