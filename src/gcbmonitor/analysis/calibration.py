"""Boundary constants that allow for estimation error and revisions, by seeded simulation."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..arrays import Floats
from ..sequential.methods import Method
from ..simulation.releases import Process, Stream, honest_paths

SEED = 0
MOST_PATHS = 50_000
# A cap on the normals drawn. It leaves a 30-year horizon all its paths, and 120 years about 14,000.
MOST_NORMALS = 200_000_000


@dataclass(frozen=True)
class CalibratedBoundary:
    """A method's boundary, from honest AR(1) releases with this phi. Sigma plays no part."""

    method: Method
    phi: float
    baseline: int
    horizon: int

    def constant(self, alpha: float) -> float:
        scores = self._scores
        rank = math.floor(alpha * (len(scores) + 1))
        # Just above that order statistic, so that rejecting and p <= alpha are the same event.
        return float(np.nextafter(scores[-rank], math.inf))

    def critical(self, alpha: float, years: int) -> Floats:
        return self.constant(alpha) * self.method.heights(years)

    def p_value(self, statistic: Floats) -> float:
        reached = np.max(-statistic / self.method.heights(len(statistic)))
        return (1 + int(np.sum(self._scores >= reached))) / (1 + len(self._scores))

    @cached_property
    def _scores(self) -> Floats:
        """The sorted maxima of -Z_t / shape(t) over honest paths."""
        # The constant hardly depends on phi. Rounding lets close estimates share one simulation.
        honest = _honest_innovations(round(self.phi, 2), self.baseline, self.horizon)
        statistic = self.method.statistic(honest[self.method.removes_mean])
        return np.sort(np.max(-statistic / self.method.heights(self.horizon)[:, None], axis=0))


@lru_cache(maxsize=2)
def _honest_innovations(phi: float, baseline: int, horizon: int) -> dict[bool, Floats]:
    """Years by paths, with the mean left in (False) and removed (True)."""
    normals_per_path = horizon * baseline + horizon * (horizon + 1) // 2
    replications = min(MOST_PATHS, MOST_NORMALS // normals_per_path)
    runs = list(
        honest_paths(Process(phi, 1.0), baseline, horizon, replications, SEED, Stream.CALIBRATION)
    )
    return {
        removes_mean: np.hstack([paths.fit(removes_mean).innovations for paths in runs])
        for removes_mean in (False, True)
    }
