"""Say what the tests would notice: in words for everyone, and in figures for specialists."""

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
    GROWTH: "reported emissions stay flat, while real emissions grow by 1% a year",
    PAPERS: "reported emissions fall by 7% a year, but a fifth of that cut is not real",
    TENTH: "10% of fossil emissions go unreported every year",
    TWENTIETH: "5% of fossil emissions go unreported every year",
}
_NOTHING_HIDDEN = "Nothing hidden"
_UNLIKELY, _EVEN, _LIKELY = 0.4, 0.5, 0.75
# How far above the chance with nothing hidden an alarm must be, to say something or much.
_TELLING, _DECISIVE = 0.25, 0.5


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
    _Fate.MISSED: "Probably not (under 40%)",
    _Fate.LIKE_CHANCE: "An alarm is little more likely than with honest reports",
    _Fate.PERHAPS_CAUGHT: "Perhaps",
    _Fate.CAUGHT: "Probably (75% or more)",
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
        "These are rough figures, from simulations of the fitted world. They take "
        f"{named_releases(outlook.given)} as honest, and assume that later releases have, on "
        f"average, this release's offset of {fixed(outlook.offset, sign=True)} GtC/yr."
    )
    if (without := outlook.first_without_offset.chance) is not None:
        name = first_watch_name(outlook.design)
        text += (
            f" With no offset, {name} would catch the cuts that are not real with a chance of "
            f"{chance(without)}."
        )
    return [joined(text, stand_in(result, outlook))]


def stand_in(result: Record, outlook: Outlook) -> str:
    if outlook.design == result.design:
        return ""
    return (
        "This report's own design cannot be simulated, so the figures are for AR(1) and a horizon "
        f"of {outlook.design.horizon}."
    )


def in_plain_words(outlook: Outlook) -> tuple[str, pd.DataFrame]:
    """Return the answer to "Would we notice?", and a row for each way of under-reporting."""
    if not outlook.cases:
        return "No. The tests have reached their last year.", pd.DataFrame()
    fates = [_best(case, outlook)[0] for case in outlook.cases.values()]
    rows = pd.DataFrame(
        {
            "Would a strong alarm come?": [_FATES[fate] for fate in fates],
            "If so, after about": table(outlook)["Usual wait"].drop(_NOTHING_HIDDEN),
        }
    )
    last = max(each.last_year for each in (outlook.first, outlook.second) if each)
    answer = "Only if the under-reporting is large, and not at once."
    if max(fates) <= _Fate.LIKE_CHANCE:
        answer = "Probably not."
    elif min(fates) is _Fate.CAUGHT:
        answer = "Probably, but not at once."
    if min(fates) <= _Fate.LIKE_CHANCE:
        answer += " So the lack of a strong alarm does not show that the reports are right."
    text = (
        f"{answer} We ran the tests on computer-made figures for four kinds of under-reporting, "
        f"each beginning in {outlook.start}. The table says whether a strong alarm would come by "
        f"{last}, when the testing ends."
    )
    return text, rows.rename_axis("Suppose that")


def what_is_missed(outlook: Outlook) -> str:
    """Name the larger of the two steady frauds that would probably be missed, if either would."""
    for fraud, share in ((TENTH, "10%"), (TWENTIETH, "5%")):
        if fraud in outlook.cases and _best(outlook.cases[fraud], outlook)[0] is _Fate.MISSED:
            return f"would probably miss under-reporting of {share} of fossil emissions"
    return "can miss a small gap"
