"""The weight w_i of each gauge in the mean rain over a basin, Σ w_i P_i.

References
----------
.. [1] A. H. Thiessen, Precipitation averages for large areas. Monthly Weather Review 39, 1911. Cited second-hand.
.. [2] Comité Nacional Español de Grandes Presas, Guía Técnica de Seguridad de Presas n.º 4, Avenida de Proyecto, 1997
   (the Guide).
.. [3] E. H. Isaaks and R. M. Srivastava, An Introduction to Applied Geostatistics. Oxford, 1989, ch. 12-13. Cited
   second-hand.
"""

import numpy as np
import shapely
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import QhullError
from scipy.spatial.distance import cdist

from resguardo.methods import Array

_POINTS = 4000


def grid_over(basin: shapely.Geometry) -> Array:
    """Return the centres of about 4,000 equal cells that cover the basin, as rows of x and y."""
    west, south, east, north = basin.bounds
    side_m = max(np.sqrt(basin.area / _POINTS), np.sqrt((east - west) * (north - south) / 1e6))
    x, y = np.meshgrid(np.arange(west + side_m / 2, east, side_m), np.arange(south + side_m / 2, north, side_m))
    is_inside = shapely.contains_xy(basin, x, y)
    return np.column_stack([x[is_inside], y[is_inside]])


def thiessen(gauges: Array, basin: shapely.Geometry) -> Array:
    """Return Thiessen's weights [1], w_i = A_i / A, where A_i is the part of the basin that is nearest to gauge i.

    Parameters
    ----------
    gauges : numpy.ndarray
        Rows of x and y. A gauge may lie outside the basin. [m]
    basin : shapely.Geometry
        The outline of the basin, whose area is A, in the same coordinates. [m]
    """
    if len(gauges) == 1:
        return np.ones(1)
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(gauges), extend_to=basin))
    own = shapely.contains_xy(cells[:, None], *gauges.T).argmax(axis=0)
    return np.asarray(shapely.area(shapely.intersection(cells[own], basin)) / basin.area)


def inverse_distance(gauges: Array, points: Array) -> Array:
    """Return weights by the inverse square of the distance d_i to each gauge, averaged over the points.

        w_i = (1 / d_i²) / Σ_j (1 / d_j²)

    A point that lies on a gauge takes the rain of that gauge.

    Parameters
    ----------
    gauges, points : numpy.ndarray
        Rows of x and y. [m]

    References
    ----------
    Standard practice. The Guide [2] names the method without a formula.
    """
    nearness = 1 / np.maximum(cdist(points, gauges, "sqeuclidean"), 1e-12)
    return np.asarray((nearness / nearness.sum(axis=1, keepdims=True)).mean(axis=0))


def linear_isohyets(gauges: Array, points: Array) -> tuple[Array, float]:
    """Return the weights that interpolate the rain linearly within each triangle of gauges [2].

    Parameters
    ----------
    gauges, points : numpy.ndarray
        Rows of x and y. [m]

    Returns
    -------
    tuple[numpy.ndarray, float]
        The weights, averaged over the points, and the share of the points that lie outside every triangle. Those points
        take the nearest gauge.
    """
    alone = np.eye(len(gauges))
    try:
        weights = LinearNDInterpolator(gauges, alone)(points)
    except QhullError:  # too few gauges for a triangle, or all on one line
        weights = np.full((len(points), len(gauges)), np.nan)
    is_outside = np.isnan(weights[:, 0])
    weights[is_outside] = alone[cdist(points[is_outside], gauges).argmin(axis=1)]
    return weights.mean(axis=0), float(is_outside.mean())


def kriging(gauges: Array, points: Array, range_m: float) -> tuple[Array, float]:
    """Return the weights of ordinary kriging with an exponential variogram.

        γ(d) = sill (1 − exp(−d / a))
        Σ_j w_j γ(d_ij) + μ = γ(d_i0) for each gauge i, and Σ w_j = 1
        variance = Σ_i w_i γ(d_i0) + μ

    Here d_ij is the distance between two gauges, d_i0 that from a gauge to the point, and μ a Lagrange multiplier. The
    method assumes that the rain has no trend. Weights may be negative, and no two gauges may coincide.

    Parameters
    ----------
    gauges, points : numpy.ndarray
        Rows of x and y. [m]
    range_m : float
        Range parameter a. The variogram reaches 95 % of its sill at 3 a. [m]

    Returns
    -------
    tuple[numpy.ndarray, float]
        The weights, and the variance of the error at a point as a share of the sill, both averaged over the points.

    References
    ----------
    Isaaks and Srivastava [3]. The Guide [2] names the method without a formula.
    """
    system = np.pad(-np.expm1(-cdist(gauges, gauges) / range_m), (0, 1), constant_values=1)
    system[-1, -1] = 0
    targets = np.vstack([-np.expm1(-cdist(gauges, points) / range_m), np.ones(len(points))])
    solved = np.linalg.solve(system, targets)
    return solved[:-1].mean(axis=1), float((solved * targets).sum(axis=0).mean())


def with_trend(kriged: Array, at_gauges: Array, over_basin: Array) -> tuple[Array, Array, Array]:
    """Return the weights of the Guide's spatial model, which is a regression on the terrain with kriged residuals.

        basin value = regression at the basin's mean terrain + Σ k_i (P_i − regression at gauge i)

    Parameters
    ----------
    kriged : numpy.ndarray
        The kriging weights k_i of the gauges over the basin. [-]
    at_gauges : numpy.ndarray
        The predictors, such as position and elevation, with a row for each gauge and a column for each predictor.
    over_basin : numpy.ndarray
        The mean of each predictor over the basin, in the same units.

    Returns
    -------
    tuple[numpy.ndarray, numpy.ndarray, numpy.ndarray]
        The weights of the whole model, the weights of the regression alone, and the matrix that gives the regression at
        the gauges.

    References
    ----------
    The Guide [2]. It fixes no form for the regression, and the linear one is resguardo's own choice.
    """
    # Centred on the basin, whose value is then the intercept. Making them uncorrelated would change no estimate.
    design = np.column_stack([np.ones(len(at_gauges)), (at_gauges - over_basin) / at_gauges.std(axis=0)])
    coefficients = np.linalg.pinv(design)
    fitted = design @ coefficients
    return coefficients[0] + kriged - kriged @ fitted, coefficients[0], fitted


def modelled_moments(
    mean_mm: Array, deviation_mm: Array, kriged: Array, at_gauges: Array, over_basin: Array
) -> tuple[float, float]:
    """Return the mean P and the standard deviation S of the annual maxima over the basin, in mm.

        S = V P + remainder

    The mean P comes from the spatial model of `with_trend`. V is the regression of the gauges' S_i / P_i on the
    terrain. The remainder is the spatial model of S_i − V_i P_i, where V_i is that regression at gauge i.

    Parameters
    ----------
    mean_mm, deviation_mm : numpy.ndarray
        Mean P_i and standard deviation S_i at each gauge. [mm]
    kriged, at_gauges, over_basin : numpy.ndarray
        The kriging weights and the predictors, as in `with_trend`.

    References
    ----------
    The Guide [2].
    """
    weights, trend, fitted = with_trend(kriged, at_gauges, over_basin)
    variation = deviation_mm / mean_mm
    remainder_mm = deviation_mm - (fitted @ variation) * mean_mm
    basin_mm = float(weights @ mean_mm)
    return basin_mm, float(trend @ variation * basin_mm + weights @ remainder_mm)
