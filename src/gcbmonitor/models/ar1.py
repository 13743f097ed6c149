"""The paper's AR(1) estimates and innovation, for one release or for many simulated at once."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats


@dataclass(frozen=True)
class BaselineSums:
    """All that least squares needs to know of the baseline y_1, ..., y_K."""

    count: int
    first: Floats
    last: Floats
    total: Floats
    squares: Floats
    lag_products: Floats

    @classmethod
    def of(cls, series: Floats) -> "BaselineSums":
        return cls(
            len(series),
            series[0].copy(),
            series[-1].copy(),
            series.sum(axis=0),
            np.einsum("t...,t...->...", series, series),
            np.einsum("t...,t...->...", series[1:], series[:-1]),
        )

    def shifted(self, level: Floats | float) -> "BaselineSums":
        """The sums of y + level."""
        count = self.count
        paired = 2 * self.total - self.first - self.last
        return BaselineSums(
            count,
            self.first + level,
            self.last + level,
            self.total + count * level,
            self.squares + level * (2 * self.total + count * level),
            self.lag_products + level * (paired + (count - 1) * level),
        )

    def estimate(self) -> tuple[Floats, Floats]:
        """phi and sigma, with no intercept. From N = K - 1 residuals, sigma^2 = RSS / (N - 1)."""
        phi = self.lag_products / (self.squares - self.last**2)
        residual_squares = self.squares - self.first**2 - phi * self.lag_products
        return phi, np.sqrt(residual_squares / (self.count - 2))


def innovation(latest: Floats, previous: Floats, phi: Floats, sigma: Floats) -> Floats:
    """Equation 3.5: (y_s - phi y_{s-1}) / sigma, observed minus fitted."""
    return (latest - phi * previous) / sigma
