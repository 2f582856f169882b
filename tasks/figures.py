"""The report's figures. They take longer than the routing, so they are stored like any result."""

import threading
from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from resguardo.dam.model import Dam
from resguardo.report.language import Display, current_display, displayed
from resguardo.tasks.job import Inputs, Job, Output, TableRef

_DRAWING = threading.Lock()  # Matplotlib's style is global, and a Dask worker has several threads


@dataclass(frozen=True)
class _Settings:
    dam: Dam
    is_alternative: bool
    display: Display


def job(dam: Dam, tables: Mapping[str, TableRef], is_alternative: bool = False) -> Job[_Settings]:
    """`tables` are the run's, by name. An alternative gets only the figures that the report shows of it."""
    return Job("report", _compute, _Settings(dam, is_alternative, current_display()), dict(tables))


def _compute(settings: _Settings, inputs: Inputs) -> Output:
    from resguardo.report.figures import draw_figures  # Matplotlib is slow to import

    with _DRAWING, displayed(settings.display):
        rows = draw_figures(settings.dam.model_dump(mode="json"), inputs, settings.is_alternative)
    return Output({"figures": pd.DataFrame(rows, columns=["section", "subject", "caption", "svg"], dtype="str")})
