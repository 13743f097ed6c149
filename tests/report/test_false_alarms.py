"""The report's table of false alarms, against a separate prototype's (the method notes)."""

import numpy as np
import pytest
from known_truth import TRUTHS
from support import bundled

from gcbmonitor import monitor
from gcbmonitor.analysis.outlook import outlook_of
from gcbmonitor.report.false_alarms import Assumed, false_alarms
from gcbmonitor.report.prospects import false_alarm_table

REAL = {year: bundled(year) for year in range(2017, 2027)}
THEIRS = {
    Assumed.NO_TREND: [0.074, 0.147, 0.198],
    Assumed.OFFSET_STAYS: [0.018, 0.042, 0.16],
    Assumed.OFFSET_GOES: [0.087, 0.18, 0.30],
}


@pytest.mark.slow
def test_each_world_has_the_prototypes_chances():
    result = monitor(releases=REAL.values())
    chances = false_alarms(result, outlook_of(result, at_hand=REAL), REAL)
    assert list(chances) == ["fitted", "lasting slope", "random walk"]
    for assumed, theirs in THEIRS.items():
        errors = np.sqrt(np.multiply(theirs, np.subtract(1, theirs)) / 4000)
        assert (abs(chances.loc[assumed] - theirs) < 3 * errors).all()
    assert chances.loc[Assumed.FALLING_TREND, "fitted"] == pytest.approx(0.227, abs=0.02)


@pytest.mark.parametrize(
    ("last", "ahead"), [(2052, ["The second watch, from 2052 on"]), (2058, [])]
)
def test_only_a_watch_that_still_runs_looks_ahead(last, ahead):
    result = monitor(releases=[*REAL.values(), *TRUTHS["honest, the offset stays"].releases(last)])
    outlook = outlook_of(result)
    table = false_alarm_table(false_alarms(result, outlook, {}), outlook)
    assert table["Test and years"].tolist() == ["The paper's test, over 2020-2049"] * 2 + ahead * 2


def test_an_alarm_of_the_second_watch_comes_with_its_own_chance_of_being_false():
    result = monitor(releases=[*REAL.values(), *TRUTHS["late fraud, the offset stays"].releases()])
    outlook = outlook_of(result)
    table = false_alarm_table(false_alarms(result, outlook, {}), outlook).iloc[2:]
    assert table["Test and years"].tolist() == ["The second watch, over 2026-2055"] * 2
    # The figures of docs/second-watch.md, from 200,000 other paths, to three standard errors.
    assert table.iloc[0, 3:].tolist() == pytest.approx([0.050, 0.056, 0.054], abs=0.011)
    assert table.fitted.iloc[1] == pytest.approx(0.085, abs=0.013)
