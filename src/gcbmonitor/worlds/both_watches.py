"""Simulated releases as the paper's test and the second watch both see them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ..design import FIRST_YEAR
from ..maths.ar1 import BaselineSums, innovation
from ..maths.arrays import Floats
from ..maths.simulation import NullPaths, Stream, batches
from .observed import ObservedWorld, observed_releases
from .watch_rule import Rule


@dataclass(frozen=True)
class SecondWatchPaths:
    """What the second watch needs of each release (years by paths).

    A term is linear in the innovations and its weights add up to zero. So it is the innovation of
    two weighted sums of the imbalance, `current` and `lagged`, and no constant offset enters.
    """

    rule: Rule
    years: range
    sums: BaselineSums
    current: Floats
    lagged: Floats

    def terms(self, xi: Floats | None = None, trend: float = 0.0) -> Floats:
        """With misreporting from the first of `years` on, and a trend in GtC/yr a decade."""
        sums = self.sums.tilted(trend / 10)
        phi, sigma = sums.shifted(-sums.total / sums.count).least_squares()
        added = trend / 10 * np.arange(self.rule.last_year - FIRST_YEAR + 1)
        if xi is not None:
            added[self.years.start - FIRST_YEAR :][: len(xi)] += xi
        weights = self.rule.weights[[self.rule.years.index(year) for year in self.years]]
        current = self.current + weights @ added[1:, None]
        lagged = self.lagged + weights @ added[:-1, None]
        return self.rule.capped(innovation(current, lagged, phi, sigma))


def simulated_terms(rule: Rule, series: Floats) -> Floats:
    """`Rule.term` for many paths of one release at once, which may have been changed in any way."""
    sums = BaselineSums.of(series[: rule.baseline_length])
    phi, sigma = sums.shifted(-sums.total / sums.count).least_squares()
    row = rule.weights[rule.years.index(FIRST_YEAR + len(series) - 1), : len(series) - 1]
    return rule.capped(innovation(row @ series[1:], row @ series[:-1], phi, sigma))


def paths_of_both(
    world: ObservedWorld,
    rule: Rule,
    years: range,
    baseline: int,
    replications: int,
    seed: int,
    stream: Stream,
    student_df: float | None = None,
) -> Iterator[tuple[NullPaths, SecondWatchPaths]]:
    """Every batch of the releases that end in `years`.

    The paper's test fits on `baseline` years. The second watch sees only the years that it covers.
    """
    known = years.start - FIRST_YEAR
    for generator, count in batches(replications, seed, stream):
        releases = observed_releases(generator, count, world, known, len(years), student_df)
        yield as_both_see(releases, rule, years, baseline, count)


def as_both_see(
    releases: Iterable[Floats], rule: Rule, years: range, baseline: int, count: int
) -> tuple[NullPaths, SecondWatchPaths]:
    """One batch of `count` paths, from the releases that end in `years`."""
    watched = range(max(years.start, rule.first_year), min(years.stop, rule.last_year + 1))
    first, second = [], np.empty((8, len(watched), count))
    for year, series in zip(years, releases, strict=True):
        first.append(NullPaths.seen_of(series, baseline))
        if year in watched:
            seen = first[-1]
            if baseline != rule.baseline_length:
                seen = NullPaths.seen_of(series, rule.baseline_length)
            row = rule.weights[rule.years.index(year), : len(series) - 1]
            second[:, watched.index(year)] = *seen[:6], row @ series[1:], row @ series[:-1]
    own_sums = BaselineSums(rule.baseline_length, *second[:6])
    return (
        NullPaths.of(first, baseline, skipped=years.start - FIRST_YEAR - baseline),
        SecondWatchPaths(rule, watched, own_sums, *second[6:]),
    )
