"""Boundaries of the form c f(t) (equation 3.6), and their constant, exactly or by Monte Carlo."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, Protocol

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri

from ..arguments import as_flag
from ..errors import MonitorError
from .arrays import Floats
from .options import parse_alpha, parse_horizon, parse_replications, parse_seed
from .quadrature import crossing_by_year

BoundaryFunction = Callable[[float], float]


class Boundary(Protocol):
    """What the monitor asks of a boundary. It rejects in year t if statistic <= -critical."""

    def constant(self, alpha: float) -> float:
        """Compute the constant that gives the boundary the level alpha."""

    def critical(self, alpha: float, years: int) -> Floats:
        """Compute the critical values of monitoring years 1 to `years`."""

    def p_value(self, statistic: Floats) -> float:
        """Compute the smallest level at which this path has touched the boundary."""


@dataclass(frozen=True)
class SquareRootBoundary:
    """The paper's boundary, c sqrt(t), with the exact constant."""

    horizon: int

    def constant(self, alpha: float) -> float:
        """Compute the constant that gives the boundary the level alpha."""
        return _square_root_constant(alpha, self.horizon)

    def critical(self, alpha: float, years: int) -> Floats:
        """Compute the critical values of equation 3.6, C_n = c f(n - K), with f = sqrt."""
        return self.constant(alpha) * _heights(math.sqrt, years)

    def p_value(self, statistic: Floats) -> float:
        """Compute the smallest level at which this path has touched the boundary."""
        roots = _heights(math.sqrt, self.horizon)
        reached = np.max(-statistic / roots[: len(statistic)])
        return min(float(crossing_by_year(reached * roots).sum()), 1.0)


@cache
def _square_root_constant(alpha: float, horizon: int) -> float:
    return boundary_constant(alpha, horizon)


def boundary_constant(
    alpha: float,
    horizon: int,
    *,
    two_sided: bool = False,
    function: BoundaryFunction = math.sqrt,
) -> float:
    """Compute the constant c with P(S_t <= -c f(t) for some t <= horizon) = alpha.

    S_t is a sum of t independent standard normals, so the test of the whole watch (the paper's
    equation 3.7) has the level alpha. The constant is found by numerical integration, with an
    error below 1e-5. Where f is scaled so that c > 10, that is a relative error.

    Args:
        alpha: The level, above 0 and at most 0.5.
        horizon: The number of yearly tests, from 1 to 1,000.
        two_sided: Whether to count crossings of both c f(t) and -c f(t).
        function: The shape f. It is called with each t, and must return a positive number.

    Returns:
        The constant c.

    Raises:
        MonitorError: If an argument is out of range, or f is not positive and finite.

    Examples:
        >>> from gcbmonitor import boundary_constant
        >>> round(boundary_constant(0.05, 30), 3)
        2.454
    """
    alpha, two_sided = parse_alpha(alpha), as_flag(two_sided, "two_sided")
    heights = _heights(function, _finite(horizon))
    # Solve on the scale of a normal quantile, where the equation is nearly linear.
    scale = float(np.max(np.sqrt(np.arange(1, len(heights) + 1)) / heights))
    tail = alpha / 2 if two_sided else alpha
    if tail < 1e-300:
        raise MonitorError(f"alpha {alpha} is too small for floating-point arithmetic")
    one_look, bonferroni = -ndtri(tail), -ndtri(tail / len(heights))

    def excess(quantile: float) -> float:
        level = crossing_by_year(quantile * scale * heights, two_sided).sum()
        return float(ndtri(min(level, 1 - 1e-16)) - ndtri(alpha))

    if len(heights) == 1:
        return scale * abs(float(one_look))
    return scale * float(brentq(excess, one_look - 1e-3, bonferroni + 1e-3, xtol=1e-8))


class MonteCarloConstant(NamedTuple):
    """A simulated boundary constant, and its Monte Carlo standard error."""

    constant: float
    standard_error: float


def monte_carlo_constant(
    alpha: float,
    horizon: int,
    *,
    two_sided: bool = False,
    function: BoundaryFunction = math.sqrt,
    replications: int = 100_000,
    seed: int = 0,
) -> MonteCarloConstant:
    """Estimate :func:`boundary_constant` by simulation, as the paper does.

    The estimate is the 1 - alpha quantile of the maximum of S_t / f(t) over the horizon.

    Args:
        alpha: The level, above 0 and at most 0.5.
        horizon: The number of yearly tests, from 1 to 1,000.
        two_sided: Whether to count crossings in both directions.
        function: The shape f.
        replications: The number of simulated paths, from 10 / alpha to 10,000,000.
        seed: The seed of the random numbers, 0 or more.

    Returns:
        The named pair ``(constant, standard_error)``. The standard error comes from the spacing
        of the order statistics around the quantile.

    Raises:
        MonitorError: If an argument is out of range, or f is not positive and finite.

    Examples:
        >>> from gcbmonitor import monte_carlo_constant
        >>> constant, standard_error = monte_carlo_constant(0.05, 30)
        >>> abs(constant - 2.454) < 3 * standard_error
        True
    """
    alpha, two_sided = parse_alpha(alpha), as_flag(two_sided, "two_sided")
    heights = _heights(function, _finite(horizon))
    replications = parse_replications(replications)
    if alpha * replications < 10:
        raise MonitorError(f"alpha {alpha} needs at least {math.ceil(10 / alpha)} replications")
    generator = np.random.default_rng(parse_seed(seed))
    batch = 1_000_000 // len(heights)
    maxima = []
    for done in range(0, replications, batch):
        sums = generator.standard_normal((min(batch, replications - done), len(heights))).cumsum(1)
        maxima.append(((np.abs(sums) if two_sided else sums) / heights).max(axis=1))
    spread = 2 * math.sqrt(alpha * (1 - alpha) / replications)
    low, middle, high = np.quantile(
        np.concatenate(maxima), [1 - alpha - spread, 1 - alpha, 1 - alpha + spread]
    )
    return MonteCarloConstant(float(middle), float(high - low) / 4)


def _finite(horizon: int) -> int:
    years = parse_horizon(horizon)
    if years is None:
        raise MonitorError("this constant needs a finite horizon; monitor() takes an infinite one")
    return years


def _heights(function: BoundaryFunction, years: int) -> Floats:
    heights = np.array([function(float(year)) for year in range(1, years + 1)], dtype=float)
    for year, height in enumerate(heights, start=1):
        if not 0 < height < math.inf:
            raise MonitorError(
                f"the boundary function must be positive and finite, but f({year}) is {height}"
            )
    return heights
