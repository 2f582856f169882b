"""Stage 7: the report's figures. They take longer than the routing, so they are stored like any result."""

import threading
from collections.abc import Mapping

import pandas as pd

from resguardo.dam.model import Dam
from resguardo.tasks.job import Inputs, Job, Output, TableRef

_DRAWING = threading.Lock()  # Matplotlib's style is global, and a Dask worker has several threads


def job(dam: Dam, tables: Mapping[str, TableRef]) -> Job[Dam]:
    """`tables` are the run's, by name."""
    return Job("report", _compute, dam, dict(tables))


def _compute(dam: Dam, inputs: Inputs) -> Output:
    from resguardo.report.figures import draw_figures  # Matplotlib is slow to import

    with _DRAWING:
        rows = draw_figures(dam.model_dump(mode="json"), inputs)
    return Output({"figures": pd.DataFrame(rows, columns=["section", "subject", "caption", "svg"], dtype="str")})
