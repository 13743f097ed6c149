"""Find how far past emissions would have to be overstated for honest cuts to explain an alarm."""

from ..data.release import Release
from .headline import alarm_year, louder_watch
from .record import Record

BUDGETS_UNCERTAINTY = 0.05  # of fossil emissions, as the Global Carbon Project states it
_REAL_FALL = 0.05
_YEARS_BEFORE = 10


def overstatement(result: Record) -> float | None:
    """The share of past reported emissions, for the headline's alarm in its own release.

    None unless emissions had clearly fallen. It gets no margin or verdict, since the chance that
    helps to raise an alarm also raises this share.
    """
    year = alarm_year(result)
    return _needed_in(louder_watch(result).releases[year + 1]) if year else None


def _needed_in(release: Release) -> float | None:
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
