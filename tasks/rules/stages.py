"""The order of the stages of the rule set's checks."""

from resguardo.dam.model import Dam
from resguardo.dam.rules.plan import Plan
from resguardo.tasks.results import StageResults
from resguardo.tasks.rules import rule_set
from resguardo.tasks.waves.allowance import wave_inputs


def prepare(results: StageResults, dam: Dam) -> None:
    """Do nothing, because every check of the rule set needs the routing."""


def evaluate(results: StageResults, dam: Dam, plan: Plan) -> None:
    results.run(rule_set.job(dam, plan, wave_inputs(results.tables) | results.pick("cases", "storage.curve")))
