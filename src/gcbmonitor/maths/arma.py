"""Exact Gaussian maximum likelihood for a zero-mean ARMA, as a least-squares problem.

Let L L' be the covariance of the series over sigma^2, and e = L^-1 y its scaled forecast errors.
With sigma^2 concentrated out, the likelihood is highest where |e|^2 det(L)^(2/n) is lowest.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import Any

import numpy as np
from scipy.linalg import lapack

from .arrays import Floats

# Partial autocorrelations are tanh of a free number, scaled to stop just short of a unit root.
_EDGE = 1 - 1e-6
_STEP = 1e-7
_TOLERANCE = 1e-7
_INFEASIBLE = 1e6
_MOST_STEPS = 200
# Up to this p + q there are more starts, to find the peaks where two roots nearly cancel.
_SEARCHED_WIDELY = 4
# The angles at which a complex pair is tried, and how many of the best become starts.
_ANGLES, _MOST_DIPS = np.linspace(0, np.pi, 66)[1:-1], 4
# Of inverse roots: the distance between an AR and an MA one, and the modulus of any.
_NEARLY_COMMON, _ON_THE_CIRCLE = 0.2, 0.99


@dataclass(frozen=True)
class ArmaFit:
    """A stationary and invertible ARMA. `variance` is the maximum-likelihood sigma^2."""

    ar: tuple[float, ...]
    ma: tuple[float, ...]
    variance: float
    log_likelihood: float


def forecast_errors(series: Floats, ar: Sequence[float], ma: Sequence[float]) -> Floats:
    """Compute each year's one-step forecast error, scaled to the variance of one shock."""
    return _whiten(series, np.array([ar], dtype=float), np.array([ma], dtype=float))[0][0]


def evaluate(series: Floats, ar: Sequence[float], ma: Sequence[float]) -> ArmaFit:
    """Compute the likelihood of given coefficients, at the best sigma for them."""
    errors, log_det = _whiten(series, np.array([ar], dtype=float), np.array([ma], dtype=float))
    variance = float(np.mean(errors**2))
    value = -len(series) / 2 * (math.log(2 * math.pi * variance) + 1) - float(log_det[0])
    return ArmaFit(tuple(map(float, ar)), tuple(map(float, ma)), variance, value)


def fit_orders(series: Floats, largest_p: int, largest_q: int) -> dict[tuple[int, int], ArmaFit]:
    """Fit every ARMA order up to the largest p and q, by exact maximum likelihood.

    Each starts from the better of the two fits nested in it and only moves uphill, so no model
    fits worse than one that it contains. A large model can still stop on a lesser peak.
    """
    unit = series / np.sqrt(np.mean(series**2))
    free: dict[tuple[int, int], Floats] = {}
    fits: dict[tuple[int, int], ArmaFit] = {}
    for p, q in product(range(largest_p + 1), range(largest_q + 1)):
        nested = [np.insert(free[p - 1, q], p - 1, 0.0)] if p else []
        nested += [np.append(free[p, q - 1], 0.0)] if q else []
        starts = [_best(unit, p, nested)] if nested else []
        if q and 1 < p + q <= _SEARCHED_WIDELY:
            starts = nested + _wide_starts(unit, p, q, fits)
        ends = [_descend(unit, p, start) for start in starts]
        free[p, q] = _best(unit, p, starts + ends) if starts else np.empty(0)
        ar = _stationary(free[p, q][None, :p])[0]
        fits[p, q] = evaluate(series, ar.tolist(), free[p, q][p:].tolist())
    return fits


def fragility(ar: Sequence[float], ma: Sequence[float]) -> str:
    """Say why a fit is unreliable, or return "".

    A fit with no MA part is least squares, and is never unreliable.
    """
    if not len(ma):
        return ""
    poles, zeros = np.roots([1, *-np.array(ar)]), np.roots([1, *ma])
    if np.any(np.abs(poles[:, None] - zeros) < _NEARLY_COMMON):
        return "has roots that nearly cancel"
    if np.any(np.abs([*poles, *zeros]) > _ON_THE_CIRCLE):
        return "has a root on the unit circle"
    if len(ar) + len(ma) > _SEARCHED_WIDELY:
        return "is of an order that is not searched widely"
    return ""


