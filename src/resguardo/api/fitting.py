"""Fitting one record."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from resguardo.api.reading import read
from resguardo.workspace import Workspace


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
    station_year: str | None = None,
    over_threshold: Mapping[str, Any] | None = None,
    volumes: Mapping[str, Any] | None = None,
    by_month: bool = False,
    area: float | str | None = None,
    service_life: float | None = None,
    transfer: Mapping[str, Any] | None = None,
    climate_factor: float | None = None,
    construction_years: float | None = None,
    diversion_risk: float | None = None,
    record_floods: Iterable[Mapping[str, Any]] = (),
    formula: Mapping[str, Any] | None = None,
    regression: Mapping[str, Any] | None = None,
    fill_from: str | Path | None = None,
    fill_series: str | None = None,
    lang: str | None = None,
    units: str | None = None,
    **reading: Any,
) -> dict[str, Any]:
    """Frequency analysis of one record, which is read as by `read`, with its options.

    Without a `distribution`, the recommended distributions are fitted, and the one that a dam file would use comes
    first. The other arguments are the keys of a flood in a dam file, written the same way: a quantity is a number in
    m³/s, mm or km², or text with its unit. `region` lists the files of other sites, which are read with the same
    options, as are the `sites` of a `regression`, which are named by their files. `diversion_risk` stands for a rule
    set's. `fill_from` and `fill_series` extend the site's own record alone. `lang` and `units` are those of the
    findings' messages; the numbers of the result are always in SI.

    Raises
    ------
    InputError
        If a file cannot be read, or no distribution can be fitted to it.
    """
    from resguardo.flows.display import display_of
    from resguardo.report.language import displayed
    from resguardo.tasks.frequency.command.single_fit import describe_fits

    keys: dict[str, Any] = {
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
        "area": reading.get("basin_area") if area is None and transfer is None else area,
        "service_life": service_life,
        "station_year": station_year,
        "over_threshold": over_threshold,
        "transfer": transfer,
        "climate_factor": climate_factor,
        "construction_years": construction_years,
        "diversion_risk": diversion_risk,
        "record_floods": list(record_floods),
        "formula": formula,
        "regression": regression,
    }
    others = [str(path) for path in ([region] if isinstance(region, str | Path) else region)]
    gauged = {}
    if isinstance(regression, Mapping) and isinstance(regression.get("sites"), Mapping):
        gauged = {str(path): basin for path, basin in regression["sites"].items()}
        keys["regression"] = {**regression, "sites": gauged}
    given = {key: value for key, value in keys.items() if value is not None}
    with displayed(display_of(Workspace.at(Path()), lang, units)):
        records = {str(file): read(file, kind="record", fill_from=fill_from, fill_series=fill_series, **reading)}
        records |= {
            path: read(path, kind="record", **reading)
            for path in dict.fromkeys([*others, *gauged])
            if path not in records
        }
        return describe_fits(records, others, reading, given, list(return_periods))
