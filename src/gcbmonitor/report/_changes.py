"""What changed since the last edition, in words and as a table."""

from collections.abc import Sequence

import pandas as pd

from ..analysis._changes import revised_estimate
from ..analysis.findings import (
    IMPLAUSIBLE,
    UNREVISED,
    baseline_mean,
    failed_assumptions,
    flagged,
    not_needed,
)
from ..analysis.result import Result
from ..analysis.shortfall import Shortfall
from ..data.release import CO2_PER_CARBON
from ..design import ALPHAS
from ..display import verdict
from ..display._alarms import (
    EARLY_WARNING,
    SECOND_WATCH,
    Test,
    first_watch_name,
    grade,
    in_brief,
    in_levels,
    second_in_brief,
    strictest,
)
from ..display.phrases import _joined, fixed, listed, literal, p_value_text, percent, sentence
from ..models.assumptions import _FAILURES, MEAN

_MOSTLY = 2 / 3
_ESTIMATE = "Best estimate of hidden CO₂, billion tonnes a year (share of fossil emissions)"


def what_is_new(result: Result, earlier: Sequence[Result]) -> str:
    last = earlier[-1]
    news = _joined(_news(result, last), _other_verdicts(earlier))
    return _joined(
        f"**{news}**", _score(result, last), _offset(result, last), _amount(result, last)
    )


def _news(result: Result, last: Result) -> str:
    if not last.steps:
        return f"This is the first edition with a tested year. It gives {_verdict(result)}."
    news = []
    if alarm := _new_alarm(result.tests, last.tests):
        kind = f"a {grade(alarm.alpha)} alarm"
        if result.design.alphas != ALPHAS:
            kind = f"an alarm at {percent(alarm.alpha)}"
        news.append(f"{first_watch_name(result.design)} has raised {kind}")
    watch, before = result._second, last._second.tests if last._second else ()
    if watch and (alarm := _new_alarm(watch.tests, before)):
        kind = f"a {grade(alarm.alpha)} alarm"
        if alarm is not watch.tests[0]:
            kind = f"{'a stronger' if strictest(before) else 'an'} {EARLY_WARNING}"
        news.append(f"{SECOND_WATCH} has raised {kind}")
    if result.second_watch_fault and not last.second_watch_fault:
        news.append(f"{SECOND_WATCH} has stopped")
    if not news:
        return "The formal verdict is unchanged."
    is_same = _verdict(result) == _verdict(last)
    return f"{'The formal verdict is unchanged, but' if is_same else 'New:'} {', and '.join(news)}."


def _new_alarm(now: Sequence[Test], before: Sequence[Test]) -> Test | None:
    alarm, old = strictest(now), strictest(before)
    return alarm if alarm and (old is None or alarm.alpha < old.alpha) else None


def _other_verdicts(earlier: Sequence[Result]) -> str:
    """A reader of last year's report may have seen another verdict than the one compared with."""
    *others, last = earlier
    differing = [
        f"version {_version(each)} gave {_verdict(each)}"
        for each in others
        if _verdict(each) != _verdict(last)
    ]
    if not differing:
        return ""
    return f"That is against version {_version(last)} of the last edition; {listed(differing)}."


def _version(result: Result) -> str:
    return literal(result.releases[result.release].provenance.version)


def _has_offset(result: Result) -> bool:
    has_failed = result.release in failed_assumptions(result).get(MEAN, ())
    return has_failed and MEAN not in not_needed(result)


def _offset(result: Result, last: Result) -> str:
    if _has_offset(result) == _has_offset(last):
        return ""
    return "The budget's offset is new." if _has_offset(result) else "The budget's offset has gone."


def _score(result: Result, last: Result) -> str:
    if not last.steps:
        return ""
    if len(result.steps) == len(last.steps):
        return f"The horizon ended with {result.design.last_year}, so the score, Z, stays."
    step, before = result.steps[-1], last.steps[-1].statistic
    if fixed(step.statistic) == fixed(before):
        return f"The new year, {step.year}, left the score, Z, where it was."
    move = "worsened the score, Z"
    if step.statistic > before:
        is_lifted = _has_offset(result) and baseline_mean(result, result.release) > 0
        move = "improved the score, Z" + (", helped by the offset" if is_lifted else "")
    return f"The new year, {step.year}, {move}."


