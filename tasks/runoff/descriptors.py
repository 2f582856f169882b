"""The descriptors of a basin, from the measurements in the dam file."""

from collections.abc import Iterator

import numpy as np

from resguardo.dam.runoff.descriptors import Measured
from resguardo.findings import N_, Finding, error, neutral
from resguardo.methods.runoff import descriptors

_FEWEST_READINGS = 100


def descriptor_row(measured: Measured, area_km2: float, stream_km: float | None) -> dict[str, float]:
    """Compute the descriptors. A descriptor is NaN if a measurement that it needs is missing."""
    grid, links, left_km2 = measured.grid, measured.streams, measured.left_area
    order, count = descriptors.stream_orders({name: link.to for name, link in links.items()}) if links else (0, 0)
    return {
        "compactness": descriptors.compactness(measured.perimeter or np.nan, area_km2),
        "length_km": measured.length or np.nan,
        "greatest_width_km": measured.width or np.nan,
        "mean_width_km": area_km2 / (measured.length or np.nan),
        "asymmetry": np.nan if left_km2 is None else descriptors.asymmetry(left_km2, area_km2),
        "land_slope": descriptors.land_slope(grid.crossings, grid.lengths, grid.contour_interval) if grid else np.nan,
        "mean_elevation_m": float(np.mean(measured.elevations or np.nan)),
        "sinuosity": (stream_km or np.nan) / (measured.straight_length or np.nan),
        "order": order or np.nan,
        "streams_per_km2": (count or np.nan) / area_km2,
        "drainage_km_per_km2": (sum(link.length for link in links.values()) or np.nan) / area_km2,
    }


def descriptor_findings(measured: Measured, area_km2: float, stream_km: float | None) -> Iterator[Finding]:
    row = descriptor_row(measured, area_km2, stream_km)
    impossible = {
        "perimeter": row["compactness"] < 0.999,
        "left_area": row["asymmetry"] > 2,
        "width": row["greatest_width_km"] < 0.999 * row["mean_width_km"],
        "straight_length": row["sinuosity"] < 1,
    }
    for key in filter(impossible.get, impossible):
        text = N_("No basin of this area and stream has this `measured.{key}`. Check it; a bare length is in km.")
        yield error("dam.implausible", text, key=key)
    if measured.straight_length and not stream_km:
        yield error("dam.missing_key", "The sinuosity needs the length of the stream. Add `channel_length`.")
    counts = {"grid": measured.grid and sum(measured.grid.crossings), "elevations": len(measured.elevations) or None}
    for key, count in counts.items():
        if isinstance(count, int) and count < _FEWEST_READINGS:
            text = N_("`measured.{key}` rests on {count} readings, and is meant for {fewest} or more.")
            yield neutral("basin.coarse_grid", text, key=key, count=count, fewest=_FEWEST_READINGS)
