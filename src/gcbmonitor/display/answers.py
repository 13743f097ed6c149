"""An analyst's three questions, answered in a few plain words. The detail is elsewhere."""

from ..analysis import findings
from ..analysis.examination import Examination
from ..analysis.outlook import Outlook, Prospect
from ..analysis.result import Result
from ..analysis.shortfall import Shortfall
from ..data.release import CO2_PER_CARBON
from ..models.assumptions import ASSUMPTIONS, MEAN
from .lead import MODERATE, STRONG, WEAK, second_is_louder, strength
from .phrases import chance, fixed, sentence, span
from .sensitivity import families_that_differ
from .watches import usual_wait

_CARBON = "carbon in the air, ocean and land"
# Implausible figures and a what-if are not among these, since the lead says so.
_CAUTIONS = {
    findings.FRAGILE: "the model's fit is fragile",
    findings.NO_CARBONATION: "cement's uptake of carbon is missing",
    findings.CARBONATION_GUESSED: "cement's uptake of carbon may count twice",
    findings.PRELIMINARY: "some figures are preliminary",
}


def answers(result: Result, examination: Examination | None, outlook: Outlook) -> dict[str, str]:
    return {
        "Is there a sign?": _sign(result, examination),
        "How much could be hidden?": _amount(result),
        "Would we notice?": _notice(result, outlook),
    }


def _sign(result: Result, examination: Examination | None) -> str:
    is_second = second_is_louder(result)
    watch = result.second_watch if is_second and result.second_watch else result
    level = strength(watch)
    if not level:
        if not result.steps:
            return (
                f"Not yet known. The first year to be tested is {result.design.baseline_end + 1}."
            )
        return f"No. The test has not found clearly more {_CARBON} than reported emissions explain."
    year = next(test.first_crossing for test in watch.tests if test.rejected)
    opening = {STRONG: "Yes", MODERATE: "A moderate one", WEAK: "Only a weak one"}[level]
    found = (
        f"{opening}{', in the second test' * is_second}. By {year} there was more {_CARBON} than "
        "expected from reported emissions."
    )
    if level != WEAK:
        return f"{found} That is not proof: errors in the data could also explain it."
    is_examined = examination and not is_second and examination.examined_release > (year or 0)
    if examination and is_examined and families_that_differ(examination):
        return f"{found} That could be chance, and some other datasets disagree."
    return f"{found} That could be chance."


def _amount(result: Result) -> str:
    found = result.shortfall
    if found is None:
        return "Not yet known."
    scope = (
        f"averaged over {span(found.first_year, found.last_year)}. That is on top of older gaps, "
        "if other data errors are unchanged."
    )
    if found.upper <= 0:
        return f"Probably nothing, {scope}"
    is_loud = {strength(result), strength(result.second_watch)} & {STRONG, MODERATE}
    if found.estimate < (0 if is_loud else found.upper - found.estimate):
        return f"Probably between zero and {_in_full(found, found.upper)}, {scope}"
    most = _in_full(found, found.upper).partition(" of ")[0]
    return f"About {_in_full(found, found.estimate)}, and probably at most {most}, {scope}"


def _in_full(found: Shortfall, amount: float) -> str:
    tonnes = f"{fixed(CO2_PER_CARBON * amount, 1)} billion tonnes of CO₂ a year"
    # A share says little once reported emissions are near zero.
    is_share = found.fossil > found.upper
    return f"{amount / found.fossil:.0%} of fossil emissions ({tonnes})" if is_share else tonnes


def _notice(result: Result, outlook: Outlook) -> str:
    tests = {
        "the main test" if outlook.design == result.design else "a simpler test": outlook.first
    }
    if outlook.second:
        is_new = not (result.second_watch and result.second_watch.steps)
        tests["a new second test" if is_new else "the second test"] = outlook.second
    if raised := [name for name, each in tests.items() if each.alarm_year]:
        who = "both tests have" if raised[1:] else f"{raised[0]} has"
        return f"{sentence(who)} already passed the line for a strong alarm."
    parts = [_in_a_word(sentence(name), each) for name, each in tests.items()]
    if any(each.chance is not None for each in tests.values()):
        fraud = (
            f"Suppose countries report steep cuts from {outlook.start} but make only four fifths."
        )
        parts.insert(0, fraud)
    else:
        parts.insert(0, "Not any more.")
    return " ".join(parts) + _offset(result, outlook)


def _in_a_word(name: str, prospect: Prospect) -> str:
    if prospect.chance is None:
        return f"{name} ended with {prospect.last_year}."
    odds = f"({chance(prospect.chance)} chance by {prospect.last_year})"
    if prospect.chance < 0.4:
        return f"{name} would probably not notice {odds}."
    wait = usual_wait(prospect) or 1
    when = f"typically after {wait} years" if wait > 1 else "typically at once"
    return (
        f"{name} {'would probably' if prospect.chance >= 0.75 else 'might'} notice {odds}, {when}."
    )


def _offset(result: Result, outlook: Outlook) -> str:
    """Not called an offset here, which readers take for carbon credits."""
    is_off = result.release in findings.flagged(result).get(MEAN, ())
    if not is_off or outlook.first.chance is None:
        return ""
    effect, side = (
        ("surplus blunts", "more") if outlook.offset > 0 else ("deficit can trip", "less")
    )
    found = f"even past decades show {side} carbon emitted than found"
    return f" A built-in {effect} the main test: {found}."


def caution(result: Result) -> str:
    """The gravest thing that bears on this year's reading. The warnings in full come later."""
    raised = findings.flagged(result)
    tested = {step.release for step in result.steps}
    tested |= set(result.second_watch.releases) if result.second_watch else set()
    bearing = {code: years for code, years in raised.items() if tested & set(years)}
    said = [text for code, text in _CAUTIONS.items() if code in bearing]
    if len(preliminary := bearing.get(findings.PRELIMINARY, [])) == 1:
        is_new = preliminary == [result.release]
        said[-1] = (
            "this edition is preliminary"
            if is_new
            else f"an earlier edition ({preliminary[0]}) is preliminary"
        )
    alarm = result.strictest_alarm and result.strictest_alarm.first_crossing
    before = (year for year in bearing.get(MEAN, ()) if year - 1 <= (alarm or 0))
    if any(findings.baseline_mean(result, year) < 0 for year in before):
        said.insert(0, "a built-in deficit may have caused the alarm")
    if any(result.release in bearing.get(code, ()) for code in ASSUMPTIONS if code != MEAN):
        said.append("this edition fails a statistical check")
    if result.second_watch_fault:
        _, has_one, earlier_alarm = result.second_watch_fault.rpartition("; its ")
        said.insert(
            0, "the second test cannot be run" + f", but its {earlier_alarm}" * bool(has_one)
        )
    return f"Caution: {said[0]}{'; more below' * bool(said[1:])}." if said else ""
