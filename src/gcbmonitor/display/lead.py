"""The words that every page and command leads with, and the formal verdict beneath them."""

from collections.abc import Sequence

from ..analysis.findings import IMPLAUSIBLE, UNREVISED, flagged
from ..analysis.result import LevelTest, Result
from ..analysis.second_watch import SecondWatch, WatchTest
from .phrases import listed, percent, sentence

STRONG, MODERATE, WEAK = "strong", "moderate", "weak"
_RANKS = ("", WEAK, MODERATE, STRONG)
LEVELS = "A level is how often honest reporting may trigger that alarm."


def grade(level: float) -> str:
    """The word for an alarm at this level, or with this p-value."""
    return STRONG if level <= 0.05 else MODERATE if level <= 0.10 else WEAK


def strength(watch: Result | SecondWatch | None) -> str:
    """The grade of a watch's evidence if it has an alarm, and otherwise nothing."""
    if watch is None or not any(test.rejected for test in watch.tests):
        return ""
    return grade(watch.p_value or 0)


def second_is_louder(result: Result) -> bool:
    return _RANKS.index(strength(result.second_watch)) > _RANKS.index(strength(result))


def lead(result: Result) -> str:
    """One plain sentence, with no full stop."""
    finding, raised = _finding(result), flagged(result)
    if IMPLAUSIBLE in raised:
        return f"Unreliable: implausible figures. {sentence(finding)}"
    return (
        f"A what-if, not a real result. {sentence(finding)}"
        if UNREVISED in raised
        else sentence(finding)
    )


def _finding(result: Result) -> str:
    first, second = strength(result), strength(result.second_watch)
    if second_is_louder(result) and second != WEAK:
        return f"{second} alarm in the second test: emissions may be under-reported"
    if first in (STRONG, MODERATE):
        where = " in both tests" * (second == first)
        return f"{first} alarm{where}: emissions may be under-reported"
    years = [step.year for step in result.steps]
    years += [step.year for step in result.second_watch.steps] if result.second_watch else []
    if not years:
        return "too early to say: no year has been tested yet"
    has_hint = bool(first or second) or (result.p_value or 1) <= 0.32
    until = f" up to {max(years)}" * (max(years) < result.release - 1)
    return f"no {'clear ' * has_hint}sign of under-reporting{until}"


def formal(result: Result) -> str:
    """The verdict of record, and the second watch's once it has begun."""
    parts = [f"Formal verdict: {_alarms(result.tests) if result.steps else 'none yet'}."]
    if (second := result.second_watch) and second.steps:
        parts.append(f"Second test: {_alarms(second.tests, in_brief=True)}.")
    return " ".join([*parts, LEVELS] if "%" in "".join(parts) else parts)


def _alarms(tests: Sequence[LevelTest | WatchTest], in_brief: bool = False) -> str:
    raised = [test for test in tests if test.rejected]
    quiet = [percent(test.alpha) for test in reversed(tests) if not test.rejected]
    if not raised:
        return "no alarm" if in_brief else f"no alarm at the {listed(quiet, 'or')} level"
    strictest, loosest = raised[0], raised[-1]
    text = (
        f"a {grade(strictest.alpha)} alarm in {strictest.first_crossing}, at the "
        f"{percent(strictest.alpha)} level"
    )
    if in_brief:
        return text
    if loosest.first_crossing != strictest.first_crossing:
        text += f", after a weaker one in {loosest.first_crossing}"
    return text + (f"; none at the stricter {listed(quiet, 'or')}" if quiet else "")
