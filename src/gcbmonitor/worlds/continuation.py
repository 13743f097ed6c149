"""The releases still to come in a world, given those that were really published.

There a release is the history plus its own error, and that error fades from release to release.
Both are Gaussian, so a Kalman filter over the releases conditions them exactly. Its state has two
figures a year, however many releases there are. An offset or a slope that fades at a pace of its
own, as in the other two worlds, is kept apart from the error, and adds one figure.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import linalg

from ..design import FIRST_YEAR
from ..maths.arrays import Floats
from .observed import PIVOT_YEAR, ObservedWorld

# The variance of a constant that all releases share. Without it the fitted world, whose mean is
# zero, would take a lasting offset for a run of high years.
_ANY_CONSTANT = 1e4
_ROUNDING = 1e-8


@dataclass(frozen=True)
class Continuation:
    """What is known after release `newest`: the history, its error, and the lasting parts."""

    world: ObservedWorld
    newest: int
    mean: Floats
    covariance: Floats
    # The lasting parts' effect on each year, as years by parts.
    shapes: Floats

    @classmethod
    def of(
        cls, world: ObservedWorld, record: Mapping[int, Floats], last_year: int
    ) -> "Continuation":
        """`record` has the imbalance of each release, and may have gaps."""
        count, previous = last_year - FIRST_YEAR + 1, min(record)
        shapes = _line(world, count)[:, _is_lasting(world)]
        history, error = _history_covariance(world, count), _error_covariance(world, count)
        kept, added = _lasting_revision(world)
        at_first = world.line_spread(previous) ** 2 * np.eye(len(kept))
        covariance = linalg.block_diag(history + _ANY_CONSTANT, error, at_first)
        mean, fading = np.zeros(len(covariance)), np.r_[np.repeat([1, world.memory], count), kept]
        fresh = linalg.block_diag(0 * history, (1 - world.memory**2) * error, np.diag(added**2))
        for release, imbalance in sorted(record.items()):
            for _ in range(previous, release):
                mean, covariance = fading * mean, np.outer(fading, fading) * covariance + fresh

            seen = np.hstack([np.tile(np.eye(count), 2), shapes])[: len(imbalance)]
            shared = seen @ covariance
            gain = linalg.solve(shared @ seen.T, shared, assume_a="pos").T
            mean = mean + gain @ (imbalance - seen @ mean)
            covariance = covariance - gain @ shared
            covariance, previous = (covariance + covariance.T) / 2, release
        return cls(world, previous, mean, covariance, shapes)

    def expected(self, release: int) -> Floats:
        """The mean of a later release's imbalance."""
        (history, error, lasting), later = self._parts(self.mean), release - self.newest
        lasting = _lasting_revision(self.world)[0] ** later * lasting
        whole = history + self.world.memory**later * error + self.shapes @ lasting
        return whole[: release - FIRST_YEAR]

    def releases(self, generator: np.random.Generator, paths: int) -> Iterator[Floats]:
        """Each later release's imbalance, as years by paths."""
        draws = generator.standard_normal((len(self.mean), paths))
        history, error, lasting = self._parts(self.mean[:, None] + self._spread @ draws)
        kept, added = (each[:, None] for each in _lasting_revision(self.world))
        for length in range(self.newest + 1 - FIRST_YEAR, len(history) + 1):
            error = self.world.memory * error + self._fresh @ generator.standard_normal(error.shape)
            series = history[:length] + error[:length]
            if len(lasting):
                lasting = kept * lasting + added * generator.standard_normal(lasting.shape)
                series += self.shapes[:length] @ lasting
            yield series

    def _parts(self, state: Floats) -> list[Floats]:
        return np.split(state, [len(self.shapes), 2 * len(self.shapes)])

    @cached_property
    def _spread(self) -> Floats:
        return _root(self.covariance)

    @cached_property
    def _fresh(self) -> Floats:
        error = _root(_error_covariance(self.world, len(self.shapes)))
        return np.asarray(np.sqrt(1 - self.world.memory**2) * error)


def _line(world: ObservedWorld, count: int) -> Floats:
    """What one unit of offset and of slope adds to each year."""
    decades = (FIRST_YEAR + np.arange(count) - PIVOT_YEAR) / 10
    return np.column_stack([np.full(count, world.level), world.slope * decades])


def _is_lasting(world: ObservedWorld) -> Any:
    return world.line_revision()[0][:, 0] != world.memory


def _lasting_revision(world: ObservedWorld) -> list[Floats]:
    return [each[_is_lasting(world), 0] for each in world.line_revision()]


def _history_covariance(world: ObservedWorld, count: int) -> Floats:
    return world.sigma**2 / (1 - world.phi**2) * linalg.toeplitz(world.phi ** np.arange(count))


def _error_covariance(world: ObservedWorld, count: int) -> Floats:
    fading = _line(world, count)[:, ~_is_lasting(world)]
    return fading @ fading.T + world.noise**2 * linalg.toeplitz(world.noise_phi ** np.arange(count))


def _root(covariance: Floats) -> Floats:
    """The symmetric root: it allows figures that are known exactly, and is the same everywhere."""
    variances, axes = linalg.eigh(covariance)
    return axes * np.sqrt(np.where(variances > _ROUNDING, variances, 0.0)) @ axes.T
