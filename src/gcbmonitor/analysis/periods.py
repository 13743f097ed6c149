"""Measure the gap in fixed five-year periods, so that a long average cannot hide an event."""

from dataclasses import dataclass

import numpy as np

from ..data.release import Release
from ..design import BASELINE_END, FIRST_YEAR, Design
from ..maths.arrays import Floats
from ..maths.simulation import Stream, batches
from ..worlds.observed import ObservedWorld, observed_releases
from .shortfall import CONFIDENCE, gap_and_error, quantile

LENGTH = 5  # years: the rhythm of the Paris Agreement's stocktakes
_BASELINE = Design().baseline_length
_REPLICATIONS = 4_000  # a standard error of at most 0.8 points


@dataclass(frozen=True)
class Period:
    """The mean imbalance of 1959-2019 less that of these years, in GtC/yr, in one release.

    `margin` is two-sided, at 95% in the fitted world, and `fossil` the mean reported emissions.
    """

    first_year: int
    last_year: int
    gap: float
    margin: float
    fossil: float

    @property
    def is_clear(self) -> bool:
        return self.gap >= self.margin

    @property
    def share(self) -> float | None:
        """None once reported emissions are too near zero for a share to say much."""
        return self.gap / self.fossil if self.fossil > abs(self.gap) + self.margin else None


def periods_of(release: Release) -> list[Period]:
    """From 2020 to its newest year, whatever the design. The last may be short of five years."""
    starts = range(BASELINE_END + 1, release.year, LENGTH)
    return [
        period_of(release, first, min(first + LENGTH - 1, release.last_year)) for first in starts
    ]


def since_the_baseline(release: Release) -> Period | None:
    """Return all the years from 2020 on as one period, or None if the release has none."""
    first = BASELINE_END + 1
    return period_of(release, first, release.last_year) if release.year > first else None


def period_of(release: Release, first: int, last: int) -> Period:
    gap, margin = gap_and_margin(release.imbalance.loc[:last].to_numpy(), first)
    fossil = release.fluxes["fossil"].loc[first:last].mean()
    return Period(first, last, float(gap), float(margin), float(fossil))


def coverage(period: Period, world: ObservedWorld) -> float:
    """How often the margin of these years holds the truth, in a world's honest releases."""
    known, held = period.last_year - FIRST_YEAR, []
    for generator, count in batches(_REPLICATIONS, 0, Stream.COVERAGE):
        [series] = observed_releases(generator, count, world, known, 1)
        gap, margin = gap_and_margin(series, period.first_year)
        held.append(np.abs(gap) <= margin)
    return float(np.mean(held))


def gap_and_margin(series: Floats, first_year: int) -> tuple[Floats, Floats]:
    """Return the mean gap of the years from `first_year` to the series' end, and its margin."""
    gap, error = gap_and_error(series, _BASELINE, len(series) - (first_year - FIRST_YEAR))
    return gap, quantile(_BASELINE, (1 + CONFIDENCE) / 2) * error
