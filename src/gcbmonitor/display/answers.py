"""Say in plain words how large the gap is, and what the newest release changed."""

from ..analysis.headline import grade, has_a_sign, second_is_louder
from ..analysis.periods import Period, period_of, since_the_baseline
from ..analysis.record import Record
from ..analysis.scores import scores_of
from ..analysis.stretch import Course, Stretch, stretch_of
from ..data.fluxes import CO2_PER_CARBON
from ..design import BASELINE_END
from ..phrases import fixed, joined, span
from .alarms import (
    kind_of_crossing,
    strictest,
    watch_name,
)

UNIT = "billion tonnes of CO₂ a year"


def stretch_to_show(result: Record) -> Stretch | None:
    """Return the years with the strongest evidence, if the verdict is more than "No clear sign"."""
    is_dated = has_a_sign(result) and result.release > BASELINE_END + 1
    return stretch_of(result.releases[result.release]) if is_dated else None


def outstanding_year(result: Record) -> Period | None:
    """Return the single year with the largest gap, if that is clear and no stretch is shown."""
    release = result.releases[result.release]
    if release.last_year <= BASELINE_END + 1 or has_a_sign(result):
        return None
    year = int(release.imbalance.loc[BASELINE_END + 1 :].idxmin())
    return single if (single := period_of(release, year, year)).is_clear else None


def when_and_how_much(result: Record) -> str:
    if stretch := stretch_to_show(result):
        return _of_a_stretch(stretch)
    if (whole := since_the_baseline(result.releases[result.release])) is None:
        return f"There are no figures yet for any year after {BASELINE_END}."
    meaning = "So it may well be zero."
    if whole.gap < 0:
        meaning = "A gap below zero means that less carbon was found than the reports explain."
    elif whole.is_clear:
        meaning = "So there may be a real gap, although the tests have no clear alarm."
    text = (
        f"For {span(whole.first_year, whole.last_year)}, the average gap is {_size(whole)}, give "
        f"or take {tonnes(whole.margin)} billion tonnes. {meaning}"
    )
    if single := outstanding_year(result):
        text += (
            f" The gap was largest in {single.first_year}, at {tonnes(single.gap)} billion tonnes, "
            "but a single year can be off through errors in the Budget."
        )
    return text


def _of_a_stretch(stretch: Stretch) -> str:
    years, later = stretch.years, stretch.later
    found = (
        f"The evidence is strongest for {span(years.first_year, years.last_year)}, when the gap "
        f"was about {_size(years)}."
    )
    if not years.is_clear:
        return (
            f"{found} That is within its margin of error, so the newest figures show no clear gap."
        )
    course = f"The gap was still there in {years.last_year}, the newest year with figures."
    if later and stretch.course is Course.ENDED:
        course = f"The gap seems to have ended after {years.last_year}."
    elif later:
        course = "It is too early to say whether the gap has ended"
        course = "The gap goes on" if stretch.course is Course.GOES_ON else course
        course += (
            f": in {span(later.first_year, later.last_year)} it averaged {tonnes(later.gap)} "
            f"billion tonnes, give or take {tonnes(later.margin)}."
        )
    start = "A gap that grows slowly shows up late, so the true start may be earlier."
    return joined(found, start, course)


def tonnes(amount: float) -> str:
    """Write an amount of carbon in GtC as billions of tonnes of CO2."""
    return fixed(CO2_PER_CARBON * amount, 1)


def share(period: Period) -> str:
    return "" if period.share is None else f"{fixed(100 * period.share, 0)}%"


def _size(period: Period) -> str:
    of_emissions = share(period) and f"({share(period)} of reported fossil emissions)"
    return joined(tonnes(period.gap), UNIT, of_emissions)


def what_is_new(result: Record) -> str:
    """Say how the newest year moved the score of the test that the verdict is about."""
    year = result.release - 1
    tested = [score for score in scores_of(result) if year in score.path]
    if not tested:
        return f"This release adds the year {year}, which no test covers."
    score = tested[-1] if second_is_louder(result) else tested[0]
    name = watch_name(result.design, score.is_second)
    *earlier, now = score.path.values()
    move = f"is {fixed(now, 1)}"
    if earlier and fixed(now, 1) != fixed(earlier[-1], 1):
        verb = "rose" if now > earlier[-1] else "fell back" if earlier[-1] > 0 else "fell"
        move = f"{verb} from {fixed(earlier[-1], 1)} to {fixed(now, 1)}"
        move += ", its highest so far" if now > max(0, *earlier) else ""
    place = "That is too low for any alarm."
    if raised := strictest(score.tests):
        kind = kind_of_crossing(score.is_second, grade(raised.alpha))
        named = f"{grade(raised.alpha)} {kind}"
        place = (
            f"That is too low for a {named} this year, but the {named} of {raised.first_crossing} "
            "stays on record."
        )
        if score.has_reached(raised.alpha, year):
            effect = "raised" if raised.first_crossing == year else "is high enough for"
            place = f"That {effect} a {named}."
    return f"With the figures for {year}, the score of {name} {move}. {place}"
