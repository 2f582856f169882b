"""Pure engineering: numbers, arrays and frozen dataclasses in SI. No files, no Prefect, no plots."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

GRAVITY_MS2 = 9.81
SECONDS_PER_HOUR = 3600.0
