"""What the first screen says, on the real record and on made-up ones whose truth is known."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from known_truth import STORIES, TRUTHS, story
from support import after_steep_cuts, bundled, following, made_up_future, revised, with_figure

from gcbmonitor import monitor, read_release
from gcbmonitor.analysis.outlook import Case, Prospect, outlook_of
from gcbmonitor.analysis.scores import scores_of
from gcbmonitor.analysis.second_watch import registration, without_evidence
from gcbmonitor.analysis.stretch import Course
from gcbmonitor.display import answers, verdict
from gcbmonitor.display.lead import lead, table_of_tests
from gcbmonitor.report import period_words, prospects
from gcbmonitor.report.score_chart import score_chart

pytestmark = pytest.mark.usefixtures("as_if_stored", "checked_once")
REAL = [bundled(year) for year in range(2019, 2027)]
FUTURES = {
    "real": list,
    "neither": lambda: made_up_future(2060),
    "second": lambda: made_up_future(2060, lambda years: 0.2 * np.clip(years - 2036, 0, 15)),
    "both": lambda: made_up_future(2060, lambda years: 0.45 * np.clip(years - 2025, 0, 12)),
    "cuts": lambda: after_steep_cuts(2060),
    "honest cuts": lambda: after_steep_cuts(2036, made=1),
    "step": lambda: made_up_future(2032, lambda years: 3.5 * (years > 2025)),
    "early": lambda: made_up_future(2045, lambda years: 0.22 * np.clip(years - 2036, 0, 15)),
    "slip": lambda: [with_figure(revised(following(REAL[-1], 0)), "land", 2025, -3.64)],
    "what-if": lambda: [following(REAL[-1], -5)],
    "GtCO2": lambda: [with_figure(following(REAL[-1], 0), "ocean", 2026, 11.7)],
    **{name: lambda name=name: story(name) for name in STORIES},
    **{name: truth.releases for name, truth in TRUTHS.items()},
}


@cache
def record(future):
    return [*REAL, *FUTURES[future]()]


@cache
def result_of(future="real", release=None, **design):
    return monitor(release, releases=record(future), **design)


def results(result):
    return table_of_tests(result)["Result"].tolist()


def test_today():
    result = result_of()
    assert lead(result) == "No clear sign of under-reporting"
    assert table_of_tests(result)["Planned years"].tolist() == ["2020-2049", "2026-2055"]
    assert re.search("weak alarm in 2024.*cannot raise an alarm.*2029", str(results(result)))
    assert re.search(r"2020-2025.* 1\.3 .*3%.* 3\.5", answers.when_and_how_much(result))
    assert re.search(
        r"2025.* fell back from 3\.9 to 1\.8.*too low.*2024", answers.what_is_new(result)
    )


def test_a_new_worst_score_is_said(shared):
    newer = read_release(shared / "gcb/future/made_up_2027_v1.0.csv")
    assert "from 1.8 to 4.2, its highest" in answers.what_is_new(monitor(releases=[*REAL, newer]))


@pytest.mark.parametrize(("release", "is_too_early"), [(2027, True), (2029, True), (2030, False)])
def test_the_second_watch_says_no_alarm_only_once_it_could_raise_one(release, is_too_early):
    second = results(result_of("neither", release))[1]
    assert ("2029" in second, second == "No alarm") == (is_too_early, not is_too_early)


@pytest.mark.parametrize(
    ("future", "release", "start", "first", "second"),
    [
        ("neither", 2060, "No clear sign of under-reporting up to 2055", "A weak", "No alarm"),
        ("second", 2060, "Strong alarm in one of two tests", "A weak", "A strong alarm in 2045"),
        ("both", 2060, "Strong alarm in both tests", "A strong", "A strong"),
        ("step", 2029, "Strong alarm: ", "A strong", "A weak early warning in 2028; it can"),
        ("early", 2045, "Early warning", "A weak", "A moderate early warning in 2044; no alarm"),
        ("second", 2045, "No clear sign", "A weak", "A weak early warning"),
        ("slip", 2027, "Unconfirmed doubt about release 2027. Strong alarm", "A strong", "Too"),
        ("what-if", 2027, "A what-if, not a real result.", "A strong", "Too early"),
        ("GtCO2", 2027, "Unreliable: implausible figures", "A strong", "Too early"),
    ],
)
def test_the_verdict_and_each_tests_row(future, release, start, first, second):
    result = result_of(future, release)
    assert all(map(str.startswith, [lead(result), *results(result)], [start, first, second]))
    assert (answers.stretch_to_show(result) is None) == start.startswith("No clear")


def test_a_missing_release_does_not_hide_the_second_watchs_alarm():
    result = monitor(releases=[each for each in record("second") if each.year != 2053])
    assert lead(result).startswith("Strong alarm")
    assert re.match("A strong alarm in 2045.*stopped", results(result)[1])


def test_other_levels_never_make_the_verdict_contradict_the_table():
    assert lead(result_of(alphas=0.05)) == "No clear sign of under-reporting"
    assert lead(result_of("real", 2024)) == "No sign of under-reporting"
    assert lead(loose := result_of("both", 2048, alphas=0.32)).startswith("Strong alarm")
    assert results(loose)[0] == "Alarm at 32% in 2024"


@pytest.mark.parametrize(
    ("name", "starts", "course"),
    [
        ("an episode that is over", range(2032, 2035), Course.ENDED),
        ("a step that goes on", range(2030, 2033), Course.GOES_ON),
        ("a fraud that grows", range(2034, 2040), Course.GOES_ON),
        ("a fraud after the horizon", range(2048, 2052), Course.GOES_ON),
    ],
)
def test_a_sign_comes_with_its_years_its_size_and_its_course(name, starts, course):
    stretch = answers.stretch_to_show(result_of(name))
    assert (stretch.years.first_year in starts, stretch.course) == (True, course)
    truth = STORIES[name][1](np.arange(stretch.years.first_year, stretch.years.last_year + 1))
    assert stretch.years.gap == pytest.approx(truth.mean(), abs=stretch.years.margin)


@pytest.mark.parametrize("name", ["real", *STORIES])
def test_every_figure_of_the_gap_is_in_its_table(name):
    result = result_of(name)
    table = period_words.table(period_words.of_the_verdict(result)).round(1).to_csv()
    figures = re.findall(r"\d+\.\d|\d+%", answers.when_and_how_much(result))
    assert len(figures) >= 2
    assert [each for each in figures if each not in table] == []


def papers_alarm(releases, last):
    """The year of the alarm at 5%, from the paper's formulas and its printed constant."""
    z = 0
    for year in range(2020, min(last, 2050)):
        b = releases[year + 1].imbalance.to_numpy()
        phi = b[1:61] @ b[:60] / (b[:60] @ b[:60])
        z += (b[-1] - phi * b[-2]) / np.sqrt(((b[1:61] - phi * b[:60]) ** 2).sum() / 59)
        if z <= -2.45 * np.sqrt(year - 2019):
            return year
    return None


