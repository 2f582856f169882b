"""What wind adds to the still level, with the pool at its normal level and under the design flood.

The table `waves` has one row for each pool, by the governing method, and `wave_methods` has a row for every method.
`wave_overtopping` has the discharge over the crest. These depend on the level, so this stage follows the routing.
For another wind or level, see `WaveModel` in `allowance`.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from resguardo.dam.model import Dam
from resguardo.dam.rules.plan import OvertoppingRule, Plan
from resguardo.dam.rules.rule_set import BASE_SCENARIO, FreeboardRule
from resguardo.dam.waves.method import Exposure, Rise
from resguardo.dam.waves.wind import POOLS
from resguardo.findings import N_, Finding, errors_among, info, joined, to_json
from resguardo.tasks.job import Inputs, Job, Output, TableRef
from resguardo.tasks.tables import table_of
from resguardo.tasks.waves.allowance import (
    WaveModel,
    WaveSettings,
    of_pool,
    rise_of,
    settled_crest_m,
    unrouted_levels_m,
)

_NUMBERS = (
    "level_m", "wind_ms", "fetch_km", "mean_depth_m", "height_m", "period_s", "wind_duration_h", "surf_similarity",
    "setup_m", "runup_m", "reserve_m", "total_m",
)  # fmt: skip


@dataclass(frozen=True)
class _Settings:
    site: WaveSettings
    levels_m: Mapping[str, float]
    settled_crest_m: float
    flood_role: str | None  # the first role under which the rule set counts waves
    checks: Mapping[str, list[str]]  # for each pool, the checks that count its waves


def job(dam: Dam, plan: Plan, inputs: Mapping[str, TableRef]) -> Job[_Settings]:
    """The `inputs` are `exposure` and `cases`. There are none if the dam file has no wind."""
    roles = (rule.role for rule in plan.checks if isinstance(rule, FreeboardRule) and rule.waves and rule.role)
    limited = {
        rule.check for rule in plan.checks if isinstance(rule, OvertoppingRule) and rule.method == dam.waves.governing
    }
    rules = [rule for rule in plan.checks if isinstance(rule, FreeboardRule)]
    checks = {str(pool): [*(rule.check for rule in rules if rule.waves == pool), *limited] for pool in POOLS}
    checks["flood"].append("risk.overwash")
    settings = _Settings(WaveSettings.of(dam), unrouted_levels_m(dam), settled_crest_m(dam), next(roles, None), checks)
    return Job("waves", _compute, settings, inputs)


def _compute(settings: _Settings, inputs: Inputs) -> Output:
    site, waves = settings.site, settings.site.waves
    routed_m = _routed_level_m(settings.flood_role, inputs)
    levels_m = {**settings.levels_m, **routed_m}
    rows: list[dict[str, Any]] = []
    discharges: list[dict[str, Any]] = []
    found: dict[str, list[Finding]] = {}
    for (pool, method), exposure in WaveModel.of(site, inputs).exposures.items():
        rise = rise_of(site, exposure, levels_m[pool])
        rows.append(_row(site, exposure, levels_m[pool], rise))
        if rise.overtopping and pool in ("normal", *routed_m):  # a flood that is not routed has no true level
            discharges.append(_discharge_row(pool, levels_m[pool], settings.settled_crest_m, rise))
        if method == waves.governing:
            found[pool] = list(rise.findings)
            if rise.overtopping and waves.methods[method].discharge_limit_ls_m is None:
                # With a limit, its check raises these as doubts. Without one, no check depends on the discharge.
                found[pool] += [finding.erring("neutral").at(key="waves") for finding in rise.overtopping.findings]
    governing = [row for row in rows if row["governs"]]
    for pool in POOLS:
        if (allowance_m := getattr(waves.allowance, pool)) is not None:
            total = {"reserve_m": waves.reserve, "total_m": allowance_m + waves.reserve}
            governing.append({"pool": pool, "method": "allowance", **total})
    governing.sort(key=lambda row: POOLS.index(row["pool"]))
    tables = {"waves": table_of(governing, ("pool", "method", *_NUMBERS), texts=("pool", "method"))}
    if rows:
        tables["wave_methods"] = table_of(rows, texts=("crest_ratio_from",), flags=("is_complex",))
    if discharges:
        tables["wave_overtopping"] = table_of(discharges)
    for name, own in waves.methods.items():
        own_rows = [row for row in governing if row["method"] == name]
        tables |= {table: table_of(made) for table, made in own.tables(own_rows)}
    return Output(tables, [*_once(found, settings.checks), *_on_others(rows)])


def _routed_level_m(role: str | None, inputs: Inputs) -> dict[str, float]:
    cases = inputs.rows("cases") if "cases" in inputs else []
    own = [case for case in cases if case["governs"] and (case["role"], case["scenario"]) == (role, BASE_SCENARIO)]
    return {"flood": max(case["checked_level_m"] for case in own)} if own else {}


def _row(site: WaveSettings, exposure: Exposure, level_m: float, rise: Rise) -> dict[str, Any]:
    """Make a row of `wave_methods`. If the method refuses this dam, the row has the reason and no results."""
    refusals = errors_among(rise.findings)
    findings = [*rise.findings, *(rise.overtopping.findings if rise.overtopping else ())]
    remarks = refusals or [finding for finding in findings if finding.severity == "warning"]
    row = {**exposure, "governs": rise.method == site.waves.governing, "level_m": level_m}
    row["wording"] = to_json(joined((one.words for one in remarks), " ")) if remarks else ""
    if refusals:
        return row
    sums = {"runup_m": rise.runup_m, "reserve_m": site.waves.reserve, "total_m": rise.height_m + site.waves.reserve}
    return {**row, **rise.details, **sums}


def _discharge_row(pool: str, level_m: float, crest_m: float, rise: Rise) -> dict[str, Any]:
    return {
        "pool": pool,
        "method": rise.method,
        "level_m": level_m,
        "clearance_m": crest_m - level_m - rise.setup_m,
        "discharge_ls_m": rise.discharge_ls_m(crest_m - level_m),
    }


def _once(found: Mapping[str, list[Finding]], checks: Mapping[str, list[str]]) -> Iterator[Finding]:
    """Report a finding once if it holds for both pools. Every other finding names its pool."""
    shared = [finding for finding in found.get("normal", []) if finding in found.get("flood", [])]
    yield from (finding.touching(*checks["normal"], *checks["flood"]) for finding in shared)
    for pool, findings in found.items():
        yield from (of_pool(pool, finding).touching(*checks[pool]) for finding in findings if finding not in shared)


def _on_others(rows: list[dict[str, Any]]) -> Iterator[Finding]:
    """Add a note if a method that does not govern needs over 0.1 m more freeboard."""
    totals_m = {row["pool"]: row["total_m"] for row in rows if row["governs"] and "total_m" in row}
    excesses = [
        (row["total_m"] - totals_m[row["pool"]], row["method"])
        for row in rows
        if "total_m" in row and row["pool"] in totals_m
    ]
    if excesses and max(excesses)[0] > 0.1:
        text = N_("The method `{method}`, which does not govern, asks for up to {excess:.2f} m more freeboard.")
        yield info("waves.other_method_higher", text, method=max(excesses)[1], excess=max(excesses)[0]).at(
            key="waves.method"
        )
