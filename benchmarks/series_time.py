"""Time `monitor_series`, beside a plain loop that makes the same fits and checks in statsmodels."""

import timeit
import warnings

import numpy as np
import pandas as pd
import statsmodels.api as sm
from statsmodels.tsa.ar_model import AutoReg

from gcbmonitor import monitor_series
from gcbmonitor.maths import widened_boundary
from gcbmonitor.maths.arrays import Floats

TARGET = 2


def table_of(rows: pd.Index, editions: int) -> pd.DataFrame:
    generator = np.random.default_rng(0)
    truth = pd.Series(generator.normal(2, 1, len(rows)), rows)
    lengths = range(len(rows) - editions + 1, len(rows) + 1)
    return pd.DataFrame({n: truth.iloc[:n] + generator.normal(0, 0.2, n) for n in lengths})


def newest_term(series: Floats, fitted_on: int) -> tuple[float, Floats]:
    centred = series - series[:fitted_on].mean()
    fit = AutoReg(centred[:fitted_on], 1, trend="n").fit()
    sigma = np.sqrt(fit.resid @ fit.resid / (fitted_on - 2))
    return (centred[-1] - fit.params[0] * centred[-2]) / sigma, fit.resid


def check(baseline: Floats, residuals: Floats) -> None:
    sm.stats.jarque_bera(residuals)
    sm.stats.acorr_ljungbox(residuals, [5], model_df=1)
    sm.tsa.kpss(baseline, nlags=3)
    sm.tsa.adfuller(baseline, 1, autolag=None)
    line = sm.OLS(baseline, sm.add_constant(np.arange(len(baseline)))).fit()
    for series in (baseline, line.resid):  # the long-run variances of the mean and of the slope
        AutoReg(series, 1).fit()


def plain_loop(table: pd.DataFrame, baseline: int, horizon: int) -> Floats:
    """Return Z. The boundary's constants are simulated, as the paper's are."""
    editions = {n: table[n].dropna().to_numpy() for n in table}
    early = [n for n in editions if n < baseline - 1]
    d = [
        newest_term(editions[n], n - 1)[0] - newest_term(editions[baseline][:n], n - 1)[0]
        for n in early
    ]
    terms = []
    for n in range(baseline, max(editions) + 1):
        term, residuals = newest_term(editions[n], baseline)
        check(editions[n][:baseline], residuals)
        terms.append(term)
    walks = np.random.default_rng(0).standard_normal((100_000, horizon)).cumsum(axis=1)
    np.quantile((walks / np.sqrt(np.arange(1, horizon + 1))).max(axis=1), [0.95, 0.9, 0.68])
    return np.cumsum((terms[1:] - np.mean(d)) / np.sqrt(1 + np.var(d, ddof=1)))


def compare(rows: pd.Index, editions: int, horizon: int) -> None:
    table, baseline = table_of(rows, editions), len(rows) - horizon

    def ours() -> Floats:
        widened_boundary._constant.cache_clear()
        result = monitor_series(table, baseline_end=rows[baseline - 1], horizon=horizon)
        result.summary()  # which makes the checks
        return result.table().statistic.to_numpy()

    def theirs() -> Floats:
        return plain_loop(table, baseline, horizon)

    np.testing.assert_allclose(ours(), theirs(), atol=1e-8)
    own, plain = (min(timeit.repeat(each, number=1, repeat=5)) for each in (ours, theirs))
    print(
        f"{len(rows)} rows, {editions} editions: the plain loop ({plain:.2f} s) over ours "
        f"({own:.2f} s) is {plain / own:.1f}, against a target of {TARGET}"
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    compare(pd.RangeIndex(1940, 2020), editions=30, horizon=20)
    compare(pd.period_range("1970-01", periods=600, freq="M"), editions=300, horizon=150)
