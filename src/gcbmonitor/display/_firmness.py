"""How firm an alarm is: the answer, and the checks that it is derived from."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from ..analysis import findings
from ..analysis.examination import Examination
from ..analysis.firmness import Firmness, _with_other_versions
from ..analysis.result import Result
from . import verdict
from ._alarms import SECOND_WATCH, WEAK, grade
from .lead import second_is_louder
from .phrases import _joined, listed, sentence
from .sensitivity import _is_of_the_alarm, _same_and_different

_DOUBTS = (findings.IMPLAUSIBLE, findings._DOUBTFUL, findings.UNREVISED)


@dataclass(frozen=True)
class Check:
    """`kept` is the share of its cases that keep the alarm; None if it could not be made."""

    change: str
    outcome: str
    kept: float | None


def checks(result: Result, firmness: Firmness, examination: Examination | None) -> list[Check]:
    found = [_revisions(result, firmness), _starts(firmness), _estimates(result, examination)]
    if (stays := _with_other_versions(result, firmness.alpha)) is not None:
        change = f"The versions that {SECOND_WATCH} counts"
        found.append(Check(change, "Yes" if stays else "No", float(stays)))
    return found


def _revisions(result: Result, firmness: Firmness) -> Check:
    change = f"Every year as revised in release {result.release}"
    if firmness.with_revisions:
        if firmness._without_offset is False:
            return Check(change, "Not once its offset is removed", 0)
        return Check(change, "Yes", 1)
    if (centred := firmness._centred) is None:
        return Check(change, "No", 0)
    if centred.for_estimated_mean is None:
        return Check(change, "No; perhaps once its offset is removed", 0)
    if centred.statistic <= centred.for_estimated_mean:
        return Check(change, "Yes, once its offset is removed", 1)
    return Check(change, "No; borderline once its offset is removed", 0)


def _starts(firmness: Firmness) -> Check:
    change, starts = "Another start year", firmness.by_start
    if not starts:
        return Check(change, "Not checked: the releases are not at hand", None)
    kept = [year for year, has_alarm in starts.items() if has_alarm]
    lost = [year for year in starts if year not in kept]
    if kept and lost:
        outcome = f"With {listed(kept, 'or')}, but not {listed(lost, 'or')}"
    else:
        outcome = f"{'Yes, with' if kept else 'No, not with'} {listed(starts, 'or')}"
    return Check(change, outcome, len(kept) / len(starts))


def _estimates(result: Result, examination: Examination | None) -> Check:
    change = "Other datasets for the budget's parts"
    if examination is None or not _is_of_the_alarm(result, examination):
        return Check(change, "Not checked: none are stored since the alarm", None)
    kept, lost = map(len, _same_and_different(examination))
    if not kept + lost:
        return Check(change, "Not checked: none differs from the budget", None)
    return Check(change, f"With {kept} of {kept + lost} alternatives", kept / (kept + lost))


def answer(result: Result, found: Sequence[Check]) -> str:
    """Not firm if most of any check's cases lose the alarm, and firm if no case does."""
    alarm = result.strictest_alarm
    if alarm is None:
        return ""
    subject = f"The {grade(alarm.alpha)} alarm of {alarm.first_crossing}"
    firm, reason = _graded(result, found)
    if second_is_louder(result):  # a bare "Not firm" would be taken for the alarm in the lead
        return (
            f"**{sentence(SECOND_WATCH)} is not checked here.** {subject}, the verdict of record, "
            f"is {firm}: it {reason}."
        )
    return f"**{sentence(firm)}.** {subject} {reason}."


def _graded(result: Result, found: Sequence[Check]) -> tuple[str, str]:
    made = [check.kept for check in found if check.kept is not None]
    if _is_in_doubt(result):
        return "not firm", "comes with figures that are in doubt (see Warnings)"
    if failed := sum(kept < 0.5 for kept in made):
        which = "every check" if failed == len(made) else f"{failed} of {len(made)} checks"
        return "not firm", f"mostly disappears in {which} below"
    if min(made) < 1:
        return "only partly firm", "disappears in some of the cases below"
    if len(made) < len(found):
        return "firm so far", f"survives {len(made)} of {len(found)} checks; the rest lack data"
    return "firm", "survives every check below"


def _is_in_doubt(result: Result) -> bool:
    return any(code in findings.flagged(result) for code in _DOUBTS)


def table(found: Sequence[Check]) -> pd.DataFrame:
    rows = [(check.change, check.outcome) for check in found]
    return pd.DataFrame(rows, columns=["Check", "Does the alarm stay?"])


def closing(result: Result, found: Sequence[Check]) -> str:
    if _is_in_doubt(result):
        return ""
    if any(check.kept is not None and check.kept < 1 for check in found):
        stands = "" if verdict.departures(result) else "It stays on record: the rule came first."
        return _joined("Any alarm near its line is easily lost, even a real fraud's.", stands)
    is_weak = result.strictest_alarm and grade(result.strictest_alarm.alpha) == WEAK
    return (
        "It could still be chance."
        if is_weak
        else "The checks do not show that its cause is under-reporting."
    )
