"""The order of the stages of the yearly probability of overtopping."""

from resguardo.dam.floods import GivenFlood
from resguardo.dam.model import Dam
from resguardo.dam.plan import Plan
from resguardo.dam.rain_flood import RainFlood
from resguardo.dam.rules import BASE_SCENARIO
from resguardo.findings import collected, info, located, neutral, refuse_if_errors
from resguardo.flows.ledger import Ledger
from resguardo.flows.spreading import spread
from resguardo.flows.stages.floods import flood_inputs
from resguardo.flows.stages.works import works_inputs
from resguardo.tasks.job import TableRef
from resguardo.tasks.risk import checks, inflow, references, sampling, start_levels
from resguardo.tasks.risk.spreading import run_by
from resguardo.tasks.wave_allowance import wave_inputs


def prepare(ledger: Ledger, dam: Dam) -> None:
    """A record that was refused has its own finding, and stops what needs it."""
    risk = dam.risk
    if not risk.model_fields_set:
        return
    refuse_if_errors(references.review(dam, ledger.stored_tables().rows("storage.curve")[0]["level_m"]))
    with collected(ledger.findings):
        _fit_inflow(ledger, dam)
    names = {"storage": "storage.curve", "levels": f"records.{risk.start_level}.values"}
    names |= {"flows": f"records.{risk.season}.values"} if isinstance(risk.season, str) else {}
    if risk.start_level and len(inputs := _present(ledger, names)) == len(names):
        weights = risk.season if isinstance(risk.season, list) else None
        days = (risk.inflow and risk.inflow.days) or 1
        ledger.run(start_levels.job(weights, days, dam.levels.normal, inputs))


def _fit_inflow(ledger: Ledger, dam: Dam) -> None:
    if (own := dam.risk.inflow) is None:
        return
    if own.parameter_sets:
        with located(key=f"{inflow.KEY}.parameter_sets"):
            content = ledger.sources.read(own.parameter_sets.path)
        ledger.run(inflow.file_job(own, dam.random_state, content))
    elif record := _present(ledger, {table: f"records.{own.record}.{table}" for table in ("values", "sample")}):
        ledger.run(inflow.record_job(own, dam.random_state, dam.records[own.record or ""].variable, record))


def evaluate(ledger: Ledger, dam: Dam, plan: Plan) -> None:
    if plan.is_trial and not dam.risk.tolerable:
        return
    flood = None if dam.risk.inflow else dam.risk.flood or _default_flood(ledger, dam, plan)
    if flood or dam.risk.inflow:
        with run_by(spread):
            ledger.run(sampling.job(dam, flood, _inputs(ledger, dam, flood)))
    elif dam.risk.model_fields_set:
        text = "No flood has a frequency curve, so no probability is worked out. Add one, or `risk.inflow`."
        ledger.findings.append(neutral("risk.no_curve", text).at(key="risk"))
    if dam.risk.tolerable:
        found = _present(ledger, {table: f"risk.{table}" for table in ("levels", "overtopping")})
        unsearched = [part for part, table in references.limited_parts(dam).items() if table not in ledger.tables]
        ledger.run(checks.job(dam.risk.tolerable, unsearched, found))


def _default_flood(ledger: Ledger, dam: Dam, plan: Plan) -> str | None:
    """The one adopted for the rarest role; or else, the one that reaches the crest most often."""
    names = [name for name, flood in dam.floods.items() if not isinstance(flood, GivenFlood)]
    names = [name for name in names if isinstance(dam.floods[name], RainFlood) or not dam.risk.storms]
    if len(names) < 2:
        return next(iter(names), None)
    roles = sorted(plan.requirements, key=lambda role: -plan.requirements[role].return_period_yr)
    # A role that adopts nothing is governed by the worst flood, whatever a more frequent role adopts.
    chosen = next((adopted for role in roles if (adopted := dam.adopt.get(role)) in (None, *names)), None)
    if chosen is None:
        tables = ledger.stored_tables()
        crests = [
            row for row in tables.rows("thresholds") if (row["level"], row["scenario"]) == ("crest", BASE_SCENARIO)
        ]
        routings = [row for row in tables.rows("routings") if row["estimate"] == "central"]
        peaks_m = {name: max(row["peak_level_m"] for row in routings if row["flood"] == name) for name in names}
        crests = [row for row in crests if row["flood"] in names]
        chosen = min(crests, key=lambda row: (row["return_period_yr"], -peaks_m[row["flood"]]))["flood"]
    text = "The probability of overtopping is that of '{flood}'. `risk.flood` would name another."
    ledger.findings.append(info("risk.flood_chosen", text, flood=chosen).at(key="risk"))
    return chosen


def _present(ledger: Ledger, names: dict[str, str]) -> dict[str, TableRef]:
    return {key: ledger.tables[name] for key, name in names.items() if name in ledger.tables}


def _inputs(ledger: Ledger, dam: Dam, flood: str | None) -> dict[str, TableRef]:
    """The works, what the flood's hydrographs are made from, and these."""
    own = f"floods.{flood}" if flood else inflow.KEY
    names = {table: f"{own}.{table}" for table in ("fits", "refits", "routings", "thresholds")}
    names |= {key: f"risk.{key}.curve" for key, _, _ in dam.risk.curves()}
    names |= {f"starts.{table}": f"{start_levels.KEY}.{table}" for table in ("days", "months")}
    names |= {f"limits.{part}": table for part, table in references.limited_parts(dam).items()}
    levels = [name for name, record in dam.records.items() if record.variable == "level"]
    if dam.risk.start_level or len(levels) == 1:
        names["observed"] = f"records.{dam.risk.start_level or levels[0]}.sample"
    of_flood = flood_inputs(ledger, flood, dam.floods[flood]) if flood else {}
    return works_inputs(ledger, dam) | wave_inputs(ledger.tables) | of_flood | _present(ledger, names)
