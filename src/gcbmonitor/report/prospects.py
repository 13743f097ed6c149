"""What each test would notice: the report's table, and its sense for the first screen."""

import math
from enum import IntEnum

import pandas as pd

from ..analysis.headline import grade
from ..analysis.outlook import GROWTH, LEVEL, PAPERS, TENTH, TWENTIETH, Case, Outlook, Prospect
from ..analysis.record import Record
from ..data.fluxes import CO2_PER_CARBON
from ..display.alarms import SECOND_WATCH, first_watch_name
from ..phrases import chance, fixed, in_years, joined, named_releases, percent, sentence

_FRAUDS = {
    GROWTH: "reporting flat emissions while they grow 1% a year",
    PAPERS: "reporting cuts of 7% a year while skipping a fifth",
    TENTH: "hiding a steady 10%",
    TWENTIETH: "hiding a steady 5%",
}
_NOTHING_HIDDEN = "Nothing hidden"
_UNLIKELY, _EVEN, _LIKELY = 0.4, 0.5, 0.75
# How far above the chance with nothing hidden an alarm must be, to say something or much.
_TELLING, _DECISIVE = 0.25, 0.5
_SLOW = 5  # years: one round of the Paris Agreement
_LITTLE_COMFORT = "So the lack of a strong alarm is weak reassurance."


def usual_wait(prospect: Prospect) -> int | None:
    """In whole years, where an alarm is at least as likely as not."""
    if prospect.wait is None or (prospect.chance or 0) < _EVEN:
        return None
    return round(prospect.wait)


def _named(outlook: Outlook, prospects: Outlook | Case) -> dict[str, Prospect]:
    named = {first_watch_name(outlook.design): prospects.first, SECOND_WATCH: prospects.second}
    return {name: prospect for name, prospect in named.items() if prospect}


def running(outlook: Outlook) -> list[str]:
    return [name for name, each in _named(outlook, outlook).items() if each.chance is not None]


class _Fate(IntEnum):
    MISSED, LIKE_CHANCE, PERHAPS_CAUGHT, CAUGHT = range(4)


_FATES = {
    _Fate.MISSED: "would probably be missed",
    _Fate.LIKE_CHANCE: "could not be told from chance",
    _Fate.PERHAPS_CAUGHT: "might be caught",
    _Fate.CAUGHT: "would probably be caught",
}


def _fate(share: float, with_nothing_hidden: float) -> _Fate:
    if share < _UNLIKELY:
        return _Fate.MISSED
    if share - with_nothing_hidden < _TELLING:
        return _Fate.LIKE_CHANCE
    is_caught = share >= _LIKELY and share - with_nothing_hidden >= _DECISIVE
    return _Fate.CAUGHT if is_caught else _Fate.PERHAPS_CAUGHT


def _best(case: Case, outlook: Outlook) -> tuple[_Fate, Prospect]:
    """Of the tests that do about as well against a fraud, the one that notices sooner."""
    honest = outlook.nothing_hidden.running if outlook.nothing_hidden else []
    pairs = zip(case.running, honest, strict=True)
    fates = [(_fate(each.chance or 0, without.chance or 0), each) for each, without in pairs]

    def merit(pair: tuple[_Fate, Prospect]) -> tuple[int, float]:
        wait = usual_wait(pair[1])
        return pair[0], -wait if wait else -math.inf

    return max(fates, key=merit)  # a tie goes to the test of record


def introduction(outlook: Outlook) -> str:
    parts = []
    for name, prospect in _named(outlook, outlook).items():
        if prospect.alarm_year:
            parts.append(
                f"{sentence(name)} raised its {percent(LEVEL)} alarm in {prospect.alarm_year}."
            )
        elif prospect.chance is None:
            parts.append(f"{sentence(name)} ended with {prospect.last_year}.")
    if outlook.cases:
        parts.append(
            f"Suppose that a fraud began in {outlook.start}, the next year to be tested. Here is "
            f"the chance of a {grade(LEVEL)} alarm, and the average wait where one is likely."
        )
    return " ".join(parts)


