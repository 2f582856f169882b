"""The order of the stages that describe the reservoir and its outlets."""

from resguardo.dam.model import Dam
from resguardo.dam.rules.plan import Plan
from resguardo.tasks.job import TableRef
from resguardo.tasks.results import Ledger
from resguardo.tasks.routing import reservoir


def _keys(dam: Dam) -> list[str]:
    return [key for key, _, _ in dam.curves() if key.partition(".")[0] in ("storage", "outlets", "operation")]


def works_are_read(ledger: Ledger, dam: Dam) -> bool:
    return all(f"{key}.curve" in ledger.tables for key in _keys(dam))


def works_inputs(ledger: Ledger, dam: Dam) -> dict[str, TableRef]:
    """The tables that `Works` is built from. `outlet_states` is among them once the reservoir stage has run."""
    names = {key: f"{key}.curve" for key in _keys(dam)} | {"outlet_states": "outlet_states"}
    return {key: ledger.tables[name] for key, name in names.items() if name in ledger.tables}


def describe_reservoir(ledger: Ledger, dam: Dam, plan: Plan | None) -> None:
    names = [name for name in dam.floods if f"floods.{name}.inflows" in ledger.tables]
    inflows = {f"inflows.{n}": ledger.tables[f"floods.{name}.inflows"] for n, name in enumerate(names)}
    ledger.run(reservoir.job(dam, plan.scenarios if plan else {}, works_inputs(ledger, dam) | inflows))
