"""The observed world, and the two methods that are calibrated in it."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, linalg, stats
from support import bundled

from gcbmonitor import MonitorError, monitor
from gcbmonitor.maths.ar1 import BaselineSums
from gcbmonitor.maths.detection import Scenario, alarm_table
from gcbmonitor.maths.methods import METHODS
from gcbmonitor.maths.simulation import Stream, batches
from gcbmonitor.worlds.abatement import Abatement
from gcbmonitor.worlds.observed import (
    OBSERVED,
    WORLDS,
    ObservedWorld,
    observed_releases,
)

FRAUD = Abatement.paris(bundled(2020)).misreporting(0.2, "exponential", 30)
SCENARIOS = [
    Scenario({"case": "honest"}, 0 * FRAUD),
    Scenario({"case": "trend"}, 0 * FRAUD, trend=-0.06),
    Scenario({"case": "early"}, FRAUD),
    Scenario({"case": "late"}, FRAUD, onset=11),
]


def rates(world):
    tests = {method: monitor(2020, method=name).boundary for name, method in METHODS.items()}
    tests |= {m: replace(b, world=world) for m, b in tests.items() if m.world == "observed"}
    runs = (("", paths) for paths in world.honest_paths(61, 30, 50_000, 0, Stream.DETECTION))
    table = alarm_table(runs, tests, SCENARIOS, [0.05], 30).set_index(["method", "case"])
    return table["power"], table["detection_time"]


@pytest.mark.parametrize("replications", [1, 2_000, 4_001])
def test_threads_change_no_path_and_keep_the_order(replications):
    one_by_one = [
        [series[-1].copy() for series in observed_releases(generator, count, OBSERVED, 20, 3)]
        for generator, count in batches(replications, 7, Stream.SIZE)
    ]
    runs = OBSERVED.honest_paths(20, 3, replications, 7, Stream.SIZE)
    latest = np.hstack([paths.latest for paths in runs])
    assert latest.shape == (3, replications)
    assert np.array_equal(latest, np.hstack(one_by_one))


def test_simulated_releases_have_the_covariance_of_the_stated_model():
    world = ObservedWorld(0.5, 0.6, memory=0.7, level=0.3, slope=0.1, noise=0.4, noise_phi=-0.3)
    runs = list(observed_releases(np.random.default_rng(0), 200_000, world, 4, 3))
    lags, decades = linalg.toeplitz(np.arange(5)), (np.arange(1959, 1964) - 1989) / 10
    history = 0.6**2 / (1 - 0.5**2) * 0.5**lags
    errors = 0.3**2 + 0.1**2 * np.outer(decades, decades) + 0.4**2 * (-0.3) ** lags
    for apart, later in enumerate(runs):
        found = runs[0] @ later[:5].T / 200_000
        assert found == pytest.approx(history + 0.7**apart * errors, abs=0.008)


def test_tilted_sums_are_those_of_the_tilted_series():
    series = np.random.default_rng(0).normal(size=20)
    sums = BaselineSums.of(series)
    direct = BaselineSums.of(series + 0.3 * (np.arange(20) - 9.5))
    assert np.array(sums.tilted(0.3).values) == pytest.approx(np.array(direct.values))
    assert sums.slope == pytest.approx(np.polyfit(range(20), series, 1)[0])


def test_the_ramp_boundary_is_where_the_averaged_likelihood_ratio_reaches_its_constant():
    ramp = METHODS["ramp"]
    depth, information = ramp.critical(2.5, 6)[-1], sum(s * s for s in range(1, 7))

    def weighted_ratio(slope):
        prior = stats.halfnorm.pdf(slope, scale=ramp.slope_scale)
        return prior * np.exp(slope * depth - slope**2 * information / 2)

    assert np.log(integrate.quad(weighted_ratio, 0, 5)[0]) == pytest.approx(2.5)


@pytest.mark.upkeep
def test_a_separate_prototype_is_reproduced_in_its_own_rougher_world():
    power, delay = rates(ObservedWorld(0.33, 0.68, 0.5, 0.21, 0.058, 0.173, 0.3))
    first_four = list(METHODS)[:4]
    assert list(power[:, "honest"][first_four]) == pytest.approx(
        [0.069, 0.056, 0.068, 0.072], abs=0.005
    )
    assert list(power[:, "trend"][first_four]) == pytest.approx([0.23, 0.21, 0.23, 0.24], abs=0.015)
    assert power["ramp", "early"] >= 0.99
    assert delay["ramp", "early"] <= 13.4
    assert power["ramp", "late"] >= 0.80
    assert power["trend-robust", "early"] >= 0.88
    assert delay["trend-robust", "early"] <= 16.8


@pytest.mark.upkeep
def test_the_two_methods_hold_their_level_on_fresh_paths():
    power, _ = rates(OBSERVED)
    for name in ("ramp", "trend-robust"):
        assert 0.045 <= power[name, "honest"] <= 0.055
    assert power["trend-robust", "trend"] == power["trend-robust", "honest"]
    assert power["ramp", "early"] >= 0.99
    assert power["trend-robust", "early"] >= 0.88


def test_an_impossible_world_is_refused():
    with pytest.raises(MonitorError, match="stable"):
        replace(OBSERVED, phi=1.0)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["lasting slope", "random walk"])
def test_the_other_worlds_have_the_covariance_of_their_lines(name):
    world = replace(WORLDS[name], sigma=1e-9, noise=0)
    runs = observed_releases(np.random.default_rng(0), 100_000, world, 61, 4)  # from release 2021
    levels, slopes = np.array([(run[30], run[40] - run[30]) for run in runs]).swapaxes(0, 1)
    steps, apart = np.minimum.outer(range(4, 8), range(4, 8)), linalg.toeplitz(range(4))
    expected = {
        "lasting slope": (0.256**2 * 0.632**apart, 0.11**2 * 0.9**apart),
        "random walk": (0.204**2 * steps, 0.052**2 * steps),
    }
    for found, stated in zip((levels, slopes), expected[name], strict=True):
        assert np.cov(found) == pytest.approx(stated, abs=0.015 * stated.max())
