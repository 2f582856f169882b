"""The wave method `taw`, which follows TAW (2002). It also gives the discharge that waves throw over the crest."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

from pydantic import Field

from resguardo.dam.fields import in_unit
from resguardo.dam.waves.method import Exposure, Overtopping, Rise, Steps, WaveMethod, a_third_more_runup, listed_facing
from resguardo.dam.waves.site import WaveSite
from resguardo.findings import N_, Phrase, phrase
from resguardo.methods.waves import taw

_FACINGS = ("smooth", "concrete", "grass", "riprap")
_NEAREST_FACINGS = {"rock_dumped": "riprap", "rubble": "riprap"}
_STEPS = Steps(
    phrase("TAW (2002): the waves"),
    (
        (N_("Mean depth, m"), "mean_depth_m"),
        (N_("Wave height, m"), "height_m"),
        (N_("Spectral period, s"), "spectral_period_s", ".2f"),
        (N_("Surf similarity"), "surf_similarity"),
        (N_("Roughness factor"), "roughness_factor", ".2f"),
        (N_("Run-up, m"), "runup_m"),
    ),
)


class Taw(WaveMethod):
    """The options of the method of TAW (2002)."""

    overtopping_limit: Annotated[float, in_unit("l/s/m"), Field(gt=0, le=200)] | None = None
    """The mean discharge that waves may throw over each metre of the crest. It is checked whichever method governs.
    Under `units: us` its unit must be written."""

    title = "TAW (2002)"
    steps = (_STEPS,)
    worse_readings = {
        "waves.runup_outside_range": a_third_more_runup,
        "waves.discharge_outside_range": a_third_more_runup,
    }

    @property
    def discharge_limit_ls_m(self) -> float | None:
        return self.overtopping_limit

    def rise(self, site: WaveSite, exposure: Exposure, level_m: float, wind_ms: float) -> Rise:
        slope, angle_deg = site.waves.slope, site.waves.angle
        assert slope is not None and site.waves.facing is not None
        facing, on_facing = listed_facing(site.waves.facing, _FACINGS, _NEAREST_FACINGS)
        fetch_km, depth_m = exposure["fetch_km"], exposure["mean_depth_m"]
        assert depth_m is not None
        waves = taw.wind_waves(wind_ms, fetch_km, depth_m, slope, facing == "riprap", angle_deg)

        def discharge_ls_m(freeboard_m: float) -> float:
            face = (slope, waves.roughness_factor, angle_deg)
            return taw.discharge_ls_m(freeboard_m, waves.height_m, waves.spectral_period_s, *face)

        overtopping = Overtopping(discharge_ls_m, taw.discharge_caveats(waves.surf_similarity, slope))
        return replace(Rise.of(waves, on_facing), overtopping=overtopping)

    def remarks(self, category: str) -> Iterator[Phrase]:
        yield phrase("The run-up of TAW is that exceeded by 2 % of the waves. It and the discharge are design values.")
        yield phrase(
            "The waves are those of the Coastal Engineering Manual, and the setup is that of the Zuider Zee formula."
        )
