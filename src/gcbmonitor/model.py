"""A time-series model of the imbalance (equation 3.1), fitted on a release's baseline years."""

import warnings
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from .ar1 import BaselineSums, innovation
from .arrays import Floats
from .design import LARGEST_ORDER, arma_order
from .errors import MonitorError


@dataclass(frozen=True)
class Model:
    """y_t - mean = sum_i ar_i (y_{t-i} - mean) + sigma (e_t + sum_j ma_j e_{t-j})."""

    ar: tuple[float, ...]
    ma: tuple[float, ...]
    sigma: float
    mean: float = 0.0

    @property
    def phi(self) -> float:
        """The coefficient on last year's imbalance."""
        return self.ar[0] if self.ar else 0.0

    @property
    def order(self) -> tuple[int, int]:
        return len(self.ar), len(self.ma)

    def innovations(self, series: Floats) -> Floats:
        """Observed minus fitted, over sigma. A pure AR(p) has none for the first p years."""
        centred = series - self.mean
        if self.order == (1, 0):
            phi, sigma = np.asarray(self.phi), np.asarray(self.sigma)
            return innovation(centred[1:], centred[:-1], phi, sigma)
        if self.ma:
            filtered = _state_space(centred, self.order).filter([*self.ar, *self.ma, self.sigma**2])
            return np.asarray(filtered.standardized_forecasts_error[0])
        lags = _lags(centred, len(self.ar))
        return (centred[len(self.ar) :] - lags @ np.array(self.ar)) / self.sigma

    def next_value(self, series: Floats, term: float) -> float:
        """The observation after `series` whose innovation would be `term`."""
        at_zero, at_one = (self.innovations(np.append(series, value))[-1] for value in (0, 1))
        return float((term - at_zero) / (at_one - at_zero))


def fit_model(baseline: Floats, model: str = "ar1", removes_mean: bool = False) -> Model:
    """Least squares for a pure autoregression, and Gaussian maximum likelihood with MA terms.

    Either way sigma^2 is corrected for the number of coefficients, as in the paper's Table 1.
    """
    if np.std(baseline) < 1e-9:
        raise MonitorError("the imbalance does not vary over the baseline, so no model fits")
    mean = float(baseline.mean()) if removes_mean else 0.0
    centred = baseline - mean
    p, q = arma_order(model) or best_order(bic_grid(centred))
    if (p, q) == (1, 0):
        phi, sigma = BaselineSums.of(centred).estimate()
        return Model((float(phi),), (), float(sigma), mean)
    if q == 0:
        lags = _lags(centred, p)
        ar = np.linalg.lstsq(lags, centred[p:])[0]
        squares = np.sum((centred[p:] - lags @ ar) ** 2)
        return Model(tuple(ar.tolist()), (), float(np.sqrt(squares / (len(lags) - p))), mean)
    fitted = _maximum_likelihood(centred, (p, q))
    if fitted is None:
        raise MonitorError(f"ARMA({p}, {q}) cannot be fitted to the baseline; try a lower order")
    *coefficients, variance = fitted.params.tolist()
    sigma = np.sqrt(variance * len(centred) / (len(centred) - p - q))
    return Model(tuple(coefficients[:p]), tuple(coefficients[p:]), float(sigma), mean)


def bic_grid(series: Floats, largest: int = LARGEST_ORDER) -> Floats:
    """BIC of each zero-mean ARMA(p, q), by exact likelihood; NaN where the fit fails."""
    grid = np.full((largest + 1, largest + 1), np.nan)
    for p, q in product(range(largest + 1), repeat=2):
        if (fitted := _maximum_likelihood(series, (p, q))) is not None:
            grid[p, q] = fitted.bic
    return grid


def best_order(grid: Floats) -> tuple[int, int]:
    p, q = np.unravel_index(np.nanargmin(grid), grid.shape)
    return int(p), int(q)


def _lags(series: Floats, count: int) -> Floats:
    return np.lib.stride_tricks.sliding_window_view(series, count + 1)[:, :count][:, ::-1]


def _state_space(series: Floats, order: tuple[int, int]) -> Any:
    from statsmodels.tsa.arima.model import ARIMA  # slow to import, and AR(1) does without

    return ARIMA(series, order=(order[0], 0, order[1]), trend="n")


def _maximum_likelihood(series: Floats, order: tuple[int, int]) -> Any:
    model = _state_space(series, order)
    # The matrices are tiny: BLAS threads only wait on each other, tenfold on a busy machine.
    with warnings.catch_warnings(), threadpool_limits(1):
        warnings.simplefilter("ignore")  # about starting values; convergence is checked below
        try:
            fitted = model.fit(method_kwargs={"maxiter": 500}, cov_type="none")
        except (np.linalg.LinAlgError, ValueError):
            return None
    return fitted if fitted.mle_retvals["converged"] else None
