"""Measure the speed and memory targets, as ratios within one run. See docs/benchmarks.md."""

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from functools import partial
from itertools import product

import arma_rivals
import numpy as np
import pandas as pd
import plain

from gcbmonitor import boundary_constant, load_release
from gcbmonitor.design import BASELINE_END
from gcbmonitor.maths.arma import fit_orders
from gcbmonitor.maths.boundaries import SquareRootBoundary
from gcbmonitor.maths.options import ALPHAS, HORIZON, LARGEST_ORDER
from gcbmonitor.maths.simulation import BATCH, DGPS
from gcbmonitor.worlds.abatement import SHAPES, Abatement
from gcbmonitor.worlds.supplement import (
    LENGTHS,
    MISREPORTING,
    POWER_BASELINE,
    power_table,
    size_table,
)

REPLICATIONS = 10_000
PARIS = Abatement.paris(load_release(BASELINE_END + 1))


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The fastest of several runs."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def supplement(replications: int = REPLICATIONS) -> tuple[pd.DataFrame, pd.DataFrame]:
    return size_table(replications, seed=0), power_table(PARIS, replications, seed=0)


def draw_its_normals() -> None:
    """Just the normals that the shared simulation draws, by its generator, into one buffer."""
    generator = np.random.Generator(np.random.SFC64(0))
    buffer = np.empty((2 * max(LENGTHS), BATCH))
    for baseline, horizon in ((max(LENGTHS), max(LENGTHS)), (POWER_BASELINE, HORIZON)):
        for _, year in product(range(REPLICATIONS // BATCH), range(1, horizon + 1)):
            generator.standard_normal(out=buffer[: baseline + year])


def plain_cell(dgp: int, baseline: int, horizon: int, m: float | None, ours: pd.Series) -> float:
    """The time of one cell, which must also agree with the fast simulator."""
    critical = np.array([SquareRootBoundary(horizon).critical(a, horizon) for a in ALPHAS])
    xi = None if m is None else PARIS.misreporting(m, "exponential", horizon)
    started = time.perf_counter()
    rates = plain.alarm_rates(DGPS[dgp], baseline, critical, xi, REPLICATIONS)
    elapsed = time.perf_counter() - started
    np.testing.assert_allclose(rates, ours, atol=0.03)
    return elapsed


def plain_supplement() -> float:
    """Scaled up from 9 of the 36 size cells (every K and T) and 4 of the 160 power cells."""
    size, power = supplement()
    sizes = size.set_index(["dgp", "baseline", "horizon"]).sort_index()["size"]
    powers = power.set_index(["abatement", "dgp", "m"]).sort_index()["power"]
    one_dgp = sum(plain_cell(1, k, t, None, sizes[1, k, t]) for k, t in product(LENGTHS, LENGTHS))
    one_scenario = sum(
        plain_cell(dgp, POWER_BASELINE, HORIZON, 0.05, powers["exponential", dgp, 0.05])
        for dgp in DGPS
    )
    return len(DGPS) * one_dgp + len(SHAPES) * len(MISREPORTING) * one_scenario


def time_and_peak_megabytes(replications: int) -> tuple[float, float]:
    elapsed = seconds(partial(supplement, replications))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return elapsed, peak / (1e6 if sys.platform == "darwin" else 1e3)


def arma_targets() -> list[tuple[str, float, float, float]]:
    series = load_release(2021).imbalance.to_numpy()
    grid = partial(fit_orders, series, LARGEST_ORDER, LARGEST_ORDER)
    ours, heights = seconds(grid, 2), np.array([fit.log_likelihood for fit in grid().values()])
    targets = []
    for name, rival, least in (
        ("statsmodels, to convergence", partial(arma_rivals.by_statsmodels, steps=500), 5),
        ("statsmodels, by its defaults", partial(arma_rivals.by_statsmodels, steps=50), 5),
        ("R", arma_rivals.by_r, 1),
    ):
        if (outcome := rival(series)) is None:
            print(f"{name} is not installed, so it is skipped")
            continue
        theirs, gain = outcome[0], heights - outcome[1]
        print(
            f"BIC grid {ours:.2f} s; by {name} {theirs:.2f} s. Our log likelihood is over 0.01 "
            f"higher in {np.sum(gain > 0.01)} of {len(gain)} cells, lower in {np.sum(gain < -0.01)}"
        )
        targets.append((f"BIC grid by {name} / ours", theirs / ours, least, np.inf))
    return targets


def main() -> None:
    # First, and each in a new process, so that the peak is the supplement's alone.
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        (usual, usual_peak), (large, large_peak) = pool.map(
            time_and_peak_megabytes, [REPLICATIONS, 10 * REPLICATIONS], chunksize=1
        )
    ours, normals = seconds(supplement, 3), seconds(draw_its_normals, 3)
    slow = plain_supplement()
    exact = seconds(partial(boundary_constant, 0.05, HORIZON), 20)
    simulated = seconds(partial(plain.monte_carlo_constant, 0.05, HORIZON), 20)
    print(f"Supplement {ours:.1f} s; its normals {normals:.1f} s; plain NumPy {slow:.0f} s")
    print(f"Constant: exact {1e3 * exact:.0f} ms; Monte Carlo {1e3 * simulated:.0f} ms")
    targets = [
        ("plain NumPy / supplement (from a sample of cells)", slow / ours, 15, np.inf),
        ("supplement / drawing its normals", ours / normals, 0, 4),
        ("Monte Carlo constant / exact constant", simulated / exact, 1, np.inf),
        ("time at 100,000 / time at 10,000 replications", large / usual, 0, 12),
        ("peak MB at 10,000 replications", usual_peak, 0, 500),
        ("peak MB at 100,000 replications", large_peak, 0, 500),
        *arma_targets(),
    ]
    for name, value, low, high in targets:
        target = f"at least {low}" if low else f"at most {high}"
        print(f"{name:<52}{value:7.1f}  {'meets' if low <= value <= high else 'MISSES'} {target}")


if __name__ == "__main__":
    main()
