"""The probability that a Gaussian random walk crosses a boundary, by numerical integration."""

import math

import numpy as np
from scipy.special import ndtr

from .arrays import Floats

# Twelve Gauss-Legendre nodes to four standard deviations of one step.
_PANEL_WIDTH = 4.0
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
# A normal density is cut off this many standard deviations out; the mass lost is about 1e-12.
_TAIL = 7.0
# Past this many standard deviations, a normal tail is below the smallest float.
_OUT_OF_REACH = 39.0


def crossing_by_year(
    boundary: Floats, two_sided: bool = False, steps: Floats | None = None
) -> Floats:
    """Compute, for each year t, the probability that S_t >= boundary[t - 1] for the first time.

    S_t is a sum of t normal steps; two-sided, it is |S_t|. `steps` are their variances, 1 by
    default. The density of the sums that have not yet crossed is carried forward a year at a time.
    Crossings are summed directly, which keeps very small probabilities accurate.
    """
    steps = np.ones(len(boundary)) if steps is None else steps
    roots, sizes = np.sqrt(np.cumsum(steps)), np.sqrt(steps)
    # Paths to a distant boundary take long steps, so the cut-offs must move out with it.
    distance = max(float(np.min(boundary / roots)), 0.0)
    crossed = np.zeros(len(boundary))
    if distance > _OUT_OF_REACH:
        return crossed
    points, mass = np.zeros(1), np.ones(1)
    for index, (limit, root) in enumerate(zip(boundary, roots, strict=True)):
        size = sizes[index]
        crossed[index] = (mass * ndtr((points - limit) / size)).sum() * (2 if two_sided else 1)
        high = min(limit, (distance + _TAIL) * root)
        low = -high if two_sided else -_TAIL * root
        if high <= low or index + 1 == len(boundary):
            break
        targets, weights = _panels(low, high, _PANEL_WIDTH * min(size, sizes[index + 1]))
        reach = _TAIL + distance * size / root
        mass = weights * _one_step(points / size, mass, targets / size, reach) / size
        points = targets
    return crossed


def _panels(low: float, high: float, width: float) -> tuple[Floats, Floats]:
    count = math.ceil((high - low) / width)
    half = (high - low) / (2 * count)
    centres = low + half * np.arange(1, 2 * count, 2)
    return (centres[:, None] + half * _NODES).ravel(), np.tile(half * _WEIGHTS, count)


def _one_step(points: Floats, mass: Floats, targets: Floats, reach: float) -> Floats:
    """Compute the density at `targets` after one more step, from the points within `reach`."""
    first = points.searchsorted(targets - reach)
    width = max(int((points.searchsorted(targets + reach) - first).max()), 1)
    near = np.minimum(first, len(points) - width)[:, None] + np.arange(width)
    kernel = points.take(near)
    kernel -= targets[:, None]
    kernel *= kernel
    kernel *= -0.5
    return np.vecdot(np.exp(kernel, out=kernel), mass.take(near)) / math.sqrt(2 * math.pi)
