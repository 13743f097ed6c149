"""A world, given a record: against a case solved by hand, and one big regression."""

import numpy as np
import pytest
from support import bundled

from gcbmonitor import monitor
from gcbmonitor.analysis.outlook import outlook_of
from gcbmonitor.worlds.continuation import Continuation
from gcbmonitor.worlds.observed import OBSERVED, WORLDS, ObservedWorld, observed_releases

REAL = {year: bundled(year).imbalance.to_numpy() for year in range(2017, 2027)}


def test_a_case_that_can_be_solved_by_hand():
    # Each of two years is a constant + a history + an error, the last two with variance 1. Given
    # 1 and 5, the constant is 3 +- 1, and the errors are half of the rest: -1 and +1, with the
    # variance 1 - 1/2 (1 - 1/2) = 3/4. The next release sheds half of each, and adds 3/4 afresh.
    world = ObservedWorld(phi=0, sigma=1, memory=0.5, level=0, slope=0, noise=1, noise_phi=0)
    future = Continuation.of(world, {1961: np.array([1.0, 5.0])}, 1962)
    assert future.expected(1962) == pytest.approx([1.5, 4.5, 3], abs=1e-3)
    assert future.expected(1963) == pytest.approx([1.75, 4.25, 3, 3], abs=1e-3)
    following, _ = future.releases(np.random.default_rng(0), 400_000)
    assert following.mean(axis=1) == pytest.approx([1.5, 4.5, 3], abs=0.01)
    assert following.var(axis=1) == pytest.approx([15 / 16, 15 / 16, 3], rel=0.01)


def covariance(ours, theirs, name="fitted"):
    """Between all the figures of two lists of releases."""
    (r, t), (s, u) = (
        np.array([(release, year) for release in run for year in range(1959, release)]).T
        for run in (ours, theirs)
    )
    world, apart = WORLDS[name], np.abs(t[:, None] - u)
    fading, walked = world.memory ** np.abs(r[:, None] - s), np.minimum(r[:, None], s) - 2017
    of_level, of_slope = {
        "fitted": (fading, fading),
        "lasting slope": (fading, 0.9 ** np.abs(r[:, None] - s)),
        "random walk": (walked, walked),
    }[name]
    tilt = np.outer(t - 1989, u - 1989) / 100
    line = of_level * world.level**2 + of_slope * world.slope**2 * tilt
    history = world.sigma**2 / (1 - world.phi**2) * world.phi**apart
    return 1e4 + history + line + fading * world.noise**2 * world.noise_phi**apart


@pytest.mark.parametrize(
    ("world", "past"),
    [
        *(("fitted", past) for past in (list(REAL), [2017, 2021, 2022, 2026], [2026])),
        *((world, [2019, 2021, 2022, 2026]) for world in ("lasting slope", "random walk")),
    ],
    ids=str,
)
def test_it_is_the_regression_on_every_figure_of_every_release(world, past):
    later = [2027, 2028, 2029]
    pull = np.linalg.solve(covariance(past, past, world), covariance(past, later, world)).T
    mean = pull @ np.hstack([REAL[year] for year in past])
    spread = covariance(later, later, world) - pull @ covariance(past, later, world)

    future = Continuation.of(WORLDS[world], {year: REAL[year] for year in past}, 2028)
    assert np.hstack([future.expected(year) for year in later]) == pytest.approx(mean, abs=1e-6)
    drawn = np.vstack(list(future.releases(np.random.default_rng(0), 40_000)))
    assert drawn.mean(axis=1) == pytest.approx(mean, abs=0.015)
    np.testing.assert_allclose(np.cov(drawn), spread, atol=0.015)


@pytest.mark.slow
def test_the_papers_test_has_the_chances_that_moving_free_paths_gives():
    past, later = list(REAL), list(range(2027, 2051))
    pull = np.linalg.solve(covariance(past, past), covariance(past, later)).T
    real, ends = np.hstack(list(REAL.values())), np.cumsum([y - 1959 for y in later])[:-1]
    free = list(observed_releases(np.random.default_rng(0), 6000, OBSERVED, 57, 34))
    given = np.vstack(free[10:]) + pull @ (real[:, None] - np.vstack(free[:10]))
    at_hand = {year: bundled(year) for year in past}
    result = monitor(releases=at_hand.values())
    critical, offset = result.boundary.critical(0.05, 30)[6:, None], REAL[2026][:61].mean()
    for case in outlook_of(result, at_hand=at_hand).cases.values():
        terms, xi = [], np.r_[np.zeros(67), case.xi][:, None]
        for series, mean in zip(np.split(given, ends), np.split(pull @ real, ends), strict=True):
            b = series - mean[:61].mean() + offset + xi[: len(series)]
            phi = (b[1:61] * b[:60]).sum(axis=0) / (b[:60] ** 2).sum(axis=0)
            sigma = np.sqrt(((b[1:61] - phi * b[:60]) ** 2).sum(axis=0) / 59)
            terms.append((b[-1] - phi * b[-2]) / sigma)
        z = result.steps[-1].statistic + np.cumsum(terms, axis=0)
        assert case.first.chance == pytest.approx((z <= -critical).any(axis=0).mean(), abs=0.025)
