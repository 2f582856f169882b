"""What wind adds to the still level, with the pool at its normal level and in a flood."""

from dataclasses import asdict, dataclass

import pandas as pd

from resguardo.dam.model import Dam
from resguardo.dam.waves import POOLS, Waves
from resguardo.findings import Finding, InputError, error, info
from resguardo.methods.routing.storage import StorageCurve
from resguardo.methods.waves.usbr import ROUGHNESS, wind_waves
from resguardo.tasks.hydraulics import storage_of
from resguardo.tasks.job import Inputs, Job, Output, TableRef

_NUMBERS = (
    "wind_ms", "mean_depth_m", "height_m", "period_s", "wind_duration_h", "surf_similarity", "setup_m", "runup_m",
    "reserve_m", "total_m",
)  # fmt: skip


@dataclass(frozen=True)
class _Settings:
    waves: Waves
    normal_m: float


def job(dam: Dam, storage: TableRef) -> Job[_Settings]:
    return Job("waves", _compute, _Settings(dam.waves, dam.levels.normal), {"storage": storage})


def _compute(settings: _Settings, inputs: Inputs) -> Output:
    """One row for each pool that the dam file has a wind or an allowance for."""
    waves = settings.waves
    rows = []
    findings: list[Finding] = []
    for pool in POOLS:
        wind_ms, allowance_m = getattr(waves.wind, pool), getattr(waves.allowance, pool)
        row = {"pool": pool, "reserve_m": waves.reserve}
        if allowance_m is not None:
            rows.append({**row, "method": "allowance", "total_m": allowance_m + waves.reserve})
        elif wind_ms is not None:
            assert waves.fetch is not None and waves.slope is not None and waves.facing is not None
            depth_m = waves.depth or _mean_depth_m(storage_of(inputs["storage"]), settings.normal_m, findings)
            result = wind_waves(wind_ms, waves.fetch, depth_m, waves.slope, ROUGHNESS[waves.facing], waves.angle)
            total_m = result.setup_m + result.runup_m + waves.reserve
            given = {"method": waves.method, "wind_ms": wind_ms, "mean_depth_m": depth_m}
            rows.append({**row, **given, **asdict(result), "total_m": total_m})
            text = "Setup and run-up are a USBR/USACE-type estimate, with relations taken from secondary sources."
            findings += [info("waves.estimate", text), *result.findings]
    table = pd.DataFrame(rows, columns=["pool", "method", *_NUMBERS]).astype(dict.fromkeys(_NUMBERS, float))
    unique = {finding.message: finding.at(key="waves") for finding in findings}
    return Output({"waves": table}, list(unique.values()))


def _mean_depth_m(storage: StorageCurve, normal_m: float, findings: list[Finding]) -> float:
    volume_m3, area_m2 = float(storage.volume_m3(normal_m)), storage.mean_area_m2(normal_m, normal_m + 0.01)
    if volume_m3 <= 0 or area_m2 <= 0:
        text = "The storage table gives no mean depth at the normal level. Give `waves.depth`."
        raise InputError(error("waves.no_depth", text).at(key="waves"))
    text = "`waves.depth` is not given, so storage over area at the normal level, {depth:.1f} m, is used."
    findings.append(info("waves.depth_assumed", text, depth=volume_m3 / area_m2))
    return volume_m3 / area_m2
