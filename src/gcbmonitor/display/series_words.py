"""Put the test of a series of the user's own into words."""

from dataclasses import dataclass
from typing import Any

from ..analysis.findings import FRAGILE, PAST_HORIZON
from ..maths.any_series import CORRECTED, SeriesWatch
from ..maths.assumptions import MEAN, failure_of
from ..maths.first_prints import FEWEST_EDITIONS
from ..maths.methods import METHODS
from ..phrases import fixed, joined, listed, p_value_text, percent, wrapped
from .watch_words import table_of

_ON_TRUST = "first-prints-on-trust"
_HEADINGS = {"release": "edition"}
SOUGHT = {"fall": "a fall", "rise": "a rise", "either": "a fall or a rise"}


@dataclass(frozen=True)
class SeriesWarning:
    code: str
    message: str


def _failures(watch: SeriesWatch) -> dict[str, set[Any]]:
    """Return, for each assumption that the method needs, the tested editions that fail it."""
    method = watch.design.method
    spared = (MEAN,) if method == CORRECTED or METHODS[method].removes_mean else ()
    tested = {step.release for step in watch.steps}
    failed: dict[str, set[Any]] = {}
    for check in watch.checks:
        if not (check.passed or check.code in spared) and (check.release in tested or not tested):
            failed.setdefault(check.code, set()).add(check.release)
    return failed


def reservations(watch: SeriesWatch) -> dict[str, str]:
    """Return, by warning code, each reason why the stated level may not hold."""
    found = {code: failure_of(code) for code in _failures(watch)}
    if any(step.model.fragility for step in watch.steps):
        found[FRAGILE] = "the ARMA fit is fragile"
    if watch.first_prints and not watch.first_prints.editions:
        found = {_ON_TRUST: "first prints were taken on trust", **found}
    return found


def warnings(watch: SeriesWatch) -> list[SeriesWarning]:
    messages = {
        code: f"Over the baseline, {failure_of(code)} (in {len(editions)} of the "
        f"{len(watch.steps) or 1} editions checked). "
        "False alarms may then be more or less frequent than the level says."
        for code, editions in _failures(watch).items()
    }
    if causes := dict.fromkeys(filter(None, (step.model.fragility for step in watch.steps))):
        messages[FRAGILE] = f"An ARMA fit {listed(causes, 'or')}, so the verdict is fragile."
    if _ON_TRUST in reservations(watch):
        messages[_ON_TRUST] = "Biased or noisy first prints would make false alarms more frequent."
    if watch.steps and (last := watch.steps[-1].year) < watch.last_year:
        messages[PAST_HORIZON] = f"The horizon ended with {last}, so later figures are not tested."
    return [SeriesWarning(*each) for each in messages.items()]


def verdict(watch: SeriesWatch) -> str:
    """Return one sentence with the strictest alarm, the periods tested, and every reservation."""
    if watch.p_value is None:
        return "Nothing has been monitored yet."
    quiet = [percent(test.alpha) for test in reversed(watch.tests) if not test.rejected]
    if alarm := next((test for test in watch.tests if test.rejected), None):
        level = percent(alarm.alpha)
        found = f"Alarm for a {alarm.crossed_by} at the {level} level in {alarm.first_crossing}"
        found += f", and none at {listed(quiet, 'or')}" if quiet else ""
    else:
        found = f"No alarm for {SOUGHT[watch.direction]} at the {listed(quiet, 'or')} level"
    p_value = p_value_text(watch.p_value, watch.design.alphas)
    found += f" (p-value {p_value}, testing {watch.steps[0].year} to {watch.steps[-1].year})"
    reasons = reservations(watch).values()
    return f"{found}; note that {listed(reasons)}." if reasons else f"{found}."


def _first_prints(watch: SeriesWatch) -> str:
    prints = watch.first_prints
    if prints is None:
        return "The series was given with no editions, so it counts as never revised."
    if watch.design.method != CORRECTED:
        return "This method does not correct first prints."
    if not prints.editions:
        needed = f"{FEWEST_EDITIONS + 2} editions that end within the baseline"
        return f"Nothing was learnt about first prints, since that takes at least {needed}."
    return (
        f"In the {prints.editions} early editions that could be checked, first prints had a bias "
        f"of {fixed(prints.bias, sign=True)} sigma and a noise of {fixed(prints.noise)} sigma. "
        "The test corrects for both."
    )


def _next_threshold(watch: SeriesWatch) -> str:
    side, limits = "above" if watch.direction == "rise" else "below", []
    for test in (t for t in watch.tests if t.next_threshold is not None and not t.rejected):
        upper = test.next_upper_threshold
        also = "" if upper is None else f" or above {upper:.6g}"
        limits.append(f"at {percent(test.alpha)} if it is {side} {test.next_threshold:.6g}{also}")
    if not limits:
        has_ended = not all(test.rejected for test in watch.tests)
        reason = "the horizon has ended" if has_ended else "each level has had its alarm"
        return f"There is no next threshold, because {reason}."
    first_print = f"the first print of {watch.last_year + 1}"
    return f"If nothing is revised, {first_print} raises an alarm {listed(limits)}."


def summary(watch: SeriesWatch) -> str:
    design = watch.design
    periods = f"{design.horizon} {watch.calendar.noun}s"
    horizon = "an open horizon" if design.horizon is None else f"a horizon of {periods}"
    method = (
        f"The method is {design.method}, with the model {design.model} and {horizon}. It looks for "
        f"{SOUGHT[watch.direction]}. The baseline is {watch.first_year} to {design.baseline_end}."
    )
    rows = table_of(watch).reset_index(names=watch.calendar.noun).rename(columns=_HEADINGS)
    rows_as_text = rows.to_string(index=False, float_format="{:.4g}".format)
    closing = [
        _next_threshold(watch),
        *(f"Warning ({w.code}). {w.message}" for w in warnings(watch)),
    ]
    opening = map(wrapped, (verdict(watch), joined(method, _first_prints(watch))))
    return "\n\n".join([*opening, *[rows_as_text] * bool(watch.steps), *map(wrapped, closing)])
