import numpy as np
import pytest
from scipy import stats
from support import bundled, with_imbalance

from gcbmonitor import compare_methods, monitor
from gcbmonitor.analysis.comparison import detectable_amount
from gcbmonitor.data import published
from gcbmonitor.maths.boundaries import SquareRootBoundary
from gcbmonitor.maths.detection import Scenario, detection_table, first_alarm
from gcbmonitor.maths.methods import METHODS
from gcbmonitor.maths.simulation import DGPS, FittedPaths, Shocks, null_paths, unit_releases
from gcbmonitor.worlds.abatement import Abatement
from gcbmonitor.worlds.supplement import power_table, size_table

pytestmark = pytest.mark.usefixtures("as_fitted")
PARIS = Abatement.paris(bundled(2020))


@pytest.mark.slow
@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize("dgp", [1, 4])
def test_the_real_monitor_gets_the_simulators_statistic(name, dgp):
    method, process, offset = METHODS[name], DGPS[dgp], 0.6
    xi = PARIS.misreporting(0.3, "exponential", 8)
    # Two baselines, so that the shorter reads its releases out of the longer one's.
    (_, _, paths), _ = null_paths(np.random.default_rng(0), 3, [process], [61, 70], 8, Shocks())
    fast = method.statistic(paths.fit_for(method, offset, trend=-0.1).misreported(xi))

    sigma = np.broadcast_to(paths.true_sigma, fast.shape)
    releases = [bundled(2020)]
    again = unit_releases(np.random.default_rng(0), 3, [process.phi], 70, 8, Shocks())
    for index, series in enumerate(again):
        imbalance = sigma[index, 2] * series[: 62 + index, 0, 2] + offset
        imbalance -= 0.01 * (np.arange(len(imbalance)) - 30)
        imbalance[61:] += xi[: index + 1]
        releases.append(with_imbalance(imbalance))
    real = [step.statistic for step in monitor(releases=releases, method=name).steps]
    assert real == pytest.approx(fast[:, 2], abs=1e-8)


@pytest.mark.parametrize(("student_df", "kurtosis"), [(None, 0), (10, 1)])
def test_releases_have_the_stated_persistence_variance_and_revisions(student_df, kurtosis):
    shocks = Shocks(correlation=0.8, student_df=student_df)
    run = unit_releases(np.random.default_rng(0), 100_000, [0.6], 3, 2, shocks)
    old, new = (series[:, 0].copy() for series in run)
    assert new.var(axis=1) == pytest.approx([1 / (1 - 0.36)] * 5, rel=0.03)
    assert np.corrcoef(new[3], new[4])[0, 1] == pytest.approx(0.6, abs=0.01)
    assert np.corrcoef(old[3], new[3])[0, 1] == pytest.approx(0.8, abs=0.01)
    assert stats.kurtosis(new[4] - 0.6 * new[3]) == pytest.approx(kurtosis, abs=0.25)


def test_abatement_paths_halve_2010_by_2030():
    assert (PARIS.start, PARIS.rate) == pytest.approx((9.9456, 0.0692), abs=5e-5)
    for shape in ("exponential", "linear"):
        assert PARIS.reported(shape, 30)[10] == pytest.approx(9.0430 / 2, abs=1e-4)
    assert PARIS.reported("linear", 30)[-1] == 0


def assert_within_chance(ours, error, theirs):
    """The ledger's rule, for two runs of 10,000 paths: 5% shared among his 1,068 stored results."""
    assert np.all(np.abs(ours - theirs) <= stats.norm.isf(0.025 / 1068) * np.sqrt(2) * error)


@pytest.mark.slow
def test_sizes_match_the_authors_and_the_nominal_level_would_not():
    both = size_table(10_000, seed=0).merge(published.size())
    assert len(both) == 108
    assert_within_chance(both["size"], both["size_se"], both["published"])
    with pytest.raises(AssertionError):
        assert_within_chance(both["alpha"], both["size_se"], both["published"])


def test_powers_and_detection_times_match_the_authors():
    # His loop retires some paths; the ledger copies that rule, and judges by standard errors.
    ours = power_table(PARIS, 10_000, seed=0)
    for column, tolerance in (("power", 0.03), ("detection_time", 0.6)):
        both = ours.merge(getattr(published, column)())
        assert len(both) == 480
        assert list(both[column]) == pytest.approx(list(both["published"]), abs=tolerance)


