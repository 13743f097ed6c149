"""The simulated watches are the real ones, and have the error rates that were asked of them."""

import runpy
from functools import cache

import numpy as np
import pytest
from support import ROOT, bundled, made_up_future, with_imbalance

from gcbmonitor import monitor
from gcbmonitor.analysis.outlook import outlook_of, papers_fraud
from gcbmonitor.analysis.second_watch import registration
from gcbmonitor.data.store import StoredReleases
from gcbmonitor.maths.detection import alarm_summary, first_alarm, first_rise
from gcbmonitor.maths.fitting import fit_model
from gcbmonitor.maths.simulation import Stream, batches
from gcbmonitor.report import prospects
from gcbmonitor.worlds.both_watches import paths_of_both, simulated_terms
from gcbmonitor.worlds.continuation import Continuation
from gcbmonitor.worlds.observed import OBSERVED, WORLDS, observed_releases

pytestmark = pytest.mark.usefixtures("as_fitted")
RULE, THRESHOLD = registration().rule, registration().thresholds.at(0.05)
REAL = [bundled(year) for year in range(2020, 2027)]


@cache
def honest(world, student_df=None):
    settings = RULE.years, 61, 40_000, 0, Stream.SIZE, student_df
    return [second for _, second in paths_of_both(WORLDS[world], RULE, *settings)]


def rate(runs, onset=1, **change):
    alarms = [first_rise(RULE.statistic(run.terms(**change)), THRESHOLD) for run in runs]
    return alarm_summary(np.hstack(alarms), onset)["power"]


def test_simulated_terms_are_those_of_the_real_code_on_the_same_releases():
    years, xi, trend = range(2024, 2031), -0.4 * np.arange(1, 6), -0.3
    [(first, second)] = paths_of_both(OBSERVED, RULE, years, 50, 3, 0, Stream.SIZE)
    [(generator, _)] = batches(3, 0, Stream.SIZE)
    added = trend * np.arange(72) / 10 + np.r_[np.zeros(67), xi]
    detrended = first.fit(removes_mean=True, removes_trend=True).innovations
    for row, series in enumerate(observed_releases(generator, 3, OBSERVED, 65, len(years))):
        model = fit_model(series[:50, 1], removes_mean=True, removes_trend=True)
        assert detrended[row, 1] == pytest.approx(model.innovations(series[:, 1])[-1])
        if row >= 2:
            real = RULE.term(series[:, 1] + added[: len(series)] + 7)
            assert second.terms(xi, trend)[row - 2, 1] == pytest.approx(real)
            changed = series + added[: len(series), None]
            assert simulated_terms(RULE, changed)[1] == pytest.approx(real)


@pytest.mark.upkeep
@pytest.mark.parametrize("world", [*((name,) for name in WORLDS), ("fitted", 5)], ids=str)
def test_its_size_holds_in_every_world(world):
    assert 0.045 <= rate(honest(*world)) <= 0.06


@pytest.mark.slow
def test_its_size_under_the_average_past_trend():
    assert rate(honest("fitted"), trend=-0.06) <= 0.09


@pytest.mark.slow
@pytest.mark.parametrize(("start", "least"), [(2026, 0.90), (2031, 0.88), (2036, 0.79)])
def test_its_power_against_the_papers_fraud(start, least):
    xi = np.r_[np.zeros(start - 2026), papers_fraud(2056 - start)]
    assert rate(honest("fitted"), start - 2025, xi=xi) >= least


def test_the_outlook_agrees_with_a_separate_prototype():
    found = outlook_of(monitor(2026), at_hand=StoredReleases())
    assert (found.start, found.first.last_year, found.second.last_year) == (2026, 2049, 2055)
    assert found.given == tuple(range(2017, 2027))
    chances = [case.second.chance for case in found.cases.values()]
    assert chances == pytest.approx([1.00, 0.93, 0.52, 0.12], abs=0.015)
    assert 0.01 < found.false_alarm < 0.025 < found.false_alarm_without_offset
    table = prospects.table(found)
    wait, hidden = (
        int(cell[:2])
        for cell in table.loc["10% of fossil emissions go unreported every year"].iloc[2:4]
    )
    tenth = 0.1 * 3.664 * REAL[-1].fluxes.fossil[2025]
    assert (wait, hidden) == (round(found.cases["tenth"].second.wait), round(wait * tenth))


