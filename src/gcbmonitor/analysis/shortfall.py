"""How far the imbalance has fallen since the baseline, in one release, with an upper limit."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from ..data.fluxes import CO2_PER_CARBON
from ..data.release import Release
from ..design import Design
from ..maths.ar1 import BaselineSums
from ..maths.arrays import Floats
from ..worlds.observed import OBSERVED

CONFIDENCE = 0.95
_LARGEST_PHI = 0.95


@dataclass(frozen=True)
class Shortfall:
    """The baseline's mean imbalance minus that of the monitored years, in GtC/yr.

    `upper` is its one-sided 95% limit, and `fossil` those years' mean reported fossil emissions.
    """

    first_year: int
    last_year: int
    estimate: float
    upper: float
    fossil: float

    @property
    def is_clear(self) -> bool:
        """Whether the estimate can be told from zero, by the same margin as its upper limit."""
        return self.estimate >= self.upper - self.estimate

    def share(self, amount: float) -> float | None:
        return amount / self.fossil if self.fossil > 0 else None

    def to_dict(self) -> dict[str, float | None]:
        return {
            "estimate": self.estimate,
            "upper": self.upper,
            "estimate_gtco2": CO2_PER_CARBON * self.estimate,
            "upper_gtco2": CO2_PER_CARBON * self.upper,
            "estimate_share": self.share(self.estimate),
            "upper_share": self.share(self.upper),
            "confidence": CONFIDENCE,
            "first_year": self.first_year,
            "last_year": self.last_year,
        }


def shortfall_of(release: Release, design: Design) -> Shortfall | None:
    """None if the release holds no monitored year."""
    first, last = design.baseline_end + 1, min(release.last_year, design.last_year or release.year)
    if last < first:
        return None
    series = release.imbalance.loc[:last].to_numpy(dtype=float)
    estimate, upper = estimate_and_limit(series, design.baseline_length)
    fossil = float(release.fluxes["fossil"].loc[first:last].mean())
    return Shortfall(first, last, float(estimate), float(upper), fossil)


def estimate_and_limit(series: Floats, baseline: int) -> tuple[Floats, Floats]:
    """For one release or for many simulated ones, with the years along axis 0."""
    estimate, error = gap_and_error(series, baseline, len(series) - baseline)
    return estimate, estimate + quantile(baseline, CONFIDENCE) * error


def gap_and_error(series: Floats, baseline: int, recent: int) -> tuple[Floats, Floats]:
    """The baseline's mean minus that of the last `recent` years, and its standard error.

    The variance is that of the two means' difference under the baseline's AR(1), plus what the
    release's own error of slope adds between their midpoints.
    """
    between = len(series) - baseline - recent
    weights = np.repeat([1 / baseline, 0, -1 / recent], [baseline, between, recent])
    sums = BaselineSums.of(series[:baseline])
    phi, sigma = sums.shifted(-sums.total / baseline).least_squares()
    # Least squares puts phi too low, by this much to first order.
    phi = np.clip(phi + (1 + 3 * phi) / baseline, -_LARGEST_PHI, _LARGEST_PHI)
    by_lag = np.correlate(weights, weights, "full")[len(weights) - 1 :]
    correlated = 2 * np.polynomial.polynomial.polyval(phi, by_lag) - by_lag[0]
    decades_apart = (len(series) + between) / 20
    variance = sigma**2 / (1 - phi**2) * correlated + (OBSERVED.slope * decades_apart) ** 2
    return weights @ series, np.sqrt(variance)


def quantile(baseline: int, share: float) -> float:
    # The error of phi leaves the variance about a quarter of the baseline's degrees of freedom.
    return float(stdtrit(baseline / 4, share))
