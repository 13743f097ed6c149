"""The words that every page and command leads with, and the formal verdict beneath them."""

from ..analysis.findings import UNCONFIRMED, UNKNOWN_VERSION, flagged, is_a_what_if
from ..analysis.headline import Headline, headline_of, last_tested_year, strength
from ..analysis.record import Record
from ..data.doubts import IMPLAUSIBLE, UNREVISED
from ..data.given import NOTICE
from ..maths.options import ALPHAS
from ..phrases import joined, named_releases, sentence
from .alarms import EARLY_WARNING, SECOND_WATCH, in_grades, in_levels, second_in_brief

_HEADLINES = {
    Headline.ALARM_IN_BOTH: "strong alarm in both tests: emissions may be under-reported",
    Headline.ALARM_IN_SECOND: f"strong alarm in {SECOND_WATCH}: emissions may be under-reported",
    Headline.ALARM: "{grade} alarm: emissions may be under-reported",
    Headline.EARLY_WARNING: (
        f"{EARLY_WARNING} in {SECOND_WATCH}, but no firm sign of under-reporting"
    ),
    Headline.TOO_EARLY: "too early to say: no year has been tested yet",
    Headline.NO_CLEAR_SIGN: "no clear sign of under-reporting{until}",
    Headline.NO_SIGN: "no sign of under-reporting{until}",
}


def lead(result: Record) -> str:
    """One plain sentence, with no full stop."""
    last = last_tested_year(result)
    until = "" if last == result.release - 1 else f" up to {last}"
    finding = _HEADLINES[headline_of(result)].format(grade=strength(result), until=until)
    return joined(disclaimer(result), sentence(finding))


def disclaimer(result: Record) -> str:
    """Why the verdict may not be one on the real record."""
    raised, parts = flagged(result), []
    if IMPLAUSIBLE in raised:
        parts.append("Unreliable: implausible figures.")
    elif UNREVISED in raised:
        parts.append("A what-if, not a real result.")
    if UNCONFIRMED in raised:
        parts.append(f"Unconfirmed doubt about {named_releases(raised[UNCONFIRMED])}.")
    if UNKNOWN_VERSION in raised:
        parts.append(f"Unknown version of {named_releases(raised[UNKNOWN_VERSION])}.")
    if result.own_releases:
        parts.append("Your own figures, not a stored release.")
    return joined(*parts)


def formal(result: Record) -> str:
    """The verdict of record in the chart's words, and the second watch's once it has begun."""
    # The three grades stand for the paper's three levels. Any others must be named.
    in_words = in_grades if result.design.alphas == ALPHAS else in_levels
    verdict = in_words(result.tests) if result.steps else "none yet"
    if result.untested_years:
        verdict += f"; that test ended with {result.design.last_year}"
    text = f"{'What-if' if result.own_releases else 'Formal'} verdict: {verdict}."
    if result.second is None:
        return text
    second, last = second_in_brief(result.second), result.second.last_year
    if result.second.steps[-1].year == last < result.release - 1:
        second += f"; it ended with {last}"
    return f"{text} {sentence(SECOND_WATCH)} (a newer test): {second}."


def notice_of(result: Record) -> str:
    """What every file of a what-if says of itself; nothing for a real result."""
    if result.own_releases:
        return NOTICE
    return "A what-if. It is not the verdict of record." if is_a_what_if(result) else ""
