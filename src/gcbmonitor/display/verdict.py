"""The verdict in words. Every statement here is derived from the result."""

from ..analysis._headline import WEAK, evidence_grade
from ..analysis.findings import _follows_cuts, has_unknown_version, is_a_what_if
from ..analysis.result import LevelTest, Result
from ..analysis.shortfall import Shortfall
from ..data.fluxes import CO2_PER_CARBON
from ..design import BASELINE_END, FIRST_YEAR, HORIZON, METHOD, MODEL
from ..phrases import (
    _joined,
    _years,
    fixed,
    listed,
    named_releases,
    p_value_text,
    percent,
    sentence,
    span,
    wrapped,
)
from ..sequential.methods import ALL_METHODS
from . import cautions, watches
from ._alarms import in_levels
from .lead import formal, lead

# The paper's test at 5%, in the fitted and the random-walk world, from `make error-rates`.
_SIMULATED_SIZES = (0.07, 0.20)
# GtC/yr: less than this would be written as 0.0 GtCO2/yr.
_NEXT_TO_NOTHING = 0.05 / CO2_PER_CARBON
_HONEST_CUTS = (
    "Here honest cuts are a possible cause too. Reported emissions had fallen when the line was "
    "crossed, and if they were always overstated by some share, that error has shrunk with them. "
    "That can mislead the second watch. It can mislead the paper's test only if another error had "
    "masked the overstatement."
)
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
    return sentence(in_levels(result.tests, dated=False))


def edition(result: Result) -> str:
    """The release's year as it stands before a headline, marked if the verdict is not real."""
    if result.own_releases:
        return f"{result.release} (with your own figures)"
    if is_a_what_if(result):
        return f"{result.release} (a what-if)"
    is_unknown = has_unknown_version(result.releases[result.release])
    return f"{result.release} (unknown version)" if is_unknown else str(result.release)


def is_published(result: Result) -> bool:
    """Whether its release may be called an edition of the Global Carbon Budget."""
    return edition(result) == str(result.release)


def level_verdict(result: Result, test: LevelTest) -> str:
    if not result.steps:
        return "not tested yet"
    if test.first_crossing is None:
        return "no alarm (null hypothesis not rejected)"
    alarm = f"alarm in {test.first_crossing} (null hypothesis rejected)"
    if result.steps[-1].statistic <= test.boundary[-1]:
        return alarm
    return f"{alarm}; it stands, though the statistic has since come back"


def period(result: Result) -> str:
    horizon = result.design.horizon
    return "unlimited monitoring" if horizon is None else f"a watch of {_years(horizon)}"


def _what_a_level_is(result: Result) -> str:
    low, high = _SIMULATED_SIZES
    really = (
        f"The real chance at 5% is {low:.0%} to {high:.0%}, in simulations whose offsets and "
        "trends average zero."
    )
    if departures(result):
        really = "The real chance can be higher."
    return f"A level is the intended chance of any false alarm over {period(result)}. {really}"


def _causes(result: Result) -> str:
    follows_cuts = _follows_cuts(result) or _follows_cuts(result._second)
    return f"{MEANING} {_HONEST_CUTS}" if follows_cuts else MEANING


def evidence(result: Result) -> str:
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
    method = ALL_METHODS[result.design.method]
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


def hidden_amount(result: Result) -> str:
    """The shortfall, opening with what can be said of it; nothing before monitoring."""
    found = result.shortfall
    if found is None:
        return ""
    start = f"emissions in {span(found.first_year, found.last_year)}"
    baseline = span(FIRST_YEAR, result.design.baseline_end)
    condition = "at 95% confidence, if the errors of the other fluxes are as before"
    if found.upper <= 0:
        return (
            f"In this release's figures, {start} show no more under-reporting than in {baseline}, "
            f"{condition}: the imbalance has risen by {fixed(-found.estimate)} GtC/yr."
        )
    limit = f"The upper limit is {_amount(found, found.upper)}, {condition}."
    if found._is_clear:
        opening = (
            f"The best estimate is that {start} were on average under-reported by "
            f"{_amount(found, found.estimate)} more than in {baseline}."
        )
        return _joined(opening, _less_one_year(result, found), limit)
    opening = f"In this release, {start} show no clear under-reporting beyond any in {baseline}."
    if found.estimate < _NEXT_TO_NOTHING:
        return _joined(opening, "The best estimate is none.", limit)
    best = f"The best estimate, {_amount(found, found.estimate)}, cannot be told from zero."
    return _joined(opening, best, _less_one_year(result, found), limit)


def _less_one_year(result: Result, found: Shortfall) -> str:
    """Both ends, since leaving out the lowest year always lowers the estimate."""
    years = result.releases[result.release].imbalance.loc[found.first_year : found.last_year]
    if len(years) < 2:
        return ""
    without = found.estimate + (years - years.mean()) / (len(years) - 1)
    return (
        f"Without the lowest year, {years.idxmin()}, it would be {fixed(without.min())} GtC/yr, "
        f"and without the highest {fixed(without.max())}."
    )


def _amount(found: Shortfall, amount: float) -> str:
    also = f"{fixed(CO2_PER_CARBON * amount, 1)} GtCO2/yr"
    if found.share(amount) is not None:
        also += f", {_share(found, amount)} of fossil emissions"
    return f"{fixed(amount, 1 if amount >= 0.1 else 2)} GtC/yr ({also})"


def _share(found: Shortfall, amount: float) -> str:
    share = amount / found.fossil
    return "under 1%" if share < 0.005 else f"{share:.0%}"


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
    return (
        f"If nothing were revised, the statistic would reach a boundary in {result.next_year} with "
        f"an imbalance, in GtC/yr, at or below {listed(limits, 'or')}."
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
    source = "Global Carbon Budget" if is_published(result) else "Release"
    blocks = [
        f"{lead(result)}.\n{wrapped(formal(result))}",
        "\n".join([f"{source} {edition(result)}:", *levels]),
        wrapped(_joined(evidence(result), _what_a_level_is(result))),
    ]
    if result.steps:
        table = result.table().reset_index()
        blocks.append(table.to_string(index=False, float_format=lambda value: fixed(value, 3)))
    hidden = hidden_amount(result)
    prose = [hidden and f"{hidden} {SHORTFALL_LIMITS}", outlook(result), design_caveat(result)]
    prose.append(watches.second_verdict(result))
    prose += [f"Warning. {title}. {message}" for title, message in cautions.by_cause(result)]
    return "\n\n".join([*blocks, *(wrapped(text) for text in (*prose, _causes(result)) if text)])
