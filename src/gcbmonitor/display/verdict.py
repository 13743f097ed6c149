"""The verdict in words. Every statement here is derived from the result."""

from ..analysis.findings import has_unknown_version, is_a_what_if
from ..analysis.headline import WEAK, evidence_grade
from ..analysis.honest_cuts import BUDGETS_UNCERTAINTY, overstatement
from ..analysis.record import Record
from ..design import BASELINE_END, FIRST_YEAR
from ..maths.methods import METHODS
from ..maths.options import HORIZON, METHOD, MODEL
from ..maths.procedure import LevelTest
from ..phrases import (
    fixed,
    in_years,
    joined,
    listed,
    named_releases,
    p_value_text,
    percent,
    span,
    wrapped,
)
from . import cautions, watches
from .amounts import SHORTFALL_LIMITS, hidden_amount
from .lead import formal, lead
from .watch_words import table_of

# The paper's test at 5%, in the fitted and the random-walk world, from `make error-rates`.
_SIMULATED_SIZES = (0.07, 0.20)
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


def level_verdict(result: Record, test: LevelTest) -> str:
    if not result.steps:
        return "not tested yet"
    if test.first_crossing is None:
        return "no alarm (null hypothesis not rejected)"
    alarm = f"alarm in {test.first_crossing} (null hypothesis rejected)"
    if result.steps[-1].statistic <= test.boundary[-1]:
        return alarm
    return f"{alarm}; it stands, though the statistic has since come back"


def period(result: Record) -> str:
    horizon = result.design.horizon
    return "unlimited monitoring" if horizon is None else f"a watch of {in_years(horizon)}"


def what_a_level_is(result: Record) -> str:
    low, high = _SIMULATED_SIZES
    really = (
        f"The real chance at 5% is {low:.0%} to {high:.0%}, in simulations whose offsets and "
        "trends average zero."
    )
    if departures(result):
        really = "The real chance can be higher."
    return f"A level is the intended chance of any false alarm over {period(result)}. {really}"


def causes(result: Record) -> str:
    return joined(MEANING, honest_cuts(result))


def honest_cuts(result: Record) -> str:
    """What it would take for honest cuts to explain the headline's alarm, if it came with cuts."""
    needed = overstatement(result)
    if needed is None or needed <= 0:  # the imbalance has not fallen with the cuts
        return ""
    share = "more than all" if needed > 1 else f"about {needed:.0%} of"
    return (
        f"Honest cuts alone would need {share} past emissions to be fictitious; the budget "
        f"allows for {BUDGETS_UNCERTAINTY:.0%}."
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
    """`supposed` is what a what-if says of itself."""
    levels = [f"  {percent(t.alpha):>4} level: {level_verdict(result, t)}" for t in result.tests]
    source = "Global Carbon Budget" if is_published(result) else "Release"
    blocks = [
        f"{lead(result)}.\n{wrapped(formal(result))}",
        *filter(None, [supposed]),
        "\n".join([f"{source} {edition(result)}:", *levels]),
        wrapped(joined(evidence(result), what_a_level_is(result))),
    ]
    if result.steps:
        table = table_of(result, "imbalance").reset_index()
        blocks.append(table.to_string(index=False, float_format=lambda value: fixed(value, 3)))
    hidden = hidden_amount(result)
    prose = [hidden and f"{hidden} {SHORTFALL_LIMITS}", outlook(result), design_caveat(result)]
    prose.append(watches.second_verdict(result))
    prose += [f"Warning. {title}. {message}" for title, message in cautions.by_cause(result)]
    return "\n\n".join([*blocks, *(wrapped(text) for text in (*prose, causes(result)) if text)])
