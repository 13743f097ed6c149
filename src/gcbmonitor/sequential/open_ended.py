"""Robbins' normal-mixture boundary, which holds its level over an infinite horizon."""

import math

import numpy as np
from scipy.optimize import brentq
from scipy.special import log_ndtr

from ..arrays import Floats

# The precision r of the mixing distribution. It sets where the boundary is tightest
# relative to sqrt(t): at the 5% level, after about 25 years.
PRECISION = 4.0


class MixtureBoundary:
    """Reject once M_t >= 1 / alpha, where, with x = -Z_t / sqrt(t + r),

        M_t = 2 Phi(x) exp(x^2 / 2) sqrt(r / (t + r)).

    M_t is the likelihood ratio of a downward drift, averaged over a half-normal distribution of
    drifts. It is a martingale with mean 1, so by Ville's inequality it ever reaches 1 / alpha
    with probability at most alpha.
    """

    def constant(self, alpha: float) -> float:
        """The threshold for log M_t. Unlike a finite horizon's, it multiplies no function."""
        return -math.log(alpha)

    def critical(self, alpha: float, years: int) -> Floats:
        def excess(depth: float, year: int) -> float:
            return self._log_ratio(depth, year) - self.constant(alpha)

        return np.array(
            [
                brentq(excess, 0, 50 * math.sqrt(year + PRECISION), args=(year,))
                for year in range(1, years + 1)
            ]
        )

    def p_value(self, statistic: Floats) -> float:
        largest = max(self._log_ratio(-z, year) for year, z in enumerate(statistic, start=1))
        return math.exp(-max(largest, 0.0))

    def _log_ratio(self, depth: float, year: int) -> float:
        x = depth / math.sqrt(year + PRECISION)
        return math.log(2) + float(log_ndtr(x)) + x * x / 2 - math.log1p(year / PRECISION) / 2
