"""Setup and run-up at a dam, by any of the methods, for any wind and pool level."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from resguardo.dam.model import Dam
from resguardo.dam.waves.method import Exposure, Rise
from resguardo.dam.waves.site import WaveSite
from resguardo.dam.waves.waves import Waves
from resguardo.dam.waves.wind import Pool
from resguardo.findings import Finding, phrase
from resguardo.tasks.job import Inputs, TableRef


def parapet_height_m(dam: Dam) -> float:
    """Zero where there is none."""
    return 0.0 if dam.levels.parapet_top is None else max(dam.levels.parapet_top - dam.levels.crest, 0.0)


def settled_crest_m(dam: Dam) -> float:
    return dam.levels.crest - (dam.settlement or 0)


def unrouted_levels_m(dam: Dam) -> dict[str, float]:
    """Of the pools that have a wind. The crest stands for a flood that is not routed."""
    return {pool: dam.levels.normal if pool == "normal" else dam.levels.crest for pool in dam.waves.windy_pools}


@dataclass(frozen=True)
class WaveSettings(WaveSite):
    """The site, with the keys of every method."""

    waves: Waves

    @classmethod
    def of(cls, dam: Dam) -> "WaveSettings":
        foot_m = settled_crest_m(dam) if parapet_height_m(dam) else None
        return cls(
            dam.waves, dam.criteria.category, dam.material == "embankment", dam.levels.normal, dam.levels.bed, foot_m
        )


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
        exposure = self.exposures.get(("flood", self.settings.waves.governing))
        if exposure is None:
            return None
        return rise_of(self.settings, exposure, level_m, wind_ms).height_m if wind_ms > 0 else 0.0

    def rise(self, pool: Pool, level_m: float) -> Rise | None:
        """Under the design wind by the governing method, or as given. None where the dam file has neither."""
        if (allowance_m := getattr(self.settings.waves.allowance, pool)) is not None:
            return Rise(0, allowance_m)
        return self.rise_by(self.settings.waves.governing, pool, level_m)

    def rise_by(self, method: str, pool: Pool, level_m: float) -> Rise | None:
        """Give the rise under the design wind by one method, or None if that method lacks the wind or the depth."""
        exposure = self.exposures.get((pool, method))
        return rise_of(self.settings, exposure, level_m) if exposure else None


def rise_of(settings: WaveSettings, exposure: Exposure, level_m: float, wind_ms: float | None = None) -> Rise:
    """Without `wind_ms`, under the design wind."""
    name = exposure["method"]
    rise = settings.waves.methods[name].rise(settings, exposure, level_m, wind_ms or exposure["wind_ms"])
    if factor := exposure.get("runup_factor"):  # under the worse reading of a doubt
        rise = rise.with_runup_times(factor)
    return replace(rise, method=name, findings=[finding.at(key="waves") for finding in rise.findings])


def of_pool(pool: str, finding: Finding) -> Finding:
    """The finding, saying which pool it concerns."""
    text = finding.words
    words = (
        phrase("At the normal level: {text}", text=text)
        if pool == "normal"
        else phrase("In a flood: {text}", text=text)
    )
    return finding.reworded(words)
