"""Find boundary constants that allow for estimation error and revisions, by seeded simulation."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Protocol

import numpy as np

from ..errors import MonitorError
from .arrays import Floats
from .methods import Method
from .simulation import BATCH, NullPaths, Stream

SEED = 0
MOST_PATHS = 50_000
# A cap on the normals drawn. It leaves a 30-year horizon all its paths, and 120 years about 14,000.
MOST_NORMALS = 200_000_000


class World(Protocol):
    """A way in which honest releases come about."""

    def honest_paths(
        self, baseline: int, horizon: int, replications: int, seed: int, stream: Stream
    ) -> Iterator[NullPaths]: ...

    def __hash__(self) -> int: ...


@dataclass(frozen=True)
class CalibratedBoundary:
    """A method's boundary, from the honest releases of a world. Their scale plays no part."""

    method: Method
    world: World
    baseline: int
    horizon: int

    def constant(self, alpha: float) -> float:
        """Compute the constant that the share alpha of honest paths reach."""
        scores = self._scores
        rank = math.floor(alpha * (len(scores) + 1))
        # Just above that order statistic, so that rejecting and p <= alpha are the same event.
        return float(np.nextafter(scores[-rank], math.inf))

    def critical(self, alpha: float, years: int) -> Floats:
        """Compute the critical values of monitoring years 1 to `years`."""
        return self.method.critical(self.constant(alpha), years)

    def p_value(self, statistic: Floats) -> float:
        """Compute the share of honest paths that come at least as near to an alarm."""
        reached = self.method.score(statistic)
        return (1 + int(np.sum(self._scores >= reached))) / (1 + len(self._scores))

    @cached_property
    def _scores(self) -> Floats:
        """Compute the score of each honest path, in rising order."""
        if self.method.removes_trend and not self.method.removes_mean:
            raise MonitorError(
                f"method {self.method.name} removes the trend but not the mean, which no "
                "calibration covers; give it removes_mean=True too"
            )
        honest = _honest_innovations(self.world, self.baseline, self.horizon)
        terms = honest[self.method.removes_mean, self.method.removes_trend]
        pieces = np.array_split(terms, 10, axis=1)  # which keeps the temporary arrays small
        return np.sort(np.hstack([self.method.score(self.method.statistic(p)) for p in pieces]))


def affordable(replications: int, baseline: int, horizon: int) -> int:
    """Return how many of these replications fit within the limit on random numbers."""
    return min(replications, MOST_NORMALS // (horizon * baseline + horizon * (horizon + 1) // 2))


@lru_cache(maxsize=2)
def _honest_innovations(
    world: World, baseline: int, horizon: int
) -> dict[tuple[bool, bool], Floats]:
    """Simulate honest innovations (years by paths), with and without removing mean and trend."""
    count = affordable(MOST_PATHS, baseline, horizon)
    runs = world.honest_paths(baseline, horizon, count, SEED, Stream.CALIBRATION)
    removals = (False, False), (True, False), (True, True)
    terms = {each: np.empty((horizon, count)) for each in removals}
    for done, run in zip(range(0, count, BATCH), runs, strict=True):
        for (mean, trend), whole in terms.items():
            whole[:, done : done + BATCH] = run.fit(mean, removes_trend=trend).innovations
    return terms