def test_the_outlook_is_given_no_later_release_and_allows_a_gap():
    at_hand = {year: bundled(year) for year in (2017, 2019, *range(2020, 2027))}
    result = monitor(2024, releases=at_hand.values())
    outlook = outlook_of(result, 100, at_hand=at_hand)
    assert "releases 2017 and 2019-2024 as honest" in prospects.caveats(result, outlook)[0]


def test_it_tends_to_miss_a_steady_twentieth():
    xi = np.full(30, -0.05 * REAL[-1].fluxes["fossil"].iloc[-1])
    assert rate(honest("fitted"), xi=xi) < 0.3


@pytest.mark.slow
def test_honest_cuts_raise_its_size_as_a_separate_prototype_found():
    limits = runpy.run_path(ROOT / "benchmarks/second_watch_limits.py")
    generator = np.random.default_rng(0)
    releases = list(observed_releases(generator, 10_000, OBSERVED, 67, 30))
    sizes = [
        limits["has_alarm"](releases, limits["overstated"](0.05, cut)).mean() for cut in (0.0692, 0)
    ]
    assert sizes == pytest.approx([0.163, 0.038], abs=0.012)


@pytest.mark.slow
def test_the_range_of_the_papers_true_size_over_the_worlds():
    critical, sizes = monitor(2020).boundary.critical(0.05, 30), []
    for world in WORLDS.values():
        runs = world.honest_paths(61, 30, 40_000, 0, Stream.SIZE)
        alarms = [first_alarm(run.fit().innovations.cumsum(axis=0), critical) for run in runs]
        sizes.append(np.mean(np.hstack(alarms) > 0))
    assert (min(sizes), max(sizes)) == pytest.approx((0.07, 0.20), abs=0.008)


def test_the_outlook_is_the_real_monitor_carried_on_through_simulated_releases():
    known = [*REAL, *made_up_future(2044, lambda years: 0.5 * (years > 2036), offset=0.2)]
    found = outlook_of(monitor(releases=known), replications=12)
    [(generator, _)] = batches(12, 0, Stream.OUTLOOK)
    given = Continuation.of(OBSERVED, {r.year: r.imbalance.to_numpy() for r in known}, 2055)
    future = [
        series - given.expected(1959 + len(series))[:61].mean()
        for series in given.releases(generator, 12)
    ]
    added = found.offset + np.r_[np.zeros(85), papers_fraud(12)]
    results = [
        monitor(releases=[*known, *(with_imbalance(s[:, n] + added[: len(s)]) for s in future)])
        for n in range(12)
    ]
    for prospect, watches in (
        (found.first, results),
        (found.second, [r.second_watch for r in results]),
    ):
        waits = [
            watch.tests[0].first_crossing - 2043 for watch in watches if watch.tests[0].rejected
        ]
        assert prospect.chance == len(waits) / 12
        assert prospect.wait == (pytest.approx(np.mean(waits)) if waits else None)
    assert found.second.chance > 0


def test_the_outlook_has_no_chance_for_a_watch_that_is_over():
    def words(*arguments):
        result = monitor(releases=[*REAL, *made_up_future(*arguments)])
        outlook = outlook_of(result, 1000)
        return " ".join([prospects.introduction(outlook), *prospects.caveats(result, outlook)])

    assert "The paper's test ended with 2049" in words(2052)
    assert "With no offset, the paper's test" not in words(2052)
    assert words(2060) == "The paper's test ended with 2049. The second watch ended with 2055."
    assert words(2040, lambda years: 4 * (years > 2025)).count("raised its 5% alarm in") == 2
