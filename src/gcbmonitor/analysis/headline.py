"""The grades of evidence, the headline and its caution. Each is decided here, once."""

from enum import Enum, auto

from ..data.doubts import CARBONATION_GUESSED, NO_CARBONATION, SLIP, Doubt
from ..maths.assumptions import ASSUMPTIONS, MEAN, TREND
from . import findings
from .firmness import hangs_on_a_version, p_values_as_revised
from .record import Record
from .second_watch import SecondWatch

STRONG, MODERATE, WEAK = "strong", "moderate", "weak"
# The largest level, or p-value, of each grade.
_GRADES = {STRONG: 0.05, MODERATE: 0.10, WEAK: 0.32}
_RANKS = ("", WEAK, MODERATE, STRONG)


class Headline(Enum):
    ALARM_IN_BOTH = auto()
    ALARM_IN_SECOND = auto()
    ALARM = auto()  # a strong or moderate one, in the paper's test
    EARLY_WARNING = auto()
    TOO_EARLY = auto()
    NO_CLEAR_SIGN = auto()
    NO_SIGN = auto()


class Caveat(Enum):
    SLIP = auto()
    VERSIONS_DIFFER = auto()
    # These could have raised an alarm.
    OFFSET_MAY_CAUSE = auto()
    FALLING_TREND = auto()
    CARBONATION_GUESSED = auto()
    ALARM_IS_PRELIMINARY = auto()
    REVISED_AWAY = auto()
    OTHER_FLUXES = auto()
    # These could have kept one from coming.
    STOPPED = auto()
    LOST_VERSION = auto()
    UNTESTED_YEARS = auto()
    OFFSET_MAY_HIDE = auto()
    NO_CARBONATION = auto()
    PRELIMINARY = auto()
    PAST_OFFSET = auto()
    # These could do either.
    FRAGILE = auto()
    FAILED_CHECK = auto()


# For each headline, what is most likely to overturn it comes first.
_OF_FIRST = [
    *(Caveat.SLIP, Caveat.VERSIONS_DIFFER, Caveat.OFFSET_MAY_CAUSE, Caveat.FALLING_TREND),
    *(Caveat.CARBONATION_GUESSED, Caveat.FRAGILE, Caveat.ALARM_IS_PRELIMINARY, Caveat.REVISED_AWAY),
    Caveat.OTHER_FLUXES,
]
# The second watch ignores an offset and the design's model.
_OF_SECOND = [
    *(Caveat.SLIP, Caveat.VERSIONS_DIFFER, Caveat.FALLING_TREND, Caveat.ALARM_IS_PRELIMINARY),
    *(Caveat.REVISED_AWAY, Caveat.OTHER_FLUXES),
]
_OF_NO_ALARM = [
    *(
        Caveat.SLIP,
        Caveat.STOPPED,
        Caveat.LOST_VERSION,
        Caveat.VERSIONS_DIFFER,
        Caveat.UNTESTED_YEARS,
    ),
    *(Caveat.OFFSET_MAY_HIDE, Caveat.NO_CARBONATION, Caveat.FRAGILE, Caveat.PRELIMINARY),
    *(Caveat.PAST_OFFSET, Caveat.FAILED_CHECK),
]
_RANKINGS = {
    Headline.ALARM: _OF_FIRST,
    Headline.ALARM_IN_SECOND: _OF_SECOND,
    Headline.ALARM_IN_BOTH: _OF_SECOND,
}


def evidence_grade(p_value: float | None) -> str:
    """Nothing, if it is not even weak."""
    p_value = 1.0 if p_value is None else p_value
    return next((word for word, limit in _GRADES.items() if p_value <= limit), "")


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


def gravest_caveat(result: Record) -> Caveat | None:
    """The first that applies, in the headline's ranking."""
    ranking, applies = _RANKINGS.get(headline_of(result), _OF_NO_ALARM), _doubts(result)
    return next((doubt for doubt in ranking if applies.get(doubt)), None)


def unchecked_slips(result: Record) -> list[Doubt]:
    return [d for d in findings.doubts_of(result) if d.code == SLIP and not d.is_confirmed]


def _doubts(result: Record) -> dict[Caveat, bool]:
    second = result.second.releases if result.second else {}
    tested = {*(step.release for step in result.steps), *second}
    raised = {code: tested & set(years) for code, years in findings.flagged(result).items()}
    offsets = {
        step.release: findings.baseline_mean(result, step.release)
        for step in result.steps
        if step.release in raised.get(MEAN, ())
    }
    newest = result.steps[-1].release if result.steps else result.release
    has_trend = result.release in raised.get(TREND, ())
    other_checks = (raised.get(code, ()) for code in ASSUMPTIONS if code not in (MEAN, TREND))
    return {
        Caveat.SLIP: any(each.release.year in tested for each in unchecked_slips(result)),
        Caveat.VERSIONS_DIFFER: hangs_on_a_version(result),
        Caveat.FALLING_TREND: has_trend and findings.baseline_trend(result, result.release) < 0,
        Caveat.CARBONATION_GUESSED: bool(raised.get(CARBONATION_GUESSED)),
        Caveat.OTHER_FLUXES: True,
        Caveat.STOPPED: bool(result.second_watch_fault),
        Caveat.LOST_VERSION: bool(raised.get(findings.LOST_VERSION)),
        Caveat.UNTESTED_YEARS: (last_tested_year(result) or result.release) < result.release - 1,
        Caveat.OFFSET_MAY_HIDE: offsets.get(newest, 0) > 0,
        Caveat.NO_CARBONATION: bool(raised.get(NO_CARBONATION)),
        Caveat.PRELIMINARY: bool(raised.get(findings.PRELIMINARY)),
        Caveat.PAST_OFFSET: any(offset > 0 for offset in offsets.values()),
        Caveat.FRAGILE: bool(raised.get(findings.FRAGILE)),
        Caveat.FAILED_CHECK: any(result.release in years for years in other_checks),
    } | _doubts_about_the_alarm(result, offsets)


def _doubts_about_the_alarm(result: Record, offsets: dict[int, float]) -> dict[Caveat, bool]:
    watch, year = louder_watch(result), alarm_year(result)
    if year is None:
        return {}
    return {
        Caveat.OFFSET_MAY_CAUSE: any(
            mean < 0 for each, mean in offsets.items() if each <= year + 1
        ),
        Caveat.ALARM_IS_PRELIMINARY: watch.releases[year + 1].preliminary,
        Caveat.REVISED_AWAY: headline_of(result) in _RANKINGS
        and min(p_values_as_revised(result)) > _GRADES[MODERATE],
    }


def louder_watch(result: Record) -> Record | SecondWatch:
    """The test that the headline is about."""
    return result.second if result.second and second_is_louder(result) else result


def alarm_year(result: Record) -> int | None:
    """The year of the alarm, or of the early warning, that the headline is about."""
    return next((t.first_crossing for t in louder_watch(result).tests if t.first_crossing), None)
