"""The order of the stages that fit a flood to its observed storms."""

from resguardo.dam.floods.kinds import Flood
from resguardo.dam.runoff.rain_flood import RainFlood
from resguardo.names import flood_key
from resguardo.tasks.results import StageResults
from resguardo.tasks.runoff import calibration


def calibrate_flood(results: StageResults, name: str, flood: Flood) -> None:
    """Fit the flood to its storms. If a storm was refused, it already has a finding, and no fit is made."""
    if not (isinstance(flood, RainFlood) and flood.observed):
        return
    tables = {storm: flood_key(name, "observed.storms", storm, "curve") for storm in flood.observed.storms}
    if set(tables.values()) <= results.tables.keys():
        storms = {storm: results.tables[table] for storm, table in tables.items()}
        results.run(calibration.job(name, flood.observed, flood.basin.area, storms))


def calibrated_tables(flood: Flood) -> list[str]:
    """List the fitted tables from which the flood's hydrographs are made, by their keys within the flood."""
    if not (isinstance(flood, RainFlood) and flood.observed and flood.observed.use):
        return []
    return ["observed.fit", *["observed.unit_hydrograph"] * flood.observed.gives_ordinates]
