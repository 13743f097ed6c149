"""Learn from early editions how first prints differ from revised figures, and correct for it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats
from .fitting import Model, fit_model
from .options import shortest_baseline
from .procedure import Vintage

FEWEST_EDITIONS = 4  # the variance of a mean with an estimated spread is finite from four on


@dataclass(frozen=True)
class FirstPrints:
    """The mean and the standard deviation of a first print's error, in units of sigma.

    `editions` is how many early editions they come from. With none, first prints are trusted.
    """

    editions: int = 0
    bias: float = 0.0
    noise: float = 0.0

    @property
    def variance(self) -> float:
        """Compute the variance v of a term that comes from a first print."""
        return 1 + self.noise**2

    def shared_variance(self, baseline: int) -> float:
        """Return kappa, the variance of the error that all corrected terms share.

        That error comes from estimating the mean on `baseline` periods, and the bias on n editions.
        """
        n = self.editions
        of_the_bias = self.noise**2 / n * (n - 1) / (n - 3) if n else 0.0
        return (1 / baseline + of_the_bias) / self.variance


def learn(early: Sequence[Vintage], order: tuple[int, int]) -> FirstPrints:
    """Compare each early edition's newest term with the same term from the last of `early`.

    Both come from a model fitted on the periods before. The edition just before the last is left
    out, since its newest figure has hardly been revised yet.
    """
    differences = []
    for edition in (each for each in early if each.year < early[-1].year - 1):
        shared = edition.year - max(edition.first_year, early[-1].first_year) + 1
        if shared > shortest_baseline(order):
            both = (each.up_to(edition.year)[-shared:] for each in (edition, early[-1]))
            first, revised = (fit_model(y[:-1], order, True).innovations(y)[-1] for y in both)
            differences.append(first - revised)
    if len(differences) < FEWEST_EDITIONS:
        return FirstPrints()
    bias, noise = float(np.mean(differences)), float(np.std(differences, ddof=1))
    return FirstPrints(len(differences), bias, noise)


@dataclass(frozen=True)
class CorrectedModel(Model):
    """A model whose innovations are corrected as first prints. A `sign` of -1 mirrors them."""

    first_prints: FirstPrints = FirstPrints()
    sign: int = 1

    def innovations(self, series: ArrayLike) -> Floats:
        """Return (innovation - bias) / sqrt(v), for each period."""
        centred = super().innovations(series) - self.first_prints.bias
        return self.sign * centred / math.sqrt(self.first_prints.variance)
