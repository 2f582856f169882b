"""The order of the stages that route the outflow of the dam down the river."""

from resguardo.dam.model import Dam
from resguardo.dam.rules.plan import Plan
from resguardo.dam.runoff.downstream import Downstream
from resguardo.tasks.job import TableRef
from resguardo.tasks.results import StageResults
from resguardo.tasks.routing.stages import case_inputs
from resguardo.tasks.runoff import downstream


def _names(point: Downstream) -> dict[str, str]:
    return {key: f"downstream.{key}.curve" for key, _, _ in point.curves()}


def _curves(results: StageResults, point: Downstream) -> dict[str, TableRef]:
    return {key: results.tables[name] for key, name in _names(point).items()}


def prepare(results: StageResults, dam: Dam) -> None:
    if dam.downstream and set(_names(dam.downstream).values()) <= results.tables.keys():
        results.run(downstream.reaches_job(dam.downstream, _curves(results, dam.downstream)))


def evaluate(results: StageResults, dam: Dam, plan: Plan) -> None:
    if dam.downstream and (dam.downstream.governs or not plan.is_trial):
        results.run(downstream.job(dam, plan, _curves(results, dam.downstream) | case_inputs(results, dam, plan)))
