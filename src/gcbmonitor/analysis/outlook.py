"""What each test would notice from where it now stands: in the fitted world, given the record."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from ..data.release import Release
from ..data.store import load_release
from ..design import BASELINE_END, Design
from ..locations import BUNDLED_DATA
from ..maths.arrays import Floats
from ..maths.calibration import affordable
from ..maths.detection import alarm_summary, first_alarm, first_rise
from ..maths.methods import METHODS
from ..maths.simulation import FittedPaths, NullPaths, Stream, batches
from ..worlds.abatement import Abatement
from ..worlds.both_watches import SecondWatchPaths, as_both_see
from ..worlds.continuation import Continuation
from ..worlds.observed import OBSERVED, ObservedWorld
from .comparison import comparable_design
from .findings import baseline_mean
from .monitoring import if_sound, run
from .record import Record
from .second_watch import SecondWatch, registration

LEVEL = 0.05
SHARE_NOT_MADE = 0.2
REPLICATIONS = 10_000
SEED = 0
# The frauds: reports that stay flat while emissions grow, the paper's, and two steady shares.
GROWTH, PAPERS, TENTH, TWENTIETH = "growth", "paper's", "tenth", "twentieth"
_Runs = list[tuple[NullPaths, SecondWatchPaths]]


@dataclass(frozen=True)
class Prospect:
    """One test's chance of an alarm by `last_year`, and the mean years that an alarm takes.

    Both are None if it has ended, or if it has had its alarm, in `alarm_year`.
    """

    last_year: int
    alarm_year: int | None
    chance: float | None = None
    wait: float | None = None


@dataclass(frozen=True)
class Case:
    """Both tests' prospects against one fraud, whose reports are off by `xi` GtC/yr."""

    xi: Floats
    first: Prospect
    second: Prospect | None

    @property
    def running(self) -> list[Prospect]:
        return [each for each in (self.first, self.second) if each and each.chance is not None]


@dataclass(frozen=True)
class Outlook:
    """Were the paper's fraud to begin in `start`, under the newest release's `offset`.

    `false_alarm` is the chance that, with no fraud, at least one test has a first alarm still to
    come. `first` is the paper's test, in this `design`, and `second` the second watch.
    """

    start: int
    offset: float
    design: Design
    first: Prospect
    second: Prospect | None
    first_without_offset: Prospect
    false_alarm: float = 0.0
    false_alarm_without_offset: float = 0.0
    nothing_hidden: Case | None = field(default=None, repr=False, compare=False)
    cases: dict[str, Case] = field(default_factory=dict, repr=False, compare=False)
    # The releases that the simulation is given.
    given: tuple[int, ...] = field(default=(), repr=False, compare=False)


def _paris() -> Abatement:
    return Abatement.paris(load_release(BASELINE_END + 1, BUNDLED_DATA))


def papers_fraud(years: int, m: float = SHARE_NOT_MADE) -> Floats:
    return _paris().misreporting(m, "exponential", years)


def _frauds(fossil: float, years: int) -> dict[str, Floats]:
    """Reported minus true emissions, year by year, after a year with these reported ones."""
    # The paper's cuts start from 2019's emissions, and what has gone since cannot be cut again.
    left_to_cut = np.clip(fossil / _paris().start, 0, 1)
    return {
        GROWTH: -fossil * (1.01 ** np.arange(1, years + 1) - 1),
        PAPERS: left_to_cut * papers_fraud(years),
        TENTH: np.full(years, -0.10 * fossil),
        TWENTIETH: np.full(years, -0.05 * fossil),
    }


