"""The order of the stages of the dam body."""

from resguardo.dam.model import Dam
from resguardo.dam.rules.plan import Plan
from resguardo.findings import collected
from resguardo.tasks.dam_body import gravity, gravity_inputs, overtopping, rockfill, seepage, sheet, shell_inputs
from resguardo.tasks.results import Ledger


def prepare(ledger: Ledger, dam: Dam) -> None:
    for name, section in dam.sections.items():
        with collected(ledger.findings):
            ledger.findings += gravity_inputs.review(f"sections.{name}", section, dam.levels)
        if dam.sediment and section.silt is None:
            ledger.findings.append(gravity_inputs.NO_SILT.at(key=f"sections.{name}.silt"))
    if dam.overflow:
        ledger.findings += shell_inputs.review(dam, dam.overflow)


def evaluate(ledger: Ledger, dam: Dam, plan: Plan) -> None:
    for name in dam.sections:
        ledger.run(gravity.job(name, dam, ledger.tables["cases"]))
    if dam.material == "embankment":
        _overflow(ledger, dam, plan)


def _overflow(ledger: Ledger, dam: Dam, plan: Plan) -> None:
    overtopped = overtopping.overtopping(ledger.stored_tables().rows("cases"), overtopping.retaining_top_m(dam, plan))
    if dam.type == "rockfill" and dam.overflow and dam.overflow.shell == "free_draining":
        names = ["cases"]
        if overtopped or dam.overflow.tailwater is not None:  # with tailwater, a circle may set the limit
            ledger.run(seepage.job(dam, dam.overflow))
            names += ["overflow.seepage"]
            names += [] if plan.is_trial else [f"floods.{case['flood']}.routed" for case in overtopped]
        ledger.run(rockfill.job(dam, plan, dam.overflow, ledger.pick(*names)))
        if overtopped and not plan.is_trial and (law := shell_inputs.law_of(dam.overflow)):
            ledger.run(sheet.job(dam, dam.overflow, law, ledger.pick("overflow.floods")))
    elif overtopped:
        ledger.run(overtopping.job(dam, plan, ledger.tables["cases"]))
