"""The yardsticks: plain vectorised NumPy, which simulates each cell on its own."""

import numpy as np

from gcbmonitor.maths.arrays import Floats
from gcbmonitor.maths.simulation import Process


def alarm_rates(
    process: Process,
    baseline: int,
    critical: Floats,
    xi: Floats | None,
    replications: int,
) -> Floats:
    """One cell, at all its levels. `critical` is levels by years; no xi means a size cell."""
    generator = np.random.default_rng(0)
    shocks = generator.standard_normal((baseline, replications))
    terms = []
    for year in range(critical.shape[1]):
        revised = 0.9 * shocks + np.sqrt(1 - 0.9**2) * generator.standard_normal(shocks.shape)
        shocks = np.vstack([revised, generator.standard_normal(replications)])
        phi, sigma = process.phi, process.sigma
        if phi is None:
            phi, sigma = generator.random(replications), generator.exponential(sigma, replications)
        series = sigma * shocks
        if xi is not None:
            series[0] /= np.sqrt(1 - phi**2)
        for t in range(1, len(series)):
            series[t] += phi * series[t - 1]
        if xi is not None:
            series[baseline:] += xi[: year + 1, None]
        before, after = series[: baseline - 1], series[1:baseline]
        phi_hat = (before * after).sum(axis=0) / (before * before).sum(axis=0)
        sigma_hat = np.sqrt(((after - phi_hat * before) ** 2).sum(axis=0) / (baseline - 2))
        terms.append((series[-1] - phi_hat * series[-2]) / sigma_hat)
    return (np.cumsum(terms, axis=0) <= -critical[:, :, None]).any(axis=1).mean(axis=1)


def monte_carlo_constant(alpha: float, horizon: int) -> float:
    sums = np.random.default_rng(0).standard_normal((100_000, horizon)).cumsum(axis=1)
    return float(np.quantile((sums / np.sqrt(np.arange(1, horizon + 1))).max(axis=1), 1 - alpha))
