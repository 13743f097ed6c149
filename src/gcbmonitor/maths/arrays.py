"""The array type of the statistical modules. Time runs along axis 0, simulated paths after it."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import MonitorError

Floats = NDArray[np.float64]


def as_series(values: ArrayLike) -> Floats:
    """Convert a series to a plain array of finite numbers.

    A pandas Series would not do, since pandas aligns a lagged copy on its index.
    """
    try:
        series = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise MonitorError("a series must hold a number for every year") from None
    if series.ndim != 1:
        raise MonitorError(f"a series must be one column of figures, not of shape {series.shape}")
    if len(holes := np.flatnonzero(~np.isfinite(series))):
        raise MonitorError(
            f"a series must hold a number for every year, but figure {holes[0] + 1} of "
            f"{len(series)} is {series[holes[0]]}"
        )
    return series
