"""Fitting one record."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from resguardo.api.reading import read


def fit(
    file: str | Path,
    *,
    distribution: str | None = None,
    estimator: str | None = None,
    return_periods: Iterable[float] = (),
    **reading: Any,
) -> dict[str, Any]:
    """Frequency analysis of one record, which is read as by `read`, with its options.

    Without a `distribution`, every law is fitted, and the one that a dam file would use comes first.

    Raises
    ------
    InputError
        If the file cannot be read, or no law can be fitted to it.
    """
    from resguardo.flows.single_fit import describe_fits

    return describe_fits(read(file, **reading), str(file), distribution, estimator, list(return_periods))
