"""The second watch's term, statistic and thresholds. Its design is registered, and never changes.

The real watch and the simulator both use these objects, and take every constant from the caller.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import erfcx

from ..design import FIRST_YEAR
from ..maths.arrays import Floats
from ..maths.fitting import fit_model


@dataclass(frozen=True)
class Rule:
    """A capped recursive residual from each release, and a Shiryaev-Roberts sum for a ramp.

    Both scales are in standardised innovations: `slope_prior` a decade, and `ramp_scale` a year.
    """

    first_year: int
    last_year: int
    baseline_end: int
    slope_prior: float
    cap: float
    ramp_scale: float

    @property
    def years(self) -> range:
        return range(self.first_year, self.last_year + 1)

    @property
    def baseline_length(self) -> int:
        return self.baseline_end - FIRST_YEAR + 1

    @cached_property
    def weights(self) -> Floats:
        """For each watched year, what turns the innovations from 1960 on into its uncapped term.

        The term is the newest innovation less its forecast by a ridge line through the earlier
        ones, over that forecast's standard error. Later years have the weight 0.
        """
        decades = np.arange(self.last_year - FIRST_YEAR) / 10
        line = np.column_stack([np.ones_like(decades), decades])
        penalty = np.diag([0.0, self.slope_prior**-2])
        weights = np.zeros((len(self.years), len(line)))
        for row, year in zip(weights, self.years, strict=True):
            newest = year - FIRST_YEAR - 1
            earlier = line[:newest]
            pull = np.linalg.solve(earlier.T @ earlier + penalty, line[newest])
            row[:newest], row[newest] = -earlier @ pull, 1.0
            row /= math.sqrt(1 + line[newest] @ pull)
        return weights

    @cached_property
    def responses(self) -> Floats:
        """g: the terms (rows) of a unit ramp in the innovations, for each year of its start."""
        years = np.arange(FIRST_YEAR + 1, self.last_year + 1)[:, None]
        return self.weights @ np.maximum(years - np.array(self.years) + 1.0, 0)

    def term(self, imbalance: Floats) -> float:
        """From one release's imbalance, which starts in 1959 and ends in a watched year."""
        model = fit_model(imbalance[: self.baseline_length], removes_mean=True)
        innovations = model.innovations(imbalance)
        row = self.weights[self.years.index(FIRST_YEAR + len(innovations))]
        return float(self.capped(row[: len(innovations)] @ innovations))

    def capped(self, terms: Floats) -> Floats:
        return np.clip(terms, -self.cap, self.cap)

    def statistic(self, terms: Floats) -> Floats:
        """Year by year, the log of the likelihood ratio summed over every start so far.

        `terms` starts with the first watched year, and may have paths along a second axis.
        """
        by_year = terms.reshape(len(terms), math.prod(terms.shape[1:]))
        sums, statistic = np.zeros((2, *by_year.shape))
        # The half-normal average is 2 Phi(x) exp(x^2 / 2) / spread, and that is one erfcx.
        spreads = np.sqrt(1 + self.ramp_scale**2 * np.cumsum(self.responses**2, axis=0))
        for now, term in enumerate(by_year):
            begun, spread = sums[: now + 1], spreads[now, : now + 1, None]
            begun += self.responses[now, : now + 1, None] * term
            ratios = erfcx(begun * (self.ramp_scale / math.sqrt(2) / spread)) / spread
            statistic[now] = np.log(ratios.sum(axis=0))
        return statistic.reshape(terms.shape)


@dataclass(frozen=True)
class Thresholds:
    """The chance that an honest statistic ever reaches each of some rising `heights`."""

    chances: tuple[float, ...]
    heights: tuple[float, ...]

    def at(self, alpha: float) -> float:
        return float(np.interp(alpha, self.chances[::-1], self.heights[::-1]))

    def p_value(self, statistic: Floats) -> float:
        """Linear between the heights, and never below the smallest chance on record."""
        return float(np.interp(np.max(statistic), self.heights, self.chances))
