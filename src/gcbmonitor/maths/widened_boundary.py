"""The boundary for terms that share an error, as they do when their mean was only estimated."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri, stdtr, stdtrit

from .arrays import Floats
from .quadrature import crossing_by_year

_CLOSEST_LOOKS = 0.01  # as a share of the time gone by; closer ones would need too fine a grid
_OVERSHOOT = 0.5826  # how far a walk passes a boundary on average, in standard deviations of a step


@dataclass(frozen=True)
class WidenedBoundary:
    """Reject once Z_t <= -c sqrt(t (1 + kappa t)), where t (1 + kappa t) is the variance of Z_t.

    Z_t / (1 + kappa t) is a Brownian motion at the times t / (1 + kappa t), so this is the paper's
    boundary with unequal steps. Those times end at 1 / kappa, so any horizon has a constant.
    To allow for the estimated model, c is the quantile of Student's t with the same tail.
    """

    horizon: int | None
    kappa: float
    degrees_of_freedom: float

    def constant(self, alpha: float) -> float:
        """Compute the constant that gives the boundary the level alpha."""
        return _constant(self, alpha)

    def critical(self, alpha: float, years: int) -> Floats:
        """Compute the critical values of monitoring years 1 to `years`."""
        return self.constant(alpha) * self._spread(years)

    def p_value(self, statistic: Floats) -> float:
        """Compute the smallest level at which this path has touched the boundary."""
        return self.level(float(np.max(-statistic / self._spread(len(statistic)))))

    def _spread(self, periods: int) -> Floats:
        t = np.arange(1.0, periods + 1)
        return np.sqrt(t * (1 + self.kappa * t))

    def level(self, constant: float) -> float:
        """Return the chance that an honest path crosses the boundary with this constant."""
        times, steps, shift = self._looks
        normal = -ndtri(stdtr(self.degrees_of_freedom, -constant))
        return min(float(crossing_by_year(normal * np.sqrt(times) - shift, steps=steps).sum()), 1.0)

    @cached_property
    def _looks(self) -> tuple[Floats, Floats, Floats]:
        """Return the times of the looks, the steps between them, and a shift of the boundary.

        Looks that lie very close together are merged into one. The boundary then moves in by the
        extra overshoot of the longer step, which keeps the chance of a crossing.
        """
        t = (
            np.arange(1.0, self.horizon + 1)
            if self.horizon
            else np.unique(np.geomspace(1, 1e9, 5000).round())
        )
        times = t / (1 + self.kappa * t)
        groups = np.floor(np.log(times[-1] / times) / _CLOSEST_LOOKS)
        t, times = (each[np.append(np.diff(groups) != 0, True)] for each in (t, times))
        steps, one_step = (
            np.diff(times, prepend=0),
            1 / ((1 + self.kappa * t) * (1 + self.kappa * (t - 1))),
        )
        return times, steps, _OVERSHOOT * (np.sqrt(steps) - np.sqrt(one_step))


@lru_cache(maxsize=256)
def _constant(boundary: WidenedBoundary, alpha: float) -> float:
    def excess(constant: float) -> float:
        return float(ndtri(boundary.level(constant)) - ndtri(alpha))

    # The level lies between that of one look, and Bonferroni's bound for all of them.
    tails = alpha, alpha / (boundary.horizon or 2000)
    low, high = -stdtrit(boundary.degrees_of_freedom, tails)
    return float(brentq(excess, low - 0.01, high + 0.01, xtol=1e-6))
