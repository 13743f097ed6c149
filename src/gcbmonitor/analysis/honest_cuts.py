"""Find how far past emissions would have to be overstated for honest cuts to explain an alarm."""

from ..data.release import Release
from .record import Record
from .second_watch import SecondWatch

BUDGETS_UNCERTAINTY = 0.05  # of fossil emissions, as the Global Carbon Project states it
_REAL_FALL = 0.05
_YEARS_BEFORE = 10


def overstatement(watch: Record | SecondWatch | None) -> float | None:
    """For the strictest alarm, in its own release. None unless emissions had clearly fallen."""
    year = (
        next((t.first_crossing for t in watch.tests if t.first_crossing), None) if watch else None
    )
    return _share(watch.releases[year + 1]) if watch and year else None


def _share(release: Release) -> float | None:
    """An overstatement by the share k takes k off the imbalance for each tonne of reported cuts.

    So k is the imbalance's fall over that of emissions, in the years since their peak.
    """
    fossil, imbalance = release.fluxes["fossil"], release.imbalance
    if fossil.iloc[-1] > (1 - _REAL_FALL) * fossil.max():
        return None
    peak = fossil[::-1].idxmax()
    cuts = fossil[peak] - fossil.loc[peak + 1 :]
    falls = imbalance.loc[peak - _YEARS_BEFORE + 1 : peak].mean() - imbalance.loc[peak + 1 :]
    return float(cuts @ falls / (cuts @ cuts))
