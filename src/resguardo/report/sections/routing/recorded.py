"""The highest pools of a routed record, beside those of the design floods."""

from collections.abc import Mapping
from typing import Any

from resguardo.findings import phrase
from resguardo.names import flood_table
from resguardo.report import words
from resguardo.report.grid import optional
from resguardo.report.language import say
from resguardo.store.artefacts import Tables


def pools_beside_design(flood: str, tables: Tables, levels: Mapping[str, Any]) -> dict[str, Any]:
    """Return the rows of the table, highest first, and its columns. Each scenario has a column of levels."""
    cases = [case for case in tables.rows("cases") if case["standing"] == "counts"]
    scenarios = list(dict.fromkeys(case["scenario"] for case in cases if case["flood"] == flood))
    marks = {say("Crest"): levels["crest"], say("Maximum flood level"): levels["max_flood"]}
    rows = {
        name: {"what": name, **dict.fromkeys(range(len(scenarios)), level_m)}
        for name, level_m in marks.items()
        if level_m is not None
    }
    designed = [case for case in cases if flood_table(case["flood"], "pools") not in tables]
    pools: list[tuple[str, dict[str, Any]]] = [
        (say("Role {role}", role=words.role(case["role"])), {**case, "peak_level_m": case["checked_level_m"]})
        for case in sorted(designed, key=lambda case: (case["checked_level_m"], case["peak_inflow_m3s"]))
    ]
    pools += [(say("Flood of {date}", date=pool["date"]), pool) for pool in tables.rows(flood_table(flood, "pools"))]
    for name, pool in (pair for pair in pools if pair[1]["scenario"] in scenarios):
        row = rows.setdefault(name, {"what": name, "is_checked": pool.get("is_checked")})
        row[column := scenarios.index(pool["scenario"])] = pool["peak_level_m"]
        if column == 0:
            row["peak_inflow_m3s"] = pool["peak_inflow_m3s"]
    ranked = sorted(
        rows.values(), key=lambda row: (round(row.get(0, 0), 2), row.get("peak_inflow_m3s", 0)), reverse=True
    )
    columns: list[tuple[Any, ...]] = [
        (phrase("Flood or level"), "what"),
        (phrase("Peak inflow, m³/s"), optional("peak_inflow_m3s"), 4),
    ]
    columns += [
        (phrase("Level in {scenario}, m", scenario=scenario), [row.get(number) for row in ranked])
        for number, scenario in enumerate(scenarios)
    ]
    return {"rows": [{"is_checked": False, **row} for row in ranked], "columns": columns}
