"""The releases still to come in the fitted world, given those that were really published.

There a release is the history plus its own error, and that error fades from release to release.
Both are Gaussian, so a Kalman filter over the releases conditions them exactly. Its state has two
figures a year, however many releases there are.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from ..arrays import Floats
from ..design import FIRST_YEAR
from .observed import PIVOT_YEAR, ObservedWorld

# The variance of a constant that all releases share. Without it the fitted world, whose mean is
# zero, would take a lasting offset for a run of high years.
_ANY_CONSTANT = 1e4
_ROUNDING = 1e-8


@dataclass(frozen=True)
class Continuation:
    """What is known after release `newest`: the history, then its error, for the same years."""

    world: ObservedWorld
    newest: int
    mean: Floats
    covariance: Floats

    @classmethod
    def of(
        cls, world: ObservedWorld, record: Mapping[int, Floats], last_year: int
    ) -> "Continuation":
        """`record` has the imbalance of each release, and may have gaps."""
        count = last_year - FIRST_YEAR + 1
        history, error = _history_covariance(world, count), _error_covariance(world, count)
        mean, covariance = np.zeros(2 * count), linalg.block_diag(history + _ANY_CONSTANT, error)
        previous = min(record)
        for release, imbalance in sorted(record.items()):
            kept = world.memory ** (release - previous)
            fading = np.repeat([1.0, kept], count)
            mean, covariance = fading * mean, np.outer(fading, fading) * covariance
            covariance[count:, count:] += (1 - kept**2) * error

            seen = np.tile(np.eye(len(imbalance), count), 2)
            shared = seen @ covariance
            gain = linalg.solve(shared @ seen.T, shared, assume_a="pos").T
            mean = mean + gain @ (imbalance - seen @ mean)
            covariance = covariance - gain @ shared
            covariance, previous = (covariance + covariance.T) / 2, release
        return cls(world, previous, mean, covariance)

    def expected(self, release: int) -> Floats:
        """The mean of a later release's imbalance."""
        history, error = np.split(self.mean, 2)
        whole = history + self.world.memory ** (release - self.newest) * error
        return whole[: release - FIRST_YEAR]

    def releases(self, generator: np.random.Generator, paths: int) -> Iterator[Floats]:
        """Each later release's imbalance, as years by paths."""
        draws = generator.standard_normal((len(self.mean), paths))
        history, error = np.split(self.mean[:, None] + _root(self.covariance) @ draws, 2)
        kept, count = self.world.memory, len(history)
        fresh = np.sqrt(1 - kept**2) * _root(_error_covariance(self.world, count))
        for length in range(self.newest + 1 - FIRST_YEAR, count + 1):
            error = kept * error + fresh @ generator.standard_normal((count, paths))
            yield history[:length] + error[:length]


def _history_covariance(world: ObservedWorld, count: int) -> Floats:
    return world.sigma**2 / (1 - world.phi**2) * linalg.toeplitz(world.phi ** np.arange(count))


def _error_covariance(world: ObservedWorld, count: int) -> Floats:
    decades = (FIRST_YEAR + np.arange(count) - PIVOT_YEAR) / 10
    noise = world.noise**2 * linalg.toeplitz(world.noise_phi ** np.arange(count))
    return world.level**2 + world.slope**2 * np.outer(decades, decades) + noise


def _root(covariance: Floats) -> Floats:
    """The symmetric root: it allows figures that are known exactly, and is the same everywhere."""
    variances, axes = linalg.eigh(covariance)
    return axes * np.sqrt(np.where(variances > _ROUNDING, variances, 0.0)) @ axes.T
