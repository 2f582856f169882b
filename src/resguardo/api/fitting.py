"""Fitting one record."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from resguardo.api.reading import read


def fit(
    file: str | Path,
    *,
    distribution: str | None = None,
    estimator: str | None = None,
    return_periods: Iterable[float] = (),
    compare: str | Iterable[str] | None = None,
    confidence: float | None = None,
    plotting_position: str | None = None,
    history: Mapping[str, Any] | None = None,
    psf: str | Path | None = None,
    regional_skew: Mapping[str, Any] | None = None,
    low_outlier_threshold: float | str | None = None,
    region: Iterable[str | Path] = (),
    volumes: Mapping[str, Any] | None = None,
    by_month: bool = False,
    area: float | str | None = None,
    service_life: float | None = None,
    **reading: Any,
) -> dict[str, Any]:
    """Frequency analysis of one record, which is read as by `read`, with its options.

    Without a `distribution`, the recommended laws are fitted, and the one that a dam file would use comes first.
    The other arguments are the keys of a flood in a dam file, written the same way: a quantity is a number in m³/s,
    mm or km², or text with its unit. `region` lists the files of other sites, which are read with the same options.

    Raises
    ------
    InputError
        If a file cannot be read, or no law can be fitted to it.
    """
    from resguardo.flows.single_fit import describe_fits

    keys = {
        "distribution": distribution,
        "estimator": estimator,
        "compare": compare if compare is None or isinstance(compare, str) else list(compare),
        "confidence": confidence,
        "plotting_position": plotting_position,
        "history": history,
        "psf": psf and str(psf),
        "regional_skew": regional_skew,
        "low_outlier_threshold": low_outlier_threshold,
        "volumes": volumes,
        "by_month": by_month,
        "area": area or reading.get("basin_area"),
        "service_life": service_life,
    }
    paths = [file, *([region] if isinstance(region, str | Path) else region)]
    records = {str(path): read(path, **reading) for path in paths}
    given = {key: value for key, value in keys.items() if value is not None}
    return describe_fits(records, reading, given, list(return_periods))
