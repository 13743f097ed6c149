"""The words that every page and command leads with, and the formal verdict beneath them."""

from .._legacy.words import LEVELS as LEVELS
from ..analysis._own_figures import own_releases
from ..analysis.findings import IMPLAUSIBLE, UNREVISED, flagged
from ..analysis.result import Result
from ..analysis.second_watch import SecondWatch
from ..design import ALPHAS
from ._alarms import (
    EARLY_WARNING,
    MODERATE,
    SECOND_WATCH,
    STRONG,
    WEAK,
    evidence_grade,
    grade,
    in_grades,
    in_levels,
    second_in_brief,
)
from .phrases import _joined, sentence

_RANKS = ("", WEAK, MODERATE, STRONG)


def strength(watch: Result | SecondWatch | None) -> str:
    """The grade of a test's evidence if it has an alarm, and otherwise nothing."""
    if watch is None or not any(test.rejected for test in watch.tests):
        return ""
    return grade(watch.p_value or 0)


def second_is_louder(result: Result) -> bool:
    return _RANKS.index(strength(result._second)) > _RANKS.index(strength(result))


def lead(result: Result) -> str:
    """One plain sentence, with no full stop."""
    return _joined(_disclaimer(result), sentence(_finding(result)))


def _disclaimer(result: Result) -> str:
    """Why the verdict is not one on the real record, if it is not."""
    raised, fault = flagged(result), ""
    if IMPLAUSIBLE in raised:
        fault = "Unreliable: implausible figures."
    elif UNREVISED in raised:
        fault = "A what-if, not a real result."
    return _joined(fault, "Your own figures, not a stored release." if own_releases(result) else "")


def _finding(result: Result) -> str:
    first, second = strength(result), strength(result._second)
    if second == STRONG:
        where = "both tests" if first == STRONG else SECOND_WATCH
        return f"{STRONG} alarm in {where}: emissions may be under-reported"
    if first in (STRONG, MODERATE):
        return f"{first} alarm: emissions may be under-reported"
    if second == MODERATE:
        return f"{EARLY_WARNING} in {SECOND_WATCH}, but no firm sign of under-reporting"
    years = [watch.steps[-1].year for watch in (result, result._second) if watch and watch.steps]
    if not years:
        return "too early to say: no year has been tested yet"
    sign = "no clear sign" if first or second or evidence_grade(result.p_value) else "no sign"
    if max(years) < result.release - 1:
        return f"{sign} of under-reporting up to {max(years)}"
    return f"{sign} of under-reporting"


def formal(result: Result) -> str:
    """The verdict of record in the chart's words, and the second watch's once it has begun."""
    # The three grades stand for the paper's three levels. Any others must be named.
    in_words = in_grades if result.design.alphas == ALPHAS else in_levels
    verdict = in_words(result.tests) if result.steps else "none yet"
    if result._second is None:
        return f"Formal verdict: {verdict}."
    second = second_in_brief(result._second)
    return f"Formal verdict: {verdict}. {sentence(SECOND_WATCH)} (a newer test): {second}."
