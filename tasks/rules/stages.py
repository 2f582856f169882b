"""The order of the stages of the rule set's checks."""

from resguardo.dam.model import Dam
from resguardo.dam.rules.plan import Plan
from resguardo.tasks.results import Ledger
from resguardo.tasks.rules import rule_set
from resguardo.tasks.waves.allowance import wave_inputs


def prepare(ledger: Ledger, dam: Dam) -> None:
    """Every check of the rule set needs the routing."""


def evaluate(ledger: Ledger, dam: Dam, plan: Plan) -> None:
    names = ["cases", "storage.curve", *(["sediment.routed"] if "sediment.routed" in ledger.tables else [])]
    ledger.run(rule_set.job(dam, plan, wave_inputs(ledger.tables) | ledger.pick(*names)))
