"""An analyst's first questions, answered in a few plain words. The detail is elsewhere."""

from ..analysis import findings
from ..analysis._own_figures import own_releases
from ..analysis.examination import Examination
from ..analysis.firmness import _hangs_on_a_version
from ..analysis.outlook import Outlook
from ..analysis.result import Result
from ..analysis.second_watch import SecondWatch
from ..data._slips import slips_in
from ..data.release import CO2_PER_CARBON, FLUX_NAMES
from ..models.assumptions import ASSUMPTIONS, MEAN, TREND
from ._alarms import EARLY_WARNING, MODERATE, SECOND_WATCH, STRONG, WEAK, strictest
from ._outlook import in_plain_words
from .lead import second_is_louder, strength
from .phrases import _joined, fixed, listed, span
from .sensitivity import _same_and_different
from .verdict import _NEXT_TO_NOTHING, _share

_OPENINGS = {STRONG: "Yes", MODERATE: "A moderate one", WEAK: "Only a weak one"}
# Implausible figures and a what-if are not among these, since the lead says so.
_CAUTIONS = {
    findings._LOST_VERSION: "figures that the second watch needs are lost",
    findings.FRAGILE: "the model's fit is fragile",
    findings.NO_CARBONATION: "cement's uptake of carbon is missing",
    findings.CARBONATION_GUESSED: "cement's uptake of carbon may count twice",
}
_MAY_HAVE_CAUSED = "a constant error in the budget may have caused the alarm"


def answers(result: Result, examination: Examination | None, outlook: Outlook) -> dict[str, str]:
    return {
        "Is there a sign?": _sign(result, examination),
        "Which country?": "None can be named: this is one total for the world.",
        "How much could be hidden?": _amount(result),
        "Would we notice?": in_plain_words(result, outlook),
    }


def _sign(result: Result, examination: Examination | None) -> str:
    watch = result._second if result._second and second_is_louder(result) else result
    alarm = strictest(watch.tests)
    if alarm is None or alarm.first_crossing is None:
        if result.steps:
            return f"No. The test has not found clearly {_more_carbon(watch)}."
        return f"Not yet known. The first year to be tested is {result.design.baseline_end + 1}."
    year, opening = alarm.first_crossing, _OPENINGS[strength(watch)]
    if watch is not result:
        opening = f"Only an {EARLY_WARNING}" if _is_tentative(watch) else f"Yes, in {SECOND_WATCH}"
    is_examined = watch is result and examination and examination.examined_release > year
    figures = "Your figures" if own_releases(result) else "As first published, figures"
    return _joined(
        f"{opening}. {figures} up to {year} showed {_more_carbon(watch)}.",
        _other_causes(watch, examination if is_examined else None),
    )


def _more_carbon(watch: Result | SecondWatch) -> str:
    """A test that removes the offset finds a change, which need not be an excess."""
    is_absolute = isinstance(watch, Result) and MEAN not in findings.not_needed(watch)
    than = "reported emissions explain" if is_absolute else "usual for the reported emissions"
    return f"more carbon in the air, ocean and land than {than}"


def _is_tentative(watch: Result | SecondWatch) -> bool:
    """Whether it has only a weak alarm, or only an early warning."""
    return strength(watch) == WEAK if isinstance(watch, Result) else strength(watch) != STRONG


def _other_causes(watch: Result | SecondWatch, examination: Examination | None) -> str:
    is_weak = _is_tentative(watch)
    cause = "That could be chance" if is_weak else "That is no proof: it could be data errors"
    if findings._follows_cuts(watch):
        return f"{cause}. If past emissions were overstated, honest cuts can look like this."
    keep, lose = _same_and_different(examination) if is_weak and examination else ([], [])
    if keep and lose:
        return f"{cause}; other datasets are divided."
    if keep:
        return f"{cause}; other datasets show it too."
    if lose:
        return f"{cause}; other datasets do not show it."
    return f"{cause}."


def _amount(result: Result) -> str:
    found = result.shortfall
    if found is None:
        return "Not yet known."
    scope = (
        f"This averages {span(found.first_year, found.last_year)}, on top of anything hidden "
        "before, if other data errors are unchanged."
    )
    if found.upper <= 0:
        return f"Probably nothing. {scope}"
    # A share says little once reported emissions are near zero.
    in_shares = found.fossil > found.upper
    best, most = _tonnes(found.estimate), _tonnes(found.upper)
    if in_shares:
        best = f"{_share(found, found.estimate)} of fossil emissions ({best})"
        most = _share(found, found.upper)
    if found.estimate < _NEXT_TO_NOTHING:
        best = "nothing"
        most = f"{most} of fossil emissions ({_tonnes(found.upper)})" if in_shares else most
    elif not found._is_clear:
        best += ", which cannot be told from zero"
    return f"Best estimate: {best}. Probably at most {most}. {scope}"


def _tonnes(amount: float) -> str:
    return f"{fixed(CO2_PER_CARBON * amount, 1)} billion tonnes of CO₂ a year"


def caution(result: Result) -> str:
    """The gravest thing that bears on this year's reading. The warnings in full come later."""
    said = _cautions(result)
    if not said:
        return ""
    return f"Caution: {said[0]}; more below." if said[1:] else f"Caution: {said[0]}."


def _cautions(result: Result) -> list[str]:
    """The gravest first."""
    tested = {step.release for step in result.steps}
    tested.update(result._second.releases if result._second else ())
    bearing = {
        code: years for code, years in findings.flagged(result).items() if tested & set(years)
    }
    said = []
    if findings._DOUBTFUL in bearing:
        release = findings._faulty(result)[findings._DOUBTFUL][-1]
        slips = slips_in(release, result.known_releases)
        figures = listed(f"the {FLUX_NAMES[slip.flux]} of {slip.year}" for slip in slips)
        said.append(f"check {figures} for a typing slip")
    if result.second_watch_fault:
        said.append(f"{SECOND_WATCH} has stopped")
    offset = _offset(result, bearing.get(MEAN, []))
    if offset == _MAY_HAVE_CAUSED:
        said.append(offset)
    said += [text for code, text in _CAUTIONS.items() if code in bearing]
    if _hangs_on_a_version(result):
        said.append("two versions of one edition give different verdicts")
    if offset and offset not in said:
        said.append(offset)
    # The title says if this edition is preliminary, and revisions alone often trip the trend check.
    earlier = [year for year in bearing.get(findings.PRELIMINARY, ()) if year != result.release]
    if earlier:
        said.append(_preliminary(earlier))
    checks = (code for code in ASSUMPTIONS if code not in (MEAN, TREND))
    if any(result.release in bearing.get(code, ()) for code in checks):
        said.append("this edition fails a statistical check")
    return said


def _offset(result: Result, years: list[int]) -> str:
    """What the offsets of these releases do to the verdict, if they bear on it."""
    means = {
        step.release: findings.baseline_mean(result, step.release)
        for step in result.steps
        if step.release in years
    }
    alarm = result.strictest_alarm and result.strictest_alarm.first_crossing
    if alarm and any(mean < 0 for year, mean in means.items() if year - 1 <= alarm):
        return _MAY_HAVE_CAUSED
    if not means or strength(result) == STRONG:
        return ""
    effect = "hide under-reporting" if means[max(means)] > 0 else "raise a false alarm"
    whose = "the budget has" if result.release in means else "the budget once had"
    return f"{whose} a constant error (an offset), which can {effect}"


def _preliminary(years: list[int]) -> str:
    if years[1:]:
        return "some earlier editions are preliminary"
    return f"an earlier edition ({years[0]}) is preliminary"
