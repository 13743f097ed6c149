"""The verdict had the imbalance been different, in the same way in every release."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..design import FIRST_YEAR
from ..sequential.methods import ALL_METHODS
from .monitoring import first_crossing, fit_baseline
from .result import Result


@dataclass(frozen=True)
class Outcome:
    """Z for each monitored year, the sequential p-value, and each level's first crossing."""

    path: tuple[float, ...]
    p_value: float
    crossings: dict[float, int | None]

    @property
    def strictest_alarm(self) -> float | None:
        return min((alpha for alpha, year in self.crossings.items() if year), default=None)


def what_if(result: Result, change: pd.Series) -> Outcome:
    """Add `change`, by year, to the imbalance of each tested release, and fit and test again.

    The boundaries stay those of record, and so does an order that BIC chose.
    """
    terms, added = [], change.reindex(range(FIRST_YEAR, result.release), fill_value=0.0).to_numpy()
    for step in result.steps:
        imbalance = result.releases[step.release].imbalance.to_numpy()
        series = imbalance + added[: len(imbalance)]
        model = fit_baseline(step.release, series, result.design, step.model.order)
        terms.append(model.innovations(series)[-1])
    path = ALL_METHODS[result.design.method].statistic(np.array(terms))
    crossings = {t.alpha: first_crossing(path, t.boundary, result.design) for t in result.tests}
    return Outcome(tuple(path.tolist()), result.boundary.p_value(path), crossings)
