"""The wind, fetch and depth that each wave method takes at each pool. None of them needs the routing."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from resguardo.dam.model import Dam
from resguardo.dam.waves.waves import METHODS, Method, Waves
from resguardo.dam.waves.wind import Pool
from resguardo.findings import N_, Finding, error, errors_among, info, neutral, unknown_name, unsafe
from resguardo.methods import Array
from resguardo.methods.routing.storage import StorageCurve
from resguardo.methods.waves import fetch
from resguardo.records.series import VARIABLES
from resguardo.tasks.job import Inputs, Job, Output, TableRef
from resguardo.tasks.routing.works import storage_of
from resguardo.tasks.tables import table_of
from resguardo.tasks.waves.allowance import WaveSettings, of_pool, parapet_height_m, rise_of, unrouted_levels_m
from resguardo.tasks.waves.design_wind import design_wind

_NUMBERS = ("wind_ms", "wind_period_yr", "fetch_km", "straight_fetch_km", "azimuth_deg", "mean_depth_m")
_COLUMNS = ("pool", "method", "wind_from", "fetch_from", "is_complex", *_NUMBERS)


@dataclass(frozen=True)
class _Settings:
    site: WaveSettings
    normal_m: float
    levels_m: Mapping[str, float]


@dataclass(frozen=True)
class _Fan:
    """Rays from left to right, about a central one that points upwind. A given fetch is a fan of one."""

    origin: str
    rays_km: Array
    straight_km: float
    azimuth_deg: float | None = None


def problems(dam: Dam) -> Iterator[Finding]:
    """Where `waves` and the rest of the dam file do not agree."""
    waves, site = dam.waves, WaveSettings.of(dam)
    if waves.parapet and not parapet_height_m(dam):
        text = N_("A parapet needs its top, above the crest. Give `levels.parapet_top`.")
        yield error("dam.missing_key", text).at(key="waves.parapet")
    if waves.nc972.category not in (None, site.category):
        text = N_("This differs from `criteria.category`, {category}. Remove it.")
        yield error("dam.invalid", text, category=site.category).at(key="waves.nc972.category")
    if (record := waves.wind.record) is not None:
        if record not in dam.records:
            yield unknown_name("dam.unknown_name", record, dam.records).at(key="waves.wind.record")
        elif VARIABLES[dam.records[record].variable].quantity != "wind":
            text = N_("'{record}' does not hold wind. Name a record of `max_wind` or `wind`.")
            yield error("dam.wrong_record", text, record=record).at(key="waves.wind.record")
    if not waves.windy_pools:
        return
    if site.category is None and (site.method == "nc972" or waves.wind.standard):
        text = N_("NC 972-1 needs the dam's category under that standard, I to IV. Give `waves.nc972.category`.")
        yield error("dam.missing_key", text).at(key="waves.nc972.category")
    if site.method != "nc972":
        return
    if site.bed_m is None or site.bed_m >= dam.levels.normal:
        text = N_("NC 972-1 needs the depth at the dam. Give `levels.bed`, below the normal level.")
        yield error("dam.missing_key", text).at(key="levels.bed")
    if dam.material != "embankment":
        text = N_("NC 972-1 is written for embankments, and this dam is of concrete.")
        yield neutral("waves.outside_scope", text).at(key="waves.method")
    if parapet_height_m(dam) and not waves.parapet:
        text = N_("The parapet is taken as straight, which raises the run-up most. Give `waves.parapet`.")
        yield info("waves.parapet_assumed", text).at(key="waves.parapet")


def job(dam: Dam, inputs: Mapping[str, TableRef]) -> Job[_Settings]:
    """`inputs` are `storage`, the `sweep.<pool>` of each shoreline, and the `winds` of a record."""
    return Job("exposure", _compute, _Settings(WaveSettings.of(dam), dam.levels.normal, unrouted_levels_m(dam)), inputs)


def _compute(settings: _Settings, inputs: Inputs) -> Output:
    site, waves = settings.site, settings.site.waves
    depth_m, assumed = mean_depth_m(waves, storage_of(inputs["storage"]), settings.normal_m)
    findings = [] if site.method == "nc972" else assumed
    can_run = {"usbr": depth_m, "mexico": depth_m, "nc972": site.bed_m is not None}
    rows, rays = list[dict[str, Any]](), list[dict[str, Any]]()
    for pool in waves.windy_pools:
        fans = {method: _fan(waves, pool, method, inputs) for method in METHODS}
        is_complex = _is_complex(waves, fans["nc972"])
        for method in filter(can_run.get, METHODS):
            fan = fans[method]
            wind, on_wind = design_wind(site, pool, method, is_complex, fans["nc972"].azimuth_deg, inputs)
            row = {"pool": pool, "method": method, **vars(wind), **_fetch(fan, method)}
            row |= {"is_complex": is_complex} if method == "nc972" else {"mean_depth_m": depth_m}
            rows.append(row)
            if method == site.method:
                refusals = errors_among(rise_of(site, row, settings.levels_m[pool]).findings)
                findings += [*on_wind, *_on_fetch(waves, pool, method, fan), *(of_pool(pool, one) for one in refusals)]
                rays += _ray_rows(pool, fan)
    tables = {"exposure": table_of(rows, _COLUMNS, flags=("is_complex",))}
    if rays:
        tables["rays"] = table_of(rays)
    return Output(tables, list({finding.message: finding.at(key="waves") for finding in findings}.values()))


def mean_depth_m(waves: Waves, storage: StorageCurve, normal_m: float) -> tuple[float | None, list[Finding]]:
    if waves.depth:
        return waves.depth, []
    volume_m3, area_m2 = float(storage.volume_m3(normal_m)), storage.mean_area_m2(normal_m, normal_m + 0.01)
    if volume_m3 <= 0 or area_m2 <= 0:
        text = N_("The storage table gives no mean depth at the normal level. Give `waves.depth`.")
        return None, [error("waves.no_depth", text)]
    text = N_("`waves.depth` is not given, so storage over area at the normal level, {depth:.1f} m, is used.")
    return volume_m3 / area_m2, [info("waves.depth_assumed", text, depth=volume_m3 / area_m2)]


def _fan(waves: Waves, pool: Pool, method: Method, inputs: Inputs) -> _Fan:
    """The rays that the method asks for, as far as the dam file has them."""
    if fetch_km := getattr(waves.fetch, pool):
        return _Fan("given", np.array([fetch_km]), fetch_km)
    if given := getattr(waves.rays, pool):
        rays_km, central_km = np.array(given), given[len(given) // 2]
        if method == "nc972" and len(given) == len(fetch.SAVILLE_FAN_DEG):
            return _Fan("rays", np.interp(fetch.NC972_FAN_DEG, fetch.SAVILLE_FAN_DEG, rays_km), central_km)
        if method == "nc972":
            return _Fan("rays", rays_km, central_km)
        is_saville = method == "mexico" and len(given) == len(fetch.SAVILLE_FAN_DEG)
        return _Fan("rays", rays_km if is_saville else np.array([max(given)]), max(given))
    sweep = fetch.Sweep(inputs[f"sweep.{pool}"]["length_km"].to_numpy())
    azimuth_deg, straight_km = sweep.longest_deg, float(sweep.lengths_km.max())
    if method == "nc972":
        rays_km = sweep.over_narrow_headlands().rays_km(azimuth_deg, fetch.NC972_FAN_DEG)
        return _Fan("shoreline", rays_km, straight_km, azimuth_deg)
    if method == "mexico":
        azimuth_deg = sweep.saville_deg
        return _Fan("shoreline", sweep.rays_km(azimuth_deg, fetch.SAVILLE_FAN_DEG), straight_km, azimuth_deg)
    return _Fan("shoreline", np.array([straight_km]), straight_km, azimuth_deg)


def _is_complex(waves: Waves, fan: _Fan) -> bool:
    return waves.nc972.configuration == "complex" if fan.origin == "given" else fetch.is_complex(fan.rays_km)


def _fetch(fan: _Fan, method: Method) -> dict[str, Any]:
    reduce = fetch.nc972_fetch_km if method == "nc972" else fetch.saville_fetch_km
    return {
        "fetch_from": fan.origin,
        "fetch_km": fan.straight_km if len(fan.rays_km) == 1 else reduce(fan.rays_km),
        "straight_fetch_km": fan.straight_km,
        "azimuth_deg": fan.azimuth_deg,
    }


def _ray_rows(pool: Pool, fan: _Fan) -> Iterator[dict[str, Any]]:
    offsets_deg = {1: np.zeros(1), 7: fetch.NC972_FAN_DEG, 15: fetch.SAVILLE_FAN_DEG}[len(fan.rays_km)]
    if fan.origin == "shoreline" or len(fan.rays_km) > 1:
        for offset_deg, length_km in zip(offsets_deg, fan.rays_km, strict=True):
            azimuth_deg = np.nan if fan.azimuth_deg is None else (fan.azimuth_deg + offset_deg) % 360
            yield {"pool": pool, "offset_deg": offset_deg, "azimuth_deg": azimuth_deg, "length_km": length_km}


def _on_fetch(waves: Waves, pool: Pool, method: Method, fan: _Fan) -> Iterator[Finding]:
    given = getattr(waves.rays, pool) or []
    if given and len(fan.rays_km) == 1:
        text = N_("This wave method takes a straight fetch from these rays: the longest, {fetch:.2f} km.")
        yield info("waves.longest_ray", text, fetch=fan.straight_km)
    elif given and len(given) != len(fan.rays_km):
        yield info("waves.rays_interpolated", "The seven rays of NC 972-1 are interpolated among the fifteen given.")
    if method == "nc972" and given and max(given) > fan.straight_km:
        text = N_(
            "The central ray, {central:.2f} km, is not the longest, {longest:.2f} km. NC 972-1 lays the fetch along "
            "the longest line of open water. Centre the rays on it."
        )
        yield unsafe("waves.rays_off_centre", text, central=fan.straight_km, longest=max(given))
    if fan.origin == "shoreline" and not waves.angle:
        text = N_(
            "The waves are taken to meet the dam square on, whatever the direction of the fetch. See `waves.angle`."
        )
        yield info("waves.square_on", text)
