import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from gcbmonitor import MonitorError, boundary_constant, monte_carlo_constant
from gcbmonitor.data import published
from gcbmonitor.maths import quadrature
from gcbmonitor.maths.boundaries import SquareRootBoundary
from gcbmonitor.maths.open_ended import PRECISION, MixtureBoundary


@pytest.mark.parametrize(("looks", "constant"), [(2, 2.178), (5, 2.413), (10, 2.555)])
def test_pocock_1977_two_sided_constants(looks, constant):
    assert boundary_constant(0.05, looks, two_sided=True) == pytest.approx(constant, abs=5e-4)


def test_obrien_fleming_constant_with_a_flat_function():
    # Jennison and Turnbull (2000) tabulate 2.040 for five looks, on the scale of the last one.
    constant = boundary_constant(0.05, 5, two_sided=True, function=lambda t: math.sqrt(5))
    assert constant == pytest.approx(2.040, abs=5e-4)


def test_reference_constants(shared):
    for row in pd.read_csv(shared / "reference/boundary_constants.csv").itertuples():
        constant = boundary_constant(row.alpha, row.horizon, two_sided=row.sides == 2)
        assert constant == pytest.approx(row.constant, abs=1e-5)


def test_table_2():
    for row in published.table2().itertuples():
        critical = SquareRootBoundary(30).critical(row.alpha, 10)
        assert critical[row.year - 2020] == pytest.approx(row.published, abs=0.011)


@pytest.mark.parametrize("alpha", [1e-12, 0.05, 0.5])
def test_one_look_is_the_normal_quantile(alpha):
    assert boundary_constant(alpha, 1) == pytest.approx(stats.norm.isf(alpha), abs=1e-9)


@pytest.mark.parametrize("alpha", [1e-30, 1e-6, 0.05, 0.5])
@pytest.mark.parametrize("function", [math.sqrt, lambda t: 1 + t, lambda t: 1 / t])
def test_two_looks_against_adaptive_quadrature(alpha, function):
    def excess(c):
        first, second = c * function(1), c * function(2)
        later, _ = integrate.quad(
            lambda x: math.exp(-x * x / 2) * math.erfc((second - x) / math.sqrt(2)),
            -12,
            first,
            epsabs=0,
        )
        return (stats.norm.sf(first) + later / math.sqrt(8 * math.pi)) / alpha - 1

    constant = boundary_constant(alpha, 2, function=function)
    assert constant == pytest.approx(optimize.brentq(excess, constant - 0.1, constant + 0.1), 1e-7)


def test_a_thousand_years_against_sparre_andersen():
    # Any symmetric walk stays below zero for n steps with probability C(2n, n) / 4^n.
    survival = 1 - quadrature.crossing_by_year(np.zeros(1000)).sum()
    assert survival == pytest.approx(math.comb(2000, 1000) / 4**1000, abs=1e-8)


@pytest.mark.upkeep
@pytest.mark.parametrize(
    ("alpha", "horizon", "two_sided", "function"),
    [
        (0.05, 1000, False, math.sqrt),
        (0.5, 1000, True, math.sqrt),
        (1e-9, 200, False, math.sqrt),
        (1e-100, 30, False, math.sqrt),
        (0.32, 100, False, lambda t: 2 + math.sin(t)),
        (0.1, 100, True, lambda t: t),
    ],
)
def test_a_finer_rule_brackets_the_constant_within_1e_5(
    alpha, horizon, two_sided, function, monkeypatch
):
    constant = boundary_constant(alpha, horizon, two_sided=two_sided, function=function)
    monkeypatch.setattr(quadrature, "_PANEL_WIDTH", 2.0)
    monkeypatch.setattr(quadrature, "_TAIL", 9.0)
    heights = np.array([function(t) for t in range(1, horizon + 1)])
    below, above = (
        quadrature.crossing_by_year((constant + step) * heights, two_sided).sum()
        for step in (-1e-5, 1e-5)
    )
    assert above < alpha < below


@settings(max_examples=30)
@given(st.floats(0.001, 0.45), st.integers(1, 60), st.booleans())
def test_constant_falls_with_alpha_and_rises_with_horizon(alpha, horizon, two_sided):
    constant = boundary_constant(alpha, horizon, two_sided=two_sided)
    assert boundary_constant(1.1 * alpha, horizon, two_sided=two_sided) < constant
    assert boundary_constant(alpha, horizon + 1, two_sided=two_sided) > constant


@pytest.mark.parametrize("two_sided", [False, True])
def test_monte_carlo_is_unbiased_and_its_error_is_honest(two_sided):
    runs = np.array(
        [
            monte_carlo_constant(0.05, 10, two_sided=two_sided, replications=5000, seed=seed)
            for seed in range(200)
        ]
    )
    spread = runs[:, 0].std()
    exact = boundary_constant(0.05, 10, two_sided=two_sided)
    assert runs[:, 0].mean() == pytest.approx(exact, abs=4 * spread / math.sqrt(200))
    assert runs[:, 1].mean() == pytest.approx(spread, rel=0.2)


def test_monte_carlo_follows_its_seed():
    first, again, other = (monte_carlo_constant(0.1, 5, seed=seed) for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    ("alpha", "horizon", "function", "cause"),
    [
        (0, 30, math.sqrt, "alpha"),
        (0.51, 30, math.sqrt, "alpha"),
        (math.nan, 30, math.sqrt, "alpha"),
        (0.05, 0, math.sqrt, "horizon"),
        (0.05, 2.5, math.sqrt, "horizon"),
        (0.05, 1001, math.sqrt, "horizon"),
        (0.05, math.inf, math.sqrt, "finite horizon"),
        (0.05, 30, lambda t: 3 - t, r"f\(3\) is 0"),
    ],
)
def test_bad_input(alpha, horizon, function, cause):
    with pytest.raises(MonitorError, match=cause):
        boundary_constant(alpha, horizon, function=function)


def test_mixture_boundary_is_where_the_averaged_likelihood_ratio_is_one_over_alpha():
    depth = MixtureBoundary().critical(0.05, 20)[-1]
    prior = stats.halfnorm(scale=PRECISION**-0.5)
    ratio, _ = integrate.quad(lambda d: math.exp(d * depth - 10 * d * d) * prior.pdf(d), 0, 10)
    assert ratio == pytest.approx(20)


@pytest.mark.slow
@pytest.mark.parametrize("alpha", [0.05, 0.32])
def test_mixture_boundary_stays_within_its_level_and_outgrows_the_square_root(alpha):
    critical = MixtureBoundary().critical(alpha, 3000)
    assert alpha / 2 < quadrature.crossing_by_year(critical).sum() < alpha
    assert np.all(np.diff((critical / np.sqrt(np.arange(1, 3001)))[100:]) > 0)
