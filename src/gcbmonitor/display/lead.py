"""Word the verdict that every page and command leads with, and each test's result beneath it."""

import pandas as pd

from ..analysis.findings import UNCONFIRMED, UNKNOWN_VERSION, flagged, is_a_what_if
from ..analysis.headline import Headline, headline_of, last_tested_year, strength
from ..analysis.record import Record
from ..data.doubts import IMPLAUSIBLE, UNREVISED
from ..data.given import NOTICE
from ..maths.options import ALPHAS
from ..phrases import joined, named_releases, sentence, span
from .alarms import (
    EARLY_WARNING,
    SECOND_WATCH,
    first_watch_name,
    in_grades,
    in_levels,
    second_in_brief,
)

_HEADLINES = {
    Headline.ALARM_IN_BOTH: "strong alarm in both tests: emissions may have been under-reported",
    Headline.ALARM_IN_SECOND: "strong alarm in one of two tests: emissions may have been "
    "under-reported",
    Headline.ALARM: "{grade} alarm: emissions may have been under-reported",
    Headline.EARLY_WARNING: (
        f"{EARLY_WARNING} in one of two tests, but no firm sign of under-reporting"
    ),
    Headline.TOO_EARLY: "too early to say: no year has been tested yet",
    Headline.NO_CLEAR_SIGN: "no clear sign of under-reporting{until}",
    Headline.NO_SIGN: "no sign of under-reporting{until}",
}


def lead(result: Record) -> str:
    """Return the verdict as one plain sentence, with no full stop."""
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


def results_by_test(result: Record) -> dict[str, str]:
    """Return the result of the paper's test, and of the second watch once it was registered."""
    # The three grades stand for the paper's three levels. Any others must be named.
    in_words = in_grades if result.design.alphas == ALPHAS else in_levels
    found = {
        first_watch_name(result.design): in_words(result.tests)
        if result.steps
        else "no year tested yet"
    }
    if watch := result.second_state:
        stopped = "; it has stopped, since a release is missing or damaged" if watch.fault else ""
        found[SECOND_WATCH] = second_in_brief(watch) + stopped
    return {sentence(name): sentence(words) for name, words in found.items()}


def table_of_tests(result: Record) -> pd.DataFrame:
    """Return a row for each test: whose it is, the years that it covers, and its result."""
    design, watch = result.design, result.second_state
    first, is_papers = design.baseline_end + 1, "paper" in first_watch_name(design)
    about = [
        (
            "Mikkel Bennedsen's, from a 2021 research paper" if is_papers else "This report's own",
            span(first, design.last_year) if design.last_year else f"{first} onward",
        ),
        (
            "This project's, added in 2026 as a back-up",
            span(watch.first_year, watch.last_year) if watch else "",
        ),
    ]
    rows = zip(results_by_test(result).items(), about, strict=False)
    columns = ["Test", "Whose it is", "Planned years", "Result"]
    return pd.DataFrame([(name, *each, found) for (name, found), each in rows], columns=columns)


def each_test(result: Record) -> str:
    """Return the same results as sentences, for where a table does not fit."""
    return " ".join(
        f"{name}: {found[0].lower()}{found[1:]}." for name, found in results_by_test(result).items()
    )


def notice_of(result: Record) -> str:
    """What every file of a what-if says of itself; nothing for a real result."""
    if result.own_releases:
        return NOTICE
    return "A what-if. It is not the verdict of record." if is_a_what_if(result) else ""
