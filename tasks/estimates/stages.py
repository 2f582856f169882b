"""The order of the stages that cross-check a dam's floods and set them side by side."""

from resguardo.dam.estimates.cross_checks import CrossChecks, Gradex
from resguardo.dam.floods.flows import GaugedFlood, QuantileFlood
from resguardo.dam.floods.site import basin_areas_km2
from resguardo.dam.model import Dam
from resguardo.dam.reading.references import check_cross_checks
from resguardo.dam.rules.plan import Plan
from resguardo.dam.runoff.rain_flood import RainFlood
from resguardo.findings import collected, errors_among, refuse_if_errors
from resguardo.names import flood_table, record_key
from resguardo.records.series import VARIABLES
from resguardo.tasks.estimates import comparison, from_rain, gradex
from resguardo.tasks.floods.stages import flood_inputs
from resguardo.tasks.results import StageResults


def prepare(results: StageResults, dam: Dam) -> None:
    """Add the stages. If any flood was refused, it has its own finding and none of them runs."""
    checks = dam.cross_checks
    if checks == CrossChecks() or errors_among(results.findings):
        return
    if any(flood_table(name, "inflows") not in results.tables for name in dam.floods):
        return
    refuse_if_errors(check_cross_checks(dam))
    for name, method in (("rational", checks.rational), ("chow", checks.chow)):
        if method and isinstance(flood := dam.floods[method.flood], RainFlood):
            inputs = flood_inputs(results, method.flood, flood)
            with collected(results.findings):
                inflows = results.tables[flood_table(method.flood, "inflows")]
                results.run(from_rain.job(name, method, flood, inputs | {"inflows": inflows}))
    if checks.gradex:
        _gradex(results, dam, checks.gradex)


def _gradex(results: StageResults, dam: Dam, method: Gradex) -> None:
    flood, rain_flood, variable = dam.floods[method.flood], dam.floods.get(method.rain_flood or ""), None
    assert isinstance(flood, GaugedFlood | QuantileFlood) and isinstance(rain_flood, RainFlood | None)
    names = {
        "flows.quantiles": flood_table(method.flood, "quantiles"),
        "flows.inflows": flood_table(method.flood, "inflows"),
    }
    if isinstance(flood, GaugedFlood) and flood.series:
        own = VARIABLES[dam.records[flood.series].variable]
        if own.cadence != "annual":
            variable = own.name
            names |= {f"series.{table}": record_key(flood.series, table) for table in ("values", "sample")}
            names |= {f"record.{table}": record_key(flood.record, table) for table in ("source", "sample")}
    inputs = {name: results.tables[table] for name, table in names.items()}
    if method.rain_flood and rain_flood:
        inputs |= flood_inputs(results, method.rain_flood, rain_flood)
    area_km2 = next(iter(basin_areas_km2(dam).values()))
    results.run(gradex.job(gradex.Settings(method, flood, variable, rain_flood, area_km2), inputs))


def evaluate(results: StageResults, dam: Dam, plan: Plan) -> None:
    if (len(dam.floods) > 1 or dam.cross_checks != CrossChecks()) and not plan.is_trial:
        required_yr = {role: need.return_period_yr for role, need in plan.requirements.items()}
        results.run(comparison.job(dam, required_yr, results.tables))
