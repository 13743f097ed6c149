"""How often, and how soon, a method raises the alarm on simulated releases."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from .arrays import Floats
from .boundaries import Boundary
from .methods import Method
from .simulation import NullPaths, Process, Shocks, Stream, batches, null_paths


@dataclass(frozen=True)
class Scenario:
    """Misreporting xi that starts in monitoring year `onset`, in a series that may be off.

    The `offset` is in the series' unit, and the `trend` in that unit a decade.
    """

    labels: Mapping[str, Any]
    xi: Floats
    onset: int = 1
    offset: float = 0.0
    trend: float = 0.0

    def by_year(self, horizon: int) -> Floats:
        """Compute what equation 2.2 adds to the honest series: 0 before tau, and then xi_t."""
        return np.concatenate([np.zeros(self.onset - 1), self.xi])[:horizon]


def first_alarm(statistic: Floats, critical: Floats) -> Floats:
    """Find each path's first year with Z <= -critical, counted from 1, or 0 if there is none."""
    countdown = np.arange(len(statistic), 0, -1, dtype=np.int16)[:, None]
    earliest = ((statistic <= -critical[:, None]) * countdown).max(axis=0)
    return np.where(earliest > 0, len(statistic) + 1 - earliest, 0)


def first_rise(statistic: Floats, threshold: float) -> Floats:
    """Find each path's first year at or above a threshold, counted from 1, or 0 if none."""
    return first_alarm(-statistic, np.full(len(statistic), threshold))


def detection_table(
    processes: Mapping[Any, Process],
    tests: Mapping[Method, Boundary],
    scenarios: Sequence[Scenario],
    *,
    alphas: Sequence[float],
    baseline: int,
    horizon: int,
    replications: int,
    seed: int,
    shocks: Shocks | None = None,
) -> pd.DataFrame:
    """Compute `alarm_table` for the supplement's processes, all driven by the same shocks."""
    runs = (
        (dgp, paths)
        for generator, count in batches(replications, seed, Stream.DETECTION)
        for dgp, (_, _, paths) in zip(
            processes,
            null_paths(
                generator, count, [*processes.values()], [baseline], horizon, shocks or Shocks()
            ),
            strict=True,
        )
    )
    return alarm_table(runs, tests, scenarios, alphas, horizon)


def alarm_table(
    runs: Iterable[tuple[Any, NullPaths]],
    tests: Mapping[Method, Boundary],
    scenarios: Sequence[Scenario],
    alphas: Sequence[float],
    horizon: int,
    within: Sequence[int] = (),
) -> pd.DataFrame:
    """Compute the power and the mean detection time of each method, scenario and level.

    `runs` are batches of honest paths, each with the name of its process. Both measures are over
    the paths with no alarm before the onset. Detection time is the mean over the paths that
    detect, and the onset year counts as 1. `within` adds the power after so many years.
    """
    critical = {
        (method, alpha): tests[method].critical(alpha, horizon)
        for method, alpha in product(tests, alphas)
    }
    lines = {(scenario.offset, scenario.trend) for scenario in scenarios}
    alarms: dict[tuple[Any, ...], Any] = defaultdict(int)
    for (dgp, paths), method in ((run, method) for run in runs for method in tests):
        fits = {line: paths.fit_for(method, *line) for line in lines}
        for index, scenario in enumerate(scenarios):
            terms = fits[scenario.offset, scenario.trend].misreported(scenario.by_year(horizon))
            statistic = method.statistic(terms)
            for alpha in alphas:
                years = first_alarm(statistic, critical[method, alpha]).astype(int)
                alarms[dgp, method.name, index, alpha] += np.bincount(years, minlength=horizon + 1)
    return pd.DataFrame(
        {"dgp": dgp, "method": name, **scenarios[index].labels, "alpha": alpha}
        | _summarise(counts, scenarios[index].onset, within)
        for (dgp, name, index, alpha), counts in alarms.items()
    )


def alarm_summary(alarms: Floats, onset: int = 1) -> dict[str, float]:
    """Compute the power and the mean detection time from each path's `first_alarm`."""
    return _summarise(np.bincount(alarms.astype(int)).astype(float), onset, ())


def _summarise(counts: Floats, onset: int, within: Sequence[int]) -> dict[str, float]:
    """Compute the power and the mean detection time from counts of first alarms.

    `counts[t]` paths had their first alarm in year t, and `counts[0]` had none.
    """
    hits = counts[onset:]
    delays = np.arange(1, len(hits) + 1)
    detected = hits.sum()
    at_risk = counts[0] + detected
    with np.errstate(invalid="ignore", divide="ignore"):
        power = detected / at_risk
        mean = (hits * delays).sum() / detected
        variance = (hits * (delays - mean) ** 2).sum() / (detected - 1)
        return {
            "power": power,
            "power_se": np.sqrt(power * (1 - power) / at_risk),
            "detection_time": mean,
            "detection_time_se": np.sqrt(variance / detected),
            **{f"within {years}": hits[:years].sum() / at_risk for years in within},
        }
