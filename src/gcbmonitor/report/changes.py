"""What changed since the last edition, as a table."""

from collections.abc import Sequence

import pandas as pd

from ..analysis.findings import failed_assumptions, flagged, not_needed
from ..analysis.headline import grade
from ..analysis.periods import periods_of
from ..analysis.record import Record
from ..analysis.shortfall import Shortfall
from ..data.doubts import IMPLAUSIBLE, UNREVISED
from ..data.fluxes import CO2_PER_CARBON
from ..display.alarms import SECOND_WATCH, in_brief, in_levels, second_in_brief
from ..display.cautions import FAILURES
from ..maths.assumptions import MEAN
from ..maths.options import ALPHAS
from ..phrases import fixed, joined, named_releases, p_value_text, percent, sentence, span
from .last_edition import shortfall_over

_ESTIMATE = "Their average gap, billion tonnes of CO₂ a year (share of fossil emissions)"
_CAPTION = (
    "The last edition's column is worked out afresh, in this report's design and from the "
    "versions at hand now, so it can differ from the report made then."
)


def caption(with_several_versions: Sequence[int]) -> str:
    if not with_several_versions:
        return _CAPTION
    named = named_releases(with_several_versions)
    return joined(_CAPTION, f"**More than one version is stored of {named}.**")


def table(result: Record, earlier: Sequence[Record]) -> pd.DataFrame:
    raised = flagged(result)
    unreal = [*raised.get(IMPLAUSIBLE, ()), *raised.get(UNREVISED, ())]
    columns = {}
    for each in (*earlier, result):
        heading = str(each.release)
        if earlier[1:] and each is not result:
            heading += f", version {each.releases[each.release].provenance.version}"
        if any(year <= each.release for year in result.own_releases):
            heading += " (your own figures)"
        elif any(year <= each.release for year in unreal):
            heading += " (not a real result)"
        columns[heading] = _column(each, earlier[-1])
    rows = pd.DataFrame(columns)
    if not (result.second_watch or result.second_watch_fault):  # it was not registered yet
        rows = rows.drop(index=sentence(SECOND_WATCH))
    return rows.rename_axis("Edition")


def _column(result: Record, last: Record) -> dict[str, str]:
    failed = [
        ("an offset" if code == MEAN else FAILURES[code])
        + (" (allowed for)" if code in not_needed(result) else "")
        for code, years in failed_assumptions(result).items()
        if result.release in years
    ]
    found, same_years = result.shortfall, shortfall_over(last, result)
    *_, latest = None, *periods_of(result.releases[result.release])
    p_value = "-" if result.p_value is None else p_value_text(result.p_value, result.design.alphas)
    return {
        "Formal verdict": _verdict(result),
        "Score Z (lower is worse)": fixed(result.steps[-1].statistic) if result.steps else "-",
        "Alarm line that Z is past now": _line_past(result),
        "p-value (never rises)": p_value,
        "Years averaged": span(found.first_year, found.last_year) if found else "-",
        _ESTIMATE: _with_share(found, found.estimate) if found else "-",
        "The same for the last edition's years": (
            _with_share(same_years, same_years.estimate) if same_years else "-"
        ),
        "Latest period": span(latest.first_year, latest.last_year) if latest else "-",
        "Its gap, in the same units": _tonnes(latest.gap) if latest else "-",
        "Checks that the edition fails": "; ".join(failed) or "none",
        sentence(SECOND_WATCH): _second_watch(result),
    }


def _verdict(result: Record) -> str:
    if not result.steps:
        return "none yet"
    return (in_brief if result.design.alphas == ALPHAS else in_levels)(result.tests)


def _line_past(result: Record) -> str:
    if not result.steps or result.untested_years:
        return "-"
    past = (t.alpha for t in result.tests if result.steps[-1].statistic <= t.boundary[-1])
    return next((f"{grade(alpha)} ({percent(alpha)})" for alpha in past), "none")


def _tonnes(amount: float) -> str:
    return fixed(CO2_PER_CARBON * amount, 1)


def _with_share(found: Shortfall, amount: float) -> str:
    if found.fossil <= abs(found.upper):  # a share says little once emissions are near zero
        return _tonnes(amount)
    return f"{_tonnes(amount)} ({fixed(100 * amount / found.fossil, 0)}%)"


def _second_watch(result: Record) -> str:
    found = second_in_brief(result.second) if result.second else "not begun"
    if result.second_watch_fault:
        return f"{found}; stopped" if result.second else "stopped"
    return found
