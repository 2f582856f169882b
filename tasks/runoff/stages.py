"""The order of the stages that follow the dam's outflow down the river."""

from resguardo.dam.model import Dam
from resguardo.dam.rules.plan import Plan
from resguardo.dam.runoff.downstream import Downstream
from resguardo.tasks.job import TableRef
from resguardo.tasks.results import Ledger
from resguardo.tasks.routing.stages import case_inputs
from resguardo.tasks.runoff import downstream


def _names(point: Downstream) -> dict[str, str]:
    return {key: f"downstream.{key}.curve" for key, _, _ in point.curves()}


def _curves(ledger: Ledger, point: Downstream) -> dict[str, TableRef]:
    return {key: ledger.tables[name] for key, name in _names(point).items()}


def prepare(ledger: Ledger, dam: Dam) -> None:
    if dam.downstream and set(_names(dam.downstream).values()) <= ledger.tables.keys():
        ledger.run(downstream.reaches_job(dam.downstream, _curves(ledger, dam.downstream)))


def evaluate(ledger: Ledger, dam: Dam, plan: Plan) -> None:
    if dam.downstream and (dam.downstream.governs or not plan.is_trial):
        ledger.run(downstream.job(dam, plan, _curves(ledger, dam.downstream) | case_inputs(ledger, dam, plan)))
