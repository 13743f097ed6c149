"""Whether a verdict would hold from another start year, or with other figures of its years."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, replace

import numpy as np

from ..arrays import Floats
from ..data.release import Release
from ..design import SHORTEST_BASELINE, parse_design
from ..errors import MonitorError
from ..sequential.methods import ALL_METHODS
from .findings import _other_versions, baseline_mean
from .monitoring import fit_baseline, run
from .result import Result

YEARS_EITHER_WAY = 3


@dataclass(frozen=True)
class _Centred:
    """The revised figures less their offset, in the year when they are lowest for the boundary.

    The boundary of record takes the mean as known. Here it is estimated, and that needs
    level-robust's, which some designs do not have.
    """

    year: int
    statistic: float
    for_known_mean: float
    for_estimated_mean: float | None


@dataclass(frozen=True)
class Firmness:
    """Whether the strictest alarm comes from each other start, and from the newest figures."""

    alpha: float
    by_start: dict[int, bool]
    with_revisions: bool
    # The same with the newest release's offset removed.
    _without_offset: bool | None = None
    _centred: _Centred | None = None


def firmness_of(result: Result, at_hand: Mapping[int, Release]) -> Firmness | None:
    """None if there is no alarm. The boundaries stay those of record, and so does BIC's order."""
    if result.strictest_alarm is None:
        return None
    alpha, order = result.strictest_alarm.alpha, result.steps[-1].model.order
    method = ALL_METHODS[result.design.method]

    def path(start: int, is_revised: bool = False, offset: float = 0.0) -> Floats:
        design = replace(result.design, baseline_end=start - 1)
        terms = []
        for year in range(start, min(result.release - 1, design.last_year or result.release) + 1):
            source = result.release if is_revised else year + 1
            series = at_hand[source].imbalance.loc[:year].to_numpy(dtype=float) - offset
            terms.append(fit_baseline(source, series, design, order).innovations(series)[-1])
        return method.statistic(np.array(terms))

    def has_alarm(statistic: Floats) -> bool:
        return bool(np.any(statistic <= -result.boundary.critical(alpha, len(statistic))))

    own, by_start = result.steps[0].year, {}
    earlier = min(YEARS_EITHER_WAY, result.design.baseline_length - SHORTEST_BASELINE)
    for start in range(own - earlier, min(own + YEARS_EITHER_WAY + 1, result.release)):
        if start != own:
            with suppress(KeyError, MonitorError):  # a release that it would need is not at hand
                by_start[start] = has_alarm(path(start))
    found = Firmness(alpha, by_start, has_alarm(path(own, is_revised=True)))
    if method.removes_mean:
        return found
    centred = path(own, is_revised=True, offset=baseline_mean(result, result.release))
    found = replace(found, _without_offset=has_alarm(centred))
    if found._without_offset and not found.with_revisions:
        return replace(found, _centred=_against_both_boundaries(result, alpha, centred))
    return found


def _against_both_boundaries(result: Result, alpha: float, statistic: Floats) -> _Centred:
    known = -result.boundary.critical(alpha, len(statistic))
    lowest, estimated = int(np.argmax(statistic / known)), None
    with suppress(MonitorError):
        design = parse_design(**asdict(result.design) | {"alphas": alpha, "method": "level-robust"})
        boundary = run(result.releases, result.release, design, checked=False).tests[0].boundary
        estimated = boundary[lowest]
    year = result.steps[lowest].year
    return _Centred(year, float(statistic[lowest]), float(known[lowest]), estimated)


def _with_other_versions(result: Result, alpha: float) -> bool | None:
    """Whether the alarm also comes from the versions that the second watch counts, if others."""
    if not (counted := _other_versions(result)):
        return None
    again = run(result.watched_releases | counted, result.release, result.design, checked=False)
    return any(test.rejected for test in again.tests if test.alpha == alpha)


def _hangs_on_a_version(result: Result) -> bool:
    """Whether either test would have other alarms with the versions that the other one takes."""

    def alarms(tables: Mapping[int, Release]) -> list[int | None]:
        again = run(tables, result.release, result.design, checked=False)
        second = again._second.tests if again._second else ()
        return [t.first_crossing for t in again.tests] + [t.first_crossing for t in second]

    last, counted = dict(result.watched_releases), _other_versions(result)
    return bool(counted) and alarms(last) != alarms(last | counted)
