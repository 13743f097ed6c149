"""Releases as they are really revised: scattered around one history in offset, slope and detail."""

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass

import numpy as np

from ..design import FIRST_YEAR
from ..errors import MonitorError
from ..maths.arrays import Floats
from ..maths.simulation import NullPaths, Shocks, Stream, batches, in_pairs, unit_releases

PIVOT_YEAR = 1989
WALK_START = 2017
# GtC/yr a decade: the baseline's mean slope over releases 2017 to 2026, and its steepest.
MEAN_TREND, STEEPEST_TREND = -0.06, -0.14


@dataclass(frozen=True)
class ObservedWorld:
    """Release r gives year t as history_t + level_r + slope_r (t - 1989) / 10 + noise_rt.

    The history is an AR(1) with `phi` and `sigma`, and the noise one with `noise_phi`. `level` (a
    release's offset), `slope` and `noise` are standard deviations in GtC/yr. Each of the three is
    also an AR(1) from one release to the next, with the coefficient `memory`.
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

    def line_spread(self, release: int) -> float:
        """The standard deviation of a release's offset and slope, in units of their parameters."""
        return 1.0

    def line_revision(self) -> tuple[Floats, Floats]:
        """For the offset and the slope: the share that a release keeps, and the spread it adds."""
        return _fading(self.memory, self.memory)

    def honest_paths(
        self, baseline: int, horizon: int, replications: int, seed: int, stream: Stream
    ) -> Iterator[NullPaths]:
        """Every batch of this world. A trend is added when they are fitted."""

        def batch(generator: np.random.Generator, count: int) -> NullPaths:
            releases = observed_releases(generator, count, self, baseline, horizon)
            return NullPaths.of([NullPaths.seen_of(each, baseline) for each in releases], baseline)

        yield from in_pairs(batch, batches(replications, seed, stream))


@dataclass(frozen=True)
class LastingSlopeWorld(ObservedWorld):
    """The error of slope has a memory of its own."""

    slope_memory: float

    def line_revision(self) -> tuple[Floats, Floats]:
        return _fading(self.memory, self.slope_memory)


@dataclass(frozen=True)
class RandomWalkWorld(ObservedWorld):
    """Offset and slope walk away from release 2017's, in steps of `level` and `slope`."""

    def line_spread(self, release: int) -> float:
        return math.sqrt(max(release - WALK_START, 0))

    def line_revision(self) -> tuple[Floats, Floats]:
        return np.ones((2, 1)), np.ones((2, 1))


def _fading(*memories: float) -> tuple[Floats, Floats]:
    kept = np.array(memories)[:, None]
    return kept, np.sqrt(1 - kept**2)


# The version of each release that was at hand when the worlds and the second watch were fixed.
FITTED_VERSIONS = dict.fromkeys(range(2017, 2027), "1.0") | {2017: "1.3", 2023: "1.1", 2026: "0.1"}
# Notebook 10 fits these to those versions. They stay fixed, or past boundaries would move.
OBSERVED = ObservedWorld(
    phi=0.356, sigma=0.668, memory=0.632, level=0.256, slope=0.063, noise=0.225, noise_phi=0.284
)
# Ten releases cannot tell these apart. They differ only in how the offset and the slope go on.
WORLDS = {
    "fitted": OBSERVED,
    "lasting slope": LastingSlopeWorld(**asdict(OBSERVED) | {"slope": 0.11}, slope_memory=0.9),
    "random walk": RandomWalkWorld(**asdict(OBSERVED) | {"level": 0.204, "slope": 0.052}),
}


def observed_releases(
    generator: np.random.Generator,
    paths: int,
    world: ObservedWorld,
    baseline: int,
    horizon: int,
    student_df: float | None = None,
) -> Iterator[Floats]:
    """Each monitoring year's release in GtC/yr, as years by paths.

    `student_df` gives the shocks of the history and of the noise heavy tails.
    """
    years = baseline + horizon
    weather = Shocks(student_df=student_df)
    [whole] = unit_releases(generator, paths, [world.phi], years - 1, 1, weather)
    history = world.sigma * whole[:, 0]
    decades = (FIRST_YEAR + np.arange(years) - PIVOT_YEAR) / 10
    shapes = np.column_stack([np.full(years, world.level), world.slope * decades])
    line = world.line_spread(FIRST_YEAR + baseline) * generator.standard_normal((2, paths))
    kept, added = world.line_revision()
    revised = Shocks(correlation=world.memory, student_df=student_df)
    for noise in unit_releases(generator, paths, [world.noise_phi], baseline, horizon, revised):
        line = kept * line + added * generator.standard_normal((2, paths))
        series = noise[:, 0] * (world.noise * math.sqrt(1 - world.noise_phi**2))
        series += history[: len(series)]
        series += shapes[: len(series)] @ line
        yield series
