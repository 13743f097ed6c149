"""The verdict in words. Every statement here is derived from the result."""

import textwrap
from itertools import zip_longest

import pandas as pd

from ..analysis.findings import has_unknown_version, is_a_what_if
from ..analysis.headline import WEAK, evidence_grade
from ..analysis.honest_cuts import BUDGETS_UNCERTAINTY, overstatement
from ..analysis.record import Record
from ..design import BASELINE_END, FIRST_YEAR
from ..maths.methods import METHODS
from ..maths.options import HORIZON, METHOD, MODEL
from ..phrases import (
    fixed,
    listed,
    named_releases,
    p_value_text,
    percent,
    span,
    wrapped,
)
from . import answers, cautions, watches
from .lead import lead, table_of_tests
from .watch_words import table_of

_COLUMN_WIDTHS = 18, 26, 13, 33
MEANING = (
    "An alarm is evidence that the carbon budget does not close. It is no proof of misreporting: "
    "chance can raise one too, and so can errors in atmospheric growth, land use or the two sinks."
)


def edition(result: Record) -> str:
    """The release's year as it stands before a headline, marked if the verdict is not real."""
    if result.own_releases:
        return f"{result.release} (with your own figures)"
    if is_a_what_if(result):
        return f"{result.release} (a what-if)"
    is_unknown = has_unknown_version(result.releases[result.release])
    return f"{result.release} (unknown version)" if is_unknown else str(result.release)


def is_published(result: Record) -> bool:
    """Whether its release may be called an edition of the Global Carbon Budget."""
    return edition(result) == str(result.release)


def honest_cuts(result: Record) -> str:
    """Say what it would take for honest cuts to explain an alarm that came with cuts."""
    needed = overstatement(result)
    if needed is None or needed <= 0:  # the imbalance has not fallen with the cuts
        return ""
    finding = (
        f"To explain this alarm in that way, about {needed:.0%} of past reported emissions would "
        "have to be an overstatement. The Budget puts their uncertainty at "
        f"{BUDGETS_UNCERTAINTY:.0%}. Chance also helps to raise an alarm, so the share that we "
        "estimate tends to be too high."
    )
    return (
        "Reported emissions had fallen by the time of the alarm. If past emissions were overstated "
        "by a fixed share, real cuts would also open a gap, because that error shrinks with them. "
        + (finding if needed <= 1 else "That cannot explain a gap this large.")
    )


def evidence(result: Record) -> str:
    """How strong the evidence is, by the sequential p-value."""
    if result.p_value is None:
        first = result.design.baseline_end + 1
        return (
            f"This release fixes the baseline, {span(FIRST_YEAR, first - 1)}. "
            f"The first test is of {first}, in release {first + 1}."
        )
    grade = evidence_grade(result.p_value) or "little or no"
    grade = f"only {grade}" if grade == WEAK else grade
    years = span(result.steps[0].year, result.steps[-1].year)
    claim = "reported emissions fall short of the carbon found in the air, ocean and land"
    method = METHODS[result.design.method]
    if method.removes_mean:
        reference = "trend" if method.removes_trend else "mean"
        claim = f"the imbalance has fallen below its baseline {reference}"
    figures = "each year as first published"
    if own := result.own_releases:
        figures = f"with your own figures for {named_releases(own)}"
    return (
        f"For {years}, {figures}, the test finds {grade} evidence that {claim} "
        f"(sequential p-value {p_value_text(result.p_value, result.design.alphas)})."
    )


def outlook(result: Record) -> str:
    """Where next year's imbalance would have to be for the statistic to reach each boundary."""
    if result.next_year is None:
        return f"The horizon ended with {result.design.last_year}, so Z gains no further year."
    limits = [
        f"{fixed(test.next_threshold, sign=True)} ({percent(test.alpha)}"
        f"{', where the alarm already stands' if test.rejected else ''})"
        for test in reversed(result.tests)
        if test.next_threshold is not None
    ]
    return (
        f"If nothing were revised, the statistic would reach a boundary in {result.next_year} with "
        f"an imbalance, in GtC/yr, at or below {listed(limits, 'or')}."
    )


def departures(result: Record) -> list[str]:
    """The choices in which this run differs from the design that the paper fixed in advance."""
    design = result.design
    choices = (
        ("method", design.method, METHOD),
        ("model", design.model, MODEL),
        ("horizon", design.horizon or "inf", HORIZON),
        ("baseline end", design.baseline_end, BASELINE_END),
    )
    return [f"{name} {chosen}" for name, chosen, published in choices if chosen != published]


def design_caveat(result: Record) -> str:
    changed = departures(result)
    if not changed:
        return ""
    return (
        f"This is not the design that the paper fixed in advance ({', '.join(changed)}). "
        "A design chosen after seeing the data weakens whatever it finds."
    )


def summary(result: Record, supposed: str) -> str:
    """Return what `status` prints. `supposed` is what a what-if says of itself."""
    source = "the Global Carbon Budget, release" if is_published(result) else "release"
    opening = [
        f"This is an independent check of {source} {edition(result)}. The gap is the carbon "
        "found in the air, ocean and land beyond what reported emissions explain, compared "
        f"with the average up to {BASELINE_END}.",
        answers.when_and_how_much(result),
        evidence(result),
    ]
    closing = [outlook(result), design_caveat(result), watches.second_verdict(result)]
    closing += [
        f"Warning ({code}). {full}" for code, (_, full) in cautions.for_readers(result).items()
    ]
    yearly = table_of(result, "imbalance").reset_index()
    blocks = [
        f"{lead(result)}.",
        _in_columns(table_of_tests(result)),
        supposed,
        *map(wrapped, opening),
    ]
    if result.steps:
        blocks.append(yearly.to_string(index=False, float_format=lambda value: fixed(value, 3)))
    return "\n\n".join(
        filter(None, [*blocks, *map(wrapped, [*closing, MEANING, honest_cuts(result)])])
    )


def _in_columns(table: pd.DataFrame) -> str:
    """Lay out a table of words for a terminal, with each cell wrapped within its column."""
    rows = (map(textwrap.wrap, row, _COLUMN_WIDTHS) for row in (table, *table.to_numpy()))
    lines = (line for row in rows for line in zip_longest(*row, fillvalue=""))
    return "\n".join("  ".join(map(str.ljust, line, _COLUMN_WIDTHS)).rstrip() for line in lines)
