"""The outline of the dam in the cross-section. If the dam file gives none, one that is typical of its type is used."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from resguardo.methods import Array

# Each has the upstream slope, the ratio of crest width to height, and the downstream slope.
_TYPICAL = {
    "earthfill": (3.0, 0.30, 2.5),
    "rockfill": (2.0, 0.25, 1.6),
    "concrete_gravity": (0.0, 0.12, 0.8),
    "concrete_arch": (0.0, 0.07, 0.2),
}


@dataclass(frozen=True)
class Shape:
    """Each row holds x, which grows downstream, and a level. `name` names the section if the dam file gives it."""

    corners_m: Array
    name: str | None = None

    @property
    def base_m(self) -> float:
        return float(self.corners_m[:, 1].min())

    def faces_m(self, level_m: float) -> tuple[float, float]:
        """Return the x at which a level meets the upstream face, and that of the downstream face."""
        level_m = float(np.clip(level_m, self.base_m, self.corners_m[:, 1].max()))
        edges = zip(self.corners_m, np.roll(self.corners_m, 1, axis=0), strict=True)
        met_m = [
            float(x0 + (x1 - x0) * (level_m - z0) / (z1 - z0))
            for (x0, z0), (x1, z1) in edges
            if z0 != z1 and min(z0, z1) <= level_m <= max(z0, z1)
        ]
        return min(met_m), max(met_m)


def shape_of(dam: Mapping[str, Any]) -> Shape:
    """Choose the outline. A section that stops below the crest is not used, because it would not show the freeboard."""
    levels = dam["levels"]
    crest_m = levels["crest"]
    for name, section in dam["sections"].items() if dam["type"].startswith("concrete") else ():
        corners_m = np.array(section["polygon"], dtype=float)
        if corners_m[:, 1].max() > crest_m - 0.05:
            return Shape(corners_m, name)
    height_m = (dam["height"] or 6 * (crest_m - levels["normal"])) if levels["bed"] is None else crest_m - levels["bed"]
    upstream, width, downstream = _TYPICAL[dam["type"]]
    upstream = upstream if dam["waves"]["slope"] is None else dam["waves"]["slope"]
    # The coordinates are shares of the height, measured from the upstream edge of the crest.
    depth = np.linspace(0, 1, 41)
    front, back = -upstream * depth, width + downstream * depth
    if dam["type"] == "concrete_gravity":
        back = np.maximum(width, downstream * depth)
    if dam["type"] == "concrete_arch":
        bulge = 0.1 * np.sin(np.pi * depth**1.2 * 0.8)
        front, back = front - bulge, back - 1.3 * bulge
    x_m = height_m * np.concatenate([front[::-1], back])
    return Shape(np.column_stack([x_m, crest_m - height_m * np.concatenate([depth[::-1], depth])]))