def outlook_of(
    result: Record,
    replications: int = REPLICATIONS,
    at_hand: Mapping[int, Release] | None = None,
    world: ObservedWorld = OBSERVED,
    with_frauds: bool = True,
) -> Outlook:
    """Simulate both tests from the next year on. Each keeps its real terms so far.

    The simulation is given the result's releases, and any earlier ones that are `at_hand`.
    The paper's test has the result's design, with AR(1) and a horizon that can be simulated.
    Without the frauds, only the chances of a false alarm are filled in.
    """
    design, watch = comparable_design(result.design), result.second_watch
    record = result if design == result.design else run(result.releases, result.release, design)
    start, offset = result.release, baseline_mean(result, result.release)
    first = _first_as_it_stands(record)
    second = None if watch is None else _second_as_it_stands(watch)
    outlook = Outlook(start, offset, design, first, second, first_without_offset=first)
    running = [each for each in (first, second) if each and _is_running(each, start)]
    if not running:
        return outlook

    years = range(start, max(each.last_year for each in running) + 1)
    count = affordable(replications, design.baseline_length, len(years))
    given = _imbalances(result, at_hand or {})
    runs = _runs(Continuation.of(world, given, years[-1]), years, design.baseline_length, count)
    first_runs = _is_running(first, start)
    second_runs = second is not None and _is_running(second, start)

    @cache
    def fitted(offset: float) -> FittedPaths:
        method = METHODS[design.method]
        return FittedPaths.joined([paths.fit_for(method, offset) for paths, _ in runs])

    def first_alarms(xi: Floats, offset: float) -> Floats:
        return _first_alarms(record, fitted(offset), xi) if first_runs else np.zeros(count)

    def second_alarms(xi: Floats) -> Floats:
        return _second_alarms(watch, runs, xi) if watch and second_runs else np.zeros(count)

    def case(xi: Floats) -> Case:
        of_first = _simulated(first, start, first_alarms(xi, offset))
        return Case(xi, of_first, second and _simulated(second, start, second_alarms(xi)))

    honest = np.zeros(len(years))
    false_second = second_alarms(honest) > 0
    stays, goes = (
        float(np.mean(false_second | (first_alarms(honest, o) > 0))) for o in (offset, 0)
    )
    outlook = replace(outlook, false_alarm=stays, false_alarm_without_offset=goes)
    if not with_frauds:
        return outlook

    fossil = result.releases[start].fluxes["fossil"].iloc[-1]
    cases = {name: case(xi) for name, xi in _frauds(fossil, len(years)).items()}
    return replace(
        outlook,
        first=cases[PAPERS].first,
        second=cases[PAPERS].second,
        first_without_offset=_simulated(first, start, first_alarms(cases[PAPERS].xi, 0)),
        nothing_hidden=case(honest),
        cases=cases,
        given=tuple(given),
    )


def _imbalances(result: Record, at_hand: Mapping[int, Release]) -> dict[int, Floats]:
    earlier = (if_sound(at_hand, year) for year in at_hand if year < result.release)
    releases = {each.year: each for each in (*earlier, *result.known_releases) if each}
    return {year: releases[year].imbalance.to_numpy(dtype=float) for year in sorted(releases)}


def _runs(future: Continuation, years: range, baseline: int, count: int) -> _Runs:
    rule = registration().rule
    # On one thread: a second one's memory is not handed back, and would raise the report's peak.
    return [
        as_both_see(_centred(future, baseline, generator, paths), rule, years, baseline, paths)
        for generator, paths in batches(count, SEED, Stream.OUTLOOK)
    ]


def _centred(
    future: Continuation, baseline: int, generator: np.random.Generator, paths: int
) -> Iterator[Floats]:
    """Each release less its expected offset, since whether the offset stays is a scenario."""
    for release, series in enumerate(future.releases(generator, paths), future.newest + 1):
        yield series - future.expected(release)[:baseline].mean()


def _is_running(prospect: Prospect, start: int) -> bool:
    return prospect.alarm_year is None and start <= prospect.last_year


def _first_as_it_stands(record: Record) -> Prospect:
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


def _first_alarms(record: Record, paths: FittedPaths, xi: Floats) -> Floats:
    method, horizon = METHODS[record.design.method], record.design.horizon or 0
    real = [step.innovation for step in record.steps]
    statistic = method.statistic(_after(real, paths.misreported(xi))[:horizon])
    critical = record.boundary.critical(LEVEL, horizon)
    return first_alarm(statistic[len(real) :], critical[len(real) :])


def _second_alarms(watch: SecondWatch, runs: _Runs, xi: Floats) -> Floats:
    real = [step.term for step in watch.steps]
    simulated = np.hstack([paths.terms(xi[: len(paths.years)]) for _, paths in runs])
    statistic = registration().rule.statistic(_after(real, simulated))
    return first_rise(statistic[len(real) :], registration().thresholds.at(LEVEL))
