"""An analyst's first questions, answered in a few plain words. The detail is elsewhere."""

from collections.abc import Sequence

from ..analysis import findings
from ..analysis.headline import (
    MODERATE,
    STRONG,
    WEAK,
    Caveat,
    alarm_year,
    gravest_caveat,
    has_strong_alarm,
    last_tested_year,
    louder_watch,
    strength,
    unchecked_slips,
)
from ..analysis.outlook import LEVEL, Outlook
from ..analysis.periods import Period, newest_years, periods_of
from ..analysis.record import Record
from ..analysis.second_watch import SecondWatch, first_possible_alarm
from ..data.fluxes import CO2_PER_CARBON
from ..design import BASELINE_END
from ..display.alarms import EARLY_WARNING, SECOND_WATCH
from ..display.amounts import NEXT_TO_NOTHING, share_text
from ..display.verdict import honest_cuts
from ..maths.assumptions import MEAN
from ..phrases import fixed, joined, listed, span
from .prospects import in_plain_words

_OPENINGS = {STRONG: "Yes", MODERATE: "A moderate one", WEAK: "Only a weak one"}
_OFFSET = "a constant error (an offset), which can hide under-reporting"
# Implausible figures and a what-if are not among these, since the lead says so.
_CAUTIONS = {
    Caveat.SLIP: "check {named} for a typing slip",
    Caveat.VERSIONS_DIFFER: "two versions of one edition give different verdicts",
    Caveat.OFFSET_MAY_CAUSE: "a constant error in the budget may have caused the alarm",
    Caveat.FALLING_TREND: "the budget may have been drifting this way for decades",
    Caveat.CARBONATION_GUESSED: "cement's uptake of carbon may count twice",
    Caveat.ALARM_IS_PRELIMINARY: "the alarm rests on preliminary figures",
    Caveat.REVISED_AWAY: "the figures have since been revised, and no longer give this alarm",
    Caveat.OTHER_FLUXES: "land or ocean taking up less carbon than estimated gives the same alarm",
    Caveat.STOPPED: f"{SECOND_WATCH} has stopped",
    Caveat.LOST_VERSION: f"figures that {SECOND_WATCH} needs are lost",
    Caveat.UNTESTED_YEARS: "no test covers the years after {last}",
    Caveat.OFFSET_MAY_HIDE: f"the budget has {_OFFSET}",
    Caveat.NO_CARBONATION: "cement's uptake of carbon is missing",
    Caveat.PRELIMINARY: "the figures published in {named} are preliminary",
    Caveat.PAST_OFFSET: f"the budget once had {_OFFSET}",
    Caveat.FRAGILE: "the model's fit is fragile",
    Caveat.FAILED_CHECK: "this edition fails a statistical check",
}


def answers(result: Record, outlook: Outlook) -> dict[str, str]:
    """Under a strong alarm, the periods take the place of the long average and of the outlook."""
    sign = {"Is there a sign?": _sign(result)}
    country = {"Which country?": "None can be named: this is a world total."}
    release = result.releases[result.release]
    if has_strong_alarm(result) and (periods := periods_of(release)):
        largest = max(periods, key=lambda period: period.gap)
        return {
            **sign,
            "When, and how much?": _largest(largest, periods),
            "Does it go on?": _whether_it_goes_on(periods[-1], newest_years(release), largest),
            **country,
        }
    said = sign | country | {"How much could be hidden?": _amount(result)}
    if has_strong_alarm(result):
        return said
    return said | {"Would we notice?": in_plain_words(result, outlook)}


def _sign(result: Record) -> str:
    watch, year = louder_watch(result), alarm_year(result)
    if year is None:
        if result.steps:
            return f"No. The test has not found clearly {_more_carbon(watch)}."
        return f"Not yet known. The first year to be tested is {result.design.baseline_end + 1}."
    opening = _OPENINGS[strength(watch)]
    if watch is not result:
        opening = f"Only an {EARLY_WARNING}" if _is_tentative(watch) else f"Yes, in {SECOND_WATCH}"
    figures = "the figures" if result.own_releases else "figures as first published"
    cause = "That is no proof: it could be data errors."
    return joined(
        f"{opening}. By {year}, {figures} showed {_more_carbon(watch)}.",
        "That could be chance." if _is_tentative(watch) else cause,
        honest_cuts(result),
        _too_soon(result),
    )


