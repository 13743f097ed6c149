"""A method that would get a wrong boundary is refused, and any other can be built and used."""

from dataclasses import replace

import numpy as np
import pytest

from gcbmonitor import MonitorError, monitor
from gcbmonitor.analysis.monitoring import run
from gcbmonitor.data.store import StoredReleases
from gcbmonitor.design import Design
from gcbmonitor.display.method_notes import PRICES, WORRIES
from gcbmonitor.maths.calibration import CalibratedBoundary
from gcbmonitor.maths.methods import METHODS, Method, PageMethod, RampMethod
from gcbmonitor.maths.simulation import Process


class LastFiveYears(Method):
    def statistic(self, innovations):
        return np.convolve(innovations, np.ones(5))[: len(innovations)]


@pytest.fixture
def monitored(monkeypatch):
    def with_method(method, **design):
        monkeypatch.setitem(METHODS, "new", method)
        return run(StoredReleases(), 2024, Design(method="new", **design), checked=False)

    return with_method


@pytest.mark.parametrize(
    ("kind", "fields", "cause"),
    [
        (Method, {"shape": np.ones_like}, "shape"),
        (PageMethod, {"allowance": 0.0}, "statistic"),
        (RampMethod, {}, "statistic"),
        (LastFiveYears, {}, "statistic"),
    ],
)
def test_the_papers_boundaries_are_given_to_no_other_form(monitored, kind, fields, cause):
    with pytest.raises(MonitorError, match=f"new has its own {cause}.*calibrated=True"):
        monitored(kind("new", "", calibrated=False, **fields))
    with pytest.raises(MonitorError, match=f"new has its own {cause}.*a horizon"):
        monitored(kind("new", "", **fields), horizon=None)


def test_the_papers_form_under_another_name_is_the_papers_test(monitored):
    new = monitored(Method("new", "", calibrated=False, shape=lambda t: 2 * t**0.5))
    assert new.tests == monitor(2024).tests


def test_a_trend_without_the_mean_is_refused_where_it_would_be_calibrated(monitored):
    with pytest.raises(MonitorError, match="removes_mean=True"):
        monitored(Method("new", "", removes_trend=True))
    nominal = monitored(Method("new", "", calibrated=False, removes_trend=True))
    assert [(s.model.mean, s.model.slope != 0) for s in nominal.steps] == [(0, True)] * 4


def test_a_misspelt_world_is_refused(monitored):
    with pytest.raises(MonitorError, match="unknown world 'fitted'"):
        monitored(Method("new", "", world="fitted"))


def test_a_variant_that_is_calibrated_by_hand_needs_no_flag():
    page = METHODS["page"]
    boundary = CalibratedBoundary(page, Process(0.35, 1), 30, 3)
    variant = replace(boundary, method=replace(page, calibrated=False))
    assert variant.constant(0.05) == boundary.constant(0.05)


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_each_method_has_words_that_stand_alone(method):
    assert all((method.description, WORRIES[method.name], PRICES[method.name]))
    assert "the same" not in method.description
