"""Simulate a run of releases, each of which revises the one before (the supplement's design)."""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from enum import IntEnum
from itertools import islice
from typing import TypeVar

import numpy as np

from ..errors import MonitorError
from .ar1 import BaselineSums, from_the_middle, innovation
from .arrays import Floats
from .methods import Method
from .options import parse_replications, parse_seed

# Paths are made in batches, each from its own stream: memory stays flat, and a batch fits the
# processor's cache. Changing this number changes every seeded result.
BATCH = 1000
REVISION_CORRELATION = 0.9
_Batch = TypeVar("_Batch")


class Stream(IntEnum):
    """Each use draws from its own stream, so no size is measured on the paths that calibrated."""

    CALIBRATION = 0
    SIZE = 1
    DETECTION = 2
    DETECTABLE_AMOUNT = 3
    TRUE_SIZE = 4
    REGISTRATION = 5
    OUTLOOK = 6
    COVERAGE = 7


@dataclass(frozen=True)
class Process:
    """An AR(1) series.

    With phi None, each release draws its own phi, uniform on (0, 1), and its own sigma,
    exponential with the mean given.
    """

    phi: float | None
    sigma: float

    def __post_init__(self) -> None:
        if not (self.sigma > 0 and (self.phi is None or abs(self.phi) < 1)):
            raise MonitorError(f"a simulation needs sigma > 0 and -1 < phi < 1, not {self}")

    def honest_paths(
        self, baseline: int, horizon: int, replications: int, seed: int, stream: Stream
    ) -> Iterator["NullPaths"]:
        """Simulate honest releases of this process, a batch at a time."""

        def batch(generator: np.random.Generator, count: int) -> NullPaths:
            [(_, _, paths)] = null_paths(generator, count, [self], [baseline], horizon, Shocks())
            return paths

        yield from in_pairs(batch, batches(replications, seed, stream))


DGPS = {
    1: Process(0.35, 0.72),
    2: Process(0.175, 0.72),
    3: Process(0.35, 0.36),
    4: Process(None, 0.72),
}


@dataclass(frozen=True)
class Shocks:
    """How the series start, how each release revises the shocks, and their tails."""

    correlation: float = REVISION_CORRELATION
    stationary_start: bool = True
    student_df: float | None = None

    def draw(self, generator: np.random.Generator, out: Floats) -> None:
        """Fill `out` with independent shocks of unit variance."""
        if self.student_df is None:
            generator.standard_normal(out=out)
        else:
            # Bailey's polar form of Student's t, several times faster than NumPy's standard_t.
            generator.standard_exponential(out=out)
            np.sqrt((self.student_df - 2) * np.expm1(out * (2 / self.student_df)), out=out)
            out *= np.cos(np.float32(math.pi) * generator.random(out.shape, np.float32))


@dataclass(frozen=True)
class FittedPaths:
    """Innovations under honest reporting, with the estimates behind them (years by paths)."""

    innovations: Floats
    phi: Floats
    sigma: Floats

    @classmethod
    def joined(cls, parts: Sequence["FittedPaths"]) -> "FittedPaths":
        """Join several batches into one."""
        return cls(
            np.hstack([part.innovations for part in parts]),
            np.hstack([part.phi for part in parts]),
            np.hstack([part.sigma for part in parts]),
        )

    def misreported(self, xi: Floats) -> Floats:
        """Compute the innovations with xi_t added to monitored year t.

        The estimates use the baseline only, so one set of paths serves every xi.
        """
        previous = np.concatenate([[0.0], xi[:-1]])
        return self.innovations + innovation(xi[:, None], previous[:, None], self.phi, self.sigma)


