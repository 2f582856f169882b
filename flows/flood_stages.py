"""The order of the stages that turn a flood's inputs into hydrographs."""

from resguardo.dam.floods import FittedFlood, Flood, GivenFlood
from resguardo.dam.model import Dam
from resguardo.dam.plan import Plan
from resguardo.flows.ledger import Ledger
from resguardo.tasks import (
    frequency,
    hydrographs,
)
from resguardo.tasks.job import TableRef


def build_flood(ledger: Ledger, dam: Dam, plan: Plan | None, name: str, flood: Flood) -> None:
    periods_yr = plan.return_periods_yr() if plan else []
    if isinstance(flood, FittedFlood) and flood.record is not None:
        if record := ledger.stages.get(f"validate:records.{flood.record}"):
            ledger.run(frequency.fitted_job(name, flood, record, periods_yr, dam.random_state))
    elif table := ledger.stages.get(f"validate:floods.{name}.table"):
        ledger.run(frequency.supplied_job(name, table, periods_yr))
    has_curve = isinstance(flood, GivenFlood) or f"floods.{name}.quantiles" in ledger.tables
    if plan and has_curve and all(f"floods.{name}.{key}.curve" in ledger.tables for key, _, _ in flood.curves()):
        ledger.run(hydrographs.job(name, flood, periods_yr, flood_inputs(ledger, name, flood)))


def flood_inputs(ledger: Ledger, name: str, flood: Flood) -> dict[str, TableRef]:
    inputs = {f"flood.{key}": ledger.tables[f"floods.{name}.{key}.curve"] for key, _, _ in flood.curves()}
    if isinstance(flood, FittedFlood) and flood.record is not None:
        inputs["flood.source"] = ledger.tables[f"records.{flood.record}.source"]
    if not isinstance(flood, GivenFlood):
        inputs["quantiles"] = ledger.tables[f"floods.{name}.quantiles"]
    return inputs
