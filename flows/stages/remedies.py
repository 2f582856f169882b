"""When the remedies are sought, and from which tables."""

from resguardo.dam.model import Dam
from resguardo.dam.rules import RuleSet
from resguardo.flows.ledger import Ledger
from resguardo.flows.stages.floods import flood_inputs
from resguardo.flows.stages.routing import inflow_inputs
from resguardo.flows.stages.works import works_inputs
from resguardo.tasks.remedies import stage
from resguardo.tasks.remedies.overtopping import curve_floods
from resguardo.tasks.remedies.trial import falls_short
from resguardo.tasks.wave_allowance import wave_inputs


def seek_remedies(ledger: Ledger, dam: Dam, rules: RuleSet) -> None:
    counted = (check for check in ledger.stored_tables().rows("criteria.checks") if check["governs"])
    if not any(falls_short(check["status"], check["margin"], dam.remedies.strict) for check in counted):
        return
    inputs = works_inputs(ledger, dam) | wave_inputs(ledger.tables)
    for index, (name, flood) in enumerate(dam.floods.items()):
        inputs |= {f"{table}.{index}": found for table, found in inflow_inputs(ledger, name, flood).items()}
    for name, index in curve_floods(dam).items():
        inputs |= {f"source{index}.{key}": found for key, found in flood_inputs(ledger, name, dam.floods[name]).items()}
    ledger.run(stage.job(dam, rules, inputs))
