"""Boundary constants that allow for estimation error and revisions, by seeded simulation."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..arrays import Floats
from ..errors import MonitorError
from ..sequential.methods import Method
from ..simulation.observed import ObservedWorld, observed_paths
from ..simulation.releases import BATCH, Process, Stream, honest_paths

SEED = 0
MOST_PATHS = 50_000
# A cap on the normals drawn. It leaves a 30-year horizon all its paths, and 120 years about 14,000.
MOST_NORMALS = 200_000_000


@dataclass(frozen=True)
class CalibratedBoundary:
    """A method's boundary, from honest AR(1) releases with this phi. Sigma plays no part.

    With a `world`, the releases are that world's instead, and phi plays no part either.
    """

    method: Method
    phi: float
    baseline: int
    horizon: int
    world: ObservedWorld | None = None

    def constant(self, alpha: float) -> float:
        scores = self._scores
        rank = math.floor(alpha * (len(scores) + 1))
        # Just above that order statistic, so that rejecting and p <= alpha are the same event.
        return float(np.nextafter(scores[-rank], math.inf))

    def critical(self, alpha: float, years: int) -> Floats:
        return self.method.critical(self.constant(alpha), years)

    def p_value(self, statistic: Floats) -> float:
        reached = self.method.score(statistic)
        return (1 + int(np.sum(self._scores >= reached))) / (1 + len(self._scores))

    @cached_property
    def _scores(self) -> Floats:
        """The sorted scores of honest paths."""
        if self.method.removes_trend and not self.method.removes_mean:
            raise MonitorError(
                f"method {self.method.name} removes the trend but not the mean, which no "
                "calibration covers; give it removes_mean=True too"
            )
        # The constant hardly depends on phi. Rounding lets close estimates share one simulation.
        world = self.world or Process(round(self.phi, 2), 1.0)
        honest = _honest_innovations(world, self.baseline, self.horizon)
        terms = honest[self.method.removes_mean, self.method.removes_trend]
        pieces = np.array_split(terms, 10, axis=1)  # which keeps the temporary arrays small
        return np.sort(np.hstack([self.method.score(self.method.statistic(p)) for p in pieces]))


def affordable(replications: int, baseline: int, horizon: int) -> int:
    return min(replications, MOST_NORMALS // (horizon * baseline + horizon * (horizon + 1) // 2))


@lru_cache(maxsize=2)
def _honest_innovations(
    world: Process | ObservedWorld, baseline: int, horizon: int
) -> dict[tuple[bool, bool], Floats]:
    """Years by paths, by whether the mean and the trend are removed."""
    count = affordable(MOST_PATHS, baseline, horizon)
    settings = baseline, horizon, count, SEED, Stream.CALIBRATION
    if isinstance(world, Process):
        runs = honest_paths(world, *settings)
    else:
        runs = observed_paths(world, *settings)
    removals = (False, False), (True, False), (True, True)
    terms = {each: np.empty((horizon, count)) for each in removals}
    for done, run in zip(range(0, count, BATCH), runs, strict=True):
        for (mean, trend), whole in terms.items():
            whole[:, done : done + BATCH] = run.fit(mean, removes_trend=trend).innovations
    return terms
