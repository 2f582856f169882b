"""The order of the stages that route each flood."""

from resguardo.dam.floods.flows import CurveFlood
from resguardo.dam.model import Dam
from resguardo.dam.rules.plan import Plan
from resguardo.dam.runoff.rain_flood import RainFlood
from resguardo.names import FloodTable, flood_table
from resguardo.tasks.floods.stages import flood_inputs
from resguardo.tasks.job import TableRef
from resguardo.tasks.results import StageResults
from resguardo.tasks.routing import cases, critical_storms, route, thresholds
from resguardo.tasks.routing.works_stages import works_inputs
from resguardo.tasks.rules import flood_factor
from resguardo.tasks.waves.allowance import wave_inputs


def inflow_inputs(results: StageResults, name: str) -> dict[str, TableRef]:
    """Return the hydrographs to route and their summaries. A flood from rain has one for each storm duration."""
    has_storms = flood_table(name, "trial_storms") in results.tables
    return {
        "inflows": results.tables[flood_table(name, "trial_storms" if has_storms else "inflows")],
        "hydrographs": results.tables[flood_table(name, "trial_hydrographs" if has_storms else "hydrographs")],
    }


def every_inflow(results: StageResults, plan: Plan) -> dict[str, TableRef]:
    return {f"{key}.{name}": table for name in plan.floods for key, table in inflow_inputs(results, name).items()}


def case_inputs(results: StageResults, dam: Dam, plan: Plan) -> dict[str, TableRef]:
    """Return the tables that `RoutedCases` needs."""
    return works_inputs(results, dam) | every_inflow(results, plan) | results.pick("cases")


def route_floods(results: StageResults, dam: Dam, plan: Plan) -> None:
    works = works_inputs(results, dam)
    for name in plan.floods:
        results.run(route.job(name, dam, plan, works | inflow_inputs(results, name)))
        if isinstance(flood := dam.floods.get(name), CurveFlood) and (dam.risk.tolerable or not plan.is_trial):
            results.run(thresholds.job(name, dam, plan, works | flood_inputs(results, name, flood)))
    results.run(cases.job(dam, plan, results.tables))


def study_margins(results: StageResults, dam: Dam, plan: Plan) -> None:
    """Study how much the verdict depends on the size of the floods, and on the losses and timing of the basins."""
    results.run(flood_factor.job(dam, plan, case_inputs(results, dam, plan) | wave_inputs(results.tables)))
    for name, flood in dam.floods.items():
        if isinstance(flood, RainFlood) and name in plan.floods:
            read: tuple[FloodTable, ...] = ("routings", "trial_storms")
            inputs: dict[str, TableRef] = {table: results.tables[flood_table(name, table)] for table in read}
            inputs |= works_inputs(results, dam) | flood_inputs(results, name, flood) | results.pick("cases", "limits")
            results.run(critical_storms.job(name, dam, plan, inputs))
