"""The probability of overtopping by each frequency curve of a dam, side by side."""

from collections.abc import Mapping

from resguardo.tasks.job import Inputs, Job, Output, TableRef
from resguardo.tasks.tables import table_of

_SHOWN = ("flood", "aep", "lower", "upper", "bound", "standard_error")


def job(counted: list[bool], summaries: list[TableRef]) -> Job[list[bool]]:
    """`summaries` are the table `overtopping` of each, with the one that governs first."""
    inputs: Mapping[str, TableRef] = {str(index): summary for index, summary in enumerate(summaries)}
    return Job("risk_floods", _compute, counted, inputs, key="risk")


def _compute(counted: list[bool], inputs: Inputs) -> Output:
    rows = (
        {key: inputs.rows(str(index))[0][key] for key in _SHOWN} | {"counts": counts, "governs": index == 0}
        for index, counts in enumerate(counted)
    )
    return Output({"floods": table_of(rows)})
