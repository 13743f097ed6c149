"""After an alarm (section 4): the verdict with each individual estimate swapped in for its flux."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from ..data.estimates import Estimate
from ..data.release import SIGNS
from ..errors import MonitorError
from .monitoring import run
from .result import Result
from .what_if import Outcome, what_if

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SCHEMA = 1


@dataclass(frozen=True)
class Swap:
    """One estimate in place of the budget's figure, aligned on `baseline_years` years."""

    flux: str
    family: str
    name: str
    baseline_years: int
    outcome: Outcome
    has_last_year: bool

    @property
    def statistic(self) -> float:
        return self.outcome.path[-1]


@dataclass(frozen=True, repr=False, eq=False)
class Examination:
    """The verdict under each individual estimate, as :func:`examine` returns it.

    Attributes:
        release: The release that was asked for.
        of_record: The published :class:`Result` as it stood at the examined release.
        swaps: For each estimate: flux, family, name, baseline_years, statistic and outcome.
        unaligned: The names of estimates that have no baseline year, and so cannot be swapped in.
        later_alarms: The years of first crossings that came after the examined release.
    """

    release: int
    of_record: Result
    swaps: tuple[Swap, ...]
    unaligned: tuple[str, ...]
    later_alarms: tuple[int, ...]

    @property
    def examined_release(self) -> int:
        """The newest release, up to the one asked for, that has individual estimates."""
        return self.of_record.release

    def table(self) -> pd.DataFrame:
        """A row for each estimate: its last Z, its p-value and its first alarm at each level."""
        from ..display.phrases import percent

        alarms = {
            f"alarm {percent(a)}": pd.array([s.outcome.crossings[a] for s in self.swaps], "Int64")
            for a in self.of_record.design.alphas
        }
        return pd.DataFrame(map(_record, self.swaps)).drop(columns="tests").assign(**alarms)

    def summary(self) -> str:
        """The findings in words, with the table, as `gcb-monitor examine` prints."""
        from ..display.sensitivity import summary

        return summary(self)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw every estimate's last Z against the boundaries, and return the axes."""
        from ..display.figures import plot_examination

        return plot_examination(self, ax)

    def to_dict(self) -> dict[str, Any]:
        """The document that ``examine --json`` prints."""
        return {
            "schema": SCHEMA,
            "release": self.release,
            "examined_release": self.examined_release,
            "method": self.of_record.design.method,
            "year": self.of_record.steps[-1].year,
            "published_statistic": self.of_record.steps[-1].statistic,
            "estimates": [_record(swap) for swap in self.swaps],
            "unaligned": list(self.unaligned),
        }

    def to_json(self) -> str:
        """That document as text."""
        return json.dumps(self.to_dict(), indent=2, allow_nan=False) + "\n"

    def __repr__(self) -> str:
        return f"<Examination of release {self.examined_release}: {len(self.swaps)} estimates>"


def examine(result: Result) -> Examination:
    """Run the monitor again with each individual estimate of a flux in place of the budget's.

    The estimates come from the newest of the result's releases that has any. An estimate's gap
    to the budget's figure, less its mean over the baseline, is added to that flux in every
    release up to that one. The boundaries stay as they are. The counts that follow are no
    probabilities, and they do not change the verdict.
    """
    if not result.steps:
        raise MonitorError(f"release {result.release} has tested no year, so nothing is examined")
    years = [y for y, r in result.releases.items() if r.estimates and y >= result.steps[0].release]
    if not years:
        raise MonitorError(
            f"no tested release up to {result.release} has individual estimates; add its workbook "
            f"with `gcb-monitor add Global_Carbon_Budget_{result.release}.xlsx`, as a CSV has none"
        )
    year = max(years)
    of_record = result if year == result.release else run(result.releases, year, result.design)
    baseline_end = result.design.baseline_end
    swaps, unaligned = [], []
    for each in result.releases[year].estimates:
        if shared := int(each.values.loc[:baseline_end].count()):
            outcome = what_if(of_record, SIGNS[each.flux] * aligned_gap(each, baseline_end))
            is_current = bool(each.values.notna()[of_record.steps[-1].year])
            swaps.append(Swap(each.flux, each.family, each.name, shared, outcome, is_current))
        else:
            unaligned.append(each.name)
    if not swaps:
        raise MonitorError(f"no estimate in release {year} covers a year up to {baseline_end}")
    later = sorted(y for y in {t.first_crossing or 0 for t in result.tests} if y >= year)
    return Examination(result.release, of_record, tuple(swaps), tuple(unaligned), tuple(later))


def aligned_gap(estimate: Estimate, baseline_end: int) -> pd.Series:
    """The estimate minus the budget's figure, less its baseline mean; 0 in years that it lacks."""
    gap = estimate.values - estimate.adopted
    return (gap - gap.loc[:baseline_end].mean()).fillna(0.0)


def _record(swap: Swap) -> dict[str, Any]:
    return {
        "flux": swap.flux,
        "family": swap.family,
        "name": swap.name,
        "baseline_years": swap.baseline_years,
        "statistic": swap.statistic,
        "p_value": swap.outcome.p_value,
        "tests": [
            {"alpha": alpha, "rejected": year is not None, "first_crossing": year}
            for alpha, year in swap.outcome.crossings.items()
        ],
    }
