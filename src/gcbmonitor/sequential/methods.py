"""The monitoring methods: how innovations become a statistic, and the shape of its boundary.

The real monitor and the simulator both use these objects, so each method is defined once.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..design import METHOD_NAMES
from .open_ended import log_mixture, mixture_depth

SUPPLEMENT_WORLD, OBSERVED_WORLD = "supplement", "observed"


@dataclass(frozen=True)
class Method:
    """Z_t = min(ceiling, Z_{t-1} + innovation_t + allowance); reject if Z_t <= -c shape(t)."""

    name: str
    description: str
    # Without calibration the boundary is the paper's, which holds for the paper's Z alone.
    calibrated: bool = True
    removes_mean: bool = False
    allowance: float = 0.0
    ceiling: float = math.inf
    shape: Callable[[Floats], Floats] = np.sqrt
    removes_trend: bool = False  # calibrated only together with removes_mean
    # Where its boundary is calibrated.
    world: str = SUPPLEMENT_WORLD
    # For the reader: the doubt that it answers, what it gives up, and what its Z is.
    worry: str = ""
    price: str = ""
    meaning: str = "sum of yearly surprises"

    def statistic(self, innovations: Floats) -> Floats:
        path = innovations + self.allowance
        years = path.reshape(len(path), math.prod(path.shape[1:]))
        level: Floats | float = 0.0
        for year in years:  # in place and row by row, which is much faster than cumsum on axis 0
            year += level
            level = np.minimum(year, self.ceiling, out=year) if self.ceiling < math.inf else year
        return years.reshape(path.shape)

    def innovation_to_reach(self, target: float, statistic: float, year: int = 1) -> float:
        """The innovation of monitoring year `year` that takes Z to a target below the ceiling."""
        return target - statistic - self.allowance

    def heights(self, years: int) -> Floats:
        return self.shape(np.arange(1.0, years + 1))

    def critical(self, constant: float, years: int) -> Floats:
        return constant * self.heights(years)

    def score(self, statistic: Floats) -> Floats:
        """For each path, the largest constant whose boundary it has reached."""
        return np.max(-statistic.T / self.heights(len(statistic)), axis=-1)


@dataclass(frozen=True)
class RampMethod(Method):
    """Z_t = sum of s innovation_s; reject once its log likelihood ratio for a ramp reaches c.

    The ratio is averaged over half-normal slopes, of `slope_scale` innovations a year.
    """

    slope_scale: float = 0.2  # notebook 11 shows how little hangs on this value
    removes_mean: bool = True
    world: str = OBSERVED_WORLD
    meaning: str = "surprises, weighted by year"

    def statistic(self, innovations: Floats) -> Floats:
        return super().statistic((innovations.T * np.arange(1, len(innovations) + 1)).T)

    def innovation_to_reach(self, target: float, statistic: float, year: int = 1) -> float:
        return (target - statistic) / year

    def critical(self, constant: float, years: int) -> Floats:
        return mixture_depth(constant, _information(years), self.slope_scale**-2)

    def score(self, statistic: Floats) -> Floats:
        ratios = log_mixture(-statistic.T, _information(len(statistic)), self.slope_scale**-2)
        return np.max(ratios, axis=-1)


def _information(years: int) -> Floats:
    return np.cumsum(np.arange(1.0, years + 1) ** 2)


ALL_METHODS = {
    method.name: method
    for method in (
        Method(
            "paper",
            "the test as published",
            calibrated=False,
            worry="None (it gives the verdict)",
            price="raises more false alarms than its level says, and assumes a zero mean",
        ),
        Method(
            "calibrated",
            "the paper's statistic, with a boundary that allows for estimation",
            worry="The model is only estimated",
            price="is a little slower than the paper's test, and still assumes a zero mean",
        ),
        Method(
            "level-robust",
            "removes each release's own baseline mean",
            removes_mean=True,
            worry="The budget has an offset",
            price="cannot see misreporting that was already constant through the baseline",
        ),
        Method(
            "page",
            "removes the mean, and forgets quiet years so as to react to a late start",
            removes_mean=True,
            allowance=0.4,  # notebook 7 shows the trade-off behind this value
            ceiling=0.0,
            shape=np.ones_like,
            worry="An offset, and a fraud that starts late",
            price="is slow to see an early step, and blind to what level-robust is blind to",
            meaning="the worst recent stretch",
        ),
        RampMethod(
            "ramp",
            "removes the mean, and counts later years more, as a growing fraud would",
            worry="An offset, and a fraud that grows",
            price="is slow to see a sudden step, and blind to what level-robust is blind to",
        ),
        RampMethod(
            "trend-robust",
            "removes each release's baseline mean and trend, and counts later years more",
            removes_trend=True,
            worry="The imbalance was drifting already",
            price="is the slowest, and cannot see misreporting that grew steadily all along",
        ),
    )
}
METHODS = {name: ALL_METHODS[name] for name in METHOD_NAMES}