@pytest.mark.slow
@pytest.mark.parametrize("release", [2036, 2050, 2058])
@pytest.mark.parametrize("name", TRUTHS)
def test_it_is_true_of_a_record_whose_truth_is_known(name, release):
    truth, result = TRUTHS[name], result_of(name, release)
    # No alarm without a gap, and no silence once one has been wide open for some tested years.
    is_strong, open_for = lead(result).startswith("Strong"), min(release, 2056) - truth.start
    if not truth.flux or open_for <= 0:
        assert not is_strong
    elif open_for >= 13:
        assert is_strong
    year = papers_alarm(result.releases, release)
    assert results(result)[0].startswith(f"A strong alarm in {year}") == bool(year)
    if is_strong:
        stretch = answers.stretch_to_show(result)
        assert stretch.course is not Course.ENDED
        assert truth.gap(stretch.years.first_year + 1) > 0
        assert bool(verdict.honest_cuts(result)) == (truth.flux == "fossil")


@pytest.mark.parametrize(("needed", "words"), [(1.5, "cannot explain"), (0.7, "about 70%")])
def test_honest_cuts_get_the_share_that_they_would_need(needed, words, monkeypatch):
    monkeypatch.setattr(verdict, "overstatement", lambda _: needed)
    assert words in verdict.honest_cuts(None)


def test_a_fall_after_the_alarm_is_no_cause_of_it():
    assert verdict.honest_cuts(result_of("cuts", 2029)) == ""
    assert verdict.honest_cuts(result_of("cuts", 2048))


