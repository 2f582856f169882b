"""Runs the Great Expectations suites of config/expectations, and words what fails.

Each expectation carries its finding: `severity`, `meta.code`, and a `description` whose {fields} are
columns of the failing row or parameters of the suite.
"""

import json
import os
from collections.abc import Callable, Mapping, Sequence
from importlib import resources
from typing import Any

import numpy as np
import pandas as pd

from resguardo.findings import Finding, Severity
from resguardo.records.sheet import at_most

_SEVERITIES: dict[str, Severity] = {"critical": "error", "warning": "warning", "info": "info"}
_MOST_WORDED = 1000


def validate_table(
    table: pd.DataFrame,
    suites: Sequence[str],
    parameters: Mapping[str, Any] | None = None,
    describe: Callable[[dict[str, Any]], dict[str, Any]] = dict,
) -> list[Finding]:
    """Findings for the rows that fail, placed by their `file` and `line` columns.

    Expectations on a column that the table lacks are for its optional columns, and are left out.
    `describe` may add fields to a failing row before it is worded.
    """
    expectations = [
        expectation
        for suite in suites
        for expectation in _suite(suite)["expectations"]
        if _columns(expectation) <= set(table.columns)
    ]
    findings = []
    for expectation, rows in zip(expectations, _failing_rows(table, expectations, parameters), strict=True):
        shown = rows if len(rows) <= _MOST_WORDED else [*rows[:_MOST_WORDED], rows[-1]]
        failing = [{**(parameters or {}), **describe(row)} for row in table.iloc[shown].to_dict("records")]
        findings += at_most([_finding(expectation, row) for row in failing], total=len(rows))
    return findings


def _suite(name: str) -> dict[str, Any]:
    text = (resources.files("resguardo.config") / "expectations" / f"{name}.json").read_text(encoding="utf-8")
    suite: dict[str, Any] = json.loads(text)
    return suite


def _columns(expectation: dict[str, Any]) -> set[str]:
    arguments = expectation["kwargs"]
    single = {arguments[name] for name in ("column", "column_A", "column_B") if name in arguments}
    return single | set(arguments.get("column_list", ()))


def _failing_rows(
    table: pd.DataFrame, expectations: list[dict[str, Any]], parameters: Mapping[str, Any] | None
) -> list[list[int]]:
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    import great_expectations as gx  # takes seconds, so a run that finds everything cached never imports it
    from great_expectations.data_context.types import base

    # A context shared between threads returns wrong counts without raising, so each validation has its own.
    config = base.DataContextConfig(
        store_backend_defaults=base.InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        progress_bars=base.ProgressBarsConfig(globally=False),
        analytics_enabled=False,
    )
    context = gx.get_context(project_config=config, mode="ephemeral")
    numbered = [{**expectation, "meta": {"number": number}} for number, expectation in enumerate(expectations)]
    suite = gx.ExpectationSuite(name="resguardo", expectations=json.loads(json.dumps(numbered)))
    asset = context.data_sources.add_pandas("files").add_dataframe_asset("table")
    batch = asset.add_batch_definition_whole_dataframe("whole").get_batch({"dataframe": table.reset_index(drop=True)})
    outcome = batch.validate(suite, result_format="COMPLETE", expectation_parameters=dict(parameters or {}))

    rows: dict[int, list[int]] = {}
    for result in outcome.results:
        assert result.expectation_config is not None
        failing = result.result.get("unexpected_index_list") or []
        if not result.success and not failing:  # how Great Expectations reports that it could not run one
            raise RuntimeError(f"{result.expectation_config.type} did not run: {result.exception_info}")
        rows[result.expectation_config.meta["number"]] = sorted(failing)
    return [rows[number] for number in range(len(expectations))]


def _finding(expectation: dict[str, Any], row: dict[str, Any]) -> Finding:
    template = expectation["description"]
    values = {
        name: value.item() if isinstance(value, np.generic) else value
        for name, value in row.items()
        if f"{{{name}}}" in template or f"{{{name}:" in template
    }
    line = int(row["line"]) if pd.notna(row.get("line")) else None
    file = row["file"] if pd.notna(row.get("file")) else None
    return Finding(_SEVERITIES[expectation["severity"]], expectation["meta"]["code"], template, values, file, line)
