"""After an alarm (section 4): the verdict with each individual estimate swapped in for its flux."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from ..data.estimates import Estimate
from ..data.fluxes import FLUXES, SIGNS
from ..data.stored_format import DAMAGED_ESTIMATES
from ..errors import MonitorError
from .monitoring import run
from .record import Record
from .second_watch import second_watch
from .what_if import Outcome, what_if

# In GtC/yr: more than rounding to two decimals, and less than any real alternative differs by.
_SAME = 0.02


@dataclass(frozen=True)
class Swap:
    """One estimate in place of the budget's figure, aligned on `baseline_years` years.

    The mean of a family has no `name`. `gap` is what it adds to the flux, with NaN in the years
    that it lacks.
    """

    flux: str
    family: str
    name: str
    baseline_years: int
    outcome: Outcome
    has_last_year: bool
    gap: pd.Series = field(repr=False, compare=False)

    @property
    def statistic(self) -> float:
        return self.outcome.path[-1]


@dataclass(frozen=True, repr=False, eq=False)
class Swaps:
    """The verdict under each individual estimate of the release that is `of_record`."""

    release: int
    of_record: Record
    swaps: tuple[Swap, ...]
    unaligned: tuple[str, ...]
    later_alarms: tuple[int, ...]
    families: tuple[Swap, ...]
    # Stored columns whose figures cannot be their flux's.
    left_out: tuple[str, ...]

    @property
    def without_estimates(self) -> list[str]:
        """The main fluxes that could not be examined."""
        examined = {"carbonation", *(swap.flux for swap in self.swaps)}
        return [flux for flux in FLUXES if flux not in examined]

    @property
    def examined_release(self) -> int:
        """The newest release, up to the one asked for, that has individual estimates."""
        return self.of_record.release


def swap_estimates(result: Record) -> Swaps:
    """Swap in each estimate of the newest release that has any, and each family's mean."""
    if not result.steps:
        raise MonitorError(f"release {result.release} has tested no year, so nothing is examined")
    years = [y for y, r in result.releases.items() if r.estimates and y >= result.steps[0].release]
    newer = (each for year, each in result.releases.items() if year > max(years, default=0))
    if damage := [n for each in newer for n in each.provenance.notes if DAMAGED_ESTIMATES in n]:
        raise MonitorError(damage[-1].removesuffix("."))
    if not years:
        raise MonitorError(
            f"no tested release up to {result.release} has individual estimates; add its workbook "
            f"with `gcb-monitor add Global_Carbon_Budget_{result.release}.xlsx`, as a CSV has none"
        )
    year = max(years)
    of_record = as_it_stood(result, year)
    baseline_end = result.design.baseline_end
    swaps, unaligned, left_out = [], [], []
    for each in result.releases[year].estimates:
        if not each.values.loc[:baseline_end].count():
            unaligned.append(each.name)
        elif not each.resembles_the_flux:
            left_out.append(each.name)
        else:
            gap = aligned_gap(each, baseline_end).where(each.values.notna())
            swaps.append(_swap(of_record, gap, each.flux, each.family, each.name))
    if not swaps:
        raise MonitorError(f"no estimate in release {year} covers a year up to {baseline_end}")
    later = sorted(y for y in {t.first_crossing or 0 for t in result.tests} if y >= year)
    return Swaps(
        result.release,
        of_record,
        tuple(swaps),
        tuple(unaligned),
        tuple(later),
        _family_means(of_record, swaps),
        tuple(left_out),
    )


def as_it_stood(result: Record, year: int) -> Record:
    """The record at one of its own releases."""
    if year == result.release:
        return result
    earlier = run(result.releases, year, result.design)
    if result.second_watch is None:
        return earlier
    # The second watch may count other versions than the paper's test.
    return replace(earlier, second_state=second_watch(result.second_watch.releases, year))


def aligned_gap(estimate: Estimate, baseline_end: int) -> pd.Series:
    """The estimate minus the budget's figure, less its baseline mean; 0 in years that it lacks."""
    gap = estimate.values - estimate.adopted
    return (gap - gap.loc[:baseline_end].mean()).fillna(0.0)


def _swap(record: Record, gap: pd.Series, flux: str, family: str, name: str = "") -> Swap:
    outcome = what_if(record, SIGNS[flux] * gap.fillna(0.0))
    shared = int(gap.loc[: record.design.baseline_end].count())
    return Swap(flux, family, name, shared, outcome, bool(gap.notna()[record.steps[-1].year]), gap)


def _family_means(record: Record, swaps: Sequence[Swap]) -> tuple[Swap, ...]:
    """Each year's gap is averaged over the estimates that have that year."""
    groups: dict[tuple[str, str], list[pd.Series]] = {}
    for swap in swaps:
        groups.setdefault((swap.flux, swap.family), []).append(swap.gap)
    return tuple(_swap(record, pd.DataFrame(gaps).mean(), *key) for key, gaps in groups.items())


def repeated_means(examination: Swaps) -> dict[tuple[str, str], str | None]:
    """The families whose mean is no new series: each with its twin, or None for the budget's."""
    repeated: dict[tuple[str, str], str | None] = {}
    for flux in FLUXES:
        seen: dict[str | None, pd.Series | float] = {None: 0.0}
        for mean in (each for each in examination.families if each.flux == flux):
            gap = mean.gap.fillna(0.0)
            if twins := [name for name, old in seen.items() if (gap - old).abs().max() < _SAME]:
                repeated[flux, mean.family] = twins[0]
            else:
                seen[mean.family] = gap
    return repeated


def distinct_families(examination: Swaps) -> list[Swap]:
    repeated = repeated_means(examination)
    return [each for each in examination.families if (each.flux, each.family) not in repeated]


def is_of_the_alarm(result: Record, examination: Swaps) -> bool:
    """Whether there is an alarm, and the examined release already had it."""
    alarm, then = result.strictest_alarm, examination.of_record.strictest_alarm
    return alarm is not None and then is not None and then.alpha == alarm.alpha
