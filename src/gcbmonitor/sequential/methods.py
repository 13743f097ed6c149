"""The monitoring methods: how innovations become a statistic, and the shape of its boundary.

The real monitor and the simulator both use these objects, so each method is defined once.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats


@dataclass(frozen=True)
class Method:
    """Z_t = min(ceiling, Z_{t-1} + innovation_t + allowance); reject if Z_t <= -c shape(t)."""

    name: str
    description: str
    calibrated: bool = True
    removes_mean: bool = False
    allowance: float = 0.0
    ceiling: float = math.inf
    shape: Callable[[Floats], Floats] = np.sqrt

    def statistic(self, innovations: Floats) -> Floats:
        path = innovations + self.allowance
        years = path.reshape(len(path), math.prod(path.shape[1:]))
        level: Floats | float = 0.0
        for year in years:  # in place and row by row, which is much faster than cumsum on axis 0
            year += level
            level = np.minimum(year, self.ceiling, out=year) if self.ceiling < math.inf else year
        return years.reshape(path.shape)

    def innovation_to_reach(self, target: float, statistic: float) -> float:
        """The next innovation that takes the statistic to a target below the ceiling."""
        return target - statistic - self.allowance

    def heights(self, years: int) -> Floats:
        return self.shape(np.arange(1.0, years + 1))


METHODS = {
    method.name: method
    for method in (
        Method("paper", "the test as published", calibrated=False),
        Method("calibrated", "the same statistic, with a boundary that allows for estimation"),
        Method("level-robust", "removes each release's own baseline mean", removes_mean=True),
        Method(
            "page",
            "removes the mean, and forgets quiet years so as to react to a late start",
            removes_mean=True,
            allowance=0.4,  # notebook 7 shows the trade-off behind this value
            ceiling=0.0,
            shape=np.ones_like,
        ),
    )
}
