"""What only readers' copies of earlier notebooks still call."""

import pytest
from gcbmonitor.report.background import start_cross_check

from gcbmonitor import MonitorError, compare_methods, monitor
from gcbmonitor.analysis.outlook import outlook_of
from gcbmonitor.design import Design
from gcbmonitor.display import watches
from gcbmonitor.report import prose

pytestmark = [pytest.mark.usefixtures("as_fitted"), pytest.mark.slow]


@pytest.mark.slow
def test_the_cross_check_can_be_asked_for_twice_and_fails_only_when_asked():
    wait, too_early = (start_cross_check(year, Design(), None) for year in (2026, 2020))
    assert wait() is wait()
    assert wait().equals(compare_methods(monitor(2026))[wait().columns])
    with pytest.raises(MonitorError, match="nothing has been monitored"):
        too_early()


@pytest.mark.slow
def test_the_cautions_of_1_1_0_give_the_papers_verdict_only_for_its_own_years():
    result = monitor(2026, method="page")
    notice = prose.caution_block(result, compare_methods(result))[0]
    assert "own test gives an alarm at 32% in 2024" in notice
    result = monitor(2026, method="page", baseline_end=2023, horizon=1)
    comparison = compare_methods(result)
    assert "own test" not in prose.caution_block(result, comparison)[0]
    assert "noise of release 2025" in prose.missed(result, comparison)[1]


def test_the_outlook_of_1_2_0_has_every_fraud():
    result = monitor(2026)
    rows = watches.outlook_sentences(result, outlook_of(result))[1].splitlines()
    assert len(rows) == 4
    assert "by 2049: 33%; The second watch, by 2055: 93%" in rows[1]
