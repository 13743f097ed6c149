"""The caution is the first that applies, in its headline's own ranking."""

from dataclasses import replace

import numpy as np
import pytest
from support import bundled, following, made_up_future, revised, shifted, with_figure

from gcbmonitor import monitor
from gcbmonitor.analysis.headline import Caveat, gravest_caveat
from gcbmonitor.data.release import GROSS_BY_GUESS, Provenance
from gcbmonitor.display.lead import lead
from gcbmonitor.report import answers

REAL = [bundled(year) for year in range(2019, 2027)]
STEP = list(made_up_future(2029, lambda years: 2.5 * np.clip(years - 2025, 0, 2)))  # alarm in 2027
LATE = list(made_up_future(2047, lambda years: 0.2 * np.clip(years - 2036, 0, 15)))


def marked(release, **provenance):
    return replace(release, provenance=Provenance(**provenance))


def moved(release, offset=0.0, slope=0.0):
    change = offset + slope * (release.fluxes.index.to_numpy() - 1989) / 10
    return replace(release, fluxes=release.fluxes.assign(land=release.fluxes.land - change))


def without_carbonation(release):
    return replace(release, fluxes=release.fluxes.assign(carbonation=0.0))


def with_low_newest_year(release):
    return with_figure(release, "land", release.last_year, release.fluxes.land.iloc[-1] + 1.4)


# Each year comes out too low, and the next release puts it right.
*TOO_LOW, RIGHT = made_up_future(2034, lambda years: -0.5 * (years > 2023), offset=0.1)
AGAINST_LATER_FIGURES = [*map(with_low_newest_year, TOO_LOW), RIGHT]
CASES = {
    "a falling trend alone raises no doubt about silence": (REAL[:-2], None),
    "today": (REAL, Caveat.OFFSET_MAY_HIDE),
    "a negative offset cannot overturn silence": (
        [shifted(revised(following(REAL[1], 1), seed=1), -0.5)],
        None,
    ),
    "the offset has gone": (
        [*REAL[:-1], marked(REAL[-1], version="1.0"), *made_up_future(2027, offset=0)],
        Caveat.PAST_OFFSET,
    ),
    "and an earlier edition is preliminary": (
        [*REAL, *made_up_future(2027, offset=0)],
        Caveat.PRELIMINARY,
    ),
    "no carbonation": (
        [*REAL, *map(without_carbonation, made_up_future(2027, offset=-0.1))],
        Caveat.NO_CARBONATION,
    ),
    "a gap after the paper's last year": (
        [*REAL, *(each for each in made_up_future(2052) if each.year != 2051)],
        Caveat.STOPPED,
    ),
    "an alarm, whatever an earlier edition is": ([*REAL, *STEP], Caveat.OTHER_FLUXES),
    "an alarm in a preliminary edition": (
        [*REAL, STEP[0], marked(STEP[1], version="0.1")],
        Caveat.ALARM_IS_PRELIMINARY,
    ),
    "the second watch's too": (
        [*REAL, *(marked(each, version="0.1") if each.year == 2046 else each for each in LATE)],
        Caveat.ALARM_IS_PRELIMINARY,
    ),
    "a guess": (
        [*REAL, STEP[0], marked(STEP[1], notes=(GROSS_BY_GUESS,))],
        Caveat.CARBONATION_GUESSED,
    ),
    "an alarm that is revised away": ([*REAL, *AGAINST_LATER_FIGURES], Caveat.REVISED_AWAY),
    "a falling trend": ([*REAL, *STEP[:-1], moved(STEP[-1], slope=-0.2)], Caveat.FALLING_TREND),
    "a rising one": ([*REAL, *STEP[:-1], moved(STEP[-1], slope=0.2)], Caveat.OTHER_FLUXES),
    "a negative offset": ([*REAL, STEP[0], moved(STEP[1], -1.1)], Caveat.OFFSET_MAY_CAUSE),
    "one that came after the alarm": (
        [*REAL, *STEP[:-1], moved(STEP[-1], -1.1)],
        Caveat.OTHER_FLUXES,
    ),
    "a slip": (
        [*REAL, with_figure(revised(following(REAL[-1], 0)), "land", 2025, -3.64)],
        Caveat.SLIP,
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_the_gravest_doubt(case):
    releases, doubt = CASES[case]
    assert gravest_caveat(monitor(releases=releases)) is doubt


def test_a_method_that_removes_the_offset_has_no_such_doubt():
    assert gravest_caveat(monitor(releases=REAL, method="level-robust")) is Caveat.PRELIMINARY


def test_every_doubt_has_its_words():
    assert set(answers._CAUTIONS) == set(Caveat)
    assert answers.caution(monitor(releases=REAL)) == (
        "Caution: the budget has a constant error (an offset), which can hide under-reporting."
    )


def test_the_preliminary_edition_is_named_since_it_need_not_be_the_newest():
    result = monitor(releases=CASES["and an earlier edition is preliminary"][0])
    assert answers.caution(result) == "Caution: the figures published in 2026 are preliminary."


def test_a_moderate_alarm_leads_and_takes_an_alarms_caution(as_if_stored):
    result = monitor(releases=[*REAL, revised(following(REAL[-1], -2.9))])
    assert [test.rejected for test in result.tests] == [False, True, True]
    assert lead(result).endswith("Moderate alarm: emissions may be under-reported")
    assert gravest_caveat(result) is not Caveat.OFFSET_MAY_HIDE


@pytest.mark.parametrize(
    ("p_values", "doubt"), [([0.5, 0.1], Caveat.OTHER_FLUXES), ([0.5, 0.11], Caveat.REVISED_AWAY)]
)
def test_an_alarm_is_revised_away_once_no_reading_is_even_moderate(monkeypatch, p_values, doubt):
    monkeypatch.setattr("gcbmonitor.analysis.headline.p_values_as_revised", lambda _: p_values)
    assert gravest_caveat(monitor(releases=[*REAL, *STEP])) is doubt
