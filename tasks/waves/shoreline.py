"""The length of open water in every direction from the dam, measured on the outline of its reservoir."""

import numpy as np
import pandas as pd

from resguardo.findings import N_, InputError, error
from resguardo.methods.waves.fetch import STEP_DEG, Sweep
from resguardo.tasks.job import Inputs, Job, Output

_FARTHEST_M = 200  # a location farther than this from the water is a mistake in the coordinates
_OFFSHORE_M = 1  # rays start this far out, so that they do not meet the shore at the dam itself


def job(pool: str, path: str, content: bytes, location: list[float]) -> Job[list[float]]:
    return Job("fetch", _compute, location, files={"outline": content}, key=f"waves.shoreline.{pool}", file=path)


def _compute(location: list[float], inputs: Inputs) -> Output:
    import shapely  # few dams need it

    from resguardo.records.inputs.outline import read_outline

    outline, findings = read_outline(inputs.files["outline"])
    point, afloat = shapely.Point(outline.to_metres(location)[0]), outline.shape.buffer(-_OFFSHORE_M)
    if afloat.is_empty:
        text = N_("The outline is under 2 m wide. Check that its coordinates are in degrees or in metres.")
        raise InputError(error("waves.no_water", text))
    if (distance_m := outline.shape.boundary.distance(point)) > _FARTHEST_M:
        text = N_(
            "`waves.location` is {distance:,.0f} m from the shoreline. Give a point of the dam, "
            "east before north, in the coordinates of this file."
        )
        raise InputError(error("waves.off_the_shore", text, distance=float(distance_m)))
    start_m = shapely.get_coordinates(shapely.shortest_line(afloat, point))[0]
    rings = shapely.get_rings(shapely.get_parts(outline.shape))
    shores_m = [shapely.get_coordinates(ring) - start_m for ring in rings]
    sweep = pd.DataFrame({"azimuth_deg": np.arange(0, 360, STEP_DEG), "length_km": Sweep.of(shores_m).lengths_km})
    shores = [pd.DataFrame(shore, columns=["east_m", "north_m"]).assign(ring=n) for n, shore in enumerate(shores_m)]
    return Output({"sweep": sweep, "shore": pd.concat(shores)}, findings)