def _amount(result: Result, last: Result) -> str:
    """The three estimates themselves, since rounded differences might not add up."""
    old, new, revised = last.shortfall, result.shortfall, revised_estimate(result, last)
    if old is None or new is None or revised is None:
        return ""
    before, between, after = (_tonnes(each) for each in (old.estimate, revised, new.estimate))
    unit = "billion tonnes of CO₂ a year"
    if before == between == after:
        return f"The best estimate stays at {after} {unit}."
    by_revision = f"revised figures took it from {before} to {between} {unit}"
    if before == between:
        by_revision = f"revised figures left it at {before} {unit}"
    if new.last_year == old.last_year:
        return f"No year was added to the best estimate, but {by_revision}."
    by_year = "left it there" if between == after else f"took it to {after}"
    change = _change(revised - old.estimate, new.estimate - revised)
    if before == after:
        change = "is unchanged"
    return f"The best estimate {change}: {by_revision}, and adding {new.last_year} {by_year}."


def _change(by_revision: float, by_new_year: float) -> str:
    total = by_revision + by_new_year
    direction = "rose" if total > 0 else "fell"
    if by_revision / (total or 1) > _MOSTLY:
        return f"{direction}, mainly by revision"
    if by_new_year / (total or 1) > _MOSTLY:
        return f"{direction}, mainly by the new year"
    return direction


def _tonnes(amount: float) -> str:
    return fixed(CO2_PER_CARBON * amount, 1)


def table(result: Result, earlier: Sequence[Result]) -> pd.DataFrame:
    raised = flagged(result)
    unreal = [*raised.get(IMPLAUSIBLE, ()), *raised.get(UNREVISED, ())]
    columns = {}
    for each in (*earlier, result):
        heading = str(each.release)
        if earlier[1:] and each is not result:
            heading += f", version {each.releases[each.release].provenance.version}"
        if any(year <= each.release for year in unreal):
            heading += " (not a real result)"
        columns[heading] = _column(each)
    rows = pd.DataFrame(columns)
    if not (result.second_watch or result.second_watch_fault):  # it was not registered yet
        rows = rows.drop(index=sentence(SECOND_WATCH))
    return rows.rename_axis("Edition")


def _column(result: Result) -> dict[str, str]:
    failed = [
        ("an offset" if code == MEAN else _FAILURES[code])
        + (" (allowed for)" if code in not_needed(result) else "")
        for code, years in failed_assumptions(result).items()
        if result.release in years
    ]
    found = result.shortfall
    p_value = "-" if result.p_value is None else p_value_text(result.p_value, result.design.alphas)
    return {
        "Formal verdict": _verdict(result),
        "Score Z (lower is worse)": fixed(result.steps[-1].statistic) if result.steps else "-",
        "p-value (never rises)": p_value,
        _ESTIMATE: _with_share(found, found.estimate) if found else "-",
        "Its upper limit": _with_share(found, found.upper) if found else "-",
        "Checks that the edition fails": "; ".join(failed) or "none",
        sentence(SECOND_WATCH): _second_watch(result),
    }


def _verdict(result: Result) -> str:
    if not result.steps:
        return "none yet"
    return (in_brief if result.design.alphas == ALPHAS else in_levels)(result.tests)


def _with_share(found: Shortfall, amount: float) -> str:
    if found.fossil <= abs(found.upper):  # a share says little once emissions are near zero
        return _tonnes(amount)
    return f"{_tonnes(amount)} ({fixed(100 * amount / found.fossil, 0)}%)"


def _second_watch(result: Result) -> str:
    found = second_in_brief(result._second) if result._second else "not begun"
    if result.second_watch_fault:
        return f"{found}; stopped" if result._second else "stopped"
    return found


def notes(result: Result, earlier: Sequence[Result]) -> str:
    last, parts = earlier[-1], []
    if earlier[1:]:
        parts.append(
            f"The {last.release} edition has had several versions, and its report may have shown "
            f"any. The text compares with version {_version(last)}, on which this one builds."
        )
    if verdict.departures(result):
        parts.append("Every column is in this report's design, not the paper's.")
    if any(each.shortfall and each.shortfall.estimate < 0 for each in (result, *earlier)):
        parts.append("An estimate below zero means that nothing more was hidden.")
    return " ".join(parts)
