"""Fit the model of equation 3.1 to a baseline, and give a series' innovations under it."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..errors import MonitorError
from . import arma
from .ar1 import BaselineSums, from_the_middle, innovation
from .arrays import Floats, as_series
from .options import LARGEST_ORDER, arma_order

_LEAST_NOISE = 1e-6  # as a share of the figures; below it, rounding spoils the sums of squares


@dataclass(frozen=True)
class Model:
    """An ARMA model, as in equation 3.1, around a mean that is zero in the paper.

    y_t - mean = sum_i ar_i (y_{t-i} - mean) + sigma (e_t + sum_j ma_j e_{t-j})

    With a `slope`, the mean changes by that much a year, from its value at the index `middle`.
    """

    ar: tuple[float, ...]
    ma: tuple[float, ...]
    sigma: float
    mean: float = 0.0
    slope: float = 0.0
    middle: float = 0.0

    @property
    def phi(self) -> float:
        """Return the coefficient on last year's value."""
        return self.ar[0] if self.ar else 0.0

    @property
    def order(self) -> tuple[int, int]:
        return len(self.ar), len(self.ma)

    @property
    def fragility(self) -> str:
        """Say why another search or processor could end at another fit, or return ""."""
        return arma.fragility(self.ar, self.ma)

    def innovations(self, series: ArrayLike) -> Floats:
        """Compute the innovations of equation 3.5: observed minus fitted, over sigma.

        An AR(p) has none for the first p years.
        """
        series = as_series(series)
        centred = series - self.mean - self.slope * (np.arange(len(series)) - self.middle)
        if self.order == (1, 0):
            phi, sigma = np.asarray(self.phi), np.asarray(self.sigma)
            return innovation(centred[1:], centred[:-1], phi, sigma)
        if self.ma:
            return arma.forecast_errors(centred, self.ar, self.ma) / self.sigma
        lags = _lags(centred, len(self.ar))
        return (centred[len(self.ar) :] - lags @ np.array(self.ar)) / self.sigma

    def next_value(self, series: Floats, term: float) -> float:
        """Compute the observation after `series` whose innovation would be `term`."""
        low, high = (self.innovations(np.append(series, self.mean + step))[-1] for step in (0, 1))
        return float(self.mean + (term - low) / (high - low))


def fit_model(
    baseline: ArrayLike,
    model: str | tuple[int, int] = "ar1",
    removes_mean: bool = False,
    removes_trend: bool = False,
) -> Model:
    """Fit equation 3.1 by least squares or, with MA terms, by Gaussian maximum likelihood.

    Either way sigma^2 is corrected for the number of coefficients, as in the paper's Table 1.
    """
    baseline = as_series(baseline)
    if np.std(baseline[:-1]) < 1e-9:
        raise MonitorError(
            "the series does not vary over the baseline, or only at its end, so no model fits"
        )
    if removes_trend:
        slope, count = float(BaselineSums.of(baseline).slope), len(baseline)
        level = fit_model(baseline - slope * from_the_middle(count, count), model, removes_mean)
        return replace(level, slope=slope, middle=(count - 1) / 2)
    mean = float(baseline.mean()) if removes_mean else 0.0
    with np.errstate(invalid="ignore"):
        fitted = _fit_around_zero(centred := baseline - mean, model)
    if not fitted.sigma > _LEAST_NOISE * np.abs(centred).max():
        raise MonitorError(
            "the baseline has next to no noise beside its level or trend, so no model fits; "
            "subtract its mean, or use its changes"
        )
    return replace(fitted, mean=mean)


def _fit_around_zero(centred: Floats, model: str | tuple[int, int]) -> Model:
    order = arma_order(model) if isinstance(model, str) else model
    fits = {} if order else arma.fit_orders(centred, LARGEST_ORDER, LARGEST_ORDER)
    p, q = order or best_order(_bic(fits, len(centred)))
    if (p, q) == (1, 0):
        phi, sigma = BaselineSums.of(centred).least_squares()
        return Model((float(phi),), (), float(sigma))
    if q == 0:
        lags = _lags(centred, p)
        ar = np.linalg.lstsq(lags, centred[p:])[0]
        squares = np.sum((centred[p:] - lags @ ar) ** 2)
        return Model(tuple(ar.tolist()), (), float(np.sqrt(squares / (len(lags) - p))))
    fit = (fits or arma.fit_orders(centred, p, q))[p, q]
    variance = fit.variance * len(centred) / (len(centred) - p - q)
    return Model(fit.ar, fit.ma, math.sqrt(variance))


def bic_grid(series: Floats, largest: int = LARGEST_ORDER) -> Floats:
    """Compute the BIC of each zero-mean ARMA(p, q), by exact likelihood."""
    return _bic(arma.fit_orders(as_series(series), largest, largest), len(series))


def _bic(fits: dict[tuple[int, int], arma.ArmaFit], years: int) -> Floats:
    grid = np.empty(np.add(max(fits), 1))
    for (p, q), fit in fits.items():
        grid[p, q] = (p + q + 1) * math.log(years) - 2 * fit.log_likelihood
    return grid


def best_order(grid: Floats) -> tuple[int, int]:
    """Find the (p, q) with the lowest value in a grid."""
    p, q = np.unravel_index(np.nanargmin(grid), grid.shape)
    return int(p), int(q)


def _lags(series: Floats, count: int) -> Floats:
    return np.lib.stride_tricks.sliding_window_view(series, count + 1)[:, :count][:, ::-1]
