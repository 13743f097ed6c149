"""The first screen's words, on the real record and on made-up ones to 2060."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from support import (
    after_steep_cuts,
    bundled,
    following,
    made_up_future,
    revised,
    with_figure,
)

from gcbmonitor import monitor
from gcbmonitor.analysis.outlook import Case, Prospect, outlook_of
from gcbmonitor.analysis.second_watch import registration, without_evidence
from gcbmonitor.data.release import GROSS_BY_GUESS, Provenance
from gcbmonitor.display.lead import formal, lead
from gcbmonitor.report import prospects
from gcbmonitor.report.answers import answers, caution
from gcbmonitor.report.plain_chart import plain_chart
from gcbmonitor.report.prose import other_design, title

pytestmark = pytest.mark.usefixtures("as_if_stored", "checked_once")
REAL = [bundled(year) for year in range(2019, 2027)]
DOUBTFUL = Provenance(version="0.1", notes=(GROSS_BY_GUESS,))
FUTURES = {
    "real": [],
    "neither": list(made_up_future(2060)),
    "first": list(made_up_future(2060, lambda years: 0.02 * (years - 1959), offset=0)),
    "second": list(made_up_future(2060, lambda years: 0.2 * np.clip(years - 2036, 0, 15))),
    "both": list(made_up_future(2060, lambda years: 0.45 * np.clip(years - 2025, 0, 12))),
    "cuts": list(after_steep_cuts(2060)),
    "honest cuts": list(after_steep_cuts(2036, made=1)),
    "step": list(made_up_future(2032, lambda years: 3.5 * (years > 2025))),
    "early": list(made_up_future(2045, lambda years: 0.22 * np.clip(years - 2036, 0, 15))),
    "deficit": list(made_up_future(2052, lambda years: 1.0 * (years > 2026), offset=-0.5)),
    "slip": [with_figure(revised(following(REAL[-1], 0)), "land", 2025, -3.64)],
    "what-if": [replace(following(REAL[-1], -5), provenance=DOUBTFUL)],
    "GtCO2": [
        replace(with_figure(following(REAL[-1], 0), "ocean", 2026, 11.7), provenance=DOUBTFUL)
    ],
}


@cache
def screen(future="real", release=None, **design):
    releases = [*REAL, *FUTURES[future]]
    result = monitor(release, releases=releases, **design)
    outlook = outlook_of(result, 2000)
    said = answers(result, outlook)
    return {
        "title": title(result),
        "lead": lead(result),
        "formal": formal(result),
        **{question.split()[0]: f"{question} {answer}" for question, answer in said.items()},
        "design": other_design(result, monitor(release, releases=releases) if design else result),
        "caution": caution(result),
    }


@pytest.mark.parametrize(
    ("future", "release", "design"),
    [
        *(("real", release, {}) for release in (2020, 2024, 2025, 2026)),
        *(
            (name, year, {})
            for name in list(FUTURES)[1:6]
            for year in (2027, 2033, 2048, 2052, 2060)
        ),
        *((name, None, {}) for name in ("honest cuts", "step", "early")),
        *(("cuts", year, {}) for year in (2034, 2035, 2036)),
        *((name, 2027, d) for name in ("what-if", "GtCO2", "slip") for d in ({}, {"horizon": 40})),
        *(("real", 2026, d) for d in ({"method": "calibrated"}, {"model": "1,1"}, {"horizon": 3})),
    ],
    ids=str,
)
@pytest.mark.slow
def test_it_has_at_most_200_words_and_12_numbers(future, release, design):
    said = screen(future, release, **design)
    text = " ".join(said.values())
    assert len(text.split()) - len(said["design"].split()) <= 200
    assert len(re.findall(r"\d[\d.]*", re.sub(r"\b(19|20)\d\d\b", "", text))) <= 12


def test_todays():
    today = screen("real", 2026)
    assert today["lead"] == "No clear sign of under-reporting"
    assert today["formal"] == "Formal verdict: a weak alarm in 2024, and no moderate or strong one."
    assert re.search(r"By 2024, figures as first published.*could be chance\.$", today["Is"])
    assert re.search(r"2020-2025: 3% .*told from zero.*at most 11% on average\.", today["How"])
    assert re.search(
        r"Only large cheating, and slowly.* grow 1% .*caught by a newer test in about 15 "
        r"years, at a 16% gap.* steady 5% would probably be missed.*weak reassurance",
        today["Would"],
    )
    assert today["Which"] == "Which country? None can be named: this is a world total."
    assert today["title"].endswith("2026 edition (preliminary)")
    assert screen("real", 2025)["title"].endswith("2025 edition")


@pytest.mark.parametrize(
    ("future", "start", "first", "second"),
    [
        ("neither", "No clear sign of under-reporting up to 2055", "a weak", "no alarm"),
        # This record rewrites decades of fossil emissions in one release.
        ("first", "Unconfirmed doubt about release 2027. Strong alarm: ", "a strong", "no alarm"),
        ("second", "Strong alarm in the second watch: ", "a weak", "a strong"),
        ("both", "Strong alarm in both tests: ", "a strong", "a strong"),
    ],
)
def test_each_tests_alarm_is_in_the_lead_and_the_verdict(future, start, first, second):
    said = screen(future, 2060)
    assert said["lead"].startswith(start)
    assert re.match(f"Formal verdict: {first}.* The second watch .*: {second}", said["formal"])
    assert ("? Yes" in said["Is"]) == ("Strong" in start)
    assert ("Would" in said) == ("Strong" not in start)


def test_what_would_be_noticed_follows_the_tests_that_still_run():
    assert "Probably not. Even" in screen("neither", 2052)["Would"]
    assert "Not any more" in screen("neither", 2060)["Would"]


def test_an_alarm_under_a_negative_offset_says_so():
    assert "constant error in the budget may have caused" in screen("deficit", 2052)["caution"]


@pytest.mark.parametrize(("future", "is_named"), [("cuts", True), ("neither", False)])
def test_honest_cuts_are_a_cause_of_an_alarm_that_follows_a_fall(future, is_named):
    assert ("Honest cuts" in screen(future, 2048)["Is"]) == is_named
    summary = monitor(2048, releases=[*REAL, *FUTURES[future]]).summary()
    assert ("Honest cuts" in " ".join(summary.split())) == is_named


def test_a_fall_after_the_alarm_is_no_cause_of_it():
    assert "weak alarm in 2024" in screen("cuts", 2029)["formal"]
    assert "Honest cuts" not in screen("cuts", 2029)["Is"]


def test_a_slip_is_named_and_the_lead_is_not_softened():
    said = screen("slip", 2027)
    assert said["lead"].startswith("Unconfirmed doubt about release 2027. Strong alarm: emissions")
    assert "check the land sink of 2025 for a typing slip" in said["caution"]


def test_a_gap_does_not_hide_the_second_watchs_alarm():
    result = monitor(releases=[*REAL, *(each for each in FUTURES["second"] if each.year != 2053)])
    assert lead(result).startswith("Strong alarm in the second watch")
    assert formal(result).endswith("(a newer test): a strong alarm in 2045.")
    assert "has stopped" in result.summary()


def test_a_what_if_and_wrong_figures_are_in_the_lead():
    assert screen("what-if", 2027)["lead"].startswith("A what-if, not a real result. Unconfirmed")
    assert screen("GtCO2", 2027)["lead"].startswith("Unreliable: implausible figures")


def test_other_levels_never_make_the_lead_contradict_the_verdict():
    assert screen("real", 2026, alphas=0.05)["lead"] == "No clear sign of under-reporting"
    assert screen("real", 2024)["lead"] == "No sign of under-reporting"
    assert screen("both", 2048, alphas=0.32)["lead"].startswith("Strong alarm")
    assert "Formal verdict: alarm at 32% in 2024." in screen("both", 2048, alphas=0.32)["formal"]


def test_the_second_watch_finds_a_change():
    assert "than usual for the reported emissions" in screen("cuts", 2036)["Is"]


def test_the_wait_is_put_down_to_the_newer_test_only_if_it_is_that_tests():
    assert "caught in about" in screen("real", 2024)["Would"]


@pytest.mark.parametrize(
    ("first", "second", "words", "wait"),
    [
        ((0.97, 11), (1.0, 15), "caught in about 11", ["11 years", "the paper's test"]),
        ((0.97, 15), (1.0, 15), "caught in about 15", ["15 years", "the paper's test"]),
        (
            (0.80, 18),
            (1.0, 15),
            "caught by a newer test in about 15",
            ["15 years", "the second watch"],
        ),
        (
            (0.60, 11),
            (1.0, 15),
            "caught by a newer test in about 15",
            ["15 years", "the second watch"],
        ),
    ],
)
def test_the_newer_test_is_credited_only_where_it_does_better(first, second, words, wait):
    result = monitor(releases=REAL)
    outlook = outlook_of(result, 100)
    outlook = with_chances(outlook, first, second)
    assert words in prospects.in_plain_words(result, outlook)
    assert prospects.table(outlook).iloc[1][["Usual wait", "Whose wait"]].tolist() == wait


def with_chances(outlook, first, second, honest=0.02):
    def case(of_first, of_second):
        both = Prospect(2049, None, *of_first), Prospect(2055, None, *of_second)
        return Case(outlook.cases["growth"].xi, *both)

    nothing = case((honest, 3), (0.02, 15))
    return replace(
        outlook, cases={"growth": case(first, second)}, nothing_hidden=nothing, false_alarm=honest
    )


@pytest.mark.parametrize(
    ("share", "honest", "words", "wait"),
    [
        (0.91, 0.10, "would probably be caught in about 4 years", "4 years"),
        (0.91, 0.49, "might be caught.*with nothing hidden, an alarm has a 49%", "4 years"),
        (0.91, 0.70, "could not be told from chance", "-"),
        (0.45, 0.02, r"might be caught\.", "-"),
    ],
)
def test_caught_means_well_above_the_chance_with_nothing_hidden(share, honest, words, wait):
    result = monitor(releases=REAL)
    outlook = with_chances(outlook_of(result, 100), (share, 4), (0.2, 15), honest)
    assert re.search(words, prospects.in_plain_words(result, outlook))
    table = prospects.table(outlook)
    assert table.loc["Nothing hidden"].iloc[0] == f"{honest:.0%}"
    assert table["Usual wait"].tolist() == ["-", wait]


def test_with_no_evidence_the_second_watchs_line_is_level():
    assert without_evidence(30)[[0, 1, 2, 3, 7, 29]] == pytest.approx(
        [-0.02, 0.64, 1.00, 1.23, 1.66, 2.14], abs=0.005
    )
    result = monitor(2034, releases=[*REAL, *FUTURES["neither"]])
    zeros = registration().rule.statistic(np.zeros(8))
    steps = [replace(s, statistic=z) for s, z in zip(result.second.steps, zeros, strict=True)]
    quiet = replace(result, second_state=replace(result.second, steps=steps))
    assert plain_chart(quiet).axes[1].lines[1].get_ydata() == pytest.approx(np.zeros(8))


@pytest.mark.parametrize("future", ["both", "neither"])
def test_the_chart_clips_no_point_and_has_numbers_on_its_axes(future):
    for ax in plain_chart(monitor(2056, releases=[*REAL, *FUTURES[future]])).axes:
        low, high = ax.get_ylim()
        assert low < min(ax.lines[1].get_ydata()) <= max(ax.lines[1].get_ydata()) < high
        assert sum(low <= tick <= high for tick in ax.get_yticks()) >= 3


def test_a_return_above_the_line_is_said():
    assert "has since come back" in " ".join(monitor(releases=REAL).summary().split())
    assert "come back" not in monitor(2025, releases=REAL).summary()


def test_another_design_comes_with_the_papers_verdict():
    assert "gives a weak alarm in 2024" in screen("real", 2026, horizon=3)["design"]


def test_the_second_watch_has_only_early_warnings_short_of_5_percent():
    said = screen("early")
    assert said["lead"] == "Early warning in the second watch, but no firm sign of under-reporting"
    assert said["formal"].endswith("(a newer test): only an early warning, in 2044.")
    assert re.search(r"Only an early warning\. .*could be chance", said["Is"])
    result = monitor(releases=[*REAL, *FUTURES["early"]])
    assert [test.rejected for test in result.second_watch.tests] == [False, True, True]
    summary = " ".join(result.summary().split())
    assert "early warning at 32% in 2044 and 10% in 2044; no alarm at 5%" in summary
    assert summary.count("primary level") == 1
    labels = [text.get_text() for text in plain_chart(result).axes[1].texts]
    assert labels == ["strong alarm", "louder early warning", "faint early warning", "no evidence"]
    assert screen("second", 2045)["lead"] == "No clear sign of under-reporting"  # 32% alone


def test_after_a_step_the_second_watchs_silence_is_not_put_down_to_small_cheating():
    said = screen("step", 2029)
    assert said["lead"] == "Strong alarm: emissions may be under-reported"
    assert said["Is"].endswith("It is too soon for the second watch.")


def test_a_what_if_does_not_put_a_real_alarm_down_to_ones_own_figures(monkeypatch):
    monkeypatch.setattr("gcbmonitor.data.given._stored_twin", lambda r, _: r.year <= 2026 and r)
    own = monitor(releases=[*REAL, *made_up_future(2027)])
    sign = answers(own, outlook_of(own, 200))["Is there a sign?"]
    assert "By 2024, the figures showed" in sign


@pytest.mark.parametrize(
    ("future", "release", "is_said"),
    [("real", 2026, True), ("step", 2029, False), ("second", 2046, False)],
)
def test_no_warning_speaks_of_the_lack_of_an_alarm_under_a_strong_one(future, release, is_said):
    warnings = monitor(release, releases=[*REAL, *FUTURES[future]]).warnings
    assert any("hides under-reporting" in each.message for each in warnings)
    assert any("lack of" in each.message for each in warnings) == is_said


def test_the_papers_fraud_shrinks_with_the_emissions_that_are_left():
    result = monitor(releases=[*REAL, *FUTURES["honest cuts"]])
    left = result.releases[2036].fluxes.fossil[2035]
    hidden = 0.2 * left * (1 - (1 - 0.0692) ** np.arange(1, 21))
    assert -outlook_of(result, 100).cases["paper's"].xi == pytest.approx(hidden, rel=1e-3)
    assert "probably be caught" not in screen("honest cuts")["Would"]
