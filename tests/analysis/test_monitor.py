import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal
from statsmodels.tsa.ar_model import AutoReg
from support import bundled, following, shifted, with_imbalance

from gcbmonitor import MonitorError, boundary_constant, monitor
from gcbmonitor.maths.fitting import fit_model
from gcbmonitor.maths.options import METHOD_NAMES

pytestmark = pytest.mark.usefixtures("as_fitted")
# year: phi, sigma, innovation, Z. Computed apart from this package, from the source workbooks.
RECORD = {
    2020: (0.3643, 0.7145, -0.9744, -0.9744),
    2021: (0.3250, 0.6840, -0.5673, -1.5416),
    2022: (0.2957, 0.6717, 0.1097, -1.4320),
    2023: (0.2947, 0.6820, 0.1184, -1.3136),
    2024: (0.5454, 0.7567, -2.5513, -3.8649),
    2025: (0.5876, 0.7406, 2.0770, -1.7879),
}
REAL = [bundled(year) for year in range(2020, 2027)]


def random_releases(seed, count=5, scale=1.0):
    generator = np.random.default_rng(seed)
    return [with_imbalance(scale * generator.normal(size=61 + n)) for n in range(count)]


def statistics(result):
    return [step.statistic for step in result.steps]


def test_the_real_record():
    result = monitor(2026)
    assert [(step.year, step.release) for step in result.steps] == [(y, y + 1) for y in RECORD]
    for step in result.steps:
        found = (step.phi, step.sigma, step.innovation, step.statistic)
        assert found == pytest.approx(RECORD[step.year], abs=5e-5)
    assert result.p_value == pytest.approx(0.21, abs=0.005)


def test_a_rejection_stands_after_the_statistic_comes_back():
    result = monitor(2026)
    assert [test.first_crossing for test in result.tests] == [None, None, 2024]
    assert result.steps[-1].statistic > result.tests[-1].boundary[-1]
    assert not any(test.rejected for test in monitor(2024).tests)


@pytest.mark.slow
def test_the_assumptions_that_the_real_releases_fail():
    found = [(w.code, w.release) for w in monitor(2026).warnings if w.code != "preliminary-data"]
    assert found == [("baseline-mean", 2025), ("baseline-mean", 2026), ("baseline-trend", 2024)]
    assert monitor(2023).warnings == []
    assert monitor(2025, method="trend-robust").warnings == []
    trends = [c for c in monitor(2026, baseline_end=2019).checks if c.code == "baseline-trend"]
    assert trends[4].statistic == pytest.approx(-2.3, abs=0.05)


@pytest.mark.parametrize(
    ("code", "series"),
    [
        ("baseline-mean", lambda e: e - 2),
        ("baseline-trend", lambda e: e + np.linspace(1, -1, len(e))),
        ("residual-normality", lambda e: e**3),
        ("residual-autocorrelation", lambda e: signal.lfilter([1], [1, 0, 0, -0.8], e)),
        ("stationarity", lambda e: e + np.linspace(-4, 4, len(e))),
    ],
)
def test_each_failed_assumption_is_reported(code, series):
    release = with_imbalance(series(np.random.default_rng(0).normal(size=62)))
    assert code in [warning.code for warning in monitor(releases=[release]).warnings]


def test_the_warning_knows_which_way_an_offset_pushes():
    for amount, effect in ((1, "hides under-reporting"), (-1, "may reflect the offset alone")):
        [warning, *_] = monitor(releases=[shifted(REAL[1], amount)]).warnings
        assert effect in warning.message


def test_the_baseline_release_has_tested_nothing():
    result = monitor(2020)
    assert (result.steps, result.p_value, result.next_year) == ((), None, 2020)
    assert result.table().empty
    assert "no year has been tested yet" in result.summary()


def test_the_p_value_is_the_level_whose_constant_was_reached():
    result = monitor(2026)
    assert boundary_constant(result.p_value, 30) == pytest.approx(3.8649 / math.sqrt(5), abs=1e-4)


DESIGNS = [{"method": name} for name in METHOD_NAMES] + [{"horizon": math.inf}]


@pytest.mark.slow
@pytest.mark.parametrize("design", DESIGNS, ids=str)
def test_rejection_and_p_value_agree(design):
    p_value = monitor(2026, **design).p_value
    around = monitor(2026, alphas=[p_value - 1e-4, p_value + 1e-4], **design)
    assert [test.rejected for test in around.tests] == [False, True]


@pytest.mark.slow
@pytest.mark.parametrize("design", [*DESIGNS, {"model": "2,0"}, {"model": (1, 1)}], ids=str)
def test_next_years_threshold_is_where_the_verdict_turns(design):
    threshold = monitor(releases=REAL, alphas=0.05, **design).tests[0].next_threshold
    for nudge, crossing in ((-1e-4, 2026), (1e-4, None)):
        releases = [*REAL, following(REAL[-1], threshold + nudge)]
        assert monitor(releases=releases, alphas=0.05, **design).tests[0].first_crossing == crossing


