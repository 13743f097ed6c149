"""The gap, period by period, and what the first screen makes of it."""

import re

import numpy as np
import pytest
from known_truth import STORIES, story
from support import after_steep_cuts, bundled, made_up_future

from gcbmonitor import Release, monitor, read_release
from gcbmonitor.analysis.honest_cuts import _needed_in
from gcbmonitor.analysis.outlook import outlook_of
from gcbmonitor.analysis.periods import Period, coverage, periods_of
from gcbmonitor.display import verdict
from gcbmonitor.display.lead import lead
from gcbmonitor.report import period_words
from gcbmonitor.report.answers import _largest, _whether_it_goes_on, answers
from gcbmonitor.worlds.observed import WORLDS

pytestmark = pytest.mark.usefixtures("as_if_stored", "checked_once")
REAL = [bundled(year) for year in range(2019, 2027)]


def shown(release):
    table = period_words.table(periods_of(release)).round(1)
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


def first_screen(name):
    result = monitor(releases=[*REAL, *story(name)])
    return lead(result), answers(result, outlook_of(result, 200))


@pytest.mark.parametrize(
    ("name", "largest", "goes_on"),
    [
        ("an episode that is over", "2025-2029", "It has shrunk, and may be over"),
        ("a fraud that grows", "2040-2043", "It seems so"),
        ("a fraud after the horizon", "2050-2053", "It seems so"),
    ],
)
def test_a_strong_alarm_says_when_how_much_and_whether_it_goes_on(name, largest, goes_on):
    headline, said = first_screen(name)
    assert headline.startswith("Strong alarm")
    assert list(said)[1:3] == ["When, and how much?", "Does it go on?"]
    years, tonnes = re.search(
        r"largest in (\S+): about (\S+)", said["When, and how much?"]
    ).groups()
    assert years == largest
    last, hidden = STORIES[name]
    *_, honest = made_up_future(last, offset=0, seed=1)  # the same noise, with nothing hidden
    [noise] = (each for each in periods_of(honest) if each.first_year == int(years[:4]))
    truth = hidden(np.arange(noise.first_year, noise.last_year + 1)).mean()
    assert float(tonnes) == pytest.approx(3.664 * (truth + noise.gap), abs=0.05)
    assert abs(noise.gap) < noise.margin
    assert "give or take" not in said["When, and how much?"]
    assert said["Does it go on?"].startswith(goes_on)


def test_an_honest_record_names_no_period():
    headline, said = first_screen("honest")
    assert headline.startswith("No clear sign")
    assert list(said)[2:] == ["How much could be hidden?", "Would we notice?"]


def test_one_noisy_year_does_not_end_a_gap():
    largest = Period(2025, 2029, gap=1.5, margin=0.9, fossil=10)
    latest, newest = Period(2030, 2030, 0.4, 1.6, 10), Period(2029, 2030, 1.0, 1.3, 10)
    assert _whether_it_goes_on(latest, newest, largest).startswith("Not yet known")


@pytest.mark.parametrize(
    ("release", "opening"), [(2028, "It seems so"), (2031, "It seems so"), (2035, "It has shrunk")]
)
def test_a_gap_that_begins_or_ends_within_a_period(release, opening):
    result = monitor(release, releases=[*REAL, *story("an episode that is over")])
    assert answers(result, outlook_of(result, 100))["Does it go on?"].startswith(opening)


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


@pytest.mark.parametrize(
    ("needed", "share"), [(1.5, "more than all"), (0.7, "about 70% of"), (-0.2, None)]
)
def test_honest_cuts_get_their_share_and_no_verdict(needed, share, monkeypatch):
    monkeypatch.setattr(verdict, "overstatement", lambda _: needed)
    sentence = (
        f"Honest cuts alone would need {share} past emissions to be fictitious; the budget "
        "allows for 5%."
    )
    assert verdict.honest_cuts(None) == (sentence if share else "")


def test_a_rebound_is_not_called_over_and_a_clear_period_is_not_denied():
    largest, latest = Period(2020, 2024, 2.0, 1.0, 10), Period(2025, 2029, 0.4, 1.0, 10)
    rebound = Period(2028, 2029, 1.2, 1.3, 10)
    assert _whether_it_goes_on(latest, rebound, largest).startswith("Not yet known")
    one_year = Period(2025, 2025, 2.1, 2.2, 10)
    assert "largest in 2025" in _largest(one_year, [largest, one_year])
