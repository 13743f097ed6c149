"""The array type of the statistical modules. Time runs along axis 0, simulated paths after it."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
