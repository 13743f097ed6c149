"""Whether a verdict would hold from another start year, or with other figures of its years."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from enum import Enum, auto

import numpy as np

from ..data.fluxes import SIGNS
from ..data.release import Release
from ..design import SHORTEST_BASELINE, parse_design
from ..errors import MonitorError
from ..sequential.methods import ALL_METHODS
from .examination import Examination, Swap, _distinct_families, _is_of_the_alarm
from .findings import _other_versions, baseline_mean
from .monitoring import fit_baseline, run
from .result import Result
from .second_watch import _as_far_as_it_goes
from .what_if import what_if

YEARS_EITHER_WAY = 3
_WITHOUT_OFFSET = "level-robust"


class _Change(Enum):
    NOTHING = auto()
    REVISED = auto()
    START = auto()
    DATASET = auto()
    VERSIONS = auto()


@dataclass(frozen=True)
class _Variant:
    """The test with one thing changed: `which` is the start year or the dataset."""

    change: _Change
    p_values: dict[str, float]  # by method
    which: int | Swap | None = None


@dataclass(frozen=True)
class Firmness:
    """Whether the strictest alarm comes from each other start, and from the newest figures."""

    alpha: float
    by_start: dict[int, bool]
    with_revisions: bool
    _variants: tuple[_Variant, ...] = ()


def firmness_of(result: Result, at_hand: Mapping[int, Release]) -> Firmness | None:
    """None if there is no alarm. The boundaries stay those of record, and so does BIC's order."""
    if result.strictest_alarm is None:
        return None
    alpha, method, tests = result.strictest_alarm.alpha, result.design.method, _both_tests(result)
    own = result.steps[0].year

    def variant(change: _Change, start: int, source: Callable[[int], Release]) -> _Variant:
        p_values = {name: _p_value(test, start, source) for name, test in tests.items()}
        return _Variant(change, p_values, start)

    revised = variant(_Change.REVISED, own, lambda _: result.releases[result.release])
    variants = [variant(_Change.NOTHING, own, result.releases.__getitem__), revised]
    if counted := _other_versions(result):
        variants.append(variant(_Change.VERSIONS, own, {**result.releases, **counted}.__getitem__))
    by_start = {}
    earlier = min(YEARS_EITHER_WAY, result.design.baseline_length - SHORTEST_BASELINE)
    for start in range(own - earlier, min(own + YEARS_EITHER_WAY + 1, result.release)):
        if start != own:
            with suppress(KeyError, MonitorError):  # a release that it would need is not at hand
                variants.append(variant(_Change.START, start, at_hand.__getitem__))
                by_start[start] = variants[-1].p_values[method] <= alpha
    return Firmness(alpha, by_start, revised.p_values[method] <= alpha, tuple(variants))


def _with_datasets(firmness: Firmness, result: Result, examination: Examination | None) -> Firmness:
    """With each distinct family of estimates too, if the examined release already had the alarm."""
    if examination is None or not _is_of_the_alarm(result, examination):
        return firmness
    tests, variants = _both_tests(examination.of_record), list(firmness._variants)
    for mean in _distinct_families(examination):
        change = SIGNS[mean.flux] * mean.gap.fillna(0.0)
        p_values = {name: what_if(test, change).p_value for name, test in tests.items()}
        variants.append(_Variant(_Change.DATASET, p_values, mean))
    return replace(firmness, _variants=tuple(variants))


def _both_tests(result: Result) -> dict[str, Result]:
    """The result, and the same with the offset removed, unless its design allows no such test."""
    tests = {result.design.method: result}
    with suppress(MonitorError):
        design = parse_design(**asdict(result.design) | {"method": _WITHOUT_OFFSET})
        tests[design.method] = run(result.releases, result.release, design, checked=False)
    return tests


def _p_value(test: Result, start: int, source: Callable[[int], Release], less: float = 0) -> float:
    """Had the watch begun in `start`. `source` gives the table to use in a release's place."""
    design, terms = replace(test.design, baseline_end=start - 1), []
    for year in range(start, min(test.release - 1, design.last_year or test.release) + 1):
        release = source(year + 1)
        series = release.imbalance.loc[:year].to_numpy(dtype=float) - less
        model = fit_baseline(release.year, series, design, test.steps[-1].model.order)
        terms.append(model.innovations(series)[-1])
    return test.boundary.p_value(ALL_METHODS[design.method].statistic(np.array(terms)))


def _p_values_as_revised(result: Result) -> list[float]:
    """With every year as the newest release gives it: as it stands, less its offset, and then in
    the second watch."""
    newest, offset = result.releases[result.release], baseline_mean(result, result.release)
    starts = [step.year for step in result.steps[:1]]
    found = [_p_value(result, s, lambda _: newest, less) for s in starts for less in (0, offset)]
    if watch := result._second:
        cut = {year: Release(year, newest.fluxes.loc[: year - 1]) for year in watch.releases}
        again, _ = _as_far_as_it_goes(cut, max(cut))
        found.append(again.p_value if again and again.p_value else 0.0)
    return found


def _hangs_on_a_version(result: Result) -> bool:
    """Whether either test would have other alarms with the versions that the other one takes."""

    def alarms(tables: Mapping[int, Release]) -> list[int | None]:
        again = run(tables, result.release, result.design, checked=False)
        second = again._second.tests if again._second else ()
        return [t.first_crossing for t in again.tests] + [t.first_crossing for t in second]

    last, counted = dict(result.watched_releases), _other_versions(result)
    return bool(counted) and alarms(last) != alarms(last | counted)
