"""statsmodels is the reference: a Kalman filter, which shares nothing with our factorisation."""

import warnings
from functools import cache

import numpy as np
import pytest
from scipy import optimize, signal
from statsmodels.tsa.arima.model import ARIMA
from statsmodels.tsa.statespace.tools import constrain_stationary_univariate
from support import bundled

from gcbmonitor import monitor
from gcbmonitor.maths import arma
from gcbmonitor.maths.fitting import best_order, bic_grid, fit_model

pytestmark = pytest.mark.usefixtures("as_fitted")
YEARS = range(2017, 2027)


def series_of(year):
    return bundled(year).imbalance.to_numpy()


@cache
def fits_of(year):
    return arma.fit_orders(series_of(year), 5, 5)


def reference(year, p, q):
    return ARIMA(series_of(year), order=(p, 0, q), trend="n")


def reference_fit(year, p, q):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return reference(year, p, q).fit(cov_type="none")


@pytest.mark.upkeep
@pytest.mark.parametrize("year", YEARS)
def test_no_cell_fits_worse_than_one_nested_in_it(year):
    heights = np.reshape([fit.log_likelihood for fit in fits_of(year).values()], (6, 6))
    assert min(np.diff(heights, axis=0).min(), np.diff(heights, axis=1).min()) > -1e-7


@pytest.mark.slow
@pytest.mark.parametrize("year", [2021, 2026])
def test_every_likelihood_and_forecast_error_equals_statsmodels(year):
    for (p, q), fit in fits_of(year).items():
        theirs = reference(year, p, q).filter([*fit.ar, *fit.ma, fit.variance], cov_type="none")
        assert fit.log_likelihood == pytest.approx(theirs.llf, abs=1e-6)
        ours = arma.forecast_errors(series_of(year), fit.ar, fit.ma) / np.sqrt(fit.variance)
        # Under an offset the fits lie at a unit root, where both sides lose about ten digits.
        assert ours == pytest.approx(theirs.standardized_forecasts_error[0], abs=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("year", YEARS)
def test_low_orders_agree_with_statsmodels_fits(year):
    for p, q in ((1, 0), (0, 1), (1, 1), (2, 0), (0, 2)):
        ours, theirs = fits_of(year)[p, q], reference_fit(year, p, q)
        assert ours.log_likelihood == pytest.approx(theirs.llf, abs=1e-3)
        assert [*ours.ar, *ours.ma, ours.variance] == pytest.approx(theirs.params, abs=0.01)


def test_fits_are_stationary_and_invertible():
    for fit in fits_of(2025).values():
        assert np.all(np.abs(np.roots([1, *-np.array(fit.ar)])) < 1)
        assert np.all(np.abs(np.roots([1, *fit.ma])) < 1 + 1e-6)


def test_bic_is_statsmodels_and_an_offset_changes_its_choice():
    grid = bic_grid(series_of(2025), 1)
    assert grid[1, 1] == pytest.approx(reference_fit(2025, 1, 1).bic, abs=1e-3)
    assert (best_order(grid), best_order(bic_grid(series_of(2024), 1))) == ((1, 1), (1, 0))


def test_arma_recovers_known_coefficients_and_shocks():
    shocks = np.random.default_rng(0).normal(size=2000)
    series = 0.5 * signal.lfilter([1, 0.4], [1, -0.6], shocks)
    model = fit_model(series, "1,1")
    assert (*model.ar, *model.ma, model.sigma) == pytest.approx((0.6, 0.4, 0.5), abs=0.05)
    assert np.corrcoef(model.innovations(series)[20:], shocks[20:])[0, 1] > 0.995


@pytest.mark.parametrize(
    "series", [np.arange(50.0), (-1.0) ** np.arange(50), np.eye(50)[7], 1e6 + np.sin(np.arange(50))]
)
def test_a_degenerate_series_still_gets_finite_fits(series):
    assert np.isfinite(bic_grid(series, 2)).all()


def best_of_many_starts(series, p, q):
    """SciPy's search from random stationary and invertible starts, on the tested likelihood."""

    def depth(free):
        ar, ma = (constrain_stationary_univariate(x) if len(x) else x for x in (free[:p], free[p:]))
        try:
            return -arma.evaluate(series, ar, -ma).log_likelihood
        except np.linalg.LinAlgError:
            return 1e6

    starts = np.random.default_rng(0).normal(0, 2, (6, p + q))
    return -min(optimize.minimize(depth, s, method="L-BFGS-B", tol=1e-6).fun for s in starts)


@pytest.mark.upkeep
@pytest.mark.parametrize("year", YEARS)
def test_up_to_four_terms_no_search_finds_a_higher_peak(year):
    baseline = series_of(year)[:61]
    fits = arma.fit_orders(baseline, 4, 4)
    for p, q in ((p, q) for p, q in fits if q and 2 < p + q <= 4):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            theirs = ARIMA(baseline, order=(p, 0, q), trend="n").fit(cov_type="none").llf
        rival = max(theirs, best_of_many_starts(baseline, p, q))
        assert fits[p, q].log_likelihood >= rival - 0.1, (p, q)


@pytest.mark.parametrize(
    ("year", "poles", "zeros"),
    [(2022, 0.8 + 0.58j, 0.78 + 0.625j), (2024, -0.01 + 0.79j, -0.12 + 0.99j)],
)
def test_the_narrow_peaks_of_a_complex_pair_are_found(year, poles, zeros):
    baseline = series_of(year)[:61]
    ar, ma = (np.poly([root, np.conj(root)])[1:] for root in (poles, zeros))
    known = ARIMA(baseline, order=(2, 0, 2), trend="n", concentrate_scale=True).loglike([*-ar, *ma])
    assert arma.fit_orders(baseline, 2, 2)[2, 2].log_likelihood >= known


@pytest.mark.parametrize(
    ("ar", "ma", "cause"),
    [
        ([0.5], [0.3], ""),
        ([0.995, 0, 0, 0, 0], [], ""),
        ([0.9], [-0.8], "nearly cancel"),
        ([0.1], [1.0], "unit circle"),
        ([], [0.1] * 5, "not searched widely"),
    ],
)
def test_what_makes_a_fit_fragile(ar, ma, cause):
    assert cause in arma.fragility(ar, ma)
    assert bool(cause) == bool(arma.fragility(ar, ma))


def test_a_fragile_fit_is_a_warning_on_the_verdict():
    def warned(model):
        return [w.release for w in monitor(2026, model=model).warnings if w.code == "fragile-model"]

    assert warned("2,2") == list(range(2021, 2027))
    assert warned("ar1") == warned("0,1") == []