def table(outlook: Outlook) -> pd.DataFrame:
    """A row for each fraud, after one for no fraud; none if no test is still watching."""
    cases = {sentence(_FRAUDS[fraud]): case for fraud, case in outlook.cases.items()}
    if outlook.nothing_hidden:
        cases = {_NOTHING_HIDDEN: outlook.nothing_hidden} | cases
    rows = {}
    for label, case in cases.items():
        fate, best = _best(case, outlook)
        wait = usual_wait(best) if fate > _Fate.LIKE_CHANCE else None
        [whose] = (name for name, each in _named(outlook, case).items() if each is best)
        hidden = -CO2_PER_CARBON * case.xi[:wait].sum()
        rows[label] = {
            **{
                f"{sentence(name)}, by {prospect.last_year}": chance(prospect.chance)
                for name, prospect in _named(outlook, case).items()
                if prospect.chance is not None
            },
            "Usual wait": in_years(wait) if wait else "-",
            "CO₂ hidden by then": f"{hidden:.0f} billion tonnes" if wait else "-",
            "Whose wait": whose if wait else "-",
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("The fraud")


def caveats(result: Record, outlook: Outlook) -> list[str]:
    if not outlook.cases:
        return []
    text = (
        "These are rough figures, from the fitted world. It takes "
        f"{named_releases(outlook.given)} as honest, and keeps this release's offset of "
        f"{fixed(outlook.offset, sign=True)} GtC/yr."
    )
    if (without := outlook.first_without_offset.chance) is not None:
        name = first_watch_name(outlook.design)
        text += (
            f" With no offset, {name} catches the skipped cuts with a chance of {chance(without)}."
        )
    return [joined(text, stand_in(result, outlook))]


def stand_in(result: Record, outlook: Outlook) -> str:
    if outlook.design == result.design:
        return ""
    return (
        "This report's own design cannot be simulated, so the figures are for AR(1) and a horizon "
        f"of {outlook.design.horizon}."
    )


def in_plain_words(result: Record, outlook: Outlook) -> str:
    """The table's likeliest catch and its likeliest miss."""
    if raised := [name for name, each in _named(outlook, outlook).items() if each.alarm_year]:
        return f"{sentence(raised[0])} has already raised a {grade(LEVEL)} alarm."
    if not outlook.cases:
        return "Not any more: no test is still watching."
    best = {fraud: _best(case, outlook) for fraud, case in outlook.cases.items()}
    merit = {
        fraud: (best[fraud][0], max(each.chance or 0 for each in case.running))
        for fraud, case in outlook.cases.items()
    }
    easiest, hardest = max(merit, key=merit.__getitem__), min(merit, key=merit.__getitem__)
    (fate, prospect), worst = best[easiest], best[hardest][0]
    closing = _LITTLE_COMFORT if worst <= _Fate.LIKE_CHANCE else ""
    if outlook.false_alarm >= _UNLIKELY:
        closing = f"Even with nothing hidden, an alarm has a {chance(outlook.false_alarm)} chance."
    if fate <= _Fate.LIKE_CHANCE:
        return joined(f"Probably not. Even {_FRAUDS[easiest]} {_FATES[fate]}.", closing)

    caught, wait = f"{sentence(_FRAUDS[easiest])} {_FATES[fate]}", usual_wait(prospect)
    caught += " by a newer test" if prospect is outlook.cases[easiest].second else ""
    if wait:
        caught += f" in about {in_years(wait)}"
        fossil = result.releases[result.release].fluxes["fossil"].iloc[-1]
        gap = -outlook.cases[easiest].xi[wait - 1]
        if easiest == GROWTH and gap < fossil:  # the only one whose reports stay as they are
            caught += f", at a {gap / fossil:.0%} gap"
    opening = "Only large cheating" if worst <= _Fate.LIKE_CHANCE else "Large cheating, yes"
    if fate is not _Fate.CAUGHT:
        opening = "Large cheating, perhaps"
    opening += ", and slowly." if wait and wait > _SLOW else "."
    return joined(opening, f"{caught}.", f"{sentence(_FRAUDS[hardest])} {_FATES[worst]}.", closing)
