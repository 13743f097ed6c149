"""Statistics of a single series, by the conventions of the paper and its supplement.

statsmodels and scipy.stats take over a second to import, so each test imports them when it runs.
"""

import warnings
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from .ar1 import BaselineSums, from_the_middle
from .arrays import Floats, as_series


class Outcome(NamedTuple):
    statistic: float
    p_value: float


def describe(series: ArrayLike) -> dict[str, float]:
    """Compute one row of the paper's Table 1."""
    from scipy import stats
    from statsmodels.stats.diagnostic import normal_ad
    from statsmodels.stats.stattools import durbin_watson

    series = as_series(series)
    phi, sigma = BaselineSums.of(series).least_squares()
    return {
        "n": len(series),
        "mean": float(series.mean()),
        "std": float(series.std(ddof=1)),
        "skew": stats.skew(series),
        "kurt": stats.kurtosis(series, fisher=False),
        "phi": float(phi),
        "sigma": float(sigma),
        "jb": jarque_bera(series).statistic,
        # Against N(0, 1) as it stands, so it reacts to mean and scale as well as to shape.
        "ks": stats.kstest(series, "norm").statistic,
        "ad": normal_ad(series)[0],
        "dw": durbin_watson(series),
        "q1": ljung_box(series, 1).statistic,
        "q5": ljung_box(series, 5).statistic,
    }


def jarque_bera(series: ArrayLike) -> Outcome:
    """Test for normality by skewness and kurtosis."""
    from statsmodels.stats import stattools

    return Outcome(*map(float, stattools.jarque_bera(as_series(series))[:2]))


def ljung_box(series: ArrayLike, lags: int, fitted: int = 0) -> Outcome:
    """Test for autocorrelation up to `lags`, by Ljung and Box's Q.

    For residuals, the number of `fitted` coefficients is taken off the degrees of freedom.
    """
    from statsmodels.stats.diagnostic import acorr_ljungbox

    return Outcome(*map(float, acorr_ljungbox(as_series(series), [lags], model_df=fitted).iloc[0]))


def kpss_level(series: ArrayLike, lags: int) -> Outcome:
    """Test the null of stationarity around a mean.

    The table of this test gives p-values from 0.01 to 0.10 only.
    """
    from statsmodels.tsa.stattools import kpss

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about the ends of that table
        outcome = kpss(as_series(series), regression="c", nlags=lags, result_object=True)
    return Outcome(float(outcome.statistic), float(outcome.pvalue))


def dickey_fuller(series: ArrayLike, lags: int, constant: bool = False) -> Outcome:
    """Test the null of a unit root, with `lags` lagged changes in the regression."""
    from statsmodels.tsa.stattools import adfuller

    regression = "c" if constant else "n"
    series = _near_zero(series) if constant else as_series(series)
    outcome = adfuller(series, lags, regression, autolag=None, result_object=True)
    return Outcome(float(outcome.statistic), float(outcome.pvalue))


def long_run_variance(series: ArrayLike) -> float:
    """Estimate the long-run variance s^2 / (1 - phi)^2.

    Both come from an AR(1) with an intercept, where s^2 = RSS / (n - 1).
    """
    series = _near_zero(series)
    phi, intercept = np.polyfit(series[:-1], series[1:], 1)
    residuals = series[1:] - intercept - phi * series[:-1]
    return float(np.mean(residuals**2) / (1 - phi) ** 2)


def zero_mean(series: ArrayLike, long_run: bool = True) -> Outcome:
    """Test for a mean of zero, by a t statistic with a two-sided normal p-value."""
    series = as_series(series)
    variance = long_run_variance(series) if long_run else series.var(ddof=1)
    statistic = float(series.mean() / np.sqrt(variance / len(series)))
    return Outcome(statistic, float(2 * ndtr(-abs(statistic))))


def no_trend(series: ArrayLike) -> Outcome:
    """Test for a slope of zero, by a t statistic with the long-run variance around the line."""
    series = as_series(series)
    time, slope = from_the_middle(len(series), len(series)), float(BaselineSums.of(series).slope)
    statistic = slope / np.sqrt(long_run_variance(series - slope * time) / (time @ time))
    return Outcome(float(statistic), float(2 * ndtr(-abs(statistic))))


def _near_zero(values: ArrayLike) -> Floats:
    """Remove a mean so large that a regression with an intercept would lose its digits to it."""
    series = as_series(values)
    return series - series.mean() if abs(series.mean()) > 1000 * series.std() else series
