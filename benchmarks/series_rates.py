"""Print the error rates of `monitor_series` that docs/methods.md quotes.

The AR(1) rows repeat the method for all paths at once, in code that shares only the boundary with
the package. tests/maths/test_corrected.py checks that the two give the same statistic.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.special import ndtr, stdtrit
from statsmodels.tsa.adfvalues import mackinnoncrit

from gcbmonitor import MonitorError, monitor_series
from gcbmonitor.maths.arrays import Floats
from gcbmonitor.maths.widened_boundary import WidenedBoundary

HORIZON, ALPHA, PATHS, PATHS_ONE_BY_ONE = 30, 0.05, 100_000, 1000


@dataclass(frozen=True)
class World:
    """An AR(1) with sigma = 1. A second print keeps the share `kept` of the first one's error."""

    bias: float = 0.0
    noise: float = 0.0
    phi: float = 0.35
    fall: float = 0.0
    tails: float | None = None
    baseline: int = 60
    kept: tuple[float, ...] = (1.0, 0.5)

    def editions(self, early: int, paths: int, seed: int = 0) -> dict[int, Floats]:
        """Return each edition by its length, as years by paths. `early` end inside the baseline."""
        generator, shape = np.random.default_rng(seed), (100 + self.baseline + HORIZON, paths)
        shocks = generator.standard_normal(shape)
        if self.tails:
            shocks = generator.standard_t(self.tails, shape) * np.sqrt(1 - 2 / self.tails)
        truth = 3 + lfilter([1], [1, -self.phi], shocks, axis=0)[100:]
        truth[self.baseline :] -= self.fall
        errors = self.bias + self.noise * generator.standard_normal(truth.shape)
        editions = {}
        for length in range(self.baseline - early, len(truth) + 1):
            editions[length] = truth[:length].copy()
            for age, share in enumerate(self.kept, start=1):
                editions[length][-age] += share * errors[length - age]
        return editions


WORLDS = {
    "Any mean, never revised": World(),
    "First prints 0.2 too low, with noise 0.2": World(-0.2, 0.2),
    "First prints 0.5 too low, with noise 0.4": World(-0.5, 0.4),
    "First prints with noise 0.75": World(0, 0.75),
    "Student's t(5) shocks": World(tails=5),
    "φ = 0.7": World(phi=0.7),
    "A random walk": World(phi=1),
    "A real fall of 1, with noise 0.4": World(0, 0.4, fall=1),
    "0.5 too low, with noise 0.4, and a baseline of 30": World(-0.5, 0.4, baseline=30),
    "0.5 too low, with noise 0.4, fading over ten editions": World(
        -0.5, 0.4, kept=tuple(1 - age / 10 for age in range(10))
    ),
}


def newest_term(series: Floats, fitted_on: int) -> Floats:
    centred = series - series[:fitted_on].mean(axis=0)
    before, after = centred[: fitted_on - 1], centred[1:fitted_on]
    phi = (before * after).sum(axis=0) / (before**2).sum(axis=0)
    sigma = np.sqrt(((after - phi * before) ** 2).sum(axis=0) / (fitted_on - 2))
    return (centred[-1] - phi * centred[-2]) / sigma


def statistic_and_kappa(editions: dict[int, Floats], baseline: int) -> tuple[Floats, Floats]:
    terms = np.array([newest_term(y, baseline) for n, y in editions.items() if n > baseline])
    differences = np.array(
        [
            newest_term(y, n - 1) - newest_term(editions[baseline][:n], n - 1)
            for n, y in editions.items()
            if 20 < n < baseline - 1
        ]
    )
    if (n := len(differences)) < 4:
        return terms.cumsum(axis=0), np.full(terms.shape[1], 1 / baseline)
    spread = differences.var(axis=0, ddof=1)
    corrected = (terms - differences.mean(axis=0)) / np.sqrt(1 + spread)
    return corrected.cumsum(axis=0), (1 / baseline + spread / n * (n - 1) / (n - 3)) / (1 + spread)


def freedom(baseline: Floats) -> Floats:
    centred = baseline - baseline.mean(axis=0)
    persistence = ((centred[1:] * centred[:-1]).sum(axis=0) / (centred**2).sum(axis=0)).clip(0)
    return np.maximum((len(baseline) - 3) * (1 - persistence) / (1 + persistence), 3)


def is_refused(baseline: Floats) -> Floats:
    """Return, for each path, whether Dickey and Fuller's test keeps the unit root."""
    level, change = (
        each - each.mean(axis=0) for each in (baseline[:-1], np.diff(baseline, axis=0))
    )
    slope = (level * change).sum(axis=0) / (level**2).sum(axis=0)
    variance = ((change - slope * level) ** 2).sum(axis=0) / (len(level) - 2)
    return slope / np.sqrt(variance / (level**2).sum(axis=0)) >= mackinnoncrit(1, "c")[1]


def rates(world: World, early: int, paths: int = PATHS) -> tuple[float, float]:
    """Return the shares of all runs that raise an alarm, and that are refused."""
    editions = world.editions(early, paths)
    z, kappa = statistic_and_kappa(editions, world.baseline)
    grid = np.geomspace(kappa.min(), 1.001 * kappa.max(), 8)
    constants = [WidenedBoundary(HORIZON, k, 1e9).constant(ALPHA) for k in grid]
    t = np.arange(1, HORIZON + 1)[:, None]
    tails = ndtr(-np.interp(np.log(kappa), np.log(grid), constants))
    limits = -stdtrit(freedom(editions[world.baseline]), tails) * np.sqrt(t * (1 + kappa * t))
    refused = is_refused(editions[world.baseline])
    return float(((z <= -limits).any(axis=0) & ~refused).mean()), float(refused.mean())


def one_by_one(ar: list[float], ma: list[float], baseline: int) -> tuple[float, float]:
    """Return the same shares for a never revised ARMA series, through `monitor_series` itself."""
    generator, alarms = np.random.default_rng(0), []
    for _ in range(PATHS_ONE_BY_ONE):
        shocks = generator.standard_normal(100 + baseline + HORIZON)
        series = pd.Series(lfilter([1, *ma], [1, *-np.array(ar)], shocks)[100:]).rename(
            lambda n: n + 1
        )
        try:
            result = monitor_series(
                series, baseline_end=baseline, alphas=ALPHA, model=(len(ar), len(ma))
            )
            alarms.append(result.tests[0].rejected)
        except MonitorError:
            continue
    return sum(alarms) / PATHS_ONE_BY_ONE, 1 - len(alarms) / PATHS_ONE_BY_ONE


def main() -> None:
    print("| Series | 1 edition | 6 editions | 21 editions | Refused |\n|---|---|---|---|---|")
    for name, world in WORLDS.items():
        found = [rates(world, early) for early in (0, 5, 20)]
        print(f"| {name} | {' | '.join(f'{a:.1%}' for a, _ in found)} | {found[0][1]:.1%} |")
    for ar, ma in (([0.3, 0.2], []), ([0.3], [0.3])):
        for baseline in (60, 200):
            alarms, refused = one_by_one(ar, ma, baseline)
            print(
                f"AR {ar}, MA {ma}, a baseline of {baseline}: {alarms:.1%}, {refused:.1%} refused"
            )


if __name__ == "__main__":
    main()