def test_what_would_be_noticed_follows_the_tests_that_still_run():
    def said(*case):
        return prospects.in_plain_words(outlook_of(result_of(*case), 2000))

    assert said()[1].iloc[:, 0].tolist() == [
        *["Probably (75% or more)"] * 2,
        "Perhaps",
        "Probably not (under 40%)",
    ]
    assert said("neither", 2052)[0].startswith("Probably not")
    assert said("neither", 2060)[1].empty


@pytest.mark.parametrize(
    ("first", "second", "honest", "words", "wait"),
    [
        ((0.97, 11), (1.0, 15), 0.02, "Probably", ["11 years", "the paper's test"]),
        ((0.97, 15), (1.0, 15), 0.02, "Probably", ["15 years", "the paper's test"]),
        ((0.60, 11), (1.0, 15), 0.02, "Probably", ["15 years", "the second watch"]),
        ((0.91, 4), (0.2, 15), 0.49, "Perhaps", ["4 years", "the paper's test"]),
        ((0.91, 4), (0.2, 15), 0.70, "An alarm is little more", ["-", "-"]),
        ((0.45, 4), (0.2, 15), 0.02, "Perhaps", ["-", "-"]),
    ],
)
def test_noticed_means_well_above_the_chance_with_nothing_hidden(
    first, second, honest, words, wait
):
    outlook = outlook_of(result_of(), 100)

    def case(of_first, of_second):
        both = Prospect(2049, None, *of_first), Prospect(2055, None, *of_second)
        return Case(outlook.cases["growth"].xi, *both)

    nothing = case((honest, 3), (0.02, 15))
    outlook = replace(outlook, cases={"growth": case(first, second)}, nothing_hidden=nothing)
    assert prospects.in_plain_words(outlook)[1].iloc[0, 0].startswith(words)
    assert prospects.table(outlook).iloc[1][["Usual wait", "Whose wait"]].tolist() == wait


def test_the_papers_fraud_shrinks_with_the_emissions_that_are_left():
    result = result_of("honest cuts")
    left = result.releases[2036].fluxes.fossil[2035]
    hidden = 0.2 * left * (1 - (1 - 0.0692) ** np.arange(1, 21))
    assert -outlook_of(result, 100).cases["paper's"].xi == pytest.approx(hidden, rel=1e-3)


def test_with_no_evidence_the_second_watchs_score_is_zero():
    assert without_evidence(30)[[0, 1, 2, 3, 7, 29]] == pytest.approx(
        [-0.02, 0.64, 1.00, 1.23, 1.66, 2.14], abs=0.005
    )
    result = result_of("neither", 2034)
    zeros = registration().rule.statistic(np.zeros(8))
    steps = [replace(s, statistic=z) for s, z in zip(result.second.steps, zeros, strict=True)]
    quiet = replace(result, second_state=replace(result.second, steps=steps))
    assert [*scores_of(quiet)[1].path.values()] == pytest.approx(np.zeros(8))


@pytest.mark.parametrize("future", ["both", "neither"])
def test_a_score_first_reaches_its_line_in_the_year_of_the_alarm_and_is_drawn_whole(future):
    result = result_of(future, 2060)
    for score, ax in zip(scores_of(result), score_chart(result).axes, strict=True):
        for test in score.tests:
            pairs = zip(score.path.items(), score.lines[test.alpha], strict=False)
            assert next((y for (y, s), line in pairs if s >= line), None) == test.first_crossing
        low, high = ax.get_ylim()
        assert low < min(score.path.values()) <= max(score.path.values()) < high
        assert sum(low <= tick <= high for tick in ax.get_yticks()) >= 3


@pytest.mark.parametrize(
    ("future", "release", "is_said"),
    [("real", 2026, True), ("step", 2029, False), ("second", 2046, False)],
)
def test_no_warning_speaks_of_the_lack_of_an_alarm_under_a_strong_one(future, release, is_said):
    warnings = result_of(future, release).warnings
    assert any("hides under-reporting" in each.message for each in warnings)
    assert any("lack of" in each.message for each in warnings) == is_said


def test_a_score_that_returns_above_its_line_is_not_said_to_have_stayed_there():
    result = monitor(releases=[*REAL, following(REAL[-1], -1.5)])
    assert [test.first_crossing for test in result.tests] == [None, None, 2024]
    assert re.search(r"rose from 1\.8 .* is high enough", answers.what_is_new(result))