def _too_soon(result: Record) -> str:
    """So that the second watch's silence is not taken for dissent."""
    is_early = result.second and result.second.steps[-1].year < first_possible_alarm(LEVEL)
    return f"It is too soon for {SECOND_WATCH}." if is_early and strength(result) == STRONG else ""


def _largest(period: Period, periods: Sequence[Period]) -> str:
    """It was picked, so it has no margin, and tends to be too high."""
    years = span(period.first_year, period.last_year)
    if not any(each.is_clear for each in periods):
        return f"No five-year period has a clear gap. The largest, in {years}, is {_gap(period)}."
    opening = "By five-year periods, the gap was largest in" if periods[1:] else "The gap was in"
    return f"{opening} {years}: about {_gap(period)}, on top of any before {BASELINE_END + 1}."


def _whether_it_goes_on(latest: Period, newest: Period, largest: Period) -> str:
    """`newest` are the last two years, which are named where they add to the latest period."""
    opening = "Not yet known"
    if newest.is_clear or (latest.is_clear and newest.gap >= latest.gap / 2):
        opening = "It seems so"
    elif newest.gap < largest.gap / 2 and any(
        e.gap + e.margin < largest.gap for e in (latest, newest)
    ):
        opening = "It has shrunk, and may be over"
    named = [] if latest == largest else [latest]
    if newest != latest and (not named or newest.is_clear != latest.is_clear):
        named.append(newest)
    if not named:
        return f"{opening}: that period is the latest."
    gaps = listed(
        f"{fixed(CO2_PER_CARBON * each.gap, 1)} in {span(each.first_year, each.last_year)} "
        f"(give or take {fixed(CO2_PER_CARBON * each.margin, 1)})"
        for each in named
    )
    return f"{opening}. In billions of tonnes a year, the gap was {gaps}."


def _gap(period: Period) -> str:
    share = (
        ""
        if period.share is None
        else f" ({fixed(100 * period.share, 0)}% of reported fossil emissions)"
    )
    return f"{_tonnes(period.gap)}{share}"


def _more_carbon(watch: Record | SecondWatch) -> str:
    """A test that removes the offset finds a change, which need not be an excess."""
    is_absolute = isinstance(watch, Record) and MEAN not in findings.not_needed(watch)
    than = "reported emissions explain" if is_absolute else "usual for the reported emissions"
    return f"more carbon in the air, ocean and land than {than}"


def _is_tentative(watch: Record | SecondWatch) -> bool:
    """Whether it has only a weak alarm, or only an early warning."""
    return strength(watch) == WEAK if isinstance(watch, Record) else strength(watch) != STRONG


def _amount(result: Record) -> str:
    found = result.shortfall
    if found is None:
        return "Not yet known."
    years = span(found.first_year, found.last_year)
    scope = "That is on top of anything hidden earlier, if other errors are unchanged."
    if found.last_year < result.release - 1:
        scope = "That leaves out later years and earlier gaps, and assumes unchanged errors."
    if found.upper <= 0:
        return f"Probably nothing, on average over {years}. {scope}"
    best, most = _tonnes(found.estimate), _tonnes(found.upper)
    if found.estimate < NEXT_TO_NOTHING:
        best = "nothing"
    elif found.fossil > found.upper:  # a share says little once reported emissions are near zero
        best = f"{share_text(found, found.estimate)} of fossil emissions ({best})"
        most = share_text(found, found.upper)
    if found.estimate >= NEXT_TO_NOTHING and not found.is_clear:
        best += ", which cannot be told from zero"
    return f"Best estimate for {years}: {best}. Probably at most {most} on average. {scope}"


def _tonnes(amount: float) -> str:
    return f"{fixed(CO2_PER_CARBON * amount, 1)} billion tonnes of CO₂ a year"


def caution(result: Record) -> str:
    """The thing most likely to overturn the headline. The warnings in full come later."""
    doubt, named = gravest_caveat(result), ""
    if doubt is None:
        return ""
    if doubt is Caveat.SLIP:
        slips = unchecked_slips(result)
        named = listed(each.subject for each in slips if each.release is slips[-1].release)
    if doubt is Caveat.PRELIMINARY:
        named = listed(findings.flagged(result)[findings.PRELIMINARY])
    return f"Caution: {_CAUTIONS[doubt].format(named=named, last=last_tested_year(result))}."
