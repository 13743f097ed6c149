"""What raises the second watch's size, as in docs/second-watch.md.

It rests on the versions that the watch was fixed with.
"""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from gcbmonitor import load_release
from gcbmonitor.analysis.second_watch import registration
from gcbmonitor.design import FIRST_YEAR
from gcbmonitor.maths.detection import first_rise
from gcbmonitor.maths.simulation import Stream, batches
from gcbmonitor.worlds.abatement import Abatement
from gcbmonitor.worlds.both_watches import simulated_terms
from gcbmonitor.worlds.observed import FITTED_VERSIONS, OBSERVED, observed_releases

REPLICATIONS, SEED, ALPHA = 100_000, 0, 0.05
RULE, THRESHOLD = registration().rule, registration().thresholds.at(ALPHA)
REAL = {year: load_release(year, version=version) for year, version in FITTED_VERSIONS.items()}
FOSSIL = REAL[RULE.first_year].fluxes["fossil"].to_numpy()
KNOWN, WATCHED = len(FOSSIL), len(RULE.years)
YEARS = np.arange(FIRST_YEAR, RULE.last_year + 1)
Change = Callable[[np.ndarray], np.ndarray]


def plus(added: np.ndarray) -> Change:
    return lambda series: series + added[: len(series), None]


def overstated(share: float, cut: float) -> Change:
    reported = np.r_[FOSSIL, FOSSIL[-1] * (1 - cut) ** np.arange(1, WATCHED + 1)]
    return plus(share * reported)


def noisier(factor: float) -> Change:
    def change(series: np.ndarray) -> np.ndarray:
        mean = series[: RULE.baseline_length].mean(axis=0)
        return np.vstack([series[:KNOWN], mean + factor * (series[KNOWN:] - mean)])

    return change


def first_too_low(amount: float) -> Change:
    return lambda series: np.vstack([series[:-1], series[-1] - amount])


def has_alarm(releases: list[np.ndarray], change: Change) -> np.ndarray:
    terms = np.array([simulated_terms(RULE, change(series)) for series in releases])
    return first_rise(RULE.statistic(terms), THRESHOLD) > 0


def sizes() -> None:
    cases = {
        **{
            f"overstated by {share:.0%}, cut by {cut:.1%} a year": overstated(share, cut)
            for cut in (Abatement.paris(REAL[2020]).rate, 0.02, 0.0)
            for share in (0.02, 0.05, -0.05)
        },
        **{f"new years {factor} times as noisy": noisier(factor) for factor in (1.25, 1.5)},
        "first values 0.2 GtC too low": first_too_low(0.2),
        **{f"2030 stays {x} GtC too high": plus(x * (YEARS == 2030)) for x in (3, 10)},
    }
    alarms = defaultdict(list)
    for generator, count in batches(REPLICATIONS, SEED, Stream.SIZE):
        releases = list(observed_releases(generator, count, OBSERVED, KNOWN, WATCHED))
        for case, change in cases.items():
            alarms[case].append(has_alarm(releases, change))
    for case, found in alarms.items():
        print(f"size, {case}: {np.hstack(found).mean():.1%}")


if __name__ == "__main__":
    sizes()
