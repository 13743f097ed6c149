"""Releases as they are really revised: scattered around one history, in level, slope and detail."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..design import FIRST_YEAR
from ..errors import MonitorError
from ..models.ar1 import BaselineSums
from .releases import NullPaths, Shocks, Stream, batches, unit_releases

PIVOT_YEAR = 1989
# GtC/yr a decade: the baseline's mean slope over releases 2017 to 2026, and its steepest.
MEAN_TREND, STEEPEST_TREND = -0.06, -0.14


@dataclass(frozen=True)
class ObservedWorld:
    """Release r gives year t as history_t + level_r + slope_r (t - 1989) / 10 + noise_rt.

    The history is an AR(1) with `phi` and `sigma`, and the noise one with `noise_phi`. `level`,
    `slope` and `noise` are standard deviations in GtC/yr. Each of the three is also an AR(1) from
    one release to the next, with the coefficient `memory`.
    """

    phi: float
    sigma: float
    memory: float
    level: float
    slope: float
    noise: float
    noise_phi: float

    def __post_init__(self) -> None:
        stable = max(abs(self.phi), abs(self.noise_phi)) < 1 and abs(self.memory) <= 1
        if not (stable and self.sigma > 0 and min(self.level, self.slope, self.noise) >= 0):
            raise MonitorError(f"a world needs positive spreads and stable coefficients: {self}")


# Notebook 10 fits these to releases 2017 to 2026. They stay fixed, or past boundaries would move.
OBSERVED = ObservedWorld(
    phi=0.356, sigma=0.668, memory=0.632, level=0.256, slope=0.063, noise=0.225, noise_phi=0.284
)


def observed_releases(
    generator: np.random.Generator, paths: int, world: ObservedWorld, baseline: int, horizon: int
) -> Iterator[Floats]:
    """Each monitoring year's release in GtC/yr, as years by paths."""
    years = baseline + horizon
    [whole] = unit_releases(generator, paths, [world.phi], years - 1, 1, Shocks())
    history = world.sigma * whole[:, 0]
    decades = (FIRST_YEAR + np.arange(years) - PIVOT_YEAR) / 10
    shapes = np.column_stack([np.full(years, world.level), world.slope * decades])
    line = generator.standard_normal((2, paths))
    revised = Shocks(correlation=world.memory)
    for noise in unit_releases(generator, paths, [world.noise_phi], baseline, horizon, revised):
        fresh = generator.standard_normal((2, paths))
        line = world.memory * line + math.sqrt(1 - world.memory**2) * fresh
        series = noise[:, 0] * (world.noise * math.sqrt(1 - world.noise_phi**2))
        series += history[: len(series)]
        series += shapes[: len(series)] @ line
        yield series


def observed_paths(
    world: ObservedWorld, baseline: int, horizon: int, replications: int, seed: int, stream: Stream
) -> Iterator[NullPaths]:
    """Every batch of honest paths. A trend is added when they are fitted."""
    for generator, count in batches(replications, seed, stream):
        seen = [
            (*BaselineSums.of(series[:baseline]).values, *series[-2:].copy())
            for series in observed_releases(generator, count, world, baseline, horizon)
        ]
        *sums, previous, latest = np.stack(seen, axis=1)
        yield NullPaths(BaselineSums(baseline, *sums), previous, latest, np.ones(()))
