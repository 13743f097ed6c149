"""The gap, period by period, and what the first screen makes of it."""

from itertools import combinations

import numpy as np
import pytest
from stretch_rates import rates
from support import after_steep_cuts, bundled

from gcbmonitor import Release, read_release
from gcbmonitor.analysis.honest_cuts import _needed_in
from gcbmonitor.analysis.periods import Period, coverage, periods_of
from gcbmonitor.analysis.stretch import Course, strongest_run
from gcbmonitor.report import period_words
from gcbmonitor.worlds.observed import WORLDS

pytestmark = pytest.mark.usefixtures("as_if_stored", "checked_once")
REAL = [bundled(year) for year in range(2019, 2027)]


def shown(release):
    table = period_words.table(period_words.labelled(periods_of(release))).round(1)
    return table[["Period", "Gap", "Gap as a share"]].to_numpy().tolist()


def test_the_method_notes_figures_for_release_2026():
    assert shown(REAL[-1]) == [["2020-2024", 1.5, "4%"], ["2025", 0.5, "1%"]]
    assert periods_of(bundled(2020)) == []


def test_and_for_the_made_up_release_2029(shared):
    release = read_release(shared / "gcb/future/made_up_2029_v1.0.csv")
    assert shown(release) == [["2020-2024", 1.5, "4%"], ["2025-2028", 7.2, "21%"]]


@pytest.mark.parametrize(
    ("first", "last"), [(2020, 2024), (2024, 2025), (2025, 2025), (2045, 2049)]
)
def test_a_margin_holds_in_the_fitted_world_and_less_where_errors_wander(first, last):
    period = Period(first, last, 0, 0, 0)
    assert 0.94 <= coverage(period, WORLDS["fitted"]) <= 0.975
    assert coverage(period, WORLDS["random walk"]) < (0.8 if first > 2040 else 0.975)


@pytest.mark.parametrize(
    ("hidden", "expected"),
    [
        ({2023: 3, 2024: 3, 2025: 3}, (2023, 2025, Course.ENDED)),
        ({2028: 3, 2029: 3, 2030: 3}, (2028, 2030, Course.UNCLEAR)),
        (dict.fromkeys(range(2027, 2032), 3), (2027, 2031, Course.GOES_ON)),
        # A gap that has shrunk, or that has come back, has not ended.
        ({2022: 9, 2023: 9, **dict.fromkeys(range(2024, 2032), 1.5)}, (2022, 2023, Course.GOES_ON)),
        ({2021: 5, 2022: 5, 2030: 2, 2031: 2}, (2021, 2022, Course.GOES_ON)),
    ],
)
def test_the_stretch_of_a_record_without_noise(hidden, expected):
    baseline = REAL[-1].imbalance.loc[:2019].to_numpy()
    recent = baseline.mean() - np.array([hidden.get(year, 0) for year in range(2020, 2032)])
    assert strongest_run(np.concatenate([baseline, recent])) == expected


@pytest.mark.parametrize("seed", range(20))
def test_the_stretch_is_the_best_of_all_runs_by_a_plain_search(seed):
    series = np.random.default_rng(seed).normal(size=63 + seed)
    gaps = dict(enumerate(series[:61].mean() - series[61:], 2020))

    def evidence(run):
        n = run[1] - run[0] + 1
        return sum(gaps[year] for year in range(run[0], run[1] + 1)) / (n + 0.04 * n * n) ** 0.5

    assert strongest_run(series)[:2] == max(combinations(gaps, 2), key=evidence)


@pytest.mark.slow
def test_a_sudden_gap_is_dated_and_one_that_goes_on_is_seldom_called_ended():
    sudden, lasting = rates("2.2 in 2033-2036", 1000), rates("1.2 from 2031 on", 1000)
    assert sudden["Start within a year"] == pytest.approx(0.94, abs=0.03)  # a prototype's figure
    assert lasting["Called ended"] <= 0.1


@pytest.mark.parametrize("share", [0.05, 0.4, 0.9])
def test_the_overstatement_that_honest_cuts_would_need_is_the_true_one(share):
    *_, release = after_steep_cuts(2036)
    fluxes = release.fluxes.copy()
    fluxes.loc[2010:2025, "fossil"] = fluxes.fossil[2025]
    # No noise: the air takes all that is really emitted, which is the rest of the reports.
    fluxes["atmosphere"] += Release(2036, fluxes).imbalance - share * (fluxes.fossil - 6)
    assert _needed_in(Release(2036, fluxes)) == pytest.approx(share)


def test_one_small_cut_can_need_more_than_all_past_emissions():
    fluxes = REAL[-1].fluxes.copy()
    fluxes.loc[2025, "fossil"] = 0.945 * fluxes.fossil[2024]
    fluxes.loc[2025, "atmosphere"] += 1.0
    assert _needed_in(Release(2026, fluxes)) > 1
