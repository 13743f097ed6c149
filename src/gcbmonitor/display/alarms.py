"""The words for the alarms of either test."""

from collections.abc import Sequence

from ..analysis.headline import STRONG, grade
from ..analysis.record import Record
from ..analysis.second_watch import SecondWatch, WatchTest, first_possible_alarm
from ..design import Design
from ..maths.procedure import LevelTest
from ..phrases import listed, p_value_text, percent, sentence

SECOND_WATCH = "the second watch"
# What the addendum calls a crossing of the second watch at any level but its primary one.
EARLY_WARNING = "early warning"


Test = LevelTest | WatchTest


def strictest(tests: Sequence[Test]) -> Test | None:
    return next((test for test in tests if test.first_crossing), None)


def first_watch_name(design: Design) -> str:
    is_papers = design == Design(alphas=design.alphas)
    return "the paper's test" if is_papers else "this design's test"


def watch_name(design: Design, is_second: bool) -> str:
    return SECOND_WATCH if is_second else first_watch_name(design)


def kind_of_crossing(is_second: bool, strength: str) -> str:
    """Return "alarm", or "early warning" for a crossing of the second watch that is not strong."""
    return EARLY_WARNING if is_second and strength != STRONG else "alarm"


def in_brief(tests: Sequence[Test]) -> str:
    """As "a weak alarm in 2024"."""
    alarm = strictest(tests)
    return f"a {grade(alarm.alpha)} alarm in {alarm.first_crossing}" if alarm else "no alarm"


def in_grades(tests: Sequence[Test]) -> str:
    """As "a weak alarm in 2024, and no moderate or strong one"."""
    raised = [test for test in tests if test.first_crossing]
    quiet = [grade(test.alpha) for test in reversed(tests) if not test.first_crossing]
    if not raised:
        return "no alarm"
    text = in_brief(tests)
    if raised[-1].first_crossing != raised[0].first_crossing:
        text += f", after a weaker one in {raised[-1].first_crossing}"
    return f"{text}, and no {listed(quiet, 'or')} one" if quiet else text


def crossings(tests: Sequence[Test]) -> list[str]:
    return [f"{percent(t.alpha)} in {t.first_crossing}" for t in tests if t.first_crossing]


def in_levels(tests: Sequence[Test], dated: bool = True) -> str:
    """As "alarm at 32% in 2024; none at 10% or 5%", or with no years."""
    raised = [percent(test.alpha) for test in reversed(tests) if test.first_crossing]
    quiet = [percent(test.alpha) for test in reversed(tests) if not test.first_crossing]
    if not raised:
        return f"no alarm at the {listed(quiet, 'or')} level"
    if dated:
        text = f"alarm at {listed(crossings(tests[::-1]))}"
    else:
        text = f"alarm at the {listed(raised)} {'levels' if raised[1:] else 'level'}"
    return f"{text}; none at {listed(quiet, 'or')}" if quiet else text


def second_in_brief(watch: SecondWatch) -> str:
    """As "a weak early warning in 2040; no alarm". Its first test has the primary level."""
    crossed, earliest = strictest(watch.tests), first_possible_alarm(watch.tests[0].alpha)
    if crossed is watch.tests[0]:
        return in_brief(watch.tests)
    quiet = "no alarm"
    if not watch.steps or watch.steps[-1].year < earliest:
        quiet = f"it cannot raise an alarm until it has figures for {earliest}"
    if crossed:
        return f"a {grade(crossed.alpha)} {EARLY_WARNING} in {crossed.first_crossing}; {quiet}"
    return quiet if quiet == "no alarm" else f"too early: {quiet}"


def _second_in_levels(watch: SecondWatch) -> str:
    primary, *early = watch.tests
    warned = crossings(early[::-1])
    warnings = f"{EARLY_WARNING} at {listed(warned)}" if warned else f"no {EARLY_WARNING}"
    if primary.rejected:
        return f"{warnings}; {in_levels([primary])}"
    return f"{warnings}; no alarm at {percent(primary.alpha)}"


def with_p_value(watch: Record | SecondWatch | None) -> str:
    if watch is None or watch.p_value is None:
        return "no year tested"
    found = in_levels(watch.tests) if isinstance(watch, Record) else _second_in_levels(watch)
    p_value = p_value_text(watch.p_value, [test.alpha for test in watch.tests])
    return f"{found} (sequential p-value {p_value})"


def standing(result: Record) -> list[str]:
    """A sentence for each of the two tests."""
    stopped = " It has stopped." if result.second_watch_fault else ""
    return [
        f"{sentence(first_watch_name(result.design))}: {with_p_value(result)}.",
        f"{sentence(SECOND_WATCH)}: {with_p_value(result.second)}.{stopped}",
    ]
