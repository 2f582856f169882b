"""The order of the stages of sediment and of the conservation level."""

from resguardo.dam.model import Dam
from resguardo.dam.rules.plan import Plan
from resguardo.findings import refuse_if_errors
from resguardo.tasks.pool_levels import sediment, supply
from resguardo.tasks.results import Ledger
from resguardo.tasks.routing.stages import case_inputs


def prepare(ledger: Ledger, dam: Dam) -> None:
    inputs = {"storage": ledger.tables["storage.curve"]}
    if dam.sediment:
        ledger.run(sediment.job(dam, dam.sediment, inputs["storage"]))
        inputs["silted"] = ledger.tables["sediment.storage"]
    if dam.supply:
        refuse_if_errors(supply.problems(dam, dam.supply))
        name, table = (
            ("table", "supply.table.curve") if dam.supply.table else ("values", f"records.{dam.supply.record}.values")
        )
        if table in ledger.tables:  # or it was refused, with its own message
            ledger.run(supply.job(dam, dam.supply, inputs | {name: ledger.tables[table]}))


def evaluate(ledger: Ledger, dam: Dam, plan: Plan) -> None:
    if dam.sediment and not plan.is_trial:
        silted = {"storage": ledger.tables["sediment.storage"]}
        ledger.run(sediment.routing_job(dam, case_inputs(ledger, dam, plan) | silted))
