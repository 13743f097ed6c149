"""Whether a verdict would hold from another start year, or with other figures of its years."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import Enum, auto

from ..data.fluxes import SIGNS
from ..data.release import Release
from ..errors import MonitorError
from ..maths.options import SHORTEST_BASELINE, check_calibrated
from .examination import Swap, Swaps, distinct_families, is_of_the_alarm
from .findings import other_versions
from .monitoring import run
from .record import Record
from .what_if import p_value_from, what_if

YEARS_EITHER_WAY = 3
_WITHOUT_OFFSET = "level-robust"


class Change(Enum):
    NOTHING = auto()
    REVISED = auto()
    START = auto()
    DATASET = auto()
    VERSIONS = auto()


@dataclass(frozen=True)
class Variant:
    """The test with one thing changed: `which` is the start year or the dataset."""

    change: Change
    p_values: dict[str, float]  # by method
    which: int | Swap | None = None


@dataclass(frozen=True)
class Firmness:
    """The variants of a test whose strictest alarm is at `alpha`. The first changes nothing."""

    alpha: float
    variants: tuple[Variant, ...]


def firmness_of(result: Record, at_hand: Mapping[int, Release]) -> Firmness | None:
    """None if there is no alarm. The boundaries stay those of record, and so does BIC's order."""
    if result.strictest_alarm is None:
        return None
    alpha, tests = result.strictest_alarm.alpha, _both_tests(result)
    own = result.steps[0].year

    def variant(change: Change, start: int, source: Callable[[int], Release]) -> Variant:
        p_values = {name: p_value_from(test, start, source) for name, test in tests.items()}
        return Variant(change, p_values, start)

    revised = variant(Change.REVISED, own, lambda _: result.releases[result.release])
    variants = [variant(Change.NOTHING, own, result.releases.__getitem__), revised]
    if counted := other_versions(result):
        variants.append(variant(Change.VERSIONS, own, {**result.releases, **counted}.__getitem__))
    earlier = min(YEARS_EITHER_WAY, result.design.baseline_length - SHORTEST_BASELINE)
    for start in range(own - earlier, min(own + YEARS_EITHER_WAY + 1, result.release)):
        if start != own:
            with suppress(KeyError, MonitorError):  # a release that it would need is not at hand
                variants.append(variant(Change.START, start, at_hand.__getitem__))
    return Firmness(alpha, tuple(variants))


def with_datasets(firmness: Firmness, result: Record, examination: Swaps) -> Firmness:
    """With each distinct family of estimates too, if the examined release already had the alarm."""
    if not is_of_the_alarm(result, examination):
        return firmness
    tests, variants = _both_tests(examination.of_record), list(firmness.variants)
    for mean in distinct_families(examination):
        change = SIGNS[mean.flux] * mean.gap.fillna(0.0)
        p_values = {name: what_if(test, change).p_value for name, test in tests.items()}
        variants.append(Variant(Change.DATASET, p_values, mean))
    return replace(firmness, variants=tuple(variants))


def _both_tests(result: Record) -> dict[str, Record]:
    """The result, and the same with the offset removed, unless its design allows no such test."""
    tests = {result.design.method: result}
    with suppress(MonitorError):
        check_calibrated(design := replace(result.design, method=_WITHOUT_OFFSET))
        tests[design.method] = run(result.releases, result.release, design, checked=False)
    return tests
