"""The order of the stages of sediment and of the conservation level."""

from resguardo.dam.model import Dam
from resguardo.dam.rules.plan import Plan
from resguardo.findings import refuse_if_errors
from resguardo.names import record_key
from resguardo.tasks.pool_levels import sediment, supply
from resguardo.tasks.results import StageResults
from resguardo.tasks.routing.stages import case_inputs


def prepare(results: StageResults, dam: Dam) -> None:
    inputs = {"storage": results.tables["storage.curve"]}
    if dam.sediment:
        results.run(sediment.job(dam, dam.sediment, inputs["storage"]))
        inputs["silted"] = results.tables["sediment.storage"]
    if dam.supply:
        refuse_if_errors(supply.problems(dam, dam.supply))
        record = dam.supply.record
        name, table = ("values", record_key(record, "values")) if record else ("table", "supply.table.curve")
        if table in results.tables:  # or it was refused, with its own message
            results.run(supply.job(dam, dam.supply, inputs | {name: results.tables[table]}))


def evaluate(results: StageResults, dam: Dam, plan: Plan) -> None:
    if dam.sediment and not plan.is_trial:
        silted = {"storage": results.tables["sediment.storage"]}
        results.run(sediment.routing_job(dam, case_inputs(results, dam, plan) | silted))
