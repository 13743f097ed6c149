"""Robbins' normal-mixture boundary, which holds its level over an infinite horizon."""

import math

import numpy as np
from scipy.optimize import brentq
from scipy.special import log_ndtr

from .arrays import Floats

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
        """Compute the threshold for log M_t, which is log(1 / alpha)."""
        return -math.log(alpha)

    def critical(self, alpha: float, years: int) -> Floats:
        """Compute the critical values of monitoring years 1 to `years`."""
        return mixture_depth(self.constant(alpha), np.arange(1.0, years + 1), PRECISION)

    def p_value(self, statistic: Floats) -> float:
        """Compute the smallest level at which this path has touched the boundary."""
        years = np.arange(1.0, len(statistic) + 1)
        return math.exp(-max(float(log_mixture(-statistic, years, PRECISION).max()), 0.0))


def log_mixture(depth: Floats, information: Floats, precision: float) -> Floats:
    """Compute the log likelihood ratio of a drift delta, averaged over a half-normal delta.

    For one delta, the ratio is exp(delta depth - delta^2 information / 2).
    """
    x = depth / np.sqrt(information + precision)
    return math.log(2) + log_ndtr(x) + x * x / 2 - np.log1p(information / precision) / 2


def mixture_depth(threshold: float, information: Floats, precision: float) -> Floats:
    """Compute the depth at which `log_mixture` reaches a threshold, for each information."""

    def excess(depth: Floats, known: Floats) -> float:
        return float(log_mixture(depth, known, precision)) - threshold

    reach = 1000 * np.sqrt(information + precision)
    return np.array([brentq(excess, -r, r, (v,)) for r, v in zip(reach, information, strict=True)])