def _residuals(series: Floats, p: int, points: Floats) -> Floats:
    """Compute the residuals whose sum of squares the fit minimises, for each point.

    A point is p transformed partial autocorrelations, followed by the MA coefficients.
    """
    try:
        errors, log_det = _whiten(series, _stationary(points[:, :p]), points[:, p:])
    except np.linalg.LinAlgError:
        return np.full((len(points), len(series)), _INFEASIBLE)
    return errors * np.exp(log_det / len(series))[:, None]


def _best(series: Floats, p: int, points: list[Floats]) -> Floats:
    return min(points, key=lambda point: np.sum(_residuals(series, p, point[None]) ** 2))


def _descend(series: Floats, p: int, point: Floats) -> Floats:
    """Find the nearest peak of the likelihood, by damped Gauss-Newton steps corrected by BFGS.

    The residuals stay large at the peak, so Gauss-Newton alone, as in MINPACK, crawls there. The
    MA part is left free, since its peak is often on the unit circle.
    """
    identity = np.eye(len(point))
    nudges = np.vstack([np.zeros(len(point)), _STEP * identity])

    def measure(at: Floats) -> tuple[float, Floats, Floats]:
        values = _residuals(series, p, at + nudges)
        jacobian = (values[1:] - values[0]) / _STEP
        return float(values[0] @ values[0]), jacobian @ values[0], jacobian

    squares, slope, jacobian = measure(point)
    curvature, damping = jacobian @ jacobian.T, 1.0
    for _ in range(_MOST_STEPS):
        try:
            step = -np.linalg.solve(curvature + damping * identity, slope)
        except np.linalg.LinAlgError:  # at the edge of what can be evaluated
            break
        if -(step @ slope) < _TOLERANCE * squares:
            break
        new_squares, new_slope, _ = measure(point + step)
        change, expected = new_slope - slope, curvature @ step
        if change @ step > 0 and new_squares < 2 * squares:
            curvature += change[:, None] * change / (change @ step)
            curvature -= expected[:, None] * expected / (expected @ step)
        if new_squares < squares:
            point, squares, slope, damping = point + step, new_squares, new_slope, damping / 3
        else:
            damping = 4 * damping + 0.1
    return np.concatenate([point[:p], _invertible(point[p:])])


def _wide_starts(
    series: Floats, p: int, q: int, fits: dict[tuple[int, int], ArmaFit]
) -> list[Floats]:
    """Make starting points from smaller fits, by adding a root or a complex pair.

    The peaks that they lead to are narrow and far apart, so one start would miss them.
    """
    starts = []
    if p:
        common = [(r, r) for r in (-0.9, 0.9)] + [(0.8 * r, 0.98 * r) for r in (-1, 1)]
        starts += [_with_roots(fits[p - 1, q - 1], [pole], [zero]) for pole, zero in common]
    if q >= 2:
        # With two AR terms to spare the pair nearly cancels, and otherwise it is the MA's alone.
        poles = 2 * (p >= 2)
        for pole_radius in (0.8, 0.97) if poles else (0.0,):
            pairs = (np.exp([1j * angle, -1j * angle]) for angle in _ANGLES)
            smaller = fits[p - poles, q - 2]
            ring = [_with_roots(smaller, pole_radius * z[:poles], 0.99 * z) for z in pairs]
            squares = np.sum(_residuals(series, p, np.array(ring)) ** 2, axis=1)
            beside = np.pad(squares, 1, constant_values=np.inf)
            dips = np.flatnonzero((squares <= beside[:-2]) & (squares <= beside[2:]))
            starts += [ring[dip] for dip in sorted(dips, key=squares.__getitem__)[:_MOST_DIPS]]
    return starts


