"""The derivation of a unit hydrograph from recorded storms.

References
----------
.. [1] V. T. Chow, D. R. Maidment and L. W. Mays, Applied Hydrology. McGraw-Hill, 1988, sections 7.4 and 7.6. Cited
   second-hand.
.. [2] Comité Nacional Español de Grandes Presas, Guía Técnica de Seguridad de Presas n.º 4, Avenida de Proyecto, 1997
   (the Guide).
"""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import convolution_matrix
from scipy.optimize import nnls

from resguardo.methods import Array
from resguardo.methods.runoff.unit_hydrograph import Tabulated, times_until

# A block with less than this share of the heaviest block is drizzle (resguardo's own choice).
_DRIZZLE = 0.05


def deconvolved(net_rain_mm: Array, direct_m3s: Array) -> Array:
    """Derive the ordinates u of a unit hydrograph from one storm, by least squares with no negative ordinate.

        minimise Σ_k (Q_k − Σ_j E_j u_(k−j))²

    N flows and M blocks of rain give N − M + 1 ordinates. Final drizzle and rain after the peak are not counted in M,
    because they would cut the recession short.

    Parameters
    ----------
    net_rain_mm : numpy.ndarray
        Net rain E_j in each block. [mm]
    direct_m3s : numpy.ndarray
        Direct runoff Q_k at the end of each step, starting with the step of the first block. [m³/s]

    Returns
    -------
    numpy.ndarray
        The ordinates at the end of each step. [m³/s per mm]

    References
    ----------
    The Guide [2]; Chow, Maidment and Mays [1]. The rules on negative ordinates and on M are resguardo's own choice.
    """
    before_peak_mm = net_rain_mm[: direct_m3s.argmax() + 1]
    last_block = np.flatnonzero(before_peak_mm >= _DRIZZLE * before_peak_mm.max())[-1]
    matrix = convolution_matrix(net_rain_mm, max(len(direct_m3s) - last_block, 1))[: len(direct_m3s)]
    return np.asarray(nnls(matrix, direct_m3s, maxiter=50 * len(direct_m3s))[0])


def averaged(hydrographs: Sequence[Tabulated]) -> Tabulated:
    """Average several unit hydrographs after aligning their peaks.

    Each is changed to the longest of their durations, and is then stretched, with its volume kept, so that it peaks at
    the mean time to peak. Averaging the ordinates at equal times would flatten the peak.

    Parameters
    ----------
    hydrographs : Sequence[Tabulated]
        The unit hydrographs of the separate storms.

    Returns
    -------
    Tabulated
        The mean hydrograph. Its flows have no particular scale.

    References
    ----------
    After the Guide [2], which divides the time by the lag. Here it is divided by the time to peak.
    """
    duration_h = max(one.duration_h for one in hydrographs)
    shapes = [one.shape(duration_h) for one in hydrographs]
    peak_steps = np.array([shape.argmax() for shape in shapes])
    stretches = peak_steps.mean() / peak_steps
    times_h = [duration_h * stretch * np.arange(len(shape)) for shape, stretch in zip(shapes, stretches, strict=True)]
    # Fine steps keep the corner at the mean time to peak, which need not be a whole number of durations.
    time_h = times_until(max(times[-1] for times in times_h), duration_h / len(shapes))
    flows = [
        np.interp(time_h, times, shape / stretch, right=0)
        for times, shape, stretch in zip(times_h, shapes, stretches, strict=True)
    ]
    return Tabulated(time_h, np.mean(flows, axis=0), duration_h)