def test_years_past_the_horizon_are_not_tested():
    result = monitor(2026, horizon=4)
    assert [step.year for step in result.steps] == [2020, 2021, 2022, 2023]
    assert (result.untested_years, result.next_year) == ([2024, 2025], None)
    messages = {warning.code: warning.message for warning in result.warnings}
    assert "2024-2025 are not tested" in messages["past-horizon"]
    assert "not affected" in messages["baseline-mean"]


def test_open_ended_json_is_strict_json():
    document = json.loads(monitor(2026, horizon=math.inf).to_json(), parse_constant=pytest.fail)
    assert document["horizon"] is None
    assert [step["statistic"] for step in document["steps"]] == statistics(monitor(2026))


def test_the_plot_draws_the_statistic_and_the_boundaries():
    result = monitor(2026)
    lines = {line.get_label(): line.get_ydata() for line in result.plot().lines}
    assert list(lines["Statistic Z"]) == statistics(result)
    assert lines["32% boundary, crossed in 2024"][4] == pytest.approx(-3.220, abs=5e-4)


def test_pure_autoregressions_match_statsmodels():
    series = REAL[0].imbalance.to_numpy()
    for order in (1, 3):
        ours, theirs = fit_model(series, f"{order},0"), AutoReg(series, order, trend="n").fit()
        assert ours.ar == pytest.approx(theirs.params)
        assert ours.innovations(series) * ours.sigma == pytest.approx(theirs.resid)


def test_bic_chooses_ar1_on_the_papers_data():
    assert monitor(2020, model="bic").tests == monitor(2020).tests


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.floats(0.01, 3))
def test_the_statistic_is_scale_invariant(seed, scale):
    plain, scaled = (monitor(releases=random_releases(seed, scale=s)) for s in (1, scale))
    assert statistics(scaled) == pytest.approx(statistics(plain), abs=1e-9)


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.integers(1, 4), st.sampled_from(METHOD_NAMES))
def test_a_later_release_never_changes_an_earlier_term_or_boundary(seed, known, method):
    releases = [REAL[0], *random_releases(seed, 6)[1:]]
    early, late = (monitor(releases=r, method=method) for r in (releases[: known + 1], releases))
    assert late.steps[:known] == early.steps
    assert [t.boundary[:known] for t in late.tests] == [t.boundary for t in early.tests]
    assert late.p_value <= early.p_value


@settings(max_examples=10)
@given(st.lists(st.floats(-2, 2), min_size=7, max_size=7), st.sampled_from(METHOD_NAMES[2:]))
def test_mean_removing_methods_ignore_any_constant_in_any_release(amounts, method):
    moved = monitor(releases=map(shifted, REAL, amounts), method=method)
    plain = monitor(releases=REAL, method=method)
    assert statistics(moved) == pytest.approx(statistics(plain), abs=1e-9)
    assert [t.boundary for t in moved.tests] == [t.boundary for t in plain.tests]


@pytest.mark.slow
@settings(max_examples=10)
@given(st.lists(st.tuples(st.floats(-1, 1), st.floats(-2, 2)), min_size=7, max_size=7))
def test_trend_robust_ignores_any_line_in_any_release(lines):
    tilted = [
        shifted(r, a + b * (np.arange(len(r.fluxes)) - 29))
        for r, (a, b) in zip(REAL, lines, strict=True)
    ]
    moved, plain = (monitor(releases=each, method="trend-robust") for each in (tilted, REAL))
    assert statistics(moved) == pytest.approx(statistics(plain), abs=1e-7)
    assert (moved.p_value, moved.tests[0].boundary) == (plain.p_value, plain.tests[0].boundary)


def test_the_first_four_methods_keep_the_constants_of_1_0_0():
    constants = [monitor(2020, method=name).tests[0].constant for name in METHOD_NAMES[:4]]
    assert constants == pytest.approx(
        [2.454070048, 2.5548729959, 2.7718821918, 6.4025640204], abs=1e-9
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"release": 1999}, "unknown release 1999"),
        ({"release": 2019}, "before the baseline does"),
        ({"releases": REAL[:3] + REAL[4:]}, "release 2023 is missing"),
        ({"releases": REAL[1:], "method": "page"}, "ends with the baseline is missing"),
        ({"releases": [with_imbalance(np.zeros(61))]}, "release 2020: .* does not vary"),
        ({"baseline_end": 2010}, "release 2012 is missing"),
        ({"baseline_end": 1961}, "too short to fit"),
        ({"alphas": [0.05, 5]}, "alpha must be"),
        ({"alphas": []}, "at least one alpha"),
        ({"model": "9,9"}, "unknown model"),
        ({"method": "cusum"}, "unknown method"),
        ({"method": "page", "model": "bic"}, "ar1 only"),
        ({"method": "page", "horizon": math.inf}, "needs method paper"),
        ({"method": "page", "alphas": 1e-5}, "0.001 or more"),
        ({"data_dir": "nowhere"}, "no data folder"),
    ],
)
def test_bad_input(arguments, cause):
    with pytest.raises(MonitorError, match=cause):
        monitor(**arguments)


def test_parameters_as_papermill_delivers_them():
    given_as_text = monitor("2024", alphas="[0.32, 0.05]", horizon=20.0, model="(1, 0)")
    assert given_as_text.to_dict() == monitor(2024, alphas=(0.05, 0.32), horizon=20).to_dict()
