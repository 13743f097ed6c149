"""An analyst's first questions, answered in a few plain words. The detail is elsewhere."""

from ..analysis import findings
from ..analysis.examination import Swaps
from ..analysis.headline import (
    MODERATE,
    STRONG,
    WEAK,
    Caveat,
    gravest_caveat,
    has_strong_evidence,
    last_tested_year,
    second_is_louder,
    strength,
    unchecked_slips,
)
from ..analysis.outlook import Outlook
from ..analysis.record import Record
from ..analysis.second_watch import SecondWatch
from ..analysis.shortfall import newest_gap
from ..data.fluxes import CO2_PER_CARBON
from ..display.alarms import EARLY_WARNING, SECOND_WATCH, strictest
from ..display.amounts import NEXT_TO_NOTHING, share_text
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


def answers(result: Record, examination: Swaps | None, outlook: Outlook) -> dict[str, str]:
    return {
        "Is there a sign?": _sign(result),
        "Which country?": "None can be named: this is one total for the world.",
        "How much could be hidden?": joined(_amount(result), _newest_year(result)),
        "Would we notice?": in_plain_words(result, outlook),
    }


def _sign(result: Record) -> str:
    watch = result.second if result.second and second_is_louder(result) else result
    alarm = strictest(watch.tests)
    if alarm is None or alarm.first_crossing is None:
        if result.steps:
            return f"No. The test has not found clearly {_more_carbon(watch)}."
        return f"Not yet known. The first year to be tested is {result.design.baseline_end + 1}."
    year, opening = alarm.first_crossing, _OPENINGS[strength(watch)]
    if watch is not result:
        opening = f"Only an {EARLY_WARNING}" if _is_tentative(watch) else f"Yes, in {SECOND_WATCH}"
    figures = "the figures" if result.own_releases else "figures as first published"
    return f"{opening}. By {year}, {figures} showed {_more_carbon(watch)}. {_other_causes(watch)}"


def _more_carbon(watch: Record | SecondWatch) -> str:
    """A test that removes the offset finds a change, which need not be an excess."""
    is_absolute = isinstance(watch, Record) and MEAN not in findings.not_needed(watch)
    than = "reported emissions explain" if is_absolute else "usual for the reported emissions"
    return f"more carbon in the air, ocean and land than {than}"


def _is_tentative(watch: Record | SecondWatch) -> bool:
    """Whether it has only a weak alarm, or only an early warning."""
    return strength(watch) == WEAK if isinstance(watch, Record) else strength(watch) != STRONG


def _other_causes(watch: Record | SecondWatch) -> str:
    cause = "That is no proof: it could be data errors."
    if _is_tentative(watch):
        cause = "That could be chance."
    if findings.came_with_cuts(watch):
        return f"{cause} If past emissions were overstated, honest cuts can look like this."
    return cause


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


def _newest_year(result: Record) -> str:
    """One year is noisy, so it takes a strong alarm to bring it to the first screen."""
    if not has_strong_evidence(result):
        return ""
    gap = newest_gap(result.releases[result.release], result.design)
    margin = gap.upper - gap.estimate
    amount = f"{_tonnes(gap.estimate)}, give or take {fixed(CO2_PER_CARBON * margin, 1)}"
    if gap.fossil > abs(gap.upper):
        share, points = (fixed(100 * each / gap.fossil, 0) for each in (gap.estimate, margin))
        amount = f"{share}%, give or take {points} points"
    return f"In {gap.last_year} alone the gap was {amount}."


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
