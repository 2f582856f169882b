"""The outline of a basin or a reservoir, from GeoJSON (RFC 7946), in metres."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from resguardo.findings import N_, Finding, InputError, error, info
from resguardo.methods import Array
from resguardo.records.files.packing import unpack
from resguardo.records.files.text import decode

_EQUATOR_M, _ECCENTRICITY_SQUARED = 6_378_137.0, 6.69437999e-3  # WGS 84
_GEOGRAPHIC = re.compile(r"CRS:?(84|83|27)|\D(4326|4258|4269|4267|4230|6365|6318)$")
_MERCATOR = re.compile(r"\D(3857|3785|3395|900913|102100)$")
_WIDEST_DEG = 30
_FARTHEST_M = 1e8
_SMALLEST_M2 = 1000


@dataclass(frozen=True)
class Outline:
    """`shape` has x east and y north, in metres. `centre_deg` is its origin where the file is in degrees."""

    shape: shapely.Polygon | shapely.MultiPolygon
    centre_deg: tuple[float, float] | None

    def to_metres(self, points: ArrayLike) -> Array:
        """Rows of x and y in the file's own coordinates, placed as `shape` is."""
        xy = np.atleast_2d(np.asarray(points, dtype=float))
        if self.centre_deg is None:
            return xy
        if not _are_degrees(xy):
            text = N_("The outline is in degrees, and a point is not. Give its longitude and latitude, in that order.")
            raise InputError(error("outline.coordinates", text))
        return _on_tangent_plane(xy, self.centre_deg)


def read_outline(content: bytes) -> tuple[Outline, list[Finding]]:
    """All the polygons and closed lines of the file, joined. Holes are kept; points are passed over."""
    try:
        document = json.loads(decode(unpack(content)))
        polygons = [_polygon(rings) for rings in _polygons_in(document)]
        system = str(((document.get("crs") or {}).get("properties") or {}).get("name", ""))
    except InputError:
        raise
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError, OverflowError):
        text = N_("This is not a GeoJSON file, or it is damaged. Export the outline again as GeoJSON.")
        raise InputError(error("outline.not_geojson", text)) from None
    if not polygons:
        raise InputError(error("outline.no_polygon", "The file holds no polygon. Export the outline as one."))
    if _MERCATOR.search(system):
        text = N_("The outline is in Mercator coordinates, which stretch distances. Export it in degrees or in UTM.")
        raise InputError(error("outline.coordinates", text))
    shape: Any = shapely.union_all(polygons)
    text = N_("The file holds {count} polygons, and they are joined into one outline.")
    findings = [info("outline.joined", text, count=len(polygons))] if len(polygons) > 1 else []
    corners = np.reshape(shape.bounds, (2, 2))
    # Every country has its own systems in degrees, so the numbers decide where the name is not a common one.
    if not (_GEOGRAPHIC.search(system) or _are_degrees(corners)):
        if shape.area < _SMALLEST_M2:
            text = N_("Taken as metres, the coordinates enclose only {area:.3g} m². Export them in degrees or in UTM.")
            raise InputError(error("outline.coordinates", text, area=shape.area))
        text = N_("The coordinates of the outline are taken as metres, which gives it {area:.4g} km².")
        return Outline(shape, None), [*findings, info("outline.projected", text, area=shape.area / 1e6)]
    if not _are_degrees(corners) or np.ptp(corners, axis=0).max() > _WIDEST_DEG:
        text = N_("The coordinates of the outline are not the longitudes and latitudes of one site. Export it again.")
        raise InputError(error("outline.coordinates", text))
    centre = (shape.centroid.x, shape.centroid.y)
    shape = shapely.transform(shape, lambda points: _on_tangent_plane(points, centre))
    text = N_("The coordinates of the outline are taken as longitude and latitude, which gives it {area:.4g} km².")
    return Outline(shape, centre), [*findings, info("outline.degrees", text, area=shape.area / 1e6)]


def _polygons_in(item: Any) -> Iterator[list[Any]]:
    """Find the rings of each polygon."""
    match item["type"]:
        case "FeatureCollection" | "GeometryCollection":
            for member in item["features" if "features" in item else "geometries"]:
                yield from _polygons_in(member)
        case "Feature" if item["geometry"]:
            yield from _polygons_in(item["geometry"])
        case "Polygon":
            yield item["coordinates"]
        case "MultiPolygon":
            yield from item["coordinates"]
        case "LineString":
            yield [item["coordinates"]]
        case "MultiLineString":
            yield from ([line] for line in item["coordinates"])


def _polygon(rings: list[Any]) -> shapely.Polygon:
    outer, *holes = points = [np.array([point[:2] for point in ring], dtype=float).reshape(-1, 2) for ring in rings]
    if not all(len(ring) > 3 and np.isfinite(ring).all() and (ring[0] == ring[-1]).all() for ring in points):
        text = N_(
            "A line of the outline does not close on itself. Give it three corners or more, and end on the first."
        )
        raise InputError(error("outline.invalid", text))
    if any(np.abs(ring).max() > _FARTHEST_M for ring in points):
        raise InputError(
            error("outline.coordinates", "A point of the outline has impossible coordinates. Export it again.")
        )
    polygon = shapely.Polygon(outer, holes)
    if not polygon.is_valid:
        text = N_("The outline crosses itself or encloses nothing, near the point ({point}). Repair its geometry.")
        point = shapely.is_valid_reason(polygon).partition("[")[2].rstrip("]")
        raise InputError(error("outline.invalid", text, point=point))
    return polygon


def _are_degrees(points: Array) -> bool:
    return bool((np.abs(points) <= (180, 90)).all())


def _on_tangent_plane(points_deg: Array, centre_deg: tuple[float, float]) -> Array:
    """Return the distances east and north of the centre. Lengths are accurate to 0.1 % within 280 km of it."""
    longitude, latitude = np.radians(np.vstack([points_deg, centre_deg]) - (centre_deg[0], 0)).T
    radius_m = _EQUATOR_M / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(latitude) ** 2)
    outward_m, east_m = radius_m * np.cos(latitude) * (np.cos(longitude), np.sin(longitude))
    polar_m = radius_m * (1 - _ECCENTRICITY_SQUARED) * np.sin(latitude)
    north_m = polar_m * np.cos(latitude[-1]) - outward_m * np.sin(latitude[-1])
    return np.column_stack([east_m, north_m - north_m[-1]])[:-1]
