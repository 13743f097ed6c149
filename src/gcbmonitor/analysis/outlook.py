"""What each watch would notice from where it now stands, in the fitted world."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..data.store import load_release
from ..design import BASELINE_END, Design
from ..locations import BUNDLED_DATA
from ..sequential.methods import ALL_METHODS
from ..simulation.abatement import Abatement
from ..simulation.both_watches import SecondWatchPaths, paths_of_both
from ..simulation.detection import alarm_summary, first_alarm, first_rise
from ..simulation.observed import OBSERVED
from ..simulation.releases import NullPaths, Stream
from .calibration import affordable
from .comparison import comparable_design
from .findings import baseline_mean
from .monitoring import run
from .result import Result
from .second_watch import SecondWatch, registration

LEVEL = 0.05
SHARE_NOT_MADE = 0.2
REPLICATIONS = 10_000
SEED = 0


@dataclass(frozen=True)
class Prospect:
    """One watch's chance of an alarm by `last_year`, and the mean years that an alarm takes.

    Both are None if it has ended, or if it has had its alarm, in `alarm_year`.
    """

    last_year: int
    alarm_year: int | None
    chance: float | None = None
    wait: float | None = None


@dataclass(frozen=True)
class Outlook:
    """Were the paper's fraud to begin in `start`, under the newest release's `offset`.

    `false_alarm` is the chance that, with no fraud, at least one watch has a first alarm still to
    come. `design` is the first watch's.
    """

    start: int
    offset: float
    design: Design
    first: Prospect
    second: Prospect | None
    first_without_offset: Prospect
    false_alarm: float
    false_alarm_without_offset: float


def papers_fraud(years: int, m: float = SHARE_NOT_MADE) -> Floats:
    paris = Abatement.paris(load_release(BASELINE_END + 1, BUNDLED_DATA))
    return paris.misreporting(m, "exponential", years)


def outlook_of(result: Result, replications: int = REPLICATIONS, seed: int = SEED) -> Outlook:
    """Each watch keeps its real terms so far, and gets simulated ones from the next year on.

    The first watch is the result's, with AR(1) and a horizon that can be simulated.
    """
    design, second = comparable_design(result.design), result.second_watch
    record = result if design == result.design else run(result.releases, result.release, design)
    start, offset = result.release, baseline_mean(result, result.release)
    first = _first_as_it_stands(record)
    other = None if second is None else _second_as_it_stands(second)
    running = [each for each in (first, other) if each and _is_running(each, start)]
    if not running:
        return Outlook(start, offset, design, first, other, first, 0.0, 0.0)

    years = range(start, max(each.last_year for each in running) + 1)
    fraud = papers_fraud(len(years))
    count = affordable(replications, design.baseline_length, len(years))
    settings = years, design.baseline_length, count, seed, Stream.OUTLOOK
    batches = []
    for paths, own in paths_of_both(OBSERVED, registration().rule, *settings):
        # By fraud and none: the first watch under the offset, under none, and the second.
        alarms = np.zeros((2, 3, paths.latest.shape[1]))
        for row, xi in zip(alarms, (fraud, 0 * fraud), strict=True):
            if _is_running(first, start):
                row[:2] = [_first_alarms(record, paths, xi, level) for level in (offset, 0.0)]
            if second and other and _is_running(other, start):
                row[2] = _second_alarms(second, own, xi)
        batches.append(alarms)
    cheating, honest = np.concatenate(batches, axis=-1)
    return Outlook(
        start,
        offset,
        design,
        _simulated(first, start, cheating[0]),
        other and _simulated(other, start, cheating[2]),
        _simulated(first, start, cheating[1]),
        float(np.mean(honest[[0, 2]].any(axis=0))),
        float(np.mean(honest[[1, 2]].any(axis=0))),
    )


def _is_running(prospect: Prospect, start: int) -> bool:
    return prospect.alarm_year is None and start <= prospect.last_year


def _first_as_it_stands(record: Result) -> Prospect:
    critical = record.boundary.critical(LEVEL, len(record.steps))
    crossed = (s.year for s, c in zip(record.steps, critical, strict=True) if s.statistic <= -c)
    return Prospect(record.design.last_year or 0, next(crossed, None))


def _second_as_it_stands(watch: SecondWatch) -> Prospect:
    [test] = (test for test in watch.tests if test.alpha == LEVEL)
    return Prospect(watch.last_year, test.first_crossing)


def _simulated(prospect: Prospect, start: int, alarms: Floats) -> Prospect:
    if not _is_running(prospect, start):
        return prospect
    found = alarm_summary(alarms)
    wait = float(found["detection_time"]) if found["power"] else None
    return Prospect(prospect.last_year, None, float(found["power"]), wait)


def _after(real: list[float], simulated: Floats) -> Floats:
    return np.vstack([np.outer(real, np.ones(simulated.shape[1])), simulated])


def _first_alarms(record: Result, paths: NullPaths, xi: Floats, offset: float) -> Floats:
    method, horizon = ALL_METHODS[record.design.method], record.design.horizon or 0
    real = [step.innovation for step in record.steps]
    terms = _after(real, paths.fit_for(method, offset).misreported(xi))[:horizon]
    critical = record.boundary.critical(LEVEL, horizon)
    return first_alarm(method.statistic(terms)[len(real) :], critical[len(real) :])


def _second_alarms(watch: SecondWatch, paths: SecondWatchPaths, xi: Floats) -> Floats:
    real = [step.term for step in watch.steps]
    statistic = paths.rule.statistic(_after(real, paths.terms(xi[: len(paths.years)])))
    return first_rise(statistic[len(real) :], registration().thresholds.at(LEVEL))
