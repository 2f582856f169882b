"""The base flow: its recession under a design flood, and its separation from a recorded flood.

References
----------
.. [1] R. K. Linsley, M. A. Kohler and J. L. H. Paulhus, Hydrology for Engineers, 3rd ed. McGraw-Hill, 1982, ch. 7.
   Cited second-hand; the methods are standard practice, and were not confirmed against this book.
"""

from typing import Literal

import numpy as np

from resguardo.methods import Array

Separation = Literal["straight", "horizontal", "recession"]

# This last share of the falling limb is taken to lie on the master recession, and a flow within 2 % of that recession
# has joined it. Both values are resguardo's own choice.
_TAIL_SHARE = 0.2
_ON_RECESSION = 0.02


def receding_flow_m3s(first_m3s: float, elapsed_h: Array, recession_h: float | None) -> Array:
    """Return a base flow that recedes exponentially, as the outflow of a linear reservoir does.

        Q = Q₀ exp(−t / K)

    The storm is taken not to feed the base flow.

    Parameters
    ----------
    first_m3s : float
        Base flow Q₀ at the start. [m³/s]
    elapsed_h : numpy.ndarray
        Time t since the start, zero or more. [h]
    recession_h : float or None
        Time K, above zero, in which the flow falls to 1/e of its value. With None the flow is steady. [h]

    References
    ----------
    Linsley, Kohler and Paulhus [1], chapter 7. This is the recession Q₀ k^t, with k = exp(−1 / K).
    """
    return np.asarray(first_m3s * np.exp(-elapsed_h / (recession_h or np.inf)))


def direct_runoff_h(area_km2: float) -> float:
    """Return the time, in hours, from the peak to the end of the direct runoff: N = 0.827 A^0.2 days [1].

    Parameters
    ----------
    area_km2 : float
        Area A of the basin. [km²]
    """
    return float(24 * 0.827 * area_km2**0.2)


def base_flow_m3s(flow_m3s: Array, step_h: float, area_km2: float, separation: Separation) -> Array:
    """Return the base flow under a recorded flood, as a straight line from the lowest flow before the peak.

    The base flow never exceeds the recorded flow. Before and after the line, all the flow is base flow.

    Parameters
    ----------
    flow_m3s : numpy.ndarray
        The recorded flow, at even steps. [m³/s]
    step_h : float
        Time step. [h]
    area_km2 : float
        Area of the basin. [km²]
    separation : Separation
        A "horizontal" line is level. A "straight" line ends at the flow `direct_runoff_h` after the peak, or at the end
        of the record if that is sooner. A "recession" line ends where the flow joins Q₀ k^t, fitted to its tail.

    References
    ----------
    Linsley, Kohler and Paulhus [1], chapter 7.
    """
    peak, last = int(flow_m3s.argmax()), len(flow_m3s) - 1
    rise = peak - int(flow_m3s[peak::-1].argmin())
    if separation == "straight":
        end = min(peak + max(round(direct_runoff_h(area_km2) / step_h), 1), last)
    else:
        end = last if separation == "horizontal" else peak + _joins_recession(flow_m3s[peak:])
    line_m3s = np.linspace(flow_m3s[rise], flow_m3s[rise if separation == "horizontal" else end], end - rise + 1)
    base_m3s = flow_m3s.copy()
    base_m3s[rise : end + 1] = np.minimum(line_m3s, flow_m3s[rise : end + 1])
    return base_m3s


def _joins_recession(falling_m3s: Array) -> int:
    """Return the first step at which the flow has fallen to the recession Q₀ k^t that is fitted to its tail."""
    steps = np.arange(len(falling_m3s))
    tail = steps[-max(round(_TAIL_SHARE * len(steps)), 2) :]
    if len(tail) < 2 or not falling_m3s[tail].all():  # a stream that dries up has no recession to join
        return int(falling_m3s.argmin())
    recession_m3s = np.exp(np.polyval(np.polyfit(tail, np.log(falling_m3s[tail]), 1), steps))
    return 1 + int((falling_m3s[1:] <= (1 + _ON_RECESSION) * recession_m3s[1:]).argmax())
