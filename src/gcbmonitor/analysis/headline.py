"""Grade the evidence, and choose the headline."""

from enum import Enum, auto

from .record import Record
from .second_watch import SecondWatch

STRONG, MODERATE, WEAK = "strong", "moderate", "weak"
# The largest level, or p-value, of each grade.
GRADES = {STRONG: 0.05, MODERATE: 0.10, WEAK: 0.32}
_RANKS = ("", WEAK, MODERATE, STRONG)


class Headline(Enum):
    ALARM_IN_BOTH = auto()
    ALARM_IN_SECOND = auto()
    ALARM = auto()  # a strong or moderate one, in the paper's test
    EARLY_WARNING = auto()
    TOO_EARLY = auto()
    NO_CLEAR_SIGN = auto()
    NO_SIGN = auto()


def evidence_grade(p_value: float | None) -> str:
    """Grade a p-value: strong up to 0.05, moderate up to 0.10, weak up to 0.32, or no grade."""
    p_value = 1.0 if p_value is None else p_value
    return next((word for word, limit in GRADES.items() if p_value <= limit), "")


def grade(level: float) -> str:
    """The word for an alarm at this level, or with this p-value."""
    return evidence_grade(level) or WEAK


def strength(watch: Record | SecondWatch | None) -> str:
    """The grade of a test's evidence if it has an alarm, and otherwise nothing."""
    if watch is None or not any(test.rejected for test in watch.tests):
        return ""
    return grade(watch.p_value or 0)


def second_is_louder(result: Record) -> bool:
    return _RANKS.index(strength(result.second)) > _RANKS.index(strength(result))


def has_strong_alarm(result: Record) -> bool:
    """In either test, at one of its own levels."""
    return STRONG in (strength(result), strength(result.second))


def has_strong_evidence(result: Record) -> bool:
    """In either test, whether or not one of its levels has an alarm."""
    watches = (watch for watch in (result, result.second) if watch)
    return any(evidence_grade(watch.p_value) == STRONG for watch in watches)


def last_tested_year(result: Record) -> int | None:
    watches = (watch for watch in (result, result.second) if watch and watch.steps)
    return max((watch.steps[-1].year for watch in watches), default=None)


def headline_of(result: Record) -> Headline:
    first, second = strength(result), strength(result.second)
    if second == STRONG:
        return Headline.ALARM_IN_BOTH if first == STRONG else Headline.ALARM_IN_SECOND
    if first in (STRONG, MODERATE):
        return Headline.ALARM
    if second == MODERATE:
        return Headline.EARLY_WARNING
    if last_tested_year(result) is None:
        return Headline.TOO_EARLY
    has_a_hint = first or second or evidence_grade(result.p_value)
    return Headline.NO_CLEAR_SIGN if has_a_hint else Headline.NO_SIGN


def has_a_sign(result: Record) -> bool:
    """Say whether the headline is more than "No clear sign"."""
    return bool({strength(result), strength(result.second)} & {STRONG, MODERATE})


def louder_watch(result: Record) -> Record | SecondWatch:
    """The test that the headline is about."""
    return result.second if result.second and second_is_louder(result) else result


def alarm_year(result: Record) -> int | None:
    """The year of the alarm, or of the early warning, that the headline is about."""
    return next((t.first_crossing for t in louder_watch(result).tests if t.first_crossing), None)
