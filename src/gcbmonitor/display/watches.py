"""The second watch in words."""

from ..analysis.outlook import LEVEL
from ..analysis.record import Record
from ..analysis.second_watch import first_possible_alarm, registration
from ..phrases import joined, span
from .alarms import with_p_value

PURPOSE = (
    "The second watch also looks for a fall in the imbalance. It removes each release's offset, "
    "and it need not know when under-reporting starts. It is slow, it is weak against a sudden "
    "step, and it tests no year before 2026. It raises more false alarms than intended if the "
    "imbalance has a falling trend, if new figures are noisier or lower than revised ones, if one "
    "figure is far too high, or if emissions that were always overstated are really cut."
)
_PRIMARY = "Its primary level is 5%: a crossing at 10% or 32% is only an early warning."


def second_verdict(result: Record) -> str:
    """Where the second watch stands; nothing before it was registered."""
    watch, fault = result.second, result.second_watch_fault.rstrip(".")
    stage = f"The second watch has stopped, since {fault}." if fault else ""
    if watch is None:
        if new := result.second_watch:
            return (
                f"The second watch covers {span(new.first_year, new.last_year)}. Its first test "
                f"comes with release {new.first_year + 1}. {_PRIMARY}"
            )
        return stage
    last, earliest = watch.steps[-1].year, first_possible_alarm(LEVEL)
    if last == watch.last_year:
        stage = "It has ended."
    elif last < earliest and not fault:
        stage = f"That says little yet: no figures could raise its 5% alarm before {earliest}."
    found = (
        f"For {span(watch.first_year, last)}, the second watch's result is: {with_p_value(watch)}."
    )
    return joined(found, stage, _PRIMARY, "The paper's test gives the verdict of record.")


def registered() -> str:
    return (
        f"Its design and thresholds were fixed on {registration().date}, with no figure for "
        f"{registration().rule.first_year} used, though some were public. That date rests on the "
        "project's own history. A term is provisional while its release is preliminary."
    )