@dataclass(frozen=True)
class NullPaths:
    """What a monitor sees of each release, in units of its true sigma (years by paths).

    `skipped` years lie between the baseline and the first of them.
    """

    sums: BaselineSums
    previous: Floats
    latest: Floats
    true_sigma: Floats
    skipped: int = 0

    @staticmethod
    def seen_of(series: Floats, baseline: int) -> Floats:
        """Reduce a release to what the test uses: its baseline's sums and its last two years."""
        return np.stack([*BaselineSums.of(series[:baseline]).values, *series[-2:]])

    @classmethod
    def of(
        cls, seen: Sequence[Floats], baseline: int, true_sigma: Floats | float = 1, skipped: int = 0
    ) -> "NullPaths":
        """Gather the results of `seen_of` for successive releases."""
        *sums, previous, latest = np.stack(seen, axis=1)
        return cls(BaselineSums(baseline, *sums), previous, latest, np.asarray(true_sigma), skipped)

    def fit(
        self,
        removes_mean: bool = False,
        offset: Floats | float = 0.0,
        trend: float = 0.0,
        removes_trend: bool = False,
    ) -> FittedPaths:
        """Fit each release's baseline, with an offset and a trend added to all of its years.

        The trend is the change in a decade, about the baseline's middle.
        """
        sums, count = self.sums, self.sums.count
        level = -sums.total / count if removes_mean else offset / self.true_sigma
        slope = -sums.slope if removes_trend else trend / 10 / self.true_sigma
        latest, previous = self.latest + level, self.previous + level
        if np.any(slope):
            time = from_the_middle(count, count + len(latest))[count:, None] + self.skipped
            latest, previous = latest + slope * time, previous + slope * (time - 1)
            sums = sums.tilted(slope)
        phi, sigma = (sums.shifted(level) if np.any(level) else sums).least_squares()
        return FittedPaths(innovation(latest, previous, phi, sigma), phi, sigma * self.true_sigma)

    def fit_for(
        self, method: Method, offset: Floats | float = 0.0, trend: float = 0.0
    ) -> FittedPaths:
        """Fit each release's baseline as this method does."""
        return self.fit(method.removes_mean, offset, trend, method.removes_trend)


def batches(
    replications: int, seed: int, stream: Stream
) -> Iterator[tuple[np.random.Generator, int]]:
    """Yield a generator and a number of paths for each batch.

    Different streams are independent for any seed.
    """
    replications, seed = parse_replications(replications), parse_seed(seed)
    for done in range(0, replications, BATCH):
        entropy = np.random.SeedSequence(seed, spawn_key=(stream, done // BATCH))
        yield np.random.Generator(np.random.SFC64(entropy)), min(BATCH, replications - done)


def in_pairs(
    make: Callable[[np.random.Generator, int], _Batch],
    waiting: Iterator[tuple[np.random.Generator, int]],
) -> Iterator[_Batch]:
    """Make two batches at a time. Each has its own stream, so the threads change no result."""
    with ThreadPoolExecutor(2) as pool:
        while pair := [pool.submit(make, *batch) for batch in islice(waiting, 2)]:
            yield from (each.result() for each in pair)


def unit_releases(
    generator: np.random.Generator,
    paths: int,
    phis: Sequence[float | None],
    baseline: int,
    horizon: int,
    shocks: Shocks,
) -> Iterator[Floats]:
    """Simulate each monitoring year's release with sigma = 1, as years by phis by paths.

    Every phi is driven by the same shocks. The next release overwrites the array.
    """
    current, fresh = np.empty((2, baseline + horizon, paths))
    series = np.empty((baseline + horizon, len(phis), paths))
    rows, shock_rows = list(series), list(current)
    phi = np.empty((len(phis), paths))
    known = 0
    for length in range(baseline + 1, baseline + horizon + 1):
        shocks.draw(generator, fresh[:length])
        current[:known] *= shocks.correlation
        fresh[:known] *= math.sqrt(1 - shocks.correlation**2)
        current[:known] += fresh[:known]
        current[known:length] = fresh[known:length]
        known = length
        for index, value in enumerate(phis):
            phi[index] = generator.random(paths) if value is None else value
        series[0] = current[0] / np.sqrt(1 - phi**2) if shocks.stationary_start else current[0]
        for year in range(1, length):
            np.multiply(phi, rows[year - 1], rows[year])
            np.add(rows[year], shock_rows[year], rows[year])
        yield series[:length]


def null_paths(
    generator: np.random.Generator,
    paths: int,
    processes: Sequence[Process],
    baselines: Sequence[int],
    horizon: int,
    shocks: Shocks,
) -> Iterator[tuple[Process, int, NullPaths]]:
    """Simulate one batch of honest paths for each process and baseline, from the same shocks.

    A shorter baseline reads the start of the longest one's releases. That is exact for Gaussian
    shocks: a shock that has been revised unseen is still a fresh standard normal when it appears.
    """
    phis = list(dict.fromkeys(process.phi for process in processes))
    seen: dict[int, list[Floats]] = {baseline: [] for baseline in baselines}
    for index, series in enumerate(
        unit_releases(generator, paths, phis, max(baselines), horizon, shocks)
    ):
        for baseline, record in seen.items():
            record.append(NullPaths.seen_of(series[: baseline + index + 1], baseline))
    for process in processes:
        sigma = np.asarray(process.sigma, dtype=float)
        if process.phi is None:
            sigma = generator.exponential(process.sigma, (horizon, paths))
        for baseline, record in seen.items():
            own = [each[:, phis.index(process.phi)] for each in record]
            yield process, baseline, NullPaths.of(own, baseline, sigma)
