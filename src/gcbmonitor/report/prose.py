"""The report's sentences, in Markdown. Each is derived from the result that it describes."""

from ..analysis.comparison import comparable_design
from ..analysis.findings import not_needed
from ..analysis.headline import (
    MODERATE,
    STRONG,
    WEAK,
    alarm_year,
    has_a_sign,
    louder_watch,
    second_is_louder,
    strength,
)
from ..analysis.record import Record
from ..data.release import Release
from ..data.revisions import revision_summary
from ..design import BASELINE_END, FIRST_YEAR
from ..display import verdict
from ..display.alarms import (
    first_watch_name,
    in_brief,
    kind_of_crossing,
    watch_name,
)
from ..maths.assumptions import ASSUMPTIONS, LEVEL, TREND
from ..maths.options import ALPHAS, HORIZON
from ..phrases import fixed, joined, listed, percent, sentence, span

QUESTION = "Are the world's CO₂ emissions under-reported?"
# The record that had been seen when the other methods were designed. It does not move on.
HINDSIGHT = (2020, 2025)


def edition_line(result: Record) -> str:
    """Name the release, for a file that travels without the page."""
    source = "Global Carbon Budget, release" if verdict.is_published(result) else "Release"
    return f"{source} {verdict.edition(result)}" + " (preliminary)" * _is_preliminary(result)


def _is_preliminary(result: Record) -> bool:
    return result.releases[result.release].preliminary


def subtitle(result: Record) -> str:
    return (
        "This is an independent check by the gcbmonitor project, and not the Global Carbon Budget "
        "itself. The Budget is the scientists' account of the world's CO₂, and has a new *release* "
        f"every year. We use release {verdict.edition(result)}, which has "
        f"{'preliminary ' * _is_preliminary(result)}figures up to {result.release - 1}."
    )


def limit_of_the_verdict(result: Record, missed: str) -> str:
    """Say what the verdict does not mean. `missed` is what the tests would not notice."""
    if has_a_sign(result):
        return "**This is no proof.** Errors in the Budget can have the same effect."
    return f"**This is no all-clear.** The tests take years, and {missed}."


def how_to_read(result: Record) -> str:
    """Explain the terms of the first screen."""
    tests = result.second.tests if result.second else ()
    is_early = bool(tests) and tests[-1].rejected and not tests[0].rejected
    return (
        "**What is tested?** The *carbon found* is the CO₂ that turns up in the air, ocean and "
        "land. If more turns up than the world's reported emissions explain, there is a *gap*. "
        "Each test keeps a running *score* of the evidence for a gap. A high score raises an "
        "*alarm*: weak, moderate or strong. A weak alarm often comes by chance."
    ) + " An *early warning* is less than an alarm." * is_early


def is_there_a_sign(result: Record) -> str:
    grade, year = strength(louder_watch(result)), alarm_year(result)
    name = watch_name(result.design, second_is_louder(result))
    kind = kind_of_crossing(second_is_louder(result), grade)
    answer = "No test has raised an alarm." if result.steps else "No year has been tested yet."
    if year:
        opening = {STRONG: "Yes", MODERATE: "A possible one", WEAK: "Not a clear one"}[grade]
        # With other levels than the paper's, the year may belong to an alarm of another grade.
        when = f" in {year}" if result.design.alphas == ALPHAS else ""
        answer = f"{opening}. {sentence(name)} raised a {grade} {kind}{when}."
    why_two = (
        f"{sentence(first_watch_name(result.design))} is our main test. We added the second watch "
        "as a back-up: unlike the main test, it corrects for errors that the Budget already had "
        "in past decades."
    )
    country = "The tests use world totals, so they cannot point to any country."
    return joined(answer, why_two if result.second_state else "", country)


def other_design(result: Record, of_record: Record | None) -> str:
    """Say that the design is not the paper's, and what the paper's gives."""
    if not verdict.departures(result):
        return ""
    gives = f" That test gives {in_brief(of_record.tests)}." if of_record else ""
    return f"This report does not use the test as Bennedsen's paper fixed it in advance.{gives}"


def years_to_explain(result: Record) -> list[tuple[Release, int]]:
    """This release's newest year, then that of the headline's alarm, as its own release saw it."""
    newest, year = result.releases[result.release], alarm_year(result)
    explained = [(newest, newest.last_year)]
    if year and year != newest.last_year:
        explained.append((louder_watch(result).releases[year + 1], year))
    return explained


def drivers(release: Release, year: int) -> str:
    before, after = (fixed(release.imbalance[each], sign=True) for each in (year - 1, year))
    return (
        f"In release {release.year}, the imbalance went from {before} GtC/yr in {year - 1} to "
        f"{after} in {year}."
    )


def revisions(new: Release, old: Release) -> str:
    mean = fixed(revision_summary(new, old).loc["imbalance", "mean"], 3, sign=True)
    return (
        f"Over {span(FIRST_YEAR, old.last_year)}, release {new.year} revised the imbalance of "
        f"release {old.year} by {mean} GtC/yr on average."
    )


def assumptions(result: Record) -> str:
    baseline = span(FIRST_YEAR, result.design.baseline_end)
    text = (
        f"Each release's figures for {baseline} are checked, at the {percent(LEVEL)} level, for "
        f"{listed(ASSUMPTIONS.values())}."
    )
    if spared := [f"*{ASSUMPTIONS[code]}*" for code in not_needed(result)]:
        text += f" Method {result.design.method} does not need {listed(spared, 'or')}."
    return text


def hindsight(result: Record) -> str:
    first, last = HINDSIGHT
    seen = span(first, last) if result.release > last else "the years shown here, and later ones"
    text = (
        "**Of these, only the paper's test was fixed in advance. The others were chosen after "
        f"seeing {seen},** so they are no verdict. False alarms are the fitted world's."
    )
    design = comparable_design(result.design)
    if design != result.design:
        text += f" All are compared with an AR(1) model and a horizon of {design.horizon}."
    if (design.baseline_end, design.horizon) != (BASELINE_END, HORIZON):
        text += " With this report's baseline and horizon, even the row *paper* is not that test."
    return text


def trend_caveat(result: Record) -> str:
    if TREND in not_needed(result):
        return ""
    return (
        "The trend check is weak. A falling imbalance that it misses can raise an alarm with no "
        "misreporting, and a rising one can hide some."
    )


def design_statement(result: Record) -> str:
    design = result.design
    end = "with no end" if design.last_year is None else f"to {design.last_year}"
    model = {"ar1": "AR(1)", "bic": "ARMA, with its order chosen by BIC in each release"}.get(
        design.model, f"ARMA({design.model})"
    )
    return (
        f"This report uses method *{design.method}*. The model is {model}, fitted on "
        f"{span(FIRST_YEAR, design.baseline_end)}, and monitoring runs from "
        f"{design.baseline_end + 1} {end}."
    )