def _with_roots(fit: ArmaFit, poles: Any, zeros: Any) -> Floats:
    """Make a starting point by adding these inverse roots to a fit's AR and MA parts."""
    ar, ma = np.array([1, *-np.array(fit.ar)]), np.array([1, *fit.ma])
    for pole in poles:
        ar = np.convolve(ar, [1, -pole])
    for zero in zeros:
        ma = np.convolve(ma, [1, -zero])
    ar = -ar[1:].real
    for lag in range(len(ar) - 1, 0, -1):  # Durbin-Levinson, backwards
        ar[:lag] = (ar[:lag] + ar[lag] * ar[lag - 1 :: -1]) / (1 - ar[lag] ** 2)
    return np.concatenate([np.arctanh(ar.clip(-_EDGE, _EDGE)), ma[1:].real])


def _stationary(free: Floats) -> Floats:
    """Turn each row of free numbers into stationary AR coefficients, by Durbin-Levinson."""
    ar = _EDGE * np.tanh(free)
    for lag in range(1, ar.shape[1]):
        ar[:, :lag] -= ar[:, lag, None] * ar[:, lag - 1 :: -1]
    return ar


def _invertible(ma: Floats) -> Floats:
    """Reflect roots in the unit circle, which changes sigma and not the likelihood."""
    roots = np.roots([1, *ma]).astype(complex)
    outside = np.abs(roots) > 1
    if not outside.any():
        return ma
    roots[outside] = 1 / roots[outside].conj()
    return np.poly(roots).real[1:].astype(float)


def _whiten(series: Floats, ar: Floats, ma: Floats) -> tuple[Floats, Floats]:
    """Compute the scaled forecast errors L^-1 y and log det L, for each row of coefficients.

    Once the AR part is filtered out, the covariance is banded (Ansley's transformation). The rows
    are stacked into one banded matrix, so a whole Jacobian takes a single factorisation.
    """
    (count, p), years = ar.shape, len(series)
    size = max(p, ma.shape[1] + 1)
    ahead, behind, inside = _layout(size, years)
    phi, theta, first = np.zeros((3, count, 2 * size))
    phi[:, :p], theta[:, 0], theta[:, 1 : ma.shape[1] + 1] = ar, 1.0, ma

    # Entry (j, d) of the band is the covariance of years j and j + d. After p years it is the MA's.
    moving_average = theta[:, None, :size] @ theta[:, ahead]
    band = moving_average * inside
    if p:
        # Before that it takes in the stationary state, whose covariance P solves
        # P = T P T' + theta theta'. P's first row fixes the rest, and is a small linear system.
        lead, later = phi[:, :size, None], phi[:, ahead]
        pairs = lead * later
        system = -phi[:, ahead - 1] - phi[:, behind]
        system[:, :, 0] = -pairs.sum(axis=1)
        system += np.eye(size)
        first[:, :size] = np.linalg.solve(system, moving_average.mT)[:, :, 0]
        terms = pairs * first[:, :1, None] + lead * first[:, ahead + 1]
        terms += later * first[:, 1 : size + 1, None]
        band[:, :size] += terms[:, ::-1].cumsum(axis=1)[:, ::-1] * inside[:size]

    factor, failed = lapack.dpbtrf(band.reshape(-1, size).T, lower=1, overwrite_ab=1)
    if failed:
        raise np.linalg.LinAlgError("the model is too close to a unit root")
    filtered = series - ar @ np.concatenate([series, np.zeros(p)])[_lags(p, years)]
    errors = lapack.dtbtrs(factor, filtered.ravel(), uplo="L")[0]
    return errors.reshape(count, years), np.log(factor[0]).reshape(count, years).sum(axis=1)


@cache
def _layout(size: int, years: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Compute the indices j + d and d - j - 1 of the band, and whether year j + d exists.

    A negative index reads the zeros that pad the coefficients.
    """
    rows, columns = np.arange(years)[:, None], np.arange(size)
    return rows[:size] + columns, columns - rows[:size] - 1, rows + columns < years


@cache
def _lags(p: int, years: int) -> np.ndarray:
    return np.arange(years) - np.arange(1, p + 1)[:, None]
