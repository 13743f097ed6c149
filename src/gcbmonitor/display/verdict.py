"""The verdict in words. Every statement here is derived from the result."""

from ..analysis.findings import UNREVISED, flagged
from ..analysis.result import LevelTest, Result
from ..data.release import CO2_PER_CARBON
from ..design import BASELINE_END, FIRST_YEAR, HORIZON, METHOD, MODEL
from ..sequential.methods import ALL_METHODS
from . import cautions, watches
from .lead import formal, lead
from .phrases import fixed, listed, p_value_text, percent, span, wrapped

MEANING = (
    "An alarm is evidence that the carbon budget does not close. It is no proof of misreporting: "
    "chance can raise one too, and so can errors in atmospheric growth, land use or the two sinks."
)
SHORTFALL_LIMITS = (
    "That is a statement about this release, and no sequential test. It sees only a change since "
    "the baseline, and the longer the watch runs, the more it rests on that condition."
)


def headline(result: Result) -> str:
    if not result.steps:
        return "Nothing has been monitored yet"
    raised = [percent(test.alpha) for test in reversed(result.tests) if test.rejected]
    quiet = [percent(test.alpha) for test in reversed(result.tests) if not test.rejected]
    if not raised:
        return f"No alarm at the {listed(quiet, 'or')} level"
    alarm = f"Alarm at the {listed(raised)} level{'s' if len(raised) > 1 else ''}"
    return f"{alarm}; none at {listed(quiet, 'or')}" if quiet else alarm


def edition(result: Result) -> str:
    """The release's year as it stands before a headline, marked if the verdict is not real."""
    return f"{result.release}{' (a what-if)' * (UNREVISED in flagged(result))}"


def level_verdict(result: Result, test: LevelTest) -> str:
    if not result.steps:
        return "not tested yet"
    if test.first_crossing is None:
        return "no alarm (null hypothesis not rejected)"
    alarm = f"alarm in {test.first_crossing} (null hypothesis rejected)"
    if result.steps[-1].statistic > test.boundary[-1]:
        return f"{alarm}; it stands, though the statistic has since come back"
    return alarm


def period(result: Result) -> str:
    horizon = result.design.horizon
    return (
        "unlimited monitoring"
        if horizon is None
        else f"a watch of {horizon} year{'s' * (horizon > 1)}"
    )


def evidence(result: Result) -> str:
    """How strong the evidence is, by the sequential p-value."""
    if result.p_value is None:
        first = result.design.baseline_end + 1
        return (
            f"This release fixes the baseline, {span(FIRST_YEAR, first - 1)}. "
            f"The first test is of {first}, in release {first + 1}."
        )
    grades = ((0.05, "strong"), (0.10, "moderate"), (0.32, "only weak"), (1.0, "little or no"))
    grade = next(word for limit, word in grades if result.p_value <= limit)
    years = span(result.steps[0].year, result.steps[-1].year)
    claim = "reported emissions fall short of the carbon found in the air, ocean and land"
    method = ALL_METHODS[result.design.method]
    if method.removes_mean:
        reference = "trend" if method.removes_trend else "level"
        claim = f"the imbalance has fallen below its baseline {reference}"
    return (
        f"For {years}, each year as first published, the test finds {grade} evidence that {claim} "
        f"(sequential p-value {p_value_text(result.p_value)})."
    )


def hidden_amount(result: Result) -> str:
    """The shortfall in one sentence; nothing before monitoring."""
    found = result.shortfall
    if found is None:
        return ""
    start = f"In this release's figures, emissions in {span(found.first_year, found.last_year)}"
    baseline = span(FIRST_YEAR, result.design.baseline_end)
    condition = "at 95% confidence, if the errors of the other fluxes are as before"
    if found.upper <= 0:
        return (
            f"{start} show no more under-reporting than in {baseline}, {condition}: "
            f"the imbalance has risen by {fixed(-found.estimate)} GtC/yr."
        )
    share = found.share(found.upper)
    also = f"{fixed(CO2_PER_CARBON * found.upper, 1)} GtCO2/yr"
    also += "" if share is None else f", {share:.0%} of fossil emissions"
    estimate = f"{fixed(found.estimate, 1)} GtC/yr"
    if found.estimate <= 0:
        estimate += ", which means none"
    elif found.estimate < found.upper - found.estimate:
        estimate += ", which cannot be told from zero"
    return (
        f"{start} could on average be under-reported by up to {fixed(found.upper, 1)} GtC/yr "
        f"({also}) more than in {baseline}, {condition}; the best estimate is {estimate}."
    )


def outlook(result: Result) -> str:
    """Where next year's imbalance would have to be for the statistic to reach each boundary."""
    if result.next_year is None:
        return f"The horizon ended with {result.design.last_year}, so Z gains no further year."
    limits = [
        f"{fixed(test.next_threshold, sign=True)} ({percent(test.alpha)}"
        f"{', where the alarm already stands' if test.rejected else ''})"
        for test in reversed(result.tests)
        if test.next_threshold is not None
    ]
    latest = result.releases[result.release].imbalance.iloc[-1]
    return (
        f"If nothing were revised, the statistic would reach a boundary in {result.next_year} with "
        f"an imbalance, in GtC/yr, at or below {listed(limits, 'or')}. "
        f"The imbalance of {result.release - 1} was {fixed(latest, sign=True)}."
    )


def departures(result: Result) -> list[str]:
    """The choices in which this run differs from the design that the paper fixed in advance."""
    design = result.design
    choices = (
        ("method", design.method, METHOD),
        ("model", design.model, MODEL),
        ("horizon", design.horizon or "inf", HORIZON),
        ("baseline end", design.baseline_end, BASELINE_END),
    )
    return [f"{name} {chosen}" for name, chosen, published in choices if chosen != published]


def design_caveat(result: Result) -> str:
    changed = departures(result)
    if not changed:
        return ""
    return (
        f"This is not the design that the paper fixed in advance ({', '.join(changed)}). "
        "A design chosen after seeing the data weakens whatever it finds."
    )


def summary(result: Result) -> str:
    levels = [f"  {percent(t.alpha):>4} level: {level_verdict(result, t)}" for t in result.tests]
    blocks = [
        f"{lead(result)}.\n{wrapped(formal(result))}",
        "\n".join([f"Global Carbon Budget {edition(result)}:", *levels]),
        wrapped(evidence(result)),
    ]
    if result.steps:
        table = result.table().reset_index()
        blocks.append(table.to_string(index=False, float_format=lambda value: fixed(value, 3)))
    hidden = hidden_amount(result)
    prose = [hidden and f"{hidden} {SHORTFALL_LIMITS}", outlook(result), design_caveat(result)]
    prose.append(watches.second_verdict(result))
    prose += [f"Warning. {title}. {message}" for title, message in cautions.by_cause(result)]
    return "\n\n".join([*blocks, *(wrapped(text) for text in (*prose, MEANING) if text)])
