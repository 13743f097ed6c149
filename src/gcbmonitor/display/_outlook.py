"""What each test would notice: the report's table, and its sense for the first screen."""

import pandas as pd

from ..analysis.outlook import _GROWTH, _PAPERS, _TENTH, _TWENTIETH, LEVEL, Outlook, Prospect, _Case
from ..analysis.result import Result
from ..analysis.second_watch import first_possible_alarm, registration
from ..data.release import CO2_PER_CARBON
from ._alarms import SECOND_WATCH, first_watch_name, grade, has_strong_evidence
from .phrases import _joined, _years, chance, fixed, named_releases, percent, sentence

_FRAUDS = {
    _GROWTH: "reporting flat emissions while they grow 1% a year",
    _PAPERS: "reporting cuts of 7% a year while skipping a fifth",
    _TENTH: "hiding a steady 10%",
    _TWENTIETH: "hiding a steady 5%",
}
# Below the first chance the alarms are few and partly false, and their mean time says little.
_FEW_NOTICE, _UNLIKELY, _LIKELY = 0.1, 0.4, 0.75
_SLOW = 5  # years: one round of the Paris Agreement
_LITTLE_COMFORT = "So the lack of a strong alarm is weak reassurance."


def usual_wait(prospect: Prospect) -> int | None:
    """In whole years, where enough paths notice for it to mean something."""
    if prospect.wait is None or (prospect.chance or 0) < _FEW_NOTICE:
        return None
    return round(prospect.wait)


def _named(outlook: Outlook, prospects: Outlook | _Case) -> dict[str, Prospect]:
    named = {first_watch_name(outlook.design): prospects.first, SECOND_WATCH: prospects.second}
    return {name: prospect for name, prospect in named.items() if prospect}


def _quickest(case: _Case) -> Prospect:
    """Of the tests that are about as likely to notice, the one that does so sooner."""

    def merit(prospect: Prospect) -> tuple[int, float]:
        share = prospect.chance or 0
        rank = (share >= _UNLIKELY) + (share >= _LIKELY)
        return rank, -(usual_wait(prospect) or 0) if rank else share

    return max(case.running, key=merit)  # a tie goes to the test of record


def _running(outlook: Outlook) -> list[str]:
    return [name for name, each in _named(outlook, outlook).items() if each.chance is not None]


def introduction(outlook: Outlook) -> str:
    parts = []
    for name, prospect in _named(outlook, outlook).items():
        if prospect.alarm_year:
            parts.append(
                f"{sentence(name)} raised its {percent(LEVEL)} alarm in {prospect.alarm_year}."
            )
        elif prospect.chance is None:
            parts.append(f"{sentence(name)} ended with {prospect.last_year}.")
    if outlook._cases:
        parts.append(
            f"Suppose that a fraud began in {outlook.start}, the next year to be tested. Here is "
            f"the chance of a {grade(LEVEL)} alarm, at the {percent(LEVEL)} level. The wait is the "
            f"average where an alarm comes{_whose_wait(outlook)}."
        )
    return " ".join(parts)


def _whose_wait(outlook: Outlook) -> str:
    if not _running(outlook)[1:]:
        return ""
    is_marked = any(_mark(outlook, case) for case in outlook._cases.values())
    return f", for {SECOND_WATCH}{' unless marked' if is_marked else ''}"


def _mark(outlook: Outlook, case: _Case) -> str:
    """The name of the test whose wait is shown, where that is not the second watch."""
    is_marked = case.running[1:] and _quickest(case) is case.first and usual_wait(case.first)
    return f" ({first_watch_name(outlook.design)})" if is_marked else ""


