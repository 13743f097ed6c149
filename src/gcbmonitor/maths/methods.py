"""Turn innovations into a statistic, and give the shape of its boundary, for each method.

The real monitor and the simulator both use these objects, so each method is defined once.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .arrays import Floats
from .open_ended import log_mixture, mixture_depth

SUPPLEMENT_WORLD, OBSERVED_WORLD = "supplement", "observed"


@dataclass(frozen=True)
class Method:
    """Z_n is the sum of the innovations so far; reject once Z_n <= -c shape(n - K)."""

    name: str
    description: str
    # Without calibration the boundary is the paper's, which holds for the paper's Z alone.
    calibrated: bool = True
    removes_mean: bool = False
    shape: Callable[[Floats], Floats] = np.sqrt
    removes_trend: bool = False  # calibrated only together with removes_mean
    # Where its boundary is calibrated.
    world: str = SUPPLEMENT_WORLD
    # What its Z is, for the axis of a chart.
    meaning: str = "sum of surprises"

    def statistic(self, innovations: Floats) -> Floats:
        """Compute Z_n of equation 3.4, the sum of the innovations of the years K + 1 to n."""
        return np.cumsum(innovations, axis=0)

    def innovation_to_reach(self, target: float, statistic: float, year: int = 1) -> float:
        """Compute the innovation that would take Z from `statistic` to `target` in `year`."""
        return target - statistic

    def heights(self, years: int) -> Floats:
        """Compute the boundary's shape f(t), for t from 1 to `years`."""
        return self.shape(np.arange(1.0, years + 1))

    def critical(self, constant: float, years: int) -> Floats:
        """Compute the critical values c f(t), for t from 1 to `years`."""
        return constant * self.heights(years)

    def score(self, statistic: Floats) -> Floats:
        """Compute, for each path, the largest constant whose boundary it has reached."""
        return np.max(-statistic.T / self.heights(len(statistic)), axis=-1)


@dataclass(frozen=True)
class PageMethod(Method):
    """Z_t = min(0, Z_{t-1} + innovation_t + allowance), which forgets the quiet years."""

    allowance: float = 0.4  # notebook 7 shows the trade-off behind this value
    removes_mean: bool = True
    shape: Callable[[Floats], Floats] = np.ones_like
    meaning: str = "the worst recent stretch"

    def statistic(self, innovations: Floats) -> Floats:
        path = np.zeros((len(innovations) + 1, *innovations.shape[1:]))
        for year, term in enumerate(innovations + self.allowance):
            path[year + 1] = np.minimum(path[year] + term, 0)
        return path[1:]

    def innovation_to_reach(self, target: float, statistic: float, year: int = 1) -> float:
        return target - statistic - self.allowance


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


METHODS = {
    method.name: method
    for method in (
        Method(
            "paper",
            "the test as published",
            calibrated=False,
        ),
        Method(
            "calibrated",
            "the paper's statistic, with a boundary that allows for estimation",
        ),
        Method(
            "level-robust",
            "removes each release's own baseline mean",
            removes_mean=True,
        ),
        PageMethod(
            "page",
            "removes the mean, and forgets quiet years so as to react to a late start",
        ),
        RampMethod(
            "ramp",
            "removes the mean, and counts later years more, as a growing fraud would",
        ),
        RampMethod(
            "trend-robust",
            "removes each release's baseline mean and trend, and counts later years more",
            removes_trend=True,
        ),
    )
}
