"""The report's table of false alarms, against a separate prototype's (the method notes)."""

import numpy as np
import pytest
from known_truth import TRUTHS
from support import bundled

from gcbmonitor import monitor
from gcbmonitor.analysis.comparison import cross_check
from gcbmonitor.analysis.outlook import outlook_of
from gcbmonitor.report.false_alarms import Assumed, false_alarm_table, false_alarms

REAL = {year: bundled(year) for year in range(2017, 2027)}
THEIRS = {
    Assumed.NO_TREND: [0.074, 0.147, 0.198],
    Assumed.OFFSET_STAYS: [0.018, 0.042, 0.16],
    Assumed.OFFSET_GOES: [0.087, 0.18, 0.30],
}


@pytest.mark.slow
def test_each_world_has_the_prototypes_chances():
    result = monitor(releases=REAL.values())
    chances = false_alarms(result, outlook_of(result, at_hand=REAL), REAL, None)[0.05]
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
    table = false_alarm_table(false_alarms(result, outlook, {}, None)[0.05], outlook)
    assert table["Test and years"].tolist() == ["The paper's test, over 2020-2049"] * 2 + ahead * 2


def test_an_alarm_of_the_second_watch_comes_with_its_own_chance_of_being_false():
    result = monitor(releases=[*REAL.values(), *TRUTHS["late fraud, the offset stays"].releases()])
    outlook = outlook_of(result)
    table = false_alarm_table(false_alarms(result, outlook, {}, None)[0.05], outlook).iloc[2:]
    assert table["Test and years"].tolist() == ["The second watch, over 2026-2055"] * 2
    # The figures of docs/second-watch.md, from 200,000 other paths, to three standard errors.
    assert table.iloc[0, 3:].tolist() == pytest.approx([0.050, 0.056, 0.054], abs=0.011)
    assert table.fitted.iloc[1] == pytest.approx(0.085, abs=0.013)


@pytest.mark.slow
def test_the_page_has_one_figure_for_the_fitted_world_at_either_level():
    result = monitor(releases=REAL.values())
    outlook, compared = outlook_of(result, 100), cross_check(REAL, 2026, result.design)
    sizes = compared.set_index(["method", "alpha"]).true_size["paper"]
    for given in (compared, None):
        for level, chances in false_alarms(result, outlook, REAL, given).items():
            assert chances.loc[Assumed.NO_TREND, "fitted"] == sizes[level]
    assert 0.32 < sizes[0.32] < 0.45
