"""The cross-checks that need no routing, in one stage."""

from collections.abc import Mapping
from dataclasses import dataclass

from resguardo.dam.model import Dam
from resguardo.dam.rules.plan import Plan
from resguardo.names import record_key
from resguardo.tasks.floods.plausibility import floods, rain, risk, site, waves
from resguardo.tasks.job import Inputs, Job, Output, TableRef
from resguardo.tasks.routing.works import Hydraulics, Works


@dataclass(frozen=True)
class _Settings:
    dam: Dam
    plan: Plan


def job(dam: Dam, plan: Plan, works: Mapping[str, TableRef], tables: Mapping[str, TableRef]) -> Job[_Settings]:
    """`tables` are the run's, by name."""
    names = [
        "storage.curve",
        "exposure",
        *floods.tables_needed(dam, plan),
        *rain.tables_needed(dam),
        *risk.tables_needed(dam, plan),
    ]
    names += [record_key(name, "values") for name, record in dam.records.items() if record.variable == "level"]
    inputs = {name: tables[name] for name in names if name in tables}
    return Job("plausibility", _compute, _Settings(dam, plan), {**works, **inputs})


def _compute(settings: _Settings, inputs: Inputs) -> Output:
    dam = settings.dam
    findings = [*site.review(dam, Works(Hydraulics.of(dam), inputs)), *waves.review(dam, inputs)]
    for subject in (floods, rain, risk):
        findings += subject.review(dam, settings.plan, inputs)
    return Output({}, findings)
