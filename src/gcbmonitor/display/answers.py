"""Say in plain words how large the gap is, and what the newest release changed."""

from ..analysis.headline import has_a_sign, second_is_louder
from ..analysis.periods import Period, since_the_baseline
from ..analysis.record import Record
from ..analysis.scores import scores_of
from ..analysis.stretch import Course, Stretch, stretch_of
from ..data.fluxes import CO2_PER_CARBON
from ..design import BASELINE_END
from ..phrases import fixed, joined, sentence, span
from .alarms import SECOND_WATCH, first_watch_name

UNIT = "billion tonnes of CO₂ a year"


def stretch_to_show(result: Record) -> Stretch | None:
    """Return the years with the strongest evidence, if the verdict is more than "No clear sign"."""
    is_dated = has_a_sign(result) and result.release > BASELINE_END + 1
    return stretch_of(result.releases[result.release]) if is_dated else None


def when_and_how_much(result: Record) -> str:
    if stretch := stretch_to_show(result):
        return _of_a_stretch(stretch)
    if (whole := since_the_baseline(result.releases[result.release])) is None:
        return f"There are no figures yet for any year after {BASELINE_END}."
    meaning = "Noise alone could give that, so it is no clear gap."
    if whole.is_clear:
        meaning = "That is more than the usual noise, although the tests have no clear alarm."
    elif whole.gap < 0:
        meaning = "A figure below zero means that less carbon was found, so it is no sign of a gap."
    return (
        f"For {span(whole.first_year, whole.last_year)}, the average gap is {_size(whole)}, give "
        f"or take {tonnes(whole.margin)} billion tonnes. {meaning}"
    )


def _of_a_stretch(stretch: Stretch) -> str:
    years, later = stretch.years, stretch.later
    found = (
        f"The evidence is strongest for {span(years.first_year, years.last_year)}, when the gap "
        f"was about {_size(years)}."
    )
    if not years.is_clear:
        return f"{found} Noise alone could give that, so the newest figures show no clear gap."
    course = f"The gap had not ended by {years.last_year}, the newest year with figures."
    if later:
        course = {
            Course.GOES_ON: "The gap is smaller now, but it goes on",
            Course.ENDED: "The gap seems to have ended",
            Course.UNCLEAR: "It is too early to say whether the gap has ended",
        }[stretch.course]
        course += (
            f": in {span(later.first_year, later.last_year)} it averaged {tonnes(later.gap)} "
            f"billion tonnes, give or take {tonnes(later.margin)}."
        )
    return joined(found, course, f"If it grew slowly, it began before {years.first_year}.")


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
    name = SECOND_WATCH if score.is_second else first_watch_name(result.design)
    *earlier, now = score.path.values()
    if not earlier:
        return f"{sentence(name)} has its first score, {fixed(now, 1)}, for the year {year}."
    verb = "rose" if now > earlier[-1] else "fell back" if earlier[-1] > 0 else "fell"
    move = f"{verb} from {fixed(earlier[-1], 1)} to {fixed(now, 1)}"
    if fixed(now, 1) == fixed(earlier[-1], 1):
        move = f"stayed at {fixed(now, 1)}"
    elif now > max(0, *earlier):
        move += ", its highest so far"
    effect = ""
    if any(test.first_crossing == year for test in score.tests):
        effect = "That gave the newest result in the table."
    elif score.is_past_a_line(year - 1) and not score.is_past_a_line(year):
        effect = "That is below all its alarm lines again, but a past alarm stays on the record."
    return joined(f"With the figures for {year}, the score of {name} {move}.", effect)
