"""Find how far past emissions would have to be overstated for honest cuts to explain an alarm."""

from typing import NamedTuple

from ..data.release import Release
from ..design import BASELINE_END
from ..maths.diagnostics import long_run_variance
from .record import Record
from .second_watch import SecondWatch

BUDGETS_UNCERTAINTY = 0.05  # of fossil emissions, as the Global Carbon Project states it
_REAL_FALL = 0.05
_YEARS_BEFORE = 10


class Overstatement(NamedTuple):
    """The share of past reported emissions that was never emitted, and its standard error."""

    share: float
    error: float

    @property
    def is_beyond_belief(self) -> bool:
        return self.share - 2 * self.error > BUDGETS_UNCERTAINTY


def overstatement(watch: Record | SecondWatch) -> Overstatement | None:
    """For the strictest alarm, in its own release. None unless emissions had clearly fallen."""
    year = next((test.first_crossing for test in watch.tests if test.first_crossing), None)
    return _needed_in(watch.releases[year + 1]) if year else None


def _needed_in(release: Release) -> Overstatement | None:
    """An overstatement by the share k takes k off the imbalance for each tonne of reported cuts.

    So k is the imbalance's fall over that of emissions, in the years since their peak.
    """
    fossil, imbalance = release.fluxes["fossil"], release.imbalance
    if fossil.iloc[-1] > (1 - _REAL_FALL) * fossil.max():
        return None
    peak = fossil[::-1].idxmax()
    cuts = fossil[peak] - fossil.loc[peak + 1 :]
    falls = imbalance.loc[peak - _YEARS_BEFORE + 1 : peak].mean() - imbalance.loc[peak + 1 :]
    weights = cuts / (cuts @ cuts)
    # The mean of the years before the peak is as noisy as they are.
    noise = long_run_variance(imbalance.loc[:BASELINE_END])
    variance = noise * (weights @ weights + weights.sum() ** 2 / _YEARS_BEFORE)
    return Overstatement(float(weights @ falls), float(variance**0.5))
