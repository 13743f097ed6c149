"""What each test would notice: the report's table, and its sense for the first screen."""

import pandas as pd

from ..analysis.headline import grade, has_strong_evidence
from ..analysis.outlook import GROWTH, LEVEL, PAPERS, TENTH, TWENTIETH, Case, Outlook, Prospect
from ..analysis.record import Record
from ..analysis.second_watch import first_possible_alarm, registration
from ..data.fluxes import CO2_PER_CARBON
from ..display.alarms import SECOND_WATCH, first_watch_name
from ..phrases import chance, fixed, in_years, joined, named_releases, percent, sentence, span
from ..worlds.observed import MEAN_TREND
from .false_alarms import Assumed

_FRAUDS = {
    GROWTH: "reporting flat emissions while they grow 1% a year",
    PAPERS: "reporting cuts of 7% a year while skipping a fifth",
    TENTH: "hiding a steady 10%",
    TWENTIETH: "hiding a steady 5%",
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


def _named(outlook: Outlook, prospects: Outlook | Case) -> dict[str, Prospect]:
    named = {first_watch_name(outlook.design): prospects.first, SECOND_WATCH: prospects.second}
    return {name: prospect for name, prospect in named.items() if prospect}


def _quickest(case: Case) -> Prospect:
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
    if outlook.cases:
        parts.append(
            f"Suppose that a fraud began in {outlook.start}, the next year to be tested. Here is "
            f"the chance of a {grade(LEVEL)} alarm, at the {percent(LEVEL)} level. The wait is one "
            "test's average, where its alarm comes."
        )
    return " ".join(parts)


def table(outlook: Outlook) -> pd.DataFrame:
    """A row for each fraud; none if no test is still watching."""
    rows = {}
    for fraud, case in outlook.cases.items():
        best = _quickest(case)
        wait = usual_wait(best)
        [whose] = (name for name, each in _named(outlook, case).items() if each is best)
        hidden = -CO2_PER_CARBON * case.xi[:wait].sum()
        rows[sentence(_FRAUDS[fraud])] = {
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
        "These are rough figures, from one simulated world. It takes "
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


def false_alarm_table(chances: pd.DataFrame, outlook: Outlook) -> pd.DataFrame:
    """The range over the worlds, and then each world's figure."""
    design, offset = outlook.design, fixed(outlook.offset, sign=True)
    years = span(design.baseline_end + 1, design.last_year or 0)
    whole = sentence(f"{first_watch_name(design)}, over {years}")
    ahead = sentence(f"{' or '.join(_running(outlook))}, from {outlook.start} on")
    rule = registration().rule
    second = sentence(f"{SECOND_WATCH}, over {span(rule.first_year, rule.last_year)}")
    drift = f"the imbalance drifts by {MEAN_TREND} GtC/yr a decade"
    labels = {
        Assumed.NO_TREND: (whole, "offsets and trends average zero"),
        Assumed.FALLING_TREND: (whole, drift),
        Assumed.SECOND_NO_TREND: (second, "trends average zero"),
        Assumed.SECOND_FALLING_TREND: (second, drift),
        Assumed.OFFSET_STAYS: (ahead, f"this release's offset ({offset} GtC/yr) stays"),
        Assumed.OFFSET_GOES: (ahead, "there is no offset from now on"),
    }
    return pd.DataFrame(
        {
            **dict(zip(["Test and years", "Assuming that"], labels[assumed], strict=True)),
            "Chance": " to ".join(dict.fromkeys(map(chance, (worlds.min(), worlds.max())))),
            **worlds,
        }
        for assumed, worlds in chances.iterrows()
    )


def in_plain_words(result: Record, outlook: Outlook) -> str:
    """The table's likeliest catch and its likeliest miss."""
    if raised := [name for name, each in _named(outlook, outlook).items() if each.alarm_year]:
        return _after_an_alarm(result, raised)
    if not outlook.cases:
        return "Not any more: no test is still watching."
    best = {fraud: _quickest(case) for fraud, case in outlook.cases.items()}
    chances = {
        fraud: max(prospect.chance or 0 for prospect in case.running)
        for fraud, case in outlook.cases.items()
    }
    easiest, hardest = max(chances, key=chances.__getitem__), min(chances, key=chances.__getitem__)
    is_missed = chances[hardest] < _UNLIKELY
    comfort = _LITTLE_COMFORT if is_missed and not has_strong_evidence(result) else ""
    if chances[easiest] < _UNLIKELY:
        return joined(f"Probably not. Even {_FRAUDS[easiest]} would probably be missed.", comfort)
    wait = usual_wait(best[easiest]) or 1
    by_whom = " by a newer test" if best[easiest] is outlook.cases[easiest].second else ""
    caught = f"{_fate(easiest, chances[easiest])}{by_whom} in about {in_years(wait)}"
    fossil = result.releases[result.release].fluxes["fossil"].iloc[-1]
    gap = -outlook.cases[easiest].xi[wait - 1]
    if easiest in (GROWTH, PAPERS) and gap < fossil:
        caught += f", at a {gap / fossil:.0%} gap"
    opening = "Only large cheating" if is_missed else "Large cheating, yes"
    if chances[easiest] < _LIKELY:
        opening = "Large cheating, perhaps"
    opening += ", and slowly." if wait > _SLOW else "."
    return joined(opening, f"{caught}.", f"{_fate(hardest, chances[hardest])}.", comfort)


def _fate(fraud: str, share: float) -> str:
    if share < _UNLIKELY:
        return f"{sentence(_FRAUDS[fraud])} would probably be missed"
    verb = "would probably be caught" if share >= _LIKELY else "might be caught"
    return f"{sentence(_FRAUDS[fraud])} {verb}"


def _after_an_alarm(result: Record, raised: list[str]) -> str:
    if raised[1:]:
        return f"Both tests have already raised a {grade(LEVEL)} alarm."
    text = f"{sentence(raised[0])} has already raised a {grade(LEVEL)} alarm."
    if not result.second or result.second.tests[0].rejected:
        return text
    if result.second.steps[-1].year < first_possible_alarm(LEVEL):
        return f"{text} It is too soon for {SECOND_WATCH} to raise one."
    return f"{text} {sentence(SECOND_WATCH)} has not, but it is slow by design."