def test_results_follow_the_seed_and_count_every_replication():
    first, again, other = (size_table(1234, s, baselines=[30], horizons=[9]) for s in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)
    assert list(first["size"] * 1234) == pytest.approx(list((first["size"] * 1234).round()))


def test_first_alarm():
    statistic = np.array([[0, -2, 0], [-1, 0, 0], [-3, -3, 0.0]])
    assert list(first_alarm(statistic, np.ones(3))) == [2, 1, 0]


def test_pages_statistic_is_the_worst_recent_stretch():
    page = METHODS["page"]
    terms = np.random.default_rng(0).normal(-0.4, 1, 25)
    worst = [min(sum(terms[s:t] + page.allowance) for s in range(t + 1)) for t in range(1, 26)]
    assert page.statistic(terms) == pytest.approx(worst)


def test_detection_counts_from_onset_over_paths_still_at_risk():
    [row] = detection_table(
        {1: DGPS[1]},
        {METHODS["paper"]: SquareRootBoundary(30)},
        [Scenario({}, np.full(30, -100.0), onset=11)],
        alphas=[0.32],
        baseline=61,
        horizon=30,
        replications=500,
        seed=0,
    ).itertuples()
    assert (row.power, row.detection_time) == (1, 1)


@pytest.mark.slow
def test_the_calibrated_methods_meet_their_targets_on_fresh_paths():
    ramp = PARIS.misreporting(0.2, "exponential", 30)
    table = detection_table(
        {1: DGPS[1]},
        {method: monitor(2020, method=name).boundary for name, method in list(METHODS.items())[:4]},
        [
            Scenario({"case": "honest"}, 0 * ramp),
            Scenario({"case": "early"}, ramp, offset=0.6),
            Scenario({"case": "late"}, ramp, onset=11, offset=0.6),
        ],
        alphas=[0.05],
        baseline=61,
        horizon=30,
        replications=50_000,
        seed=0,
    ).set_index(["method", "case"])
    power, delay = table["power"], table["detection_time"]
    # Separate code gives 6.38% from 400,000 paths.
    assert power["paper", "honest"] == pytest.approx(0.0638, abs=0.004)
    assert power["paper", "early"] == pytest.approx(0.31, abs=0.02)
    for name in ("calibrated", "level-robust", "page"):
        assert 0.045 <= power[name, "honest"] <= 0.055
    assert power["level-robust", "early"] >= 0.99
    assert delay["level-robust", "early"] <= 13.7
    assert power["page", "late"] >= 0.92
    assert delay["page", "early"] <= 14.3


def test_detectable_amount_against_the_closed_form_for_one_look():
    terms = np.random.default_rng(0).normal(size=(1, 200_000))
    paths = FittedPaths(terms, 0 * terms, 0 * terms + 0.7)
    amount = detectable_amount(paths, METHODS["paper"], np.array([2.0]))
    assert amount == pytest.approx(0.7 * (2 + stats.norm.ppf(0.8)), abs=0.01)


def test_detectable_amounts_against_an_independent_simulation():
    # From separate code with 100,000 paths. Its 1.33 also gave each release its own phi and sigma.
    table = compare_methods(monitor(2026, alphas=0.05))
    assert list(table["detectable"][:4]) == pytest.approx([2.024, 2.091, 1.224, 1.580], abs=0.02)
    assert table["detectable_own_offsets"][0] == pytest.approx(1.33, abs=0.06)


@pytest.mark.slow
def test_an_offset_blinds_only_the_methods_that_keep_the_mean():
    def cost_of_keeping_the_mean(release):
        amounts = compare_methods(monitor(release, alphas=0.05)).set_index("method")["detectable"]
        return amounts["calibrated"] - amounts["level-robust"]

    assert abs(cost_of_keeping_the_mean(2024)) < 0.15
    assert cost_of_keeping_the_mean(2026) > 0.6


@pytest.mark.parametrize("df", [3, 8])
def test_heavy_tailed_shocks_are_students_t_with_unit_variance(df):
    drawn = np.empty(200_000)
    Shocks(student_df=df).draw(np.random.default_rng(0), drawn)
    assert stats.kstest(drawn, stats.t(df, scale=np.sqrt(1 - 2 / df)).cdf).pvalue > 0.05
