"""A small pool of made-up records. A dam gets those that its other sections name."""

import json
from functools import cache

import numpy as np
import pandas as pd

from whole_dams.drawing import BASIN_KM2, File, Table, peak_m3s, walk

SITES_KM2 = {"site_a": 40, "site_b": 70, "site_c": 160, "site_d": 300, "site_e": 520, "site_f": 25}
_DAYS = pd.date_range("1999-10-01", "2020-09-30")


def gumbel_variates(seed, years=40):
    """Reduced variates at their plotting positions, shuffled."""
    return np.random.default_rng(seed).permutation(-np.log(-np.log((np.arange(years) + 0.5) / years)))


@cache
def _maxima(header, mode, scale, seed):
    return Table(year=range(1981, 2021), **{header: (mode + scale * gumbel_variates(seed)).round(1)}).file


@cache
def _daily(header, mode, scale, seed, recession):
    """Each year has its largest event in February, and three lesser ones."""
    random = np.random.default_rng(seed)
    values = random.uniform(1, 3, len(_DAYS))
    for year, largest in enumerate(mode + scale * gumbel_variates(1)[-21:]):
        for day, share in ((130, 1), (40, 0.6), (190, 0.45), (300, 0.3)):
            start, size = 365 * year + day + random.integers(20), largest * share * random.uniform(0.9, 1.1)
            values[start : start + len(recession)] += size * np.array(recession)
    return Table(date=_DAYS.strftime("%Y-%m-%d"), **{header: values.round(1)}).file


def _levels(site):
    days = _DAYS[-1100:]
    drawdown = 1 - np.cos(np.arange(len(days)) * 2 * np.pi / 365)
    return Table(date=days.strftime("%Y-%m-%d"), level_m=site.normal - drawdown.round(2))


def polygon(*corners):
    return File(json.dumps({"type": "Polygon", "coordinates": [[*corners, corners[0]]]}), "geojson")


def _edits(d):
    reason = "The gauge was moved."
    return {
        "exclude": d.maybe([{"date": 1990, "reason": reason}], 0.05),
        "correct": d.maybe([{"date": 1995, "value": "120 m3/s", "reason": reason}], 0.05),
        "adjust": d.maybe([{"before": 1988, "factor": 1.1, "reason": reason}], 0.05),
        "basin_area": d.maybe(float(BASIN_KM2), 0.1),
        "neighbours": d.maybe(["site_b", "site_c"], 0.05),
        "fill_from": d.maybe("daily", 0.04),
    }


def _basin_rain(d):
    x, y = 500_000, 4_400_000
    outline = polygon([x, y], [x + 10_000, y], [x + 10_000, y + 10_000], [x, y + 10_000])
    placed = {"north_rain": {"at": [x + 4000, y + 9000]}, "south_rain": {"at": [x + 6000, y + 3000]}}
    mapped = {"north_rain": {"weight": 0.4, "on_map": 900.0}, "south_rain": {"weight": 0.6, "on_map": 800.0}}
    bands = [{"between": [750.0, 850.0], "area": 55.0}, {"between": [850.0, 950.0], "area": 45.0}]
    return d.one(
        {"method": "mean", "gauges": list(placed), "fill": d.maybe("normal_ratio")},
        {"method": d.one("thiessen", "inverse_distance"), "gauges": placed, "outline": outline},
        {"method": "kriging", "gauges": placed, "outline": outline, "range": d.maybe(12.0, 0.7)},
        {"method": "isohyets", "gauges": mapped, "isohyets": bands},
    )


def _site(name):
    size, seed = (SITES_KM2[name] / BASIN_KM2) ** 0.6, SITES_KM2[name]
    path = _maxima("peak_m3s", 100 * size * (1 + seed % 7 / 50), 33 * size, seed)
    return lambda d, site: {"variable": "peak_flow", "path": path}


def _rain_gauge(seed):
    return lambda d, site: {
        "variable": "daily_rain",
        "path": _daily("rain_mm", 50, 13, seed, (0.2, 1, 0.3)),
        "year_start": 10,
    }


_POOL = {
    "gauged": lambda d, site: {"variable": "peak_flow", "path": _maxima("peak_m3s", 100, 33, 1), **_edits(d)},
    "daily": lambda d, site: {
        "variable": "daily_flow",
        "path": _daily("flow_m3s", float(peak_m3s(1.58)) / 2, 16, 1, (0.3, 1, 0.5, 0.2, 0.1)),
        "peak_factor": 2.0,
        "inflow": None if "daily" in _words_in(site.dam["floods"], site.dam.get("risk")) else d.maybe(False, 0.5),
    },
    "pluviometer": lambda d, site: {"variable": "max_rain", "path": _maxima("rain_mm", 50, 13, 2)},
    "north_rain": _rain_gauge(3),
    "south_rain": _rain_gauge(4),
    "areal": lambda d, site: {"variable": "max_rain", "basin_rain": _basin_rain(d)},
    "anemometer": lambda d, site: {"variable": "max_wind", "path": _maxima("wind (m/s)", 15, 2, 5)},
    "pool": lambda d, site: {"variable": "level", "path": _levels(site)},
    **{name: _site(name) for name in SITES_KM2},
}


def _words_in(*sections):
    return {word for path, value in walk([*sections]) for word in (*path, value) if isinstance(word, str)}


def records(d, site):
    drawn = {}
    while True:
        words = _words_in(site.dam, drawn)
        if not (lacking := [name for name in _POOL if name in words and name not in drawn]):
            return drawn
        drawn |= {name: _POOL[name](d, site) for name in lacking}
