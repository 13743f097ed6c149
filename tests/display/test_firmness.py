"""The answer to "How firm is the alarm?" follows from its checks."""

import numpy as np
import pytest
from support import bundled, following, made_up_future, revised, with_figure

from gcbmonitor import examine, monitor
from gcbmonitor.analysis.firmness import firmness_of
from gcbmonitor.display import sensitivity
from gcbmonitor.display._firmness import Check, answer, checks

REAL = [bundled(year) for year in range(2017, 2027)]


def firmness(*added):
    releases = {each.year: each for each in (*REAL, *added)}
    result = monitor(releases=releases.values())
    found = checks(result, firmness_of(result, releases), examine(result))
    return answer(result, found), found


def test_the_alarm_of_2024_is_not_firm():
    said, found = firmness()
    assert said.startswith("**Not firm.** The weak alarm of 2024 mostly disappears in every check")
    assert [check.kept for check in found] == [0, 2 / 6, 3 / 7]


def test_a_large_fraud_is_firm_only_as_far_as_it_was_checked():
    added = list(made_up_future(2032, lambda years: 3.5 * (years > 2025)))
    said, found = firmness(*added)
    assert said.startswith("**Firm so far.** The strong alarm")
    assert found[-1].outcome.startswith("Not checked")
    result = monitor(releases=[*REAL, *added])
    assert sensitivity._in_brief(result, examine(result)).startswith("That is not known for")


def test_not_firm_is_not_said_of_the_second_watchs_alarm():
    said, _ = firmness(*made_up_future(2046, lambda years: 0.2 * np.clip(years - 2036, 0, 15)))
    assert said.startswith("**The second watch is not checked here.** The weak alarm of 2024")


def test_an_alarm_from_a_typing_slip_is_never_firm():
    slip = with_figure(revised(following(REAL[-1], 0)), "land", 2025, -3.64)
    assert "figures that are in doubt" in firmness(slip)[0]


@pytest.mark.parametrize(
    ("kept", "words"),
    [
        ([1, 1, 1], "**Firm.**"),
        ([1, 1, None], "**Firm so far.**"),
        ([1, 0.5, None], "**Only partly firm.**"),
        ([1, 0.4, None], "**Not firm.** The weak alarm of 2024 mostly disappears in 1 of 2"),
    ],
)
def test_the_grades(kept, words):
    assert answer(monitor(releases=REAL), [Check("", "", each) for each in kept]).startswith(words)
