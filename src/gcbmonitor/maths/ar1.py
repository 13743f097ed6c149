"""The paper's AR(1) estimates and innovation, for one release or for many simulated at once."""

import math
from dataclasses import dataclass

import numpy as np

from .arrays import Floats


@dataclass(frozen=True)
class BaselineSums:
    """All that least squares needs to know of the baseline y_1, ..., y_K."""

    count: int
    first: Floats
    last: Floats
    total: Floats
    squares: Floats
    lag_products: Floats
    # The sum of y_t times t, with t counted from the middle of the baseline.
    moment: Floats | float = math.nan

    @classmethod
    def of(cls, series: Floats) -> "BaselineSums":
        """Compute the sums of one baseline, or of many with the years along axis 0."""
        series = np.asarray(series)
        return cls(
            len(series),
            series[0].copy(),
            series[-1].copy(),
            series.sum(axis=0),
            np.einsum("t...,t...->...", series, series),
            np.einsum("t...,t...->...", series[1:], series[:-1]),
            np.einsum("t,t...->...", from_the_middle(len(series), len(series)), series),
        )

    @property
    def values(self) -> tuple[Floats, ...]:
        """Return every sum, without the count."""
        sums = self.first, self.last, self.total, self.squares, self.lag_products
        return *sums, np.asarray(self.moment)

    @property
    def slope(self) -> Floats:
        """Compute the slope of the least-squares line through the baseline, per year."""
        return np.asarray(self.moment / _spread(self.count))

    def shifted(self, level: Floats | float) -> "BaselineSums":
        """Compute the sums of y + level from those of y."""
        count = self.count
        paired = 2 * self.total - self.first - self.last
        return BaselineSums(
            count,
            self.first + level,
            self.last + level,
            self.total + count * level,
            self.squares + level * (2 * self.total + count * level),
            self.lag_products + level * (paired + (count - 1) * level),
            self.moment,
        )

    def tilted(self, slope: Floats | float) -> "BaselineSums":
        """Compute the sums of y + slope t, with t counted from the middle of the baseline."""
        half, spread = (self.count - 1) / 2, _spread(self.count)
        paired = 2 * self.moment + (half + 1) * (self.first - self.last)
        return BaselineSums(
            self.count,
            self.first - slope * half,
            self.last + slope * half,
            self.total,
            self.squares + slope * (2 * self.moment + slope * spread),
            self.lag_products + slope * (paired + slope * (spread - half * (half + 1))),
            self.moment + slope * spread,
        )

    def least_squares(self) -> tuple[Floats, Floats]:
        """Estimate phi and sigma of equation 3.2, by regressing y_t on y_{t-1} with no intercept.

        phi = sum(y_t y_{t-1}) / sum(y_{t-1}^2), and sigma^2 = RSS / (K - 2), for t = 2, ..., K.
        """
        lagged_squares, current_squares = self.squares - self.last**2, self.squares - self.first**2
        phi = self.lag_products / lagged_squares
        residual_squares = current_squares - phi * self.lag_products
        return phi, np.sqrt(residual_squares / (self.count - 2))


def from_the_middle(baseline: int, years: int) -> Floats:
    """Number the first `years` years, so that the middle of the baseline is 0."""
    return np.arange(years, dtype=float) - (baseline - 1) / 2


def _spread(count: int) -> float:
    return count * (count**2 - 1) / 12


def innovation(latest: Floats, previous: Floats, phi: Floats, sigma: Floats) -> Floats:
    """Compute the innovation of equation 3.5, (y_s - phi y_{s-1}) / sigma."""
    return (np.asarray(latest) - phi * np.asarray(previous)) / sigma
