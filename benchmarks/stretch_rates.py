"""Print how well the report dates a gap, as docs/methods.md quotes it.

Each row has paths of the fitted world, given the real releases, whether or not they raise an alarm.
"""

from collections.abc import Callable

import numpy as np

from gcbmonitor import load_release
from gcbmonitor.analysis.stretch import Course, strongest_run
from gcbmonitor.design import BASELINE_END, FIRST_YEAR
from gcbmonitor.locations import BUNDLED_DATA
from gcbmonitor.maths.arrays import Floats
from gcbmonitor.worlds.continuation import Continuation
from gcbmonitor.worlds.observed import FITTED_VERSIONS, OBSERVED

PATHS = 10_000
# The release that is examined, and the GtC that are hidden in each year.
CASES: dict[str, tuple[int, Callable[[Floats], Floats]]] = {
    "2.2 in 2033-2036": (2041, lambda year: 2.2 * ((year >= 2033) & (year <= 2036))),
    "3 in 2027-2031": (2040, lambda year: 3.0 * ((year >= 2027) & (year <= 2031))),
    "2 from 2031 on": (2038, lambda year: 2.0 * (year >= 2031)),
    "1.2 from 2031 on": (2047, lambda year: 1.2 * (year >= 2031)),
    "0.2 more each year, from 2029": (2041, lambda year: 0.2 * np.maximum(year - 2028, 0)),
}


def rates(case: str, paths: int = PATHS) -> dict[str, float]:
    release, hidden = CASES[case]
    real = (
        load_release(y, BUNDLED_DATA, version=FITTED_VERSIONS.get(y)) for y in range(2017, 2027)
    )
    future = Continuation.of(OBSERVED, {r.year: r.imbalance.to_numpy() for r in real}, release - 1)
    *_, honest = future.releases(np.random.default_rng(0), paths)
    years = np.arange(FIRST_YEAR, release, dtype=float)
    truth = hidden(years)
    starts, sizes, courses = [], [], []
    for series in honest.T - truth:
        first, last, course = strongest_run(series)
        usual = series[years <= BASELINE_END].mean()
        starts.append(first)
        sizes.append(usual - series[(years >= first) & (years <= last)].mean())
        courses.append(course)
    return {
        "Start within a year": float(np.mean(abs(np.array(starts) - years[truth > 0][0]) <= 1)),
        "Median size": float(np.median(sizes)),
        "Called ended": courses.count(Course.ENDED) / paths,
        "Said to go on": courses.count(Course.GOES_ON) / paths,
    }


if __name__ == "__main__":
    for name, (year, _) in CASES.items():
        print(f"{name}, release {year}:", ", ".join(f"{k} {v:.2f}" for k, v in rates(name).items()))
