"""All that the sampling depends on, beside its tables."""

from dataclasses import dataclass

from resguardo.dam.floods.flows import SERVICE_LIFE_YR, CurveFlood
from resguardo.dam.floods.kinds import Flood
from resguardo.dam.model import Dam, Levels
from resguardo.dam.risk import Risk
from resguardo.tasks.routing.works import Hydraulics
from resguardo.tasks.waves.allowance import WaveSettings


@dataclass(frozen=True)
class Settings:
    """`flood` is None where `risk.inflow` gives the frequency curve.

    With `any_duration`, storms are not held to the durations of the flood: that is a worse reading, to be tested.
    """

    risk: Risk
    flood_name: str | None
    flood: Flood | None
    hydraulics: Hydraulics
    levels: Levels
    settlement_m: float | None
    waves: WaveSettings
    step_h: float | None
    random_state: int
    any_duration: bool

    @classmethod
    def of(cls, dam: Dam, flood_name: str | None, any_duration: bool) -> "Settings":
        # Changing a criterion does not route the floods again.
        risk = dam.risk.model_copy(update={"tolerable": {}, "flood": None})
        if flood_name and risk.inflow:
            risk = risk.model_copy(update={"inflow": None, "shapes": {}})  # those shapes are the inflow's
        flood = dam.floods[flood_name] if flood_name else None
        works = Hydraulics.of(dam), dam.levels, dam.settlement, WaveSettings.of(dam)
        return cls(risk, flood_name, flood, *works, dam.routing.time_step, dam.random_state, any_duration)

    @property
    def service_life_yr(self) -> float:
        of_flood = self.flood.service_life if isinstance(self.flood, CurveFlood) else SERVICE_LIFE_YR
        return self.risk.service_life or of_flood
