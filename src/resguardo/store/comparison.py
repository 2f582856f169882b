"""What differs between two runs of a dam, in the order of the chain."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from resguardo.names import flood_key
from resguardo.store.artefacts import Tables
from resguardo.store.runs import Manifest, Results

Change = dict[str, Any]
_CASE = ("flood", "return_period_yr", "scenario", "estimate")
# What can move the probability of overtopping, by the keys and tables that describe it. `flood` is the one sampled.
_DRIVERS = {
    "frequency": r"flood\.(quantiles|refits|volumes|climate_factor|transfer|days)",
    "hydrographs": r"risk\.(shapes|storms)|flood\.(shape|pattern|storm|losses|basin|network|base_flow)",
    "start": r"risk\.(start_level|season)|routing\.start_level|levels\.normal",
    "works": r"storage|outlets|operation|crest_length|crest_coefficient",
    "gates": r"risk\.gate_failure",
    "crest": r"levels\.crest",
    "sampling": r"risk\.(product|realizations|floods_per_stratum)|random_state|routing\.time_step",
}


def compare_runs(results: Results, before: Manifest, after: Manifest) -> dict[str, Any]:
    """Each change has what identifies it, then `before` and `after`; either is None where there was nothing."""
    old, new = results.tables(before), results.tables(after)

    def changed(table: str, keys: Sequence[str], value: str | int, only: str | None = None) -> list[Change]:
        if old.digests.get(table) == new.digests.get(table):
            return []
        return _changes(_values(old, table, keys, value, only), _values(new, table, keys, value, only), keys)

    def named(
        section: str, ending: str, keys: Sequence[str], value: str | int, only: str | None = None
    ) -> list[Change]:
        names = [name for name in after.settings[f"{section}s"] if name in before.settings[f"{section}s"]]
        return [
            {section: name, **change}
            for name in names
            for change in changed(f"{section}s.{name}.{ending}", keys, value, only)
        ]

    periods_yr = {row["return_period_yr"] for row in new.rows("routings")}
    return {
        "dam": after.dam,
        "before": {"run": before.run, "time": before.time, "status": before.status},
        "after": {"run": after.run, "time": after.time, "status": after.status},
        "files": _mapping_changes(before.inputs, after.inputs, "file"),
        "keys": _key_changes(before, after),
        "versions": version_changes(before.versions, after.versions),
        "annual_maxima": named("record", "sample", ["year"], 1),
        "laws": named("flood", "fits", [], "distribution", only="chosen"),
        "quantiles": [
            change
            for change in named("flood", "quantiles", ["return_period_yr"], 1)
            if change["return_period_yr"] in periods_yr
        ],
        "levels": changed("routings", _CASE, "peak_level_m"),
        "margins": changed("checks", ("check", "role", "scenario", "structure"), "margin", only="governs"),
        **_probabilities(old, new, before, after),
    }


def version_changes(old: Mapping[str, str], new: Mapping[str, str]) -> list[Change]:
    """An earlier release listed fewer libraries, so one that is in a single list is not known to have changed."""
    return [change for change in _mapping_changes(old, new, "name") if change["before"] and change["after"]]


def _probabilities(old: Tables, new: Tables, before: Manifest, after: Manifest) -> dict[str, list[Change]]:
    """Return the yearly probabilities and the causes of overtopping that changed, and what changed them."""

    def changed(table: str, keys: Sequence[str]) -> list[Change]:
        if old.digests.get(table := f"risk.{table}") == new.digests.get(table):
            return []
        then, now = (_values(run, table, keys, "aep", None) for run in (old, new))
        return [change | {"unit": "1/yr"} for change in _changes(then, now, keys)]

    levels, summaries = changed("levels", ("name", "kind", "check")), []
    if levels and all("risk.overtopping" in run for run in (old, new)):
        summaries = [run.rows("risk.overtopping")[0] for run in (old, new)]
    if not summaries or summaries[0]["aep"] == summaries[1]["aep"]:
        return {"probabilities": levels, "causes": [], "drivers": []}
    error = math.hypot(*(summary["standard_error"] or 0 for summary in summaries))
    levels[0]["within_sampling_error"] = abs(summaries[1]["aep"] - summaries[0]["aep"]) < 2 * error
    flood = flood_key(summaries[1]["flood"]) if summaries[1]["flood"] else "risk.inflow"
    names = [change["key"] for change in _key_changes(before, after)]
    names += [name for name in {**old.digests, **new.digests} if old.digests.get(name) != new.digests.get(name)]
    found = {_driver_of(name, flood) for name in names}
    found |= {"frequency"} if summaries[0]["flood"] != summaries[1]["flood"] else set()
    drivers = [{"driver": driver} for driver in _DRIVERS if driver in found]
    causes = [change for change in changed("causes", ("cause",)) if change["cause"] != "wind"]
    causes = causes if any("risk.gate_states" in run for run in (old, new)) else []  # or the flood is the only one
    return {"probabilities": levels, "causes": causes, "drivers": drivers}


def _driver_of(name: str, flood: str) -> str | None:
    own = f"flood{name.removeprefix(flood)}" if name.startswith(f"{flood}.") else name
    return next((driver for driver, pattern in _DRIVERS.items() if re.match(rf"({pattern})(\.|$)", own)), None)


def _key_changes(before: Manifest, after: Manifest) -> list[Change]:
    return _mapping_changes(dict(_flat(before.settings)), dict(_flat(after.settings)), "key")


def _values(
    tables: Tables, table: str, keys: Sequence[str], value: str | int, only: str | None
) -> dict[tuple[Any, ...], tuple[Any, str | None]]:
    """A column, by name or position, with its unit."""
    found = {}
    for row in tables.rows(table) if table in tables else ():
        if (only is None or row[only]) and not row.get("alternative"):
            column = value if isinstance(value, str) else list(row)[value]
            unit = row.get("unit") or {"m3s": "m3/s", "mm": "mm", "m": "m"}.get(column.rpartition("_")[2])
            found[tuple(row[key] for key in keys)] = row[column], unit
    return found


def _changes(
    old: Mapping[tuple[Any, ...], tuple[Any, str | None]],
    new: Mapping[tuple[Any, ...], tuple[Any, str | None]],
    keys: Sequence[str],
) -> list[Change]:
    changes = []
    for key, (_, unit) in {**old, **new}.items():
        before, after = (values[key][0] if key in values else None for values in (old, new))
        if before != after:
            changes.append({**dict(zip(keys, key, strict=True)), "before": before, "after": after, "unit": unit})
    return changes


def _mapping_changes(old: Mapping[str, Any], new: Mapping[str, Any], label: str) -> list[Change]:
    pairs = ((key, old.get(key), new.get(key)) for key in {**old, **new})
    return [{label: key, "before": before, "after": after} for key, before, after in pairs if before != after]


def _flat(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in settings.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value
