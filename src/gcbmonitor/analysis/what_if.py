"""Run the test again on other figures, or from another year, with the boundaries of record."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import pandas as pd

from ..data.release import Release
from ..design import FIRST_YEAR
from ..maths.procedure import Vintage, sequential_test
from .record import Record


@dataclass(frozen=True)
class Outcome:
    """Z for each monitored year, the sequential p-value, and each level's first crossing."""

    path: tuple[float, ...]
    p_value: float
    crossings: dict[float, int | None]

    @property
    def strictest_alarm(self) -> float | None:
        return min((alpha for alpha, year in self.crossings.items() if year), default=None)


def what_if(result: Record, change: pd.Series) -> Outcome:
    """Add `change`, by year, to the imbalance of each tested release, and fit and test again.

    An order that BIC chose stays.
    """
    added = change.reindex(range(FIRST_YEAR, result.release), fill_value=0.0).to_numpy()
    vintages = []
    for step in result.steps:
        imbalance = result.releases[step.release].imbalance.to_numpy()
        series = imbalance + added[: len(imbalance)]
        vintages.append(Vintage(step.release, step.year, series, step.model.order))
    watch = sequential_test(vintages, result.design, result.boundary)
    crossings = {test.alpha: test.first_crossing for test in watch.tests}
    return Outcome(tuple(step.statistic for step in watch.steps), watch.p_value or 0.0, crossings)


def p_value_from(result: Record, start: int, source: Callable[[int], Release]) -> float:
    """Had the watch begun in `start`. `source` gives the table to use in a release's place."""
    design, vintages = replace(result.design, baseline_end=start - 1), []
    for year in filter(design.tests, range(start, result.release)):
        release = source(year + 1)
        series = release.imbalance.loc[:year].to_numpy(dtype=float)
        vintages.append(Vintage(release.year, year, series, result.steps[-1].model.order))
    return sequential_test(vintages, design, result.boundary).p_value or 0.0