def table(outlook: Outlook) -> pd.DataFrame:
    """A row for each fraud; none if no test is still watching."""
    rows = {}
    for fraud, case in outlook._cases.items():
        wait = usual_wait(_quickest(case))
        hidden = -CO2_PER_CARBON * case.xi[:wait].sum()
        rows[sentence(_FRAUDS[fraud])] = {
            **{
                f"{sentence(name)}, by {prospect.last_year}": chance(prospect.chance)
                for name, prospect in _named(outlook, case).items()
                if prospect.chance is not None
            },
            "Usual wait": _years(wait) + _mark(outlook, case) if wait else "-",
            "CO₂ hidden by then": f"{hidden:.0f} billion tonnes" if wait else "-",
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("The fraud")


def caveats(result: Result, outlook: Outlook) -> list[str]:
    if not outlook._cases:
        return []
    simulation = (
        f"The simulation is given {named_releases(outlook._given)}, takes them as honest, and adds "
        "no trend. Other patterns of revision fit as well, so read its figures as rough."
    )
    return [_joined(_assumptions(result, outlook), _false_alarm(outlook)), simulation]


def _assumptions(result: Result, outlook: Outlook) -> str:
    with_it, without = outlook.first.chance, outlook.first_without_offset.chance
    if with_it is None or without is None:
        return ""
    text = (
        f"The figures for {first_watch_name(outlook.design)} assume that this release's offset of "
        f"{fixed(outlook.offset, sign=True)} GtC/yr stays."
    )
    if abs(with_it - without) >= 0.05:
        text += f" Without it, the {chance(with_it)} for skipped cuts would be {chance(without)}."
    if outlook.design != result.design:
        text += (
            " This report's own design cannot be simulated, so they are for AR(1) and a horizon of "
            f"{outlook.design.horizon}."
        )
    return text


def _false_alarm(outlook: Outlook) -> str:
    running = _running(outlook)
    who = "at least one of the two" if running[1:] else running[0]
    text = f"If nothing is hidden from here on, the chance that {who} raises a false alarm is "
    text += chance(outlook.false_alarm)
    if abs(outlook.false_alarm - outlook.false_alarm_without_offset) >= 0.02:
        text += f", or {chance(outlook.false_alarm_without_offset)} if the offset goes away"
    return f"{text}."


def in_plain_words(result: Result, outlook: Outlook) -> str:
    """The table's likeliest catch and its likeliest miss."""
    if raised := [name for name, each in _named(outlook, outlook).items() if each.alarm_year]:
        return _after_an_alarm(raised, outlook)
    if not outlook._cases:
        return "Not any more: no test is still watching."
    best = {fraud: _quickest(case) for fraud, case in outlook._cases.items()}
    chances = {
        fraud: max(prospect.chance or 0 for prospect in case.running)
        for fraud, case in outlook._cases.items()
    }
    easiest, hardest = max(chances, key=chances.__getitem__), min(chances, key=chances.__getitem__)
    is_missed = chances[hardest] < _UNLIKELY
    comfort = _LITTLE_COMFORT if is_missed and not has_strong_evidence(result) else ""
    if chances[easiest] < _UNLIKELY:
        return _joined(f"Probably not. Even {_FRAUDS[easiest]} would probably be missed.", comfort)
    wait = usual_wait(best[easiest]) or 1
    by_whom = " by a newer test" if best[easiest] is outlook._cases[easiest].second else ""
    caught = f"{_fate(easiest, chances[easiest])}{by_whom} in about {_years(wait)}"
    fossil = result.releases[result.release].fluxes["fossil"].iloc[-1]
    gap = -outlook._cases[easiest].xi[wait - 1]
    if easiest in (_GROWTH, _PAPERS) and gap < fossil:
        caught += f", at a {gap / fossil:.0%} gap"
    opening = "Only large cheating" if is_missed else "Large cheating, yes"
    if chances[easiest] < _LIKELY:
        opening = "Large cheating, perhaps"
    opening += ", and slowly." if wait > _SLOW else "."
    return _joined(opening, f"{caught}.", f"{_fate(hardest, chances[hardest])}.", comfort)


def _fate(fraud: str, share: float) -> str:
    if share < _UNLIKELY:
        return f"{sentence(_FRAUDS[fraud])} would probably be missed"
    verb = "would probably be caught" if share >= _LIKELY else "might be caught"
    return f"{sentence(_FRAUDS[fraud])} {verb}"


def _after_an_alarm(raised: list[str], outlook: Outlook) -> str:
    who = "Both tests have" if raised[1:] else f"{sentence(raised[0])} has"
    text = f"{who} already raised a {grade(LEVEL)} alarm."
    if outlook.second is None or outlook.start <= registration().rule.first_year:
        return text
    # Properties of the registered design, whatever the record: the manual has its power.
    if outlook.start <= first_possible_alarm(LEVEL):
        return f"{text} {sentence(SECOND_WATCH)} is too new to have raised one."
    if SECOND_WATCH not in raised:
        weakness = "it is slow, and weak against a sudden step"
        return f"{text} {sentence(SECOND_WATCH)} has not, but {weakness}."
    subject = "It" if raised == [SECOND_WATCH] else sentence(SECOND_WATCH)
    return f"{text} {subject} tends to miss small cheating, such as {_FRAUDS[_TWENTIETH]}."
